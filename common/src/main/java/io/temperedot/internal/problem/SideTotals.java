package io.temperedot.internal.problem;

import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * What must be known of a whole side before any of its points gets its condition. Those of the
 * parts of a side add up.
 *
 * @param weight the total, after any tempering
 * @param units the same modulo 2⁶⁴, which is exact if the weights are whole
 * @param smallest the smallest weight or minimum above 0
 * @param largest the largest weight or finite bound
 * @param least the total of the minima; 0 without bounds
 * @param wholeAmounts whether the bounds are whole numbers, or without bounds the weights
 * @param ranged whether some minimum is below its maximum
 * @param several whether some maximum is above 1
 * @param unlimited whether some is +∞
 */
public record SideTotals(
    long count,
    double weight,
    long units,
    double smallest,
    double largest,
    double least,
    boolean wholeWeights,
    boolean wholeAmounts,
    boolean ranged,
    boolean several,
    boolean unlimited)
    implements Serializable {

  /** Counts a whole side, which takes a pass if it lies in shards. */
  static SideTotals of(Problem problem, boolean ofTargets, Settings settings) {
    Optional<Problem.ShardedSide> shards =
        problem.shards().filter(side -> side.ofTargets() == ofTargets);
    if (shards.isEmpty()) {
      return of(problem.weights(ofTargets), problem.constraints().bounds(ofTargets), settings);
    }
    Pass.Reader<GivenShard, SideTotals> counter =
        shard -> of(shard.weights(), shard.bounds(), settings);
    return shards.get().strips().reduce("count", Pass.listing(counter)).stream()
        .reduce(SideTotals::plus)
        .orElseThrow();
  }

  private static SideTotals of(
      double[] given, Optional<Constraints.Bounds> bounds, Settings settings) {
    double[] weights = settings.untempered(given);
    double[] least = bounds.map(Constraints.Bounds::least).orElse(weights);
    double[] most = bounds.map(Constraints.Bounds::most).orElse(weights);
    return new SideTotals(
        weights.length,
        Vectors.sum(weights.length, k -> weights[k]),
        Arrays.stream(weights).mapToLong(weight -> (long) weight).sum(),
        Arrays.stream(least).filter(amount -> amount > 0).min().orElse(Double.POSITIVE_INFINITY),
        Stream.of(weights, least, most)
            .flatMapToDouble(Arrays::stream)
            .filter(Double::isFinite)
            .max()
            .orElse(0),
        bounds.isPresent() ? Arrays.stream(least).sum() : 0,
        isWhole(weights),
        isWhole(least) && isWhole(most),
        !Arrays.equals(least, most),
        Arrays.stream(most).anyMatch(amount -> amount > 1),
        Arrays.stream(most).anyMatch(Double::isInfinite));
  }

  /** Whether the weights are counts, in which a single unit shows. */
  boolean isCounted() {
    return wholeWeights && largest <= Rescaling.LARGEST_COUNT;
  }

  private SideTotals plus(SideTotals other) {
    return new SideTotals(
        count + other.count,
        weight + other.weight,
        units + other.units,
        Math.min(smallest, other.smallest),
        Math.max(largest, other.largest),
        least + other.least,
        wholeWeights && other.wholeWeights,
        wholeAmounts && other.wholeAmounts,
        ranged || other.ranged,
        several || other.several,
        unlimited || other.unlimited);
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
