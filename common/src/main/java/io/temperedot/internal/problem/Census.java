package io.temperedot.internal.problem;

import io.temperedot.internal.strip.Pass;
import java.io.Serializable;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;

/**
 * The weights of a problem's sources, summed up.
 *
 * @param points how many have any
 * @param grain every weight is a multiple of this whole number; 0 if some weight is not whole
 */
public record Census(long points, double total, double lightest, double heaviest, long grain)
    implements Serializable {
  /** Takes a pass if they lie in shards. */
  public static Census of(Problem problem) {
    return problem
        .shards()
        .map(
            side ->
                side.strips()
                    .reduce(
                        "weigh", Pass.<GivenShard, Census>listing(shard -> of(shard.weights()))))
        .map(
            parts ->
                parts.stream().filter(part -> part.points > 0).reduce(Census::plus).orElseThrow())
        .orElseGet(() -> of(problem.sourceWeights()));
  }

  private static Census of(double[] weights) {
    double[] sorted = Arrays.stream(weights).filter(weight -> weight > 0).sorted().toArray();
    DoubleSummaryStatistics all = Arrays.stream(sorted).summaryStatistics();
    boolean whole =
        all.getMax() < 0x1p53 && Arrays.stream(sorted).allMatch(weight -> weight % 1 == 0);
    long grain =
        whole
            ? Arrays.stream(sorted).mapToLong(weight -> (long) weight).reduce(0, Census::divisor)
            : 0;
    return new Census(all.getCount(), all.getSum(), all.getMin(), all.getMax(), grain);
  }

  private Census plus(Census more) {
    return new Census(
        points + more.points,
        total + more.total,
        Math.min(lightest, more.lightest),
        Math.max(heaviest, more.heaviest),
        grain == 0 || more.grain == 0 ? 0 : divisor(grain, more.grain));
  }

  private static long divisor(long a, long b) {
    return b == 0 ? a : divisor(b, a % b);
  }

  /** Every sum of weights is a multiple of this; 0 if no such number is known. */
  public double step() {
    return lightest == heaviest ? lightest : grain;
  }
}
