package io.temperedot.internal.solver.vertex;

import io.temperedot.internal.cost.Pricing;
import io.temperedot.internal.cost.stored.RowCursor;
import io.temperedot.internal.cost.stored.SparseCosts;
import io.temperedot.internal.marginal.Marginals;
import io.temperedot.internal.plan.LinkList;
import io.temperedot.internal.problem.Instance;
import io.temperedot.internal.problem.Unsolvable;
import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;

/**
 * A plan's cost against the dual objective, at potentials that a pass has held against all pairs.
 *
 * @param gap how far the two are apart, beyond the share that {@link Precision#PROOF} allows
 */
record Certificate(double[] rowPotentials, double[] columnPotentials, double bound, double gap) {
  /** The parts of the potentials, and of the dual objective, that belong to sets of targets. */
  record Shift(double[] rows, double[] columns, double value) {}

  /** For a problem without sets of targets. */
  static Certificate of(
      Instance instance,
      Marginals marginals,
      FlowUnits units,
      LinkList links,
      FlowNetwork.Potentials potentials,
      Pricing last) {
    Shift none =
        new Shift(new double[instance.rows().size()], new double[instance.columns().size()], 0);
    return of(instance, marginals, units, links, potentials, last, none);
  }

  /**
   * Works both out. The potentials are then the points' own, without their sets'.
   *
   * @param marginals as steps, with any quota at its price
   * @param last a pass at these potentials
   */
  static Certificate of(
      Instance instance,
      Marginals marginals,
      FlowUnits units,
      LinkList links,
      FlowNetwork.Potentials potentials,
      Pricing last,
      Shift shift) {
    double total = units.total();
    double[] rowSums = sums(links.sums(false, marginals.rows().size()), total);
    double[] columnSums = sums(links.sums(true, marginals.columns().size()), total);
    if (units.isUnbounded(instance, Arrays.stream(rowSums).sum())) {
      throw new Unsolvable(new Unsolvable.Unbounded());
    }
    boolean limited = Double.isFinite(instance.pairLimit());
    double[] f =
        marginals
            .rows()
            .steps(1)
            .complementary(
                plus(limited ? potentials.rows() : last.rowPotentials(), -1, shift.rows), rowSums);
    double[] g =
        marginals
            .columns()
            .steps(1)
            .complementary(plus(potentials.columns(), -1, shift.columns), columnSums);
    double penalty = marginals.rows().penalty(rowSums) + marginals.columns().penalty(columnSums);
    double cost =
        Vectors.sum(links.size(), k -> links.masses()[k] / total * links.pairs().values()[k]);
    double bound =
        marginals.value(f, g)
            + shift.value
            + (limited
                ? gainOfFullPairs(
                    instance, units, last, plus(f, 1, shift.rows), plus(g, 1, shift.columns))
                : 0);
    double allowed = Precision.PROOF * (size(links, total) + Math.abs(penalty));
    return new Certificate(f, g, bound, Math.abs(cost + penalty - bound) - allowed);
  }

  /**
   * The plan with this proof.
   *
   * @param decided whether the potentials are sharp enough for the pass to have told
   * @param slack the gap that rounding explains
   */
  Vertex vertex(
      LinkList links,
      double units,
      Marginals marginals,
      double ties,
      int[] labels,
      boolean decided,
      double slack) {
    return new Vertex(
        links,
        units,
        marginals,
        rowPotentials,
        columnPotentials,
        bound,
        ties,
        labels,
        decided && gap <= slack);
  }

  /** Σ mass × |cost|. */
  private static double size(LinkList links, double units) {
    return Vectors.sum(links.size(), k -> links.masses()[k] * Math.abs(links.pairs().values()[k]))
        / units;
  }

  /** The typical cost of a link, or a stand-in if all are free. */
  static double typicalCost(LinkList links, double units, double otherwise) {
    double mean = size(links, units);
    return mean > 0
        ? Precision.typicalCost(Precision.medianSize(links.pairs().values(), 4096), mean)
        : otherwise;
  }

  /** Where pairs have a limit, one may cost less than f + g. The bound then falls by that much. */
  private static double gainOfFullPairs(
      Instance instance, FlowUnits units, Pricing last, double[] f, double[] g) {
    double gain = 0;
    for (SparseCosts pairs : last.byRows()) {
      for (RowCursor row = pairs.cursor(); row.next(); ) {
        for (int k = 0; k < row.length(); k++) {
          int i = row.row();
          int j = row.columns()[k];
          double limit =
              Math.min(instance.pairShare() * instance.geometry().limit(i, j), units.beyondReach());
          double room =
              Math.min(limit, Math.min(instance.rows().most(i), instance.columns().most(j)));
          gain += Math.min(0, row.costs()[k] - f[i] - g[j]) * room;
        }
      }
    }
    return gain;
  }

  private static double[] plus(double[] values, int sign, double[] more) {
    return Vectors.of(values.length, k -> values[k] + sign * more[k]);
  }

  private static double[] sums(double[] inUnits, double total) {
    return Vectors.of(inUnits.length, k -> inUnits[k] / total);
  }
}
