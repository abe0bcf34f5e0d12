package io.temperedot.internal.solver.vertex;

import io.temperedot.internal.marginal.Bounded;
import io.temperedot.internal.plan.proof.HallViolation;
import io.temperedot.internal.problem.Instance;
import io.temperedot.internal.simplex.NetworkSimplex;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;

/**
 * How amounts, which are shares of the source total, become whole units of flow.
 *
 * @param total the source total, in units
 * @param beyondReach no point's sum reaches this share, so a higher level is cut down to it
 * @param rounding a shortfall up to so many units is the rounding of the weights
 */
public record FlowUnits(double total, double beyondReach, double rounding) implements Serializable {
  /** Fractional weights become so many units in all, which leaves room to add a few up. */
  private static final double MOST_UNITS = 0x1p60;

  /** A link under this share of both its ends, and within the rounding, is left out. */
  private static final double DUST = 1e-6;

  /** No sum of a point reaches this. If neither side has a limit, no cost is negative. */
  public static double beyondReach(Instance instance, long points, Bounded rows, Bounded columns) {
    double needed = 0;
    double room = Double.POSITIVE_INFINITY;
    for (Bounded side : List.of(rows, columns)) {
      needed += finiteLevels(side) + (side.hasQuota() ? side.quota() : 0);
      room = Math.min(room, Vectors.sum(side.size(), side::most));
    }
    double ofPairs = Double.isFinite(instance.pairLimit()) ? instance.pairShare() * points : 0;
    return 2 * Math.max(1, Math.min(room, Math.max(ofPairs, needed)));
  }

  public static double finiteLevels(Bounded side) {
    return Arrays.stream(side.levels())
        .flatMapToDouble(Arrays::stream)
        .filter(Double::isFinite)
        .sum();
  }

  /** Units in which no flow that starts with at most {@code largest} overflows. */
  public static FlowUnits of(Instance instance, long points, double beyondReach, double largest) {
    if (instance.isWhole() && !instance.marginals().relaxed()) {
      return new FlowUnits(instance.units(), beyondReach, 0);
    }
    double total = Math.scalb(MOST_UNITS, -Math.getExponent(Math.max(beyondReach, largest)));
    return new FlowUnits(total, beyondReach, HallViolation.ROUNDING * total + points);
  }

  /** How many units a pair may carry, if it has this fraction of the instance's limit. */
  public long pairLimit(Instance instance, double fraction) {
    return Double.isFinite(instance.pairLimit())
        ? ofPair(fraction * instance.pairShare())
        : NetworkSimplex.UNLIMITED;
  }

  /**
   * The units of a pair's limit. An allowed pair has room for at least one. Fractions are rounded
   * up, so that limits which add up to a weight hold it.
   */
  public long ofPair(double share) {
    return Math.max(1, of(rounding > 0 ? share + 8 * Math.ulp(share) : share));
  }

  public long of(double share) {
    return Math.round(Math.min(share, beyondReach) * total);
  }

  /** Whether a flow between points of these weights is only the rounding of weights. */
  public boolean isDust(double flow, double rowWeight, double columnWeight) {
    return flow <= Math.min(rounding, DUST * total * Math.min(rowWeight, columnWeight));
  }

  /** Whether the plan's total has grown to where a missing maximum was cut off. */
  public boolean isUnbounded(Instance instance, double moved) {
    return moved > 0.75 * beyondReach && Double.isInfinite(instance.pairLimit());
  }
}
