package io.temperedot.internal.problem;

import java.io.Serializable;

/**
 * One side's weights were scaled to the other's total, which they missed by no more than the
 * rounding of float32 weights.
 */
public record Rescaling(boolean ofTargets, double given, double scaled) implements Serializable {
  /** Totals this close differ only by rounding. */
  public static final double SAME_TOTAL = 1e-6;

  /** Above this every double is a whole number, and none is a count. */
  public static final double LARGEST_COUNT = 0x1p53;
}
