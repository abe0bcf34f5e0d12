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

  /** What is added to an allowed pair, and to a forbidden one. */
  private static final float[] MASKS = {0, Float.NaN};

  private final int size;
  private final double[] calipers;

  /** By caliper, each point's value. */
  private final double[][] values;

  /** By block, the ranges of its values. */
  private final double[][] ranges;

  Reach(Cloud cloud) {
    PairRules pairs = cloud.rule().pairs();
    size = cloud.size();
    calipers = pairs == null ? new double[0] : pairs.calipers();
    values = new double[calipers.length][size];
    for (int k = 0; pairs != null && k < values.length; k++) {
      for (int j = 0; j < size; j++) {
        values[k][j] = pairs.value(cloud.point(j), k);
      }
    }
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

  /** Sets a row's numbers within its runs to NaN where a caliper forbids the pair. */
  public void mask(Cloud rows, int row, int[] runs, float[] numbers) {
    double[] own = rows.valueRanges(row, row + 1);
    for (int k = 0; k < calipers.length; k++) {
      double value = own[2 * k];
      double width = calipers[k];
      double[] others = values[k];
      for (int run = 0; run < runs.length; run += 2) {
        for (int first = runs[run]; first < runs[run + 1]; first += BLOCK) {
          double[] range = ranges[first / BLOCK];
          boolean mixed = value - range[2 * k] > width || range[2 * k + 1] - value > width;
          // The sign bit in place of a branch, which would be mispredicted at every other pair.
          for (int j = first, end = mixed ? Math.min(size, first + BLOCK) : first; j < end; j++) {
            numbers[j] +=
                MASKS[
                    (int) (Double.doubleToRawLongBits(width - Math.abs(others[j] - value)) >>> 63)];
          }
        }
      }
    }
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
