package io.temperedot.ml;

import com.fasterxml.jackson.databind.JsonNode;
import io.temperedot.internal.cost.point.Cloud;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * All that a model of clusters knows. A point belongs where its cost less the cluster's potential
 * is lowest. That leaves the fitted points on a border in doubt, so those are remembered.
 *
 * @param exceptions the fitted points that the rule would put elsewhere, with their clusters
 */
record FittedClusters(
    double[][] centres,
    double[] potentials,
    double[] sizes,
    Map<List<Double>, Integer> exceptions,
    String metric,
    double cost,
    int rounds)
    implements Serializable {
  private static final StructType SCHEMA =
      new StructType()
          .add("id", DataTypes.IntegerType, false)
          .add("point", DataTypes.createArrayType(DataTypes.DoubleType, false), false)
          .add("potential", DataTypes.DoubleType, true)
          .add("size", DataTypes.DoubleType, true);

  /** From rows of {@code id, point, potential, size}. Those without a size are exceptions. */
  static FittedClusters of(List<Row> rows, String metric, double cost, int rounds) {
    List<Row> centres =
        rows.stream()
            .filter(row -> !row.isNullAt(3))
            .sorted(Comparator.comparingInt(row -> row.getInt(0)))
            .toList();
    Map<List<Double>, Integer> exceptions = new HashMap<>();
    rows.stream()
        .filter(row -> row.isNullAt(3))
        .forEach(row -> exceptions.put(key(point(row)), row.getInt(0)));
    return new FittedClusters(
        centres.stream().map(FittedClusters::point).toArray(double[][]::new),
        centres.stream().mapToDouble(row -> row.getDouble(2)).toArray(),
        centres.stream().mapToDouble(row -> row.getDouble(3)).toArray(),
        exceptions,
        metric,
        cost,
        rounds);
  }

  static FittedClusters from(SavedStage saved) {
    JsonNode facts = saved.facts();
    return of(
        saved.targets(),
        facts.path("metric").asText(),
        facts.path("cost").asDouble(),
        facts.path("rounds").asInt());
  }

  private static double[] point(Row row) {
    return row.<Double>getList(1).stream().mapToDouble(Double::doubleValue).toArray();
  }

  /** Adding 0 makes the two zeros one. */
  private static List<Double> key(double[] point) {
    return Arrays.stream(point).map(x -> x + 0.0).boxed().toList();
  }

  Map<String, Object> facts() {
    return Map.of("metric", metric, "cost", cost, "rounds", rounds);
  }

  Dataset<Row> rows(SparkSession session) {
    List<Row> rows = new ArrayList<>();
    for (int k = 0; k < centres.length; k++) {
      rows.add(RowFactory.create(k, centres[k], potentials[k], sizes[k]));
    }
    exceptions.forEach(
        (point, cluster) -> rows.add(RowFactory.create(cluster, point.toArray(), null, null)));
    return session.createDataFrame(rows, SCHEMA).coalesce(1);
  }

  UDF1<@Nullable Vector, @Nullable Integer> prediction() {
    Cloud cloud = Cloud.of(centres, Columns.metric(metric));
    return features -> features == null ? null : predict(features, cloud);
  }

  int predict(Vector features) {
    return predict(features, Cloud.of(centres, Columns.metric(metric)));
  }

  private int predict(Vector features, Cloud cloud) {
    double[] point = Columns.checked(features.toArray(), centres[0].length, cloud.metric());
    Integer known = exceptions.get(key(point));
    return known == null ? cloud.cheapest(point, potentials) : known;
  }
}
