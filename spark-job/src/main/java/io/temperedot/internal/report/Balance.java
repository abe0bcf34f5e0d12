package io.temperedot.internal.report;

import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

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
    return IntStream.range(0, sources.before().dimensions())
        .mapToObj(
            axis -> {
              double spread =
                  Math.sqrt(
                      (sources.before().variance(axis) + targets.before().variance(axis)) / 2);
              return new Balance(
                  axis,
                  (sources.before().mean(axis) - targets.before().mean(axis)) / spread,
                  (sources.after().mean(axis) - targets.after().mean(axis)) / spread);
            })
        .filter(balance -> Double.isFinite(balance.before))
        .sorted(Comparator.comparingDouble(balance -> -Math.abs(balance.before)))
        .toList();
  }
}
