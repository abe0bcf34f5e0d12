package io.temperedot.internal.solver.exchange;

import io.temperedot.internal.marginal.Bounded;
import io.temperedot.internal.problem.Instance;
import io.temperedot.internal.solver.vertex.Precision;

/**
 * What a round of the {@link Exchange} proves of its plan.
 *
 * @param cost with all penalties
 * @param bound no plan has a lower cost
 * @param columnPotentials for a feasible plan, set exactly onto the steps that its sums are on
 * @param size the cost, with every term counted as positive
 * @param largest the largest size of a potential
 */
public record DualityGap(
    double cost,
    double bound,
    double[] columnPotentials,
    double size,
    double typicalCost,
    double largest) {

  static DualityGap of(
      Instance outline, Prices prices, RoundReport report, RoundTerms terms, boolean feasible) {
    Bounded rows = outline.rows().steps(1);
    Bounded columns = outline.columns().steps(1).atPrice(prices.quota());
    double[] sums = report.columnSums(terms.units());
    double[] proving = feasible ? columns.complementary(prices.columns(), sums) : prices.columns();
    PricedShard.Residuals residuals = report.residuals();
    return new DualityGap(
        residuals.cost + columns.penalty(sums),
        residuals.bound
            + (rows.hasQuota() ? prices.quota() * rows.quota() : 0)
            + columns.value(proving),
        proving,
        residuals.size,
        report.typicalCost(),
        Precision.largest(terms.potentials()));
  }

  /** Whether some plan's cost is within this share of the bound. */
  boolean isWithin(double share, double planCost) {
    return !(planCost - bound > share * Math.abs(bound));
  }

  /**
   * Whether doubles hold the potentials well enough to prove the optimum.
   *
   * @param unplaced the share of the mass that is known to be beyond mending
   */
  boolean isClosed(double unplaced) {
    double scale = typicalCost > 0 ? largest : Math.max(1, largest);
    return Math.abs(cost - bound) <= Precision.PROOF * size + scale * (1e-14 + unplaced);
  }

  /** Whether the potentials are rounded by more than a typical link's cost allows. */
  boolean isBlurred() {
    return typicalCost > 0 && Precision.blur(largest) > Precision.BLURRED * typicalCost;
  }
}
