package io.temperedot.internal.problem;

import io.temperedot.internal.marginal.Bounded;
import io.temperedot.internal.marginal.Fixed;
import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.marginal.Relaxed;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;

/**
 * What the user's sources and targets ask for, over the source total.
 *
 * @param unit the source total
 * @param units that total if every amount is a whole number, and otherwise NaN
 * @param pairLimit how many of those units a pair may carry, if that can bind; otherwise +∞
 * @param sourceWeights as they are reported, which is after any normalising or tempering
 */
public record Demands(
    Marginal sources,
    Marginal targets,
    double unit,
    double units,
    double pairLimit,
    double[] sourceWeights,
    double[] targetWeights)
    implements Serializable {
  /** Totals this close differ only by rounding, as with float32 weights. */
  private static final double SAME_TOTAL = 1e-6;

  /** Up to this total, a whole weight comes back exactly from its share of the total. */
  private static final double MOST_UNITS = 0x1p50;

  /** Scales the weights, and gives each side its condition. */
  public static Demands of(Problem problem, Settings settings) {
    Constraints constraints = problem.constraints();
    return of(
        problem,
        settings,
        Census.of(problem.sourceWeights(), constraints.sources(), settings),
        Census.of(problem.targetWeights(), constraints.targets(), settings));
  }

  /** The same for a problem that holds only some of the points that were counted. */
  public static Demands of(Problem problem, Settings settings, Census senders, Census receivers) {
    Constraints constraints = problem.constraints();
    double[] supply = settings.untempered(problem.sourceWeights());
    double[] demand = settings.untempered(problem.targetWeights());
    double supplied = senders.weight();
    double demanded = receivers.weight();
    if (!Double.isFinite(supplied + demanded)) {
      throw new Unsolvable(new Unsolvable.Overflow());
    }
    boolean bounded = constraints.sources().isPresent() || constraints.targets().isPresent();
    boolean balanced = settings.balanced() && !bounded;
    boolean same = Math.abs(supplied - demanded) <= SAME_TOTAL * Math.max(supplied, demanded);
    if (balanced && !same && !settings.normalize()) {
      throw new Unsolvable(new Unsolvable.UnequalTotals(supplied, demanded));
    }
    boolean rescale =
        settings.normalize() || (same && !bounded && (balanced || demanded < supplied));
    double divisor = rescale ? demanded : supplied;
    double unit = settings.normalize() ? 1 : supplied;
    double[] sources = over(supply, supplied);
    double[] targets = over(demand, divisor);
    Marginal ofSources =
        constraints
            .sources()
            .map(
                bounds ->
                    ofSources(
                        bounded(sources, bounds, supplied, senders), senders, constraints, unit))
            .orElse(marginal(sources, settings.relaxSource()));
    Marginal ofTargets =
        constraints
            .targets()
            .<Marginal>map(bounds -> bounded(targets, bounds, divisor, receivers))
            .orElse(
                settings.targetCapacity()
                    ? Bounded.capacities(targets)
                    : marginal(targets, settings.relaxTarget()));
    boolean whole =
        divisor == supplied
            && supplied <= MOST_UNITS
            && senders.wholeWeights()
            && senders.wholeAmounts()
            && receivers.wholeAmounts()
            && constraints.mass().orElse(0) * (supplied / unit) % 1 == 0;
    boolean limited = constraints.matching() && senders.several() && receivers.several();
    return new Demands(
        ofSources,
        ofTargets,
        unit,
        whole ? supplied : Double.NaN,
        limited ? 1 : Double.POSITIVE_INFINITY,
        settings.normalize() ? sources : supply,
        rescale
            ? Vectors.of(targets.length, j -> divisor == unit ? demand[j] : targets[j] * unit)
            : demand);
  }

  /** The same with other conditions. */
  public Demands with(Marginal otherSources, Marginal otherTargets) {
    return new Demands(
        otherSources, otherTargets, unit, units, pairLimit, sourceWeights, targetWeights);
  }

  /** A share of the source total in the user's unit, as a whole number if all amounts are. */
  public double amount(double share) {
    return units == unit ? Math.rint(share * unit) : share * unit;
  }

  /** A point takes part if its bounds let it, so one without weight gets the mean weight. */
  private static Bounded bounded(
      double[] weights, Constraints.Bounds bounds, double total, Census side) {
    double mean = side.weight() / total / side.count();
    return Bounded.between(
        Vectors.of(
            weights.length, k -> bounds.most()[k] == 0 ? 0 : weights[k] > 0 ? weights[k] : mean),
        over(bounds.least(), total),
        over(bounds.most(), total));
  }

  private static Marginal ofSources(
      Bounded between, Census side, Constraints constraints, double unit) {
    if (constraints.mass().isPresent()) {
      double least = side.least() / side.weight();
      return between.withQuota(constraints.mass().getAsDouble() / unit - least);
    }
    return constraints.unmatchedPrice().isEmpty() || constraints.fewestUnmatched()
        ? between
        : between.fallingShortAt(constraints.unmatchedPrice().getAsDouble(), side.ranged());
  }

  private static Marginal marginal(double[] weights, double rho) {
    return Double.isFinite(rho) ? new Relaxed(weights, rho) : new Fixed(weights);
  }

  private static double[] over(double[] weights, double total) {
    return Vectors.of(weights.length, k -> weights[k] / total);
  }
}
