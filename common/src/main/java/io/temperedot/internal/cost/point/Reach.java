package io.temperedot.internal.cost.point;

import io.temperedot.internal.cost.rule.PairRules;
import io.temperedot.internal.kernel.Kernels;
import java.util.Arrays;

/**
 * Tells which runs of a cloud the calipers leave open to some rows. In {@link SpatialOrder} those
 * are few and long, so a pass computes and reads little else.
 *
 * <p>Runs are given as each one's first position and its end, in one array.
 */
public final class Reach {
  /** Runs start at multiples of this, which the kernels' panels divide. */
  private static final int BLOCK = 2 * Kernels.FLOAT_PANEL;

  private final int size;
  private final double[] calipers;

  /** By block, the ranges of its values. */
  private final double[][] ranges;

  Reach(Cloud cloud) {
    PairRules pairs = cloud.rule().pairs();
    size = cloud.size();
    calipers = pairs == null ? new double[0] : pairs.calipers();
    ranges = new double[calipers.length == 0 ? 0 : (size + BLOCK - 1) / BLOCK][];
    Arrays.setAll(
        ranges, block -> cloud.valueRanges(block * BLOCK, Math.min(size, (block + 1) * BLOCK)));
  }

  /** Whether there is no caliper. */
  public boolean isWhole() {
    return calipers.length == 0;
  }

  public int[] all() {
    return new int[] {0, size};
  }

  /** Those parts of some runs that may hold a partner for a run of rows. */
  public int[] of(Cloud rows, int from, int to, int[] among) {
    if (isWhole()) {
      return among;
    }
    double[] own = rows.valueRanges(from, to);
    int[] runs = new int[16];
    int count = 0;
    for (int run = 0; run < among.length; run += 2) {
      for (int first = among[run]; first < among[run + 1]; first += BLOCK) {
        if (meets(own, ranges[first / BLOCK])) {
          if (count == 0 || runs[count - 1] < first) {
            runs = count == runs.length ? Arrays.copyOf(runs, 2 * count) : runs;
            runs[count] = first;
            count += 2;
          }
          runs[count - 1] = Math.min(size, first + BLOCK);
        }
      }
    }
    return Arrays.copyOf(runs, count);
  }

  private boolean meets(double[] some, double[] others) {
    for (int k = 0; k < calipers.length; k++) {
      if (others[2 * k] - some[2 * k + 1] > calipers[k]
          || some[2 * k] - others[2 * k + 1] > calipers[k]) {
        return false;
      }
    }
    return true;
  }
}
