package io.temperedot.internal.solver.line;

import io.temperedot.internal.cost.point.Line;
import io.temperedot.internal.marginal.Bounded;
import io.temperedot.internal.plan.proof.HallViolation;
import io.temperedot.internal.solver.vertex.FlowUnits;
import java.util.Arrays;

/** Tells whether a plan exists on a line, where serving the points in order serves the most. */
final class LineCuts {
  private LineCuts() {}

  /**
   * Throws if one side's minima cannot be met. The proof has every run of points that ends in one
   * who falls short, and whose partners all go to the run (Glover, 1967).
   *
   * @param line with that side as its rows
   */
  static void check(Line line, boolean ofColumns, Bounded side, Bounded others, FlowUnits units) {
    Band band = Band.of(line);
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
