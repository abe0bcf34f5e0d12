package io.temperedot.internal.report;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * One coordinate's standardised mean difference, sources minus targets, among all rows and among
 * the matched ones. Both are divided by the root of the two sides' mean variance before matching
 * (Rosenbaum and Rubin, 1985), so that only the means can change.
 *
 * @param after NaN if nobody is matched
 */
record Balance(int axis, double before, double after) {
  /** Of each coordinate that varies within a side, the largest difference before matching first. */
  static List<Balance> of(SideSketch sources, SideSketch targets) {
    List<Balance> all = new ArrayList<>();
    for (int axis = 0; axis < sources.before().dimensions(); axis++) {
      double variance = (sources.before().variance(axis) + targets.before().variance(axis)) / 2;
      double before = sources.before().mean(axis) - targets.before().mean(axis);
      double after = sources.after().mean(axis) - targets.after().mean(axis);
      all.add(new Balance(axis, before / Math.sqrt(variance), after / Math.sqrt(variance)));
    }
    all.removeIf(balance -> !Double.isFinite(balance.before));
    all.sort(Comparator.comparingDouble(balance -> -Math.abs(balance.before)));
    return all;
  }
}
