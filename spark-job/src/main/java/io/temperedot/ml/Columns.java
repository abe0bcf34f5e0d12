package io.temperedot.ml;

import static org.apache.spark.ml.functions.array_to_vector;
import static org.apache.spark.sql.functions.when;

import io.temperedot.internal.write.ResultFrames;
import java.io.Serializable;
import java.util.List;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructType;

/** The two column parameters that the estimator and the model share. */
record Columns(Param<String> features, Param<String> output) implements Serializable {
  static Columns of(Params stage) {
    return new Columns(
        new Param<>(stage, "featuresCol", "The column of vectors, or of arrays of numbers."),
        new Param<>(stage, "outputCol", "The new column of transported vectors."));
  }

  void setDefaults(Params stage) {
    stage.setDefault(features, "features");
    stage.setDefault(output, "transported");
  }

  /** The features as MLlib vectors. */
  Column vectors(Params stage, Dataset<?> rows) {
    String name = stage.getOrDefault(features);
    Column column = ResultFrames.column(name);
    // Spark's conversion throws on a null array.
    return isArray(rows.schema(), name)
        ? when(column.isNotNull(), array_to_vector(column))
        : column;
  }

  StructType transformSchema(Params stage, StructType schema) {
    isArray(schema, stage.getOrDefault(features));
    String name = stage.getOrDefault(output);
    if (List.of(schema.fieldNames()).contains(name)) {
      throw new IllegalArgumentException("The column '" + name + "' exists. Call setOutputCol.");
    }
    return schema.add(name, SQLDataTypes.VectorType());
  }

  /** Refuses a column that is absent, or holds neither arrays of numbers nor vectors. */
  private static boolean isArray(StructType schema, String name) {
    DataType type = schema.apply(name).dataType();
    if (type instanceof ArrayType array && array.elementType() instanceof NumericType) {
      return true;
    }
    if (!type.equals(SQLDataTypes.VectorType())) {
      throw new IllegalArgumentException(
          "The column '%s' must hold vectors or arrays of numbers, but is of type %s."
              .formatted(name, type.simpleString()));
    }
    return false;
  }
}
