package io.temperedot.internal.carry;

import io.temperedot.internal.option.Option;
import io.temperedot.internal.problem.InvalidInput;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Each source's heaviest links. */
public final class TopTargets {
  private TopTargets() {}

  /** {@code source, rank, target, mass, share, cost}. Ties go to the lower cost, then lower id. */
  public static Dataset<Row> of(Dataset<Row> plan, int k) {
    if (k < 1) {
      throw new InvalidInput("%s must be at least 1, but is %d.", Option.TOP_K, k);
    }
    return plan.selectExpr(
            "source",
            "row_number() OVER (PARTITION BY source ORDER BY mass DESC, cost, target) AS rank",
            "target",
            "mass",
            "mass / sum(mass) OVER (PARTITION BY source) AS share",
            "cost")
        .where("rank <= " + k);
  }
}
