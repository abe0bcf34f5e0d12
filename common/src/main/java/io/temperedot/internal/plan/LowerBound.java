package io.temperedot.internal.plan;

/**
 * No plan has a lower cost and penalty together.
 *
 * @param value NaN if nothing better is known than what a plan's own potentials give
 * @param isOptimum whether some plan reaches it
 */
public record LowerBound(double value, boolean isOptimum) {
  public static final LowerBound UNKNOWN = new LowerBound(Double.NaN, false);
}
