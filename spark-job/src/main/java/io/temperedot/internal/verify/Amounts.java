package io.temperedot.internal.verify;

import static org.apache.spark.sql.functions.abs;
import static org.apache.spark.sql.functions.bool_and;
import static org.apache.spark.sql.functions.broadcast;
import static org.apache.spark.sql.functions.coalesce;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.count;
import static org.apache.spark.sql.functions.greatest;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.sum;
import static org.apache.spark.sql.functions.when;

import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.problem.Demands;
import io.temperedot.internal.problem.Rescaling;
import java.util.List;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * The tables of both sides, with the weights that the plan must meet. A result shows them as they
 * were given, so this works out anew where a side that is not whole was scaled to the other's
 * total.
 */
record Amounts(Dataset<Row> sources, Dataset<Row> targets) {
  /** The column with the least weight that is not lost in the rounding of its group's total. */
  static final String LIGHT = "temperedot_light";

  /** Each point adds so much to that rounding, as a share of the total. */
  private static final double LIGHT_PER_POINT = 1e-16;

  /** Both tables have the column {@link SideSums#GROUP}. */
  static Amounts of(Dataset<Row> sources, Dataset<Row> targets, Claims claims) {
    Column supplied = col("source_total");
    Column demanded = col("target_total");
    boolean free =
        claims.has("relax-source")
            || claims.has("relax-target")
            || List.of(sources.columns()).contains("min")
            || List.of(targets.columns()).contains("min");
    Column counted = col("source_counted").and(col("target_counted"));
    Column scaled =
        abs(supplied.minus(demanded))
            .leq(greatest(supplied, demanded).multiply(Rescaling.SAME_TOTAL * (1 + 1e-9)))
            .and(counted.equalTo(false))
            .and(claims.flag("target-capacity") ? demanded.lt(supplied) : lit(true))
            .and(lit(!free));
    boolean vertex = claims.isVertex() && !claims.has("mass");
    Column light =
        supplied.multiply(
            col("source_count")
                .plus(col("target_count"))
                .multiply(LIGHT_PER_POINT)
                .plus(Marginal.LIGHT));
    Dataset<Row> groups =
        totals(sources, "source")
            .join(totals(targets, "target"), SideSums.GROUP)
            .select(
                col(SideSums.GROUP),
                when(scaled.and(col("target_counted")), demanded.divide(supplied)).as("source"),
                when(scaled.and(col("target_counted").equalTo(false)), supplied.divide(demanded))
                    .as("target"),
                when(counted.and(lit(vertex && !free)).and(supplied.leq(Demands.SUMMED_UNITS)), 0.0)
                    .otherwise(light)
                    .as(LIGHT));
    Dataset<Row> known =
        broadcast(sources.sparkSession().createDataFrame(groups.collectAsList(), groups.schema()));
    return new Amounts(scaled(sources, known, "source"), scaled(targets, known, "target"));
  }

  private static Dataset<Row> totals(Dataset<Row> side, String name) {
    Column weight = col("weight");
    return side.groupBy(SideSums.GROUP)
        .agg(
            sum(weight).as(name + "_total"),
            count(weight).as(name + "_count"),
            bool_and(weight.mod(1).equalTo(0).and(weight.leq(Rescaling.LARGEST_COUNT)))
                .as(name + "_counted"));
  }

  private static Dataset<Row> scaled(Dataset<Row> side, Dataset<Row> groups, String name) {
    return side.join(groups, SideSums.GROUP, "left")
        .withColumn("weight", col("weight").multiply(coalesce(col(name), lit(1.0))))
        .drop("source", "target");
  }
}
