package io.temperedot.internal.problem;

import io.temperedot.internal.marginal.Bounded;
import io.temperedot.internal.marginal.Fixed;
import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.marginal.Relaxed;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.Optional;

/**
 * What the user's sources and targets ask for, over the source total.
 *
 * @param unit the source total
 * @param units that total if every amount is a whole number, and otherwise NaN
 * @param pairLimit how many of those units a pair may carry, if that can bind; otherwise +∞
 * @param sourceWeights as they are reported: as given, unless normalising or tempering was asked
 *     for
 */
public record Demands(
    Marginal sources,
    Marginal targets,
    double unit,
    double units,
    double pairLimit,
    double[] sourceWeights,
    double[] targetWeights,
    Optional<Rescaling> rescaling)
    implements Serializable {
  /** Up to this total, a sum of whole weights comes back exactly from its share of the total. */
  public static final double SUMMED_UNITS = 0x1p50;

  /** Single weights do so up to this size, and flows have room for this total. */
  private static final double LARGEST_UNITS = 0x1p51;

  private static final double MOST_UNITS = 0x1p56;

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
    Optional<Rescaling> rescaling =
        bounded || settings.relaxed() || settings.normalize()
            ? Optional.empty()
            : reconcile(senders, receivers, settings.targetCapacity());
    double divisor = settings.normalize() || rescaling.isPresent() ? demanded : supplied;
    double unit = settings.normalize() ? 1 : rescaling.map(Rescaling::scaled).orElse(supplied);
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
    boolean singly =
        supplied <= MOST_UNITS
            && Math.max(senders.largest(), receivers.largest()) < LARGEST_UNITS
            && constraints.mass().isEmpty()
            && !constraints.fewestUnmatched();
    boolean whole =
        divisor == supplied
            && (supplied <= SUMMED_UNITS || singly)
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
        settings.normalize() ? targets : demand,
        rescaling);
  }

  /**
   * What makes the totals fit, where they must. Whole weights are never scaled.
   *
   * @param capacities whether the targets may have more. If they have too little, a cut shows it
   */
  private static Optional<Rescaling> reconcile(
      Census senders, Census receivers, boolean capacities) {
    double supplied = senders.weight();
    double demanded = receivers.weight();
    boolean near =
        Math.abs(supplied - demanded) <= Rescaling.SAME_TOTAL * Math.max(supplied, demanded);
    boolean counted = senders.isCounted() && receivers.isCounted();
    if (near && !counted && supplied != demanded && (!capacities || demanded < supplied)) {
      return Optional.of(
          receivers.isCounted()
              ? new Rescaling(false, supplied, demanded)
              : new Rescaling(true, demanded, supplied));
    }
    if (!capacities && (!near || (counted && senders.units() != receivers.units()))) {
      throw new Unsolvable(new Unsolvable.UnequalTotals(supplied, demanded));
    }
    return Optional.empty();
  }

  /** Whether repeated points may be merged, which adds their amounts up. */
  public boolean mergesRepeats() {
    return Double.isInfinite(pairLimit) && !(units > SUMMED_UNITS);
  }

  /** The same with other conditions. */
  public Demands with(Marginal otherSources, Marginal otherTargets) {
    return new Demands(
        otherSources,
        otherTargets,
        unit,
        units,
        pairLimit,
        sourceWeights,
        targetWeights,
        rescaling);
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
