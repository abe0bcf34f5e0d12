package io.temperedot.internal.problem;

import io.temperedot.internal.marginal.Bounded;
import io.temperedot.internal.marginal.Fixed;
import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.marginal.Relaxed;
import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;

/**
 * What the user's sources and targets ask for, over the source total.
 *
 * @param unit the source total
 * @param units that total if every weight is a whole number, and otherwise NaN
 */
public record Demands(Marginal sources, Marginal targets, double unit, double units) {
  /** Totals this close differ only by rounding, as with float32 weights. */
  private static final double SAME_TOTAL = 1e-6;

  /** Up to this total, a whole weight comes back exactly from its share of the total. */
  private static final double MOST_UNITS = 0x1p50;

  /** Scales the weights, and gives each side its condition. */
  public static Demands of(Problem problem, Settings settings) {
    double[] supply = untempered(problem.sourceWeights(), settings);
    double[] demand = untempered(problem.targetWeights(), settings);
    double supplied = Arrays.stream(supply).sum();
    double demanded = Arrays.stream(demand).sum();
    if (!Double.isFinite(supplied + demanded)) {
      throw new Unsolvable(new Unsolvable.Overflow());
    }
    boolean same = Math.abs(supplied - demanded) <= SAME_TOTAL * Math.max(supplied, demanded);
    if (settings.balanced() && !same && !settings.normalize()) {
      throw new Unsolvable(new Unsolvable.UnequalTotals(supplied, demanded));
    }
    boolean rescale =
        settings.normalize() || (same && (settings.balanced() || demanded < supplied));
    double divisor = rescale ? demanded : supplied;
    double[] targets = over(demand, divisor);
    boolean whole =
        divisor == supplied && supplied <= MOST_UNITS && isWhole(supply) && isWhole(demand);
    return new Demands(
        marginal(over(supply, supplied), settings.relaxSource()),
        settings.targetCapacity()
            ? Bounded.capacities(targets)
            : marginal(targets, settings.relaxTarget()),
        settings.normalize() ? 1 : supplied,
        whole ? supplied : Double.NaN);
  }

  private static Marginal marginal(double[] weights, double rho) {
    return Double.isFinite(rho) ? new Relaxed(weights, rho) : new Fixed(weights);
  }

  private static double[] untempered(double[] weights, Settings settings) {
    return settings.temperedWeights()
        ? Vectors.of(weights.length, k -> Math.pow(weights[k], 2 - settings.t()))
        : weights;
  }

  private static boolean isWhole(double[] weights) {
    return Arrays.stream(weights).allMatch(weight -> weight == Math.rint(weight));
  }

  private static double[] over(double[] weights, double total) {
    return Vectors.of(weights.length, k -> weights[k] / total);
  }
}
