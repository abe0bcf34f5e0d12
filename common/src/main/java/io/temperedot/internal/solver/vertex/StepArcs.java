package io.temperedot.internal.solver.vertex;

import io.temperedot.internal.marginal.Bounded;
import io.temperedot.internal.simplex.NetworkSimplex;
import io.temperedot.internal.strip.Vectors;
import java.util.function.IntUnaryOperator;

/**
 * One side's points as nodes of a network. Each starts at the level that its guessed potential asks
 * for, and each step of its demand curve is an arc between it and the root, or the quota's node if
 * the step has a quota.
 *
 * @param first the node of the first point
 * @param sign turns a sum into a supply, and a node's potential into the negative of a point's
 * @param sums each point's in a known plan, or none
 */
public record StepArcs(
    Bounded steps, int first, int sign, int quotaNode, int[] startLevels, double[] sums) {
  private static final double ROUNDING = 1e-9;

  public static StepArcs of(
      Bounded steps, int first, int sign, int quotaNode, double[] guess, double beyondReach) {
    int[] levels = new int[steps.size()];
    for (int k = 0; k < levels.length; k++) {
      while (levels[k] < steps.prices().length
          && guess[k] < steps.prices()[levels[k]]
          && steps.levels()[levels[k] + 1][k] < beyondReach) {
        levels[k]++;
      }
    }
    return new StepArcs(steps, first, sign, quotaNode, levels, new double[0]);
  }

  /** The same, but each point starts at the highest level that its sum in a known plan reaches. */
  StepArcs reaching(double[] sums) {
    int[] levels = new int[steps.size()];
    for (int k = 0; k < levels.length; k++) {
      while (levels[k] < steps.prices().length
          && steps.levels()[levels[k] + 1][k] <= sums[k] * (1 + ROUNDING)) {
        levels[k]++;
      }
    }
    return new StepArcs(steps, first, sign, quotaNode, levels, sums);
  }

  /** The units that a point starts with. */
  long start(FlowUnits units, int k) {
    return units.of(steps.levels()[startLevels[k]][k]);
  }

  double startTotal() {
    return Vectors.sum(steps.size(), k -> steps.levels()[startLevels[k]][k]);
  }

  /** Adds to the supplies of these nodes, and sets their potentials. */
  public void describeNodes(FlowUnits units, double[] guess, long[] supplies, double[] potentials) {
    double[][] levels = steps.levels();
    if (steps.hasQuota()) {
      supplies[quotaNode] += sign * Math.round(steps.quota() * units.total());
      potentials[quotaNode] = -sign * steps.prices()[0];
    }
    for (int k = 0; k < steps.size(); k++) {
      supplies[first + k] += sign * units.of(levels[startLevels[k]][k]);
      potentials[first + k] = Double.isFinite(guess[k]) ? -sign * guess[k] : 0;
      if (steps.hasQuota() && startLevels[k] > 0) {
        supplies[quotaNode] -= sign * (units.of(levels[1][k]) - units.of(levels[0][k]));
      }
    }
  }

  public void addTo(NetworkSimplex simplex, FlowUnits units) {
    addTo(simplex, units, k -> simplex.root());
  }

  /** The same, where each point's steps lead to a node of its choice in place of the root. */
  void addTo(NetworkSimplex simplex, FlowUnits units, IntUnaryOperator hubs) {
    for (int step = 0; step < steps.prices().length; step++) {
      boolean quota = step == 0 && steps.hasQuota();

      double price = quota ? 0 : steps.prices()[step];
      for (int k = 0; k < steps.size(); k++) {
        long width = units.of(steps.levels()[step + 1][k]) - units.of(steps.levels()[step][k]);
        int hub = quota ? quotaNode : hubs.applyAsInt(k);
        boolean raises = step >= startLevels[k];
        boolean fromHub = raises == sign > 0;
        int tail = fromHub ? hub : first + k;
        int head = fromHub ? first + k : hub;
        if (step == startLevels[k]
            && k < sums.length
            && sums[k] > steps.levels()[step][k] * (1 + ROUNDING)) {
          simplex.addUsedArc(tail, head, -price, width);
        } else if (width > 0) {
          simplex.addArc(tail, head, raises ? -price : price, width);
        }
      }
    }
  }

  double[] potentials(NetworkSimplex simplex, int ground) {
    return steps.masked(
        Vectors.of(steps.size(), k -> -sign * simplex.potential(first + k, ground)));
  }

  Bounded priced(NetworkSimplex simplex) {
    return steps.hasQuota()
        ? steps.atPrice(-sign * simplex.potential(quotaNode, simplex.root()))
        : steps;
  }
}
