package io.temperedot.internal.verify;

import static org.apache.spark.sql.functions.abs;
import static org.apache.spark.sql.functions.coalesce;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.count;
import static org.apache.spark.sql.functions.exp;
import static org.apache.spark.sql.functions.greatest;
import static org.apache.spark.sql.functions.least;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.max_by;
import static org.apache.spark.sql.functions.min;
import static org.apache.spark.sql.functions.sum;
import static org.apache.spark.sql.functions.when;

import java.util.List;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/**
 * One side of a plan, with the plan's entries summed for each point.
 *
 * @param name "source" or "target"
 * @param residual the L1 distance of those sums from the side's condition
 * @param misreported the L1 distance of those sums from the table's {@code mass} column
 * @param worst the id with the largest residual
 * @param dropped an id that must have mass and has none, which the residual hides beside huge ones
 * @param stranger an id that the plan has and the table lacks
 */
record SideSums(
    String name,
    long points,
    double weight,
    double residual,
    double misreported,
    @Nullable String worst,
    @Nullable String dropped,
    @Nullable String stranger) {

  /** The column that tells a row's group, as one text. */
  static final String GROUP = "temperedot_group";

  /** The column of a side's table that has the multiplier of a set amount, or null. */
  static final String PRICE = "temperedot_price";

  /** Costs one reading of the plan, and a shuffle of one sum for each point. */
  static SideSums of(String name, Dataset<Row> table, Dataset<Row> plan, Claims claims) {
    Dataset<Row> sums =
        plan.groupBy(col(GROUP).as("of_group"), col(name)).agg(sum("mass").as("summed"));
    Column moved = coalesce(col("summed"), lit(0.0));
    Column residual =
        claims.isPriced()
            ? beyondLimits(name, table, moved, claims)
            : List.of(table.columns()).contains("min")
                ? outOfBounds(name, moved, claims)
                : residual(name, moved, claims);
    Column unknownId = coalesce(col(name).cast("string"), lit("null"));
    Row totals =
        table
            .join(
                sums,
                col("id").equalTo(col(name)).and(col(GROUP).equalTo(col("of_group"))),
                "full_outer")
            .agg(
                count("id"),
                total(col("weight")),
                total(residual),
                total(abs(moved.minus(col("mass")))),
                max_by(col("id").cast("string"), residual),
                min(
                    when(
                        col("summed")
                            .isNull()
                            .and(required(name, table, claims).gt(col(Amounts.LIGHT))),
                        col("id").cast("string"))),
                min(when(col("id").isNull(), unknownId)))
            .first();
    return new SideSums(
        name,
        totals.getLong(0),
        totals.getDouble(1),
        totals.getDouble(2),
        totals.getDouble(3),
        totals.getString(4),
        totals.getString(5),
        totals.getString(6));
  }

  /**
   * Under sizes or budgets a plan need not suit its potentials. A load of sizes is taken as stated.
   */
  private static Column beyondLimits(String name, Dataset<Row> table, Column moved, Claims claims) {
    List<String> columns = List.of(table.columns());
    Column load = columns.contains("used") ? col("used") : moved;
    Column most = col(columns.contains("max") ? "max" : "weight");
    Column beyond = greatest(required(name, table, claims).minus(load), load.minus(most), lit(0.0));
    return columns.contains("used")
        ? when(beyond.gt(load.multiply(1e-10)), beyond).otherwise(0.0)
        : beyond;
  }

  /** The mass that a point must have at any price. */
  private static Column required(String name, Dataset<Row> table, Claims claims) {
    if (List.of(table.columns()).contains("min")) {
      return claims.flag("full") || (name.equals("source") && claims.has("unmatched"))
          ? lit(0.0)
          : col("min");
    }
    return claims.has("relax-" + name) || claims.flag(name + "-capacity")
        ? lit(0.0)
        : col("weight");
  }

  /** The sum of a column, which is 0 over no rows. */
  static Column total(Column terms) {
    return coalesce(sum(terms), lit(0.0));
  }

  /**
   * Between bounds, a sum is at its maximum where the potential is below 0, and at its minimum
   * where it is above. A set amount moves that 0 to its price, and a source that may fall short
   * sends nothing above the price of that.
   */
  private static Column outOfBounds(String name, Column moved, Claims claims) {
    boolean source = name.equals("source");
    if (claims.flag("full")
        || (source && claims.has("ratio"))) { // The proof looks at the potentials.
      return greatest(moved.minus(col("max")), lit(0.0));
    }
    Column potential = col("potential").multiply(claims.sign());
    Column price = col(PRICE).multiply(claims.sign());
    boolean optional = source && claims.has("unmatched");
    Column falling =
        !optional
            ? lit(Double.POSITIVE_INFINITY)
            : claims.isFewest() ? price : lit(claims.option("unmatched", 0));
    Column turning = least(source && claims.has("mass") ? price : lit(0.0), falling);
    Column lowest = optional ? lit(0.0) : col("min");
    Column low =
        when(potential.lt(turning), col("max"))
            .when(potential.lt(falling).or(potential.isNotNull().and(falling.isNull())), col("min"))
            .otherwise(lowest);
    Column high =
        when(potential.gt(falling), lowest)
            .when(potential.gt(turning), col("min"))
            .otherwise(col("max"));
    return greatest(low.minus(moved), moved.minus(high), lit(0.0));
  }

  /**
   * With potential g, a fixed marginal is the weight, and a relaxed one the weight times exp(−g/ρ).
   * A capacity is not exceeded, and is reached wherever g is below 0.
   */
  private static Column residual(String name, Column moved, Claims claims) {
    Column weight = col("weight");
    Column potential = col("potential").multiply(claims.sign());
    double rho = claims.option("relax-" + name, Double.POSITIVE_INFINITY);
    if (Double.isFinite(rho)) {
      // A point without a potential has no allowed pair, and nothing is asked of it.
      Column asked = weight.multiply(exp(potential.divide(-rho)));
      return abs(moved.minus(coalesce(asked, lit(0.0))));
    }
    Column excess = moved.minus(weight);
    return claims.flag(name + "-capacity")
        ? when(potential.lt(0), abs(excess)).otherwise(greatest(excess, lit(0.0)))
        : abs(excess);
  }
}
