package io.temperedot.ml;

import com.fasterxml.jackson.databind.JsonNode;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.solver.Extension;
import java.io.Serializable;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * All that a model knows.
 *
 * @param weights adding up to 1
 * @param potentials NaN for a target without weight
 */
record FittedTargets(double[][] points, double[] weights, double[] potentials, Law law)
    implements Serializable {

  /** What the potentials belong to. */
  record Law(String metric, double t, double lambda) implements Serializable {}

  /**
   * Pairs points with the rows of a result's targets.
   *
   * @param targets with the positions of the points as their {@code id}
   */
  static FittedTargets of(double[][] points, List<Row> targets, Law law) {
    double total = targets.stream().mapToDouble(row -> row.<Double>getAs("weight")).sum();
    double[] weights = new double[points.length];
    double[] potentials = new double[points.length];
    for (Row row : targets) {
      int position = row.<Integer>getAs("id");
      Double potential = row.getAs("potential");
      weights[position] = row.<Double>getAs("weight") / total;
      potentials[position] = potential == null ? Double.NaN : potential;
    }
    return new FittedTargets(points, weights, potentials, law);
  }

  static FittedTargets from(SavedStage saved) {
    List<Row> rows = saved.targets();
    double[][] points =
        rows.stream()
            .sorted(Comparator.comparingInt(row -> row.<Integer>getAs("id")))
            .map(row -> row.<Double>getList(row.fieldIndex("point")))
            .map(point -> point.stream().mapToDouble(Double::doubleValue).toArray())
            .toArray(double[][]::new);
    JsonNode facts = saved.facts();
    Law law =
        new Law(
            facts.path("metric").asText(),
            facts.path("t").asDouble(),
            facts.path("lambda").asDouble());
    return of(points, rows, law);
  }

  Map<String, Object> facts() {
    return Map.of("metric", law.metric(), "t", law.t(), "lambda", law.lambda());
  }

  Dataset<Row> rows(SparkSession session) {
    StructType schema =
        new StructType()
            .add("id", DataTypes.IntegerType, false)
            .add("point", DataTypes.createArrayType(DataTypes.DoubleType, false), false)
            .add("weight", DataTypes.DoubleType, false)
            .add("potential", DataTypes.DoubleType, false);
    List<Row> rows =
        IntStream.range(0, points.length)
            .mapToObj(k -> RowFactory.create(k, points[k], weights[k], potentials[k]))
            .toList();
    return session.createDataFrame(rows, schema).coalesce(1);
  }

  UDF1<@Nullable Vector, @Nullable Vector> barycentricMap() {
    Metric metric = Columns.metric(law.metric());
    Extension extension = new Extension(points, metric, weights, potentials, law.t(), law.lambda());
    return point ->
        point == null
            ? null
            : barycentre(extension.of(Columns.checked(point.toArray(), points[0].length, metric)));
  }

  private Vector barycentre(Extension.Shares row) {
    double[] mean = new double[points[0].length];
    for (int link = 0; link < row.targets().length; link++) {
      double[] target = points[row.targets()[link]];
      for (int k = 0; k < mean.length; k++) {
        mean[k] += row.shares()[link] * target[k];
      }
    }
    return Vectors.dense(mean);
  }
}
