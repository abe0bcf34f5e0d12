package io.temperedot.internal.read.table;

import io.temperedot.internal.problem.InvalidInput;
import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.sql.catalyst.CatalystTypeConverters;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StringType;
import org.jspecify.annotations.Nullable;

/** A partition of a DataFrame, in Spark's internal form: a {@code Row} would box every number. */
final class FrameRows implements Rows {
  // The fields of MLlib's vector type.
  private static final int TYPE = 0;
  private static final int SIZE = 1;
  private static final int INDICES = 2;
  private static final int VALUES = 3;
  private static final int FIELDS = 4;
  private static final byte SPARSE = 0;

  /** What the last field holds. */
  enum Vectors {
    NONE,
    ARRAYS,
    MLLIB
  }

  /**
   * The fields of a row: ids, then numbers, then perhaps a vector.
   *
   * @param text which numbers are stored as strings
   */
  record Layout(
      String name, DataType[] idTypes, List<String> numberNames, boolean[] text, Vectors vectors)
      implements Serializable {
    int vectorField() {
      return idTypes.length + text.length;
    }

    /** The number of rows, and of numbers in their vectors once those are dense. */
    long[] count(Iterator<InternalRow> rows) {
      long[] counts = new long[2];
      rows.forEachRemaining(
          row -> {
            counts[0]++;
            counts[1] += vectorLength(row);
          });
      return counts;
    }

    private int vectorLength(InternalRow row) {
      if (vectors == Vectors.NONE || row.isNullAt(vectorField())) {
        return 0;
      }
      if (vectors == Vectors.ARRAYS) {
        return row.getArray(vectorField()).numElements();
      }
      InternalRow vector = row.getStruct(vectorField(), FIELDS);
      return vector.getByte(TYPE) == SPARSE
          ? Math.max(0, vector.getInt(SIZE))
          : vector.getArray(VALUES).numElements();
    }
  }

  private final Layout layout;
  private final Iterator<InternalRow> rows;
  private InternalRow row = InternalRow.empty();

  FrameRows(Layout layout, Iterator<InternalRow> rows) {
    this.layout = layout;
    this.rows = rows;
  }

  @Override
  public boolean next() {
    if (!rows.hasNext()) {
      return false;
    }
    row = rows.next();
    return true;
  }

  @Override
  public @Nullable Object id(int k) {
    if (row.isNullAt(k)) {
      return null;
    }
    DataType type = layout.idTypes[k];
    Object stored = row.get(k, type);
    if (type instanceof StringType) {
      return stored.toString();
    }
    return switch (type.typeName()) {
      case "long", "integer" -> stored;
      default -> CatalystTypeConverters.convertToScala(stored, type);
    };
  }

  @Override
  public double number(int k) {
    int field = layout.idTypes.length + k;
    if (row.isNullAt(field)) {
      return Double.NaN;
    }
    if (!layout.text[k]) {
      return row.getDouble(field);
    }
    return DecimalMark.LIKELY_POINT.read(
        row.getUTF8String(field).toString(),
        () -> place() + ", column " + Quoted.value(layout.numberNames.get(k)));
  }

  @Override
  public double @Nullable [] vector() {
    int field = layout.vectorField();
    if (row.isNullAt(field)) {
      return null;
    }
    if (layout.vectors == Vectors.ARRAYS) {
      return numbers(row.getArray(field));
    }
    InternalRow vector = row.getStruct(field, FIELDS);
    double[] values = numbers(vector.getArray(VALUES));
    if (vector.getByte(TYPE) != SPARSE) {
      return values;
    }
    double[] dense = new double[layout.vectorLength(row)];
    int[] indices = vector.getArray(INDICES).toIntArray();
    for (int k = 0; k < indices.length; k++) {
      if (k >= values.length || indices[k] < 0 || indices[k] >= dense.length) {
        throw new InvalidInput(
            "%s: a sparse vector of size %d has the index %d, or no value for it. Write the"
                + " vectors again.",
            place(), dense.length, indices[k]);
      }
      dense[indices[k]] = values[k];
    }
    return dense;
  }

  @Override
  public String place() {
    return layout.name;
  }

  @Override
  public void close() {}

  private static double[] numbers(ArrayData array) {
    double[] values = new double[array.numElements()];
    for (int k = 0; k < values.length; k++) {
      values[k] = array.isNullAt(k) ? Double.NaN : array.getDouble(k);
    }
    return values;
  }
}
