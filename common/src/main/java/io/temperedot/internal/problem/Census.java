package io.temperedot.internal.problem;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Optional;

/**
 * What must be known of a whole side before any of its points gets its condition. Those of the
 * parts of a side add up.
 *
 * @param weight the total, after any tempering
 * @param least the total of the minima; 0 without bounds
 * @param wholeAmounts whether the bounds are whole numbers, or without bounds the weights
 * @param ranged whether some minimum is below its maximum
 * @param several whether some maximum is above 1
 */
public record Census(
    long count,
    double weight,
    double least,
    boolean wholeWeights,
    boolean wholeAmounts,
    boolean ranged,
    boolean several)
    implements Serializable {

  /** Counts some points. */
  public static Census of(double[] given, Optional<Constraints.Bounds> bounds, Settings settings) {
    double[] weights = settings.untempered(given);
    double[] least = bounds.map(Constraints.Bounds::least).orElse(weights);
    double[] most = bounds.map(Constraints.Bounds::most).orElse(weights);
    return new Census(
        weights.length,
        Arrays.stream(weights).sum(),
        bounds.isPresent() ? Arrays.stream(least).sum() : 0,
        isWhole(weights),
        isWhole(least) && isWhole(most),
        !Arrays.equals(least, most),
        Arrays.stream(most).anyMatch(amount -> amount > 1));
  }

  public Census plus(Census other) {
    return new Census(
        count + other.count,
        weight + other.weight,
        least + other.least,
        wholeWeights && other.wholeWeights,
        wholeAmounts && other.wholeAmounts,
        ranged || other.ranged,
        several || other.several);
  }

  private static boolean isWhole(double[] amounts) {
    for (double amount : amounts) {
      if (amount != Math.rint(amount)) {
        return false;
      }
    }
    return true;
  }
}
