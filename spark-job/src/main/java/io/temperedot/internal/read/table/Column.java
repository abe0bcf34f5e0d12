package io.temperedot.internal.read.table;

import java.io.Serializable;
import java.util.List;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.types.UserDefinedType;

/**
 * A column of a table.
 *
 * @param kind what it holds, which for text may be numbers, truth values or points
 * @param type how the DataFrame holds it
 * @param detail why it cannot be read; otherwise empty
 * @param system that of its geometries
 */
public record Column(String name, Kind kind, DataType type, String detail, ReferenceSystem system)
    implements Serializable {

  private static final List<String> VECTOR_FIELDS = List.of("type", "size", "indices", "values");
  private static final List<String> DATES = List.of("date", "timestamp", "timestamp_ntz");
  private static final String GEOMETRY = "(?i)((the|wkb)_)?geom(etry)?(_wk[tb])?|wk[tb]";

  /** What a column holds. */
  public enum Kind {
    NUMBER,
    BOOLEAN,
    TEXT,
    /** An array of numbers, or an MLlib vector. */
    VECTOR,
    /** A geometry, as WKT, WKB or a struct of x and y. */
    POINT,
    /** Dates or times, which serve as ids. */
    DATE,
    /** Dates or times, also as text, that are counted in days since 1970. */
    DAYS,
    /** No value in the first rows of a text file. */
    EMPTY,
    /**
     * Numbers that Spark cannot read. They may be the coordinates, so none are found beside them.
     */
    UNREADABLE_NUMBERS,
    /** Nothing that a problem can be made of. */
    OTHER
  }

  /** A column without a reference system. */
  public Column(String name, Kind kind, DataType type, String detail) {
    this(name, kind, type, detail, ReferenceSystem.UNKNOWN);
  }

  /** The column of a name and a type. */
  public static Column of(String name, DataType type) {
    return of(DataTypes.createStructField(name, type, true));
  }

  /** The column that a field of a DataFrame is, as far as its name, type and metadata tell. */
  public static Column of(StructField field) {
    DataType type = field.dataType();
    boolean encoded = type instanceof StringType || type.equals(DataTypes.BinaryType);
    Column column = new Column(field.name(), kindOf(type), type, "");
    if (encoded && field.metadata().contains(ReferenceSystem.KEY)) {
      return column.asPoints(ReferenceSystem.of(field.metadata().getString(ReferenceSystem.KEY)));
    }
    return encoded && field.name().matches(GEOMETRY) ? column.as(Kind.POINT) : column;
  }

  public Column as(Kind other) {
    return new Column(name, other, type, detail, system);
  }

  /** The same as a column of geometries. */
  public Column asPoints(ReferenceSystem in) {
    return new Column(name, Kind.POINT, type, detail, in);
  }

  /** Whether its values are strings, whatever they stand for. */
  public boolean isText() {
    return type instanceof StringType;
  }

  /** Whether it is text that does not stand for numbers. */
  public boolean isWords() {
    return isText() && kind != Kind.NUMBER && kind != Kind.EMPTY;
  }

  /** Whether its type is one of whole numbers. */
  public boolean isIntegral() {
    return List.of("byte", "short", "integer", "long").contains(type.typeName());
  }

  /** How a file holds it: an MLlib vector is a struct there. */
  public DataType storedType() {
    return stored(type);
  }

  public StructField storedField() {
    return DataTypes.createStructField(name, storedType(), true);
  }

  private static DataType stored(DataType type) {
    return type instanceof UserDefinedType<?> defined ? defined.sqlType() : type;
  }

  private static Kind kindOf(DataType type) {
    if (type instanceof NumericType) {
      return Kind.NUMBER;
    }
    if (type instanceof StringType) {
      return Kind.TEXT;
    }
    if (type.equals(DataTypes.BooleanType)) {
      return Kind.BOOLEAN;
    }
    if ((type instanceof ArrayType array && array.elementType() instanceof NumericType)
        || (stored(type) instanceof StructType struct
            && List.of(struct.fieldNames()).equals(VECTOR_FIELDS))) {
      return Kind.VECTOR;
    }
    return DATES.contains(type.typeName()) ? Kind.DATE : Kind.OTHER;
  }
}
