package io.temperedot.ml;

import static org.apache.spark.ml.functions.array_to_vector;
import static org.apache.spark.sql.functions.when;

import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.write.ResultFrames;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.apache.commons.lang3.StringUtils;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructType;

/** The two column parameters that an estimator and its model share. */
record Columns(
    Param<String> features, Param<String> output, String usualOutput, DataType outputType)
    implements Serializable {
  static Columns of(Params stage) {
    return new Columns(
        features(stage),
        new Param<>(stage, "outputCol", "The new column of transported vectors."),
        "transported",
        SQLDataTypes.VectorType());
  }

  static Columns ofClusters(Params stage) {
    return new Columns(
        features(stage),
        new Param<>(stage, "predictionCol", "The new column of clusters."),
        "prediction",
        DataTypes.IntegerType);
  }

  private static Param<String> features(Params stage) {
    return new Param<>(stage, "featuresCol", "The column of vectors, or of arrays of numbers.");
  }

  void setDefaults(Params stage) {
    stage.setDefault(features, "features");
    stage.setDefault(output, usualOutput);
  }

  /** Refuses a point that a model of so many features can make nothing of. */
  static double[] checked(double[] point, int features, Metric metric) {
    if (point.length != features) {
      throw new IllegalArgumentException(
          "The model was fitted on %d features, but a row has %d."
              .formatted(features, point.length));
    }
    if (!Arrays.stream(point).allMatch(Double::isFinite)) {
      throw new IllegalArgumentException(
          "A row has a feature that is NaN or infinite. Impute or drop it.");
    }
    if (metric.is(Metric.COSINE) && Arrays.stream(point).allMatch(feature -> feature == 0)) {
      throw new IllegalArgumentException("A row is the zero vector, which has no cosine. Drop it.");
    }
    return point;
  }

  /** The metric of a name that a fit has accepted. */
  static Metric metric(String name) {
    return new Metric(Metric.Kind.valueOf(name.strip().toUpperCase(Locale.ROOT)), 1);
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
      throw new IllegalArgumentException(
          "The column '"
              + name
              + "' exists. Call set"
              + StringUtils.capitalize(output.name())
              + ".");
    }
    return schema.add(name, outputType);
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
