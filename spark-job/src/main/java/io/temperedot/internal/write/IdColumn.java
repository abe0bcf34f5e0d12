package io.temperedot.internal.write;

import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.id.Ids;
import java.io.Serializable;
import java.math.BigDecimal;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.io.api.RecordConsumer;
import org.apache.spark.sql.catalyst.util.DateTimeUtils;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.StringType;

/** One side's ids as a Parquet column that Spark reads back in the type they came in. */
public record IdColumn(Ids ids) implements Serializable {
  /** Refuses a type that cannot be written, so that this shows before the solve. */
  public IdColumn {
    declaration(ids.type(), "id");
  }

  /** The column's line in a Parquet schema. */
  public String declaration(String name) {
    return declaration(ids.type(), name);
  }

  /** The id at a position as Parquet stores it: a number, a boolean or a {@link Binary}. */
  public Object stored(int position) {
    Object id = ids.get(position);
    if (id instanceof String text) {
      return Binary.fromString(text);
    }
    if (id instanceof Long || id instanceof Integer) {
      return id;
    }
    if (id instanceof Short || id instanceof Byte) {
      return ((Number) id).intValue();
    }
    if (id instanceof BigDecimal decimal) {
      BigDecimal scaled = decimal.setScale(((DecimalType) ids.type()).scale());
      return Binary.fromConstantByteArray(scaled.unscaledValue().toByteArray());
    }
    return switch (ids.type().typeName()) {
      case "date" -> DateTimeUtils.anyToDays(id);
      case "timestamp", "timestamp_ntz" -> DateTimeUtils.anyToMicros(id);
      default -> id;
    };
  }

  /** Adds a value that {@link #stored} gave. */
  public static void add(RecordConsumer out, Object stored) {
    if (stored instanceof Long number) {
      out.addLong(number);
    } else if (stored instanceof Binary bytes) {
      out.addBinary(bytes);
    } else if (stored instanceof Integer number) {
      out.addInteger(number);
    } else if (stored instanceof Double number) {
      out.addDouble(number);
    } else if (stored instanceof Float number) {
      out.addFloat(number);
    } else {
      out.addBoolean((Boolean) stored);
    }
  }

  /** The line in a Parquet schema of a column of ids. */
  static String declaration(DataType type, String name) {
    if (type instanceof DecimalType decimal) {
      return "required binary %s (DECIMAL(%s,%s));"
          .formatted(name, decimal.precision(), decimal.scale());
    }
    // A string may have a collation, which is part of its type's name.
    String form =
        switch (type instanceof StringType ? "string" : type.typeName()) {
          case "long" -> "int64 %s";
          case "integer" -> "int32 %s";
          case "short" -> "int32 %s (INTEGER(16,true))";
          case "byte" -> "int32 %s (INTEGER(8,true))";
          case "string" -> "binary %s (STRING)";
          case "double", "float", "boolean" -> type.typeName() + " %s";
          case "date" -> "int32 %s (DATE)";
          case "timestamp" -> "int64 %s (TIMESTAMP(MICROS,true))";
          case "timestamp_ntz" -> "int64 %s (TIMESTAMP(MICROS,false))";
          default ->
              throw new InvalidInput(
                  "Ids must be text, numbers, dates or times, but these are of type %s. Cast the"
                      + " id column to a string.",
                  type.simpleString());
        };
    return "required " + form.formatted(name) + ";";
  }
}
