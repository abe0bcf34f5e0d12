package io.temperedot.internal.read.table;

import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.table.Column.Kind;
import java.util.List;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.StructType;
import org.locationtech.jts.geom.Coordinate;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.io.ParseException;
import org.locationtech.jts.io.WKBReader;
import org.locationtech.jts.io.WKTReader;

/** Reads the coordinates of a point from one field: an array, an MLlib vector or a geometry. */
public final class PointReader {
  // The fields of MLlib's vector type.
  private static final int TYPE = 0;
  private static final int SIZE = 1;
  private static final int INDICES = 2;
  private static final int VALUES = 3;
  private static final int FIELDS = 4;
  private static final byte SPARSE = 0;

  private static final Pattern SRID = Pattern.compile("(?i)^\\s*SRID=(\\d{1,9});");
  private static final Pattern WKT_POINT =
      Pattern.compile("(?is)(SRID=\\d+;)?POINT\\s*[ZM]{0,2}\\s*\\(.*");

  /** A byte order, the type of a point with any flags, and at least two doubles. */
  private static final Pattern HEX_POINT =
      Pattern.compile("(0101000\\p{XDigit}{3}|00\\p{XDigit}{2}000001)\\p{XDigit}{32,}");

  /** So many of a column's first values are asked for their reference system. */
  private static final int SAMPLE = 100;

  private final Supplier<String> place;
  private String system = "";

  PointReader(Supplier<String> place) {
    this.place = place;
  }

  /** Whether a text is a point in WKT, or in WKB written in hexadecimal. */
  public static boolean isPoint(String text) {
    return WKT_POINT.matcher(text).matches() || HEX_POINT.matcher(text).matches();
  }

  /**
   * A column as one of geometries. Its first values may state their system by a number, which does
   * not say whether it is in degrees. But points in metres never all lie within 360 of the origin.
   */
  public static Column describe(Table table, int position) {
    Column column = table.columns().get(position);
    ReferenceSystem system = column.system();
    if (system.degrees() || system.definition() != 0 || column.type() instanceof StructType) {
      return column.asPoints(system);
    }
    boolean small = true;
    for (Object value : table.firstValues(position, SAMPLE)) {
      try {
        Geometry shape = parse(value);
        system = system.isKnown() ? system : ReferenceSystem.of("EPSG:" + shape.getSRID());
        small &=
            Stream.of(shape.getCoordinates())
                .allMatch(point -> Math.abs(point.x) <= 360 && Math.abs(point.y) <= 90);
      } catch (ParseException | IllegalArgumentException malformed) {
        break; // The reading will refuse it, and name its place.
      }
    }
    return column.asPoints(small && system.isKnown() ? system.inDegrees() : system);
  }

  static int length(InternalRow row, int field, Column column) {
    if (column.kind() == Kind.POINT) {
      return 2;
    }
    if (column.type() instanceof ArrayType) {
      return row.getArray(field).numElements();
    }
    InternalRow vector = row.getStruct(field, FIELDS);
    return vector.getByte(TYPE) == SPARSE
        ? Math.max(0, vector.getInt(SIZE))
        : vector.getArray(VALUES).numElements();
  }

  /** A geometry gives x, y and any z. */
  double[] read(InternalRow row, int field, Column column) {
    if (column.type() instanceof ArrayType) {
      return numbers(row.getArray(field));
    }
    if (column.kind() != Kind.POINT) {
      return dense(row.getStruct(field, FIELDS));
    }
    if (column.type() instanceof StructType axes) {
      InternalRow point = row.getStruct(field, axes.size());
      return Stream.of("x", "y", "z")
          .filter(List.of(axes.fieldNames())::contains)
          .mapToInt(axes::fieldIndex)
          .mapToDouble(k -> point.isNullAt(k) ? Double.NaN : point.getDouble(k))
          .toArray();
    }
    String cell = column.isText() ? row.getUTF8String(field).toString() : "its value";
    try {
      return coordinates(parse(column.isText() ? cell : row.getBinary(field)), column);
    } catch (ParseException | IllegalArgumentException malformed) {
      throw new InvalidInput(
          "%s, column %s: %s is neither WKT nor WKB. Write points like POINT (13.4 52.5).",
          place.get(), Quoted.value(column.name()), column.isText() ? Quoted.value(cell) : cell);
    }
  }

  private static Geometry parse(Object value) throws ParseException {
    if (!(value instanceof String text)) {
      return new WKBReader().read((byte[]) value);
    }
    if (text.startsWith("0")) {
      return parse(WKBReader.hexToBytes(text));
    }
    Matcher srid = SRID.matcher(text);
    boolean stated = srid.lookingAt();
    Geometry shape = new WKTReader().read(stated ? text.substring(srid.end()) : text);
    shape.setSRID(stated ? Integer.parseInt(srid.group(1)) : 0);
    return shape;
  }

  private double[] coordinates(Geometry shape, Column column) {
    if (shape.getSRID() > 0) {
      system = system.isEmpty() ? column.system().code() : system;
      system = system.isEmpty() ? "EPSG:" + shape.getSRID() : system;
      if (!system.endsWith(":" + shape.getSRID())) {
        throw new InvalidInput(
            "%s, column %s: this point has the SRID %d, and others are in %s. Write all in one reference system.",
            place.get(), Quoted.value(column.name()), shape.getSRID(), system);
      }
    }
    if (shape.isEmpty()) {
      return new double[0];
    }
    if (shape.getNumPoints() > 1) {
      throw new InvalidInput(
          "%s, column %s: a %s is no single point. Give one point for each row, such as the centroid.",
          place.get(), Quoted.value(column.name()), shape.getGeometryType());
    }
    Coordinate point = shape.getCoordinate();
    return Double.isNaN(point.getZ())
        ? new double[] {point.x, point.y}
        : new double[] {point.x, point.y, point.getZ()};
  }

  private double[] dense(InternalRow vector) {
    double[] values = numbers(vector.getArray(VALUES));
    if (vector.getByte(TYPE) != SPARSE) {
      return values;
    }
    double[] dense = new double[Math.max(0, vector.getInt(SIZE))];
    int[] indices = vector.getArray(INDICES).toIntArray();
    for (int k = 0; k < indices.length; k++) {
      if (k >= values.length || indices[k] < 0 || indices[k] >= dense.length) {
        throw new InvalidInput(
            "%s: a sparse vector of size %d has the index %d, or no value for it. Write the vectors again.",
            place.get(), dense.length, indices[k]);
      }
      dense[indices[k]] = values[k];
    }
    return dense;
  }

  private static double[] numbers(ArrayData array) {
    double[] values = new double[array.numElements()];
    for (int k = 0; k < values.length; k++) {
      values[k] = array.isNullAt(k) ? Double.NaN : array.getDouble(k);
    }
    return values;
  }
}
