package io.temperedot.internal.problem;

import io.temperedot.internal.cost.rule.CostRule;
import io.temperedot.internal.cost.rule.PairMax;
import io.temperedot.internal.marginal.Bounded;
import io.temperedot.internal.marginal.Fixed;
import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.marginal.Relaxed;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What the weights and bounds of a whole problem mean, so that any of its points can be given their
 * condition, over the source total, wherever they lie.
 *
 * @param unit the source total in the user's unit
 * @param units that total if every amount is a whole number, and otherwise NaN
 * @param pairLimit how many of those units a pair may carry, or without them what share of the
 *     total, if that can bind; otherwise +∞
 * @param unmatchedPrice NaN unless the sources may fall short at a finite price
 * @param mass NaN unless the amount to move is set
 */
public record Demands(
    Settings settings,
    SideTotals sources,
    SideTotals targets,
    double unit,
    double units,
    double pairLimit,
    double unmatchedPrice,
    double mass,
    @Nullable Rescaling rescaling)
    implements Serializable {
  /** Up to this total, a sum of whole weights comes back exactly from its share of the total. */
  public static final double SUMMED_UNITS = 0x1p50;

  /** Single weights do so up to this size, and flows have room for this total. */
  private static final double LARGEST_UNITS = 0x1p51;

  private static final double MOST_UNITS = 0x1p56;

  /** Counts both sides, and refuses totals that cannot be met. */
  public static Demands of(Problem problem, Settings settings) {
    Constraints constraints = problem.constraints();
    SideTotals senders = SideTotals.of(problem, false, settings);
    SideTotals receivers = SideTotals.of(problem, true, settings);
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

    double unit = settings.normalize() ? 1 : rescaling.map(Rescaling::scaled).orElse(supplied);
    boolean singly =
        supplied <= MOST_UNITS
            && Math.max(senders.largest(), receivers.largest()) < LARGEST_UNITS
            && constraints.mass().isEmpty()
            && !constraints.fewestUnmatched();
    PairLimits limits = PairLimits.of(problem);
    if (constraints.matching() && !limits.whole()) {
      throw new Unsolvable(new Unsolvable.FractionalLimit());
    }
    if (limits.gainsFreely() && senders.unlimited() && receivers.unlimited()) {
      throw new Unsolvable(new Unsolvable.Unbounded());
    }
    boolean whole =
        (demanded == supplied || !(settings.normalize() || rescaling.isPresent()))
            && (supplied <= SUMMED_UNITS || singly)
            && senders.wholeWeights()
            && senders.wholeAmounts()
            && receivers.wholeAmounts()
            && (Double.isInfinite(limits.largest())
                || (limits.whole() && (supplied / unit) % 1 == 0))
            && constraints.mass().orElse(0) * (supplied / unit) % 1 == 0;
    double most = limits.largest() > 0 ? limits.largest() : 1;
    if (constraints.matching()
        && !constraints.rule().most().isSet()
        && senders.several()
        && receivers.several()) {
      most = 1;
    }
    double price =
        constraints.fewestUnmatched()
            ? Double.NaN
            : constraints.unmatchedPrice().orElse(Double.NaN);
    return new Demands(
        settings,
        senders,
        receivers,
        unit,
        whole ? supplied : Double.NaN,
        most * ((whole ? supplied : 1) / unit),
        price,
        constraints.mass().orElse(Double.NaN),
        rescaling.orElse(null));
  }

  /** The condition on some points of a side, from their weights and bounds as given. */
  Marginal marginal(boolean ofTargets, double[] given, Optional<Constraints.Bounds> bounds) {
    double total = divisor(ofTargets);
    double[] weights = over(settings.untempered(given), total);
    if (bounds.isEmpty()) {
      double rho = ofTargets ? settings.relaxTarget() : settings.relaxSource();
      if (ofTargets && settings.targetCapacity()) {
        return Bounded.capacities(weights);
      }
      return Double.isFinite(rho) ? new Relaxed(weights, rho) : new Fixed(weights);
    }
    Bounded between = bounded(weights, bounds.get(), total, ofTargets ? targets : sources);
    if (!ofTargets && !Double.isNaN(mass)) {
      return between.withQuota(mass / unit - sources.least() / total);
    }
    return ofTargets || Double.isNaN(unmatchedPrice)
        ? between
        : between.fallingShortAt(unmatchedPrice, sources.ranged());
  }

  /** Weights as a result shows them: as given, unless normalising or tempering was asked for. */
  public double[] reported(boolean ofTargets, double[] given) {
    double[] weights = settings.untempered(given);
    return settings.normalize() ? over(weights, divisor(ofTargets)) : weights;
  }

  /** What a side's amounts are divided by. */
  public double divisor(boolean ofTargets) {
    return (ofTargets && (settings.normalize() || rescaling != null) ? targets : sources).weight();
  }

  /**
   * What makes the totals fit, where they must. Whole weights are never scaled.
   *
   * @param capacities whether the targets may have more. If they have too little, a cut shows it
   */
  private static Optional<Rescaling> reconcile(
      SideTotals senders, SideTotals receivers, boolean capacities) {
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

  /** A rule with the largest of its pairs' own limits, if they have any. */
  CostRule completed(CostRule rule) {
    double largest = pairLimit * (unit / (Double.isNaN(units) ? 1 : units));
    return rule.most().varies() ? rule.with(new PairMax(largest, rule.most().extra())) : rule;
  }

  /** Whether repeated points may be merged, which adds their amounts up. */
  public boolean mergesRepeats() {
    return Double.isInfinite(pairLimit) && !(units > SUMMED_UNITS);
  }

  /** A share of the source total in the user's unit, as a whole number if all amounts are. */
  public double amount(double share) {
    return units == unit ? Math.rint(share * unit) : share * unit;
  }

  /** A point takes part if its bounds let it, so one without weight gets the mean weight. */
  private static Bounded bounded(
      double[] weights, Constraints.Bounds bounds, double total, SideTotals side) {
    double mean = side.weight() / total / side.count();
    return Bounded.between(
        Vectors.of(
            weights.length, k -> bounds.most()[k] == 0 ? 0 : weights[k] > 0 ? weights[k] : mean),
        over(bounds.least(), total),
        over(bounds.most(), total));
  }

  private static double[] over(double[] weights, double total) {
    return Vectors.of(weights.length, k -> weights[k] / total);
  }
}
