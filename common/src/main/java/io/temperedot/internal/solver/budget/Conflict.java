package io.temperedot.internal.solver.budget;

import io.temperedot.internal.solver.Progress;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Vectors;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.stream.IntStream;

/**
 * Prices which prove that no plan exists, whole or not (Farkas, 1902): even with no costs, the
 * rows' cheapest choices cost more than all the limits are worth.
 */
final class Conflict extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** How many passes may go into leaving limits out of the proof. */
  private static final int TRIALS = 40;

  /** The limits that conflict are those with a price. */
  final double[] prices;

  private Conflict(double[] prices) {
    super(null, null, false, false);
    this.prices = prices;
  }

  /** Throws if these prices are a proof, after trying it on fewer limits. */
  static void check(Strips<Menus> rows, SharedLimits limits, double[] prices, Progress progress) {
    progress.countPass();
    if (!proves(rows, limits, prices)) {
      return;
    }
    double[] proof = prices;
    Deque<int[]> spans = new ArrayDeque<>();
    for (int w = 0; w < limits.terms().size(); w++) {
      int[] priced =
          IntStream.range(limits.terms().get(w).first(), limits.end(w))
              .filter(k -> prices[k] != 0)
              .toArray();
      int[] order = Vectors.order(Vectors.of(priced.length, k -> Math.abs(prices[priced[k]])));
      spans.add(Arrays.stream(order).map(k -> priced[k]).toArray());
    }
    for (int trial = 0; trial < TRIALS && !spans.isEmpty(); trial++) {
      int[] span = spans.remove();
      double[] fewer = proof.clone();
      Arrays.stream(span).forEach(k -> fewer[k] = 0);
      if (span.length == 0 || proves(rows, limits, fewer)) {
        proof = fewer;
      } else if (span.length > 1) {
        spans.add(Arrays.copyOf(span, span.length / 2));
        spans.add(Arrays.copyOfRange(span, span.length / 2, span.length));
      }
    }
    throw new Conflict(proof);
  }

  private static boolean proves(Strips<Menus> rows, SharedLimits limits, double[] prices) {
    double[] sums = DualSums.cheapest(rows, prices, false);
    double worths = Vectors.sum(prices.length, k -> Math.abs(limits.worth(k, prices[k])));
    return sums[0] - limits.worth(prices) > Scales.ROUNDING * (sums[1] + worths);
  }
}
