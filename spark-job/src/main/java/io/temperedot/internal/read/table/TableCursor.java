package io.temperedot.internal.read.table;

import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.table.Column.Kind;
import io.temperedot.internal.store.DataFile;
import io.temperedot.internal.store.ReadFailures;
import java.io.Serializable;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Iterator;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.SparkThrowable;
import org.apache.spark.rdd.InputFileBlockHolder;
import org.apache.spark.sql.catalyst.CatalystTypeConverters;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DateType;
import org.apache.spark.sql.types.IntegerType;
import org.apache.spark.sql.types.LongType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/**
 * A cursor over one partition of a {@link Scan}, in Spark's internal form: a {@code Row} would box
 * every number.
 */
public final class TableCursor {
  /** Packs rows into batches. */
  public interface Packer<T> extends Serializable {
    /** Reads some rows into a batch. There is at least one. */
    T pack(TableCursor rows);
  }

  /**
   * The fields of a row: the ids, the numbers, perhaps a vector, and the place.
   *
   * @param fileFormat null unless Spark reads the table's files itself
   */
  record Fields(
      String name,
      Column[] ids,
      Column[] numbers,
      @Nullable Column vector,
      DecimalMark mark,
      Storage.Places places,
      @Nullable String fileFormat)
      implements Serializable {}

  private final Fields layout;
  private final Iterator<InternalRow> rows;
  private final int vectorField;
  private final boolean byFile;
  private final PointReader points = new PointReader(this::place);
  private InternalRow row = InternalRow.empty();
  private UTF8String file = UTF8String.EMPTY_UTF8;
  private long offset;

  /** With {@code byFile}, a batch ends where the file does. */
  TableCursor(Fields layout, Iterator<InternalRow> rows, boolean byFile) {
    this.byFile = byFile && layout.fileFormat != null;
    this.layout = layout;
    this.rows = rows;
    vectorField = layout.ids.length + layout.numbers.length;
  }

  /** An id as a {@code Row} holds it, from a {@link #key}. It outlives the row. */
  public static Object idOf(Object key, DataType type) {
    if (key instanceof UTF8String) {
      return key.toString();
    }
    return type instanceof LongType || type instanceof IntegerType
        ? key
        : CatalystTypeConverters.convertToScala(key, type);
  }

  /** Steps to the next row, and tells whether this batch has one. */
  public boolean next() {
    if (!hasNext() || (byFile && InputFileBlockHolder.getInputFilePath() != file)) {
      return false;
    }
    row = rows.next();
    return true;
  }

  /** The k-th selected id as Spark holds it internally, valid until the next row. */
  public @Nullable Object key(int k) {
    DataType type = layout.ids[k].type();
    if (row.isNullAt(k)) {
      return null;
    }
    // The general getter first looks the type up, which would take most of an edge list's time.
    if (type instanceof StringType) {
      return row.getUTF8String(k);
    }
    if (type instanceof LongType) {
      return row.getLong(k);
    }
    return type instanceof IntegerType ? row.getInt(k) : row.get(k, type);
  }

  /** The k-th selected id, as a {@code Row} would hold it. */
  public @Nullable Object id(int k) {
    Object key = key(k);
    return key == null ? null : idOf(key, layout.ids[k].type());
  }

  /** The k-th selected number; NaN when it is missing. True is 1, and false is 0. */
  public double number(int k) {
    int field = layout.ids.length + k;
    Column column = layout.numbers[k];
    if (row.isNullAt(field)) {
      return Double.NaN;
    }
    if (!column.isText()) {
      if (column.kind() != Kind.DAYS) {
        return row.getDouble(field);
      }
      return column.type() instanceof DateType
          ? row.getInt(field)
          : row.getLong(field) / (1e6 * TypedText.SECONDS_A_DAY);
    }
    String text = row.getUTF8String(field).toString();
    Supplier<String> cell = () -> place() + ", column " + Quoted.value(column.name());
    return switch (column.kind()) {
      case BOOLEAN -> TypedText.truth(text, cell);
      case DAYS -> TypedText.days(text, cell);
      default -> layout.mark.read(text, cell);
    };
  }

  /** The selected vector or point as a new array: empty if it is missing, with NaN for a gap. */
  public double[] vector() {
    Column column = layout.vector;
    return column == null || row.isNullAt(vectorField)
        ? new double[0]
        : points.read(row, vectorField, column);
  }

  /** What to call the table in a message. */
  public String table() {
    return layout.name;
  }

  /** Where this row is, for a message. May be slow. */
  public String place() {
    return layout.places.of(
        layout.fileFormat == null ? layout.name : fileName(InputFileBlockHolder.getInputFilePath()),
        row.getLong(row.numFields() - 1));
  }

  /** About how long {@link #vector} is, without making it. */
  int vectorLength() {
    Column column = layout.vector;
    return column == null || row.isNullAt(vectorField)
        ? 0
        : PointReader.length(row, vectorField, column);
  }

  /** The file that this batch is from; empty if Spark does not tell. */
  String file() {
    return file.numBytes() == 0 ? "" : fileName(file);
  }

  /** Where in that file the part starts that this batch is from. */
  long offset() {
    return offset;
  }

  /** All batches, each read when it is asked for. */
  <T> Iterator<T> batches(Packer<T> packer) {
    return Stream.generate(() -> startBatch() ? packer.pack(this) : null)
        .takeWhile(Objects::nonNull)
        .iterator();
  }

  private boolean startBatch() {
    boolean more = hasNext();
    if (byFile) {
      file = InputFileBlockHolder.getInputFilePath();
      offset = InputFileBlockHolder.getStartOffset();
    }
    return more;
  }

  private boolean hasNext() {
    try {
      return rows.hasNext();
    } catch (Exception thrown) { // Scala throws checked exceptions without declaring them.
      if (layout.fileFormat != null && ReadFailures.isDamage(thrown)) {
        throw ReadFailures.explain(
            fileName(InputFileBlockHolder.getInputFilePath()), layout.fileFormat, thrown);
      }
      // The SQL standard's class 22 is that of data exceptions, such as a cast that fails.
      if (thrown instanceof SparkThrowable fault
          && String.valueOf(fault.getSqlState()).startsWith("22")) {
        throw new InvalidInput(
            "Spark cannot compute the rows of %s (%s). Mend the value or the SQL.",
            layout.name, ReadFailures.reason(thrown));
      }
      throw thrown;
    }
  }

  private String fileName(UTF8String location) {
    try {
      return location.numBytes() == 0
          ? layout.name
          : DataFile.display(new Path(new URI(location.toString())));
    } catch (URISyntaxException notEscaped) {
      return location.toString();
    }
  }
}
