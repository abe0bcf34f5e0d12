package io.temperedot.internal.solver.line;

import io.temperedot.internal.cost.point.Strata;
import io.temperedot.internal.marginal.Bounded;
import io.temperedot.internal.plan.proof.HallViolation;
import io.temperedot.internal.problem.Instance;
import io.temperedot.internal.solver.vertex.FlowUnits;
import java.util.Arrays;

/**
 * Tells whether a plan exists on a line or within strata, where serving the points in order serves
 * the most.
 */
public final class LineCuts {
  private LineCuts() {}

  /** Whether the instance has {@link Strata}, and no pair a limit. */
  public static boolean suits(Instance instance) {
    return Double.isInfinite(instance.pairLimit()) && instance.geometry().strata().isPresent();
  }

  /**
   * Throws the violation of the minima with the largest shortfall. The instance must {@link #suits
   * suit}.
   */
  public static void check(Instance instance) {
    Strata strata = instance.geometry().strata().orElseThrow();
    int[][] orders = {strata.order(false), strata.order(true)};
    Bounded[] sides = {
      instance.rows().select(orders[0]).steps(1), instance.columns().select(orders[1]).steps(1)
    };
    double beyondReach = FlowUnits.beyondReach(instance, instance.points(), sides[0], sides[1]);
    FlowUnits units = FlowUnits.of(instance, instance.points(), beyondReach, 0);
    for (int k = 0; k < 2; k++) {
      Strata own = k == 0 ? strata : strata.transposed();
      Band band =
          new Band(
              own.reach(orders[k], orders[1 - k], false),
              own.reach(orders[k], orders[1 - k], true));
      try {
        check(band, k == 1, sides[k], sides[1 - k], units);
      } catch (HallViolation found) {
        throw found.at(orders[k]);
      }
    }
  }

  /**
   * Throws if one side's minima cannot be met. The proof has every run of points that ends in one
   * who falls short, and whose partners all go to the run (Glover, 1967).
   *
   * @param band with that side as its rows
   */
  static void check(Band band, boolean ofColumns, Bounded side, Bounded others, FlowUnits units) {

    boolean[] inside = new boolean[side.size()];
    double lacking = 0;
    long used = 0;
    for (int i = 0, j = 0, start = 0; i < inside.length; i++) {
      if (j <= band.first()[i] && (j < band.first()[i] || used == 0)) {
        j = band.first()[i];
        used = 0;
        start = Math.max(start, i);
      }
      long needed = units.of(side.least(i));
      while (needed > 0 && j < band.beyond()[i]) {
        long taken = Math.min(needed, units.of(others.most(j)) - used);
        needed -= taken;
        used += taken;
        if (used == units.of(others.most(j))) {
          j++;
          used = 0;
        }
      }
      if (needed > 0) {
        Arrays.fill(inside, start, i + 1, true);
        start = i + 1;
        lacking += (double) needed;
      }
    }
    if (lacking > units.rounding()) {
      throw HallViolation.of(ofColumns, side, k -> inside[k], false, lacking / units.total());
    }
  }
}
