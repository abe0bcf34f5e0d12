package io.temperedot.internal.solver.line;

import io.temperedot.internal.marginal.Bounded;
import io.temperedot.internal.solver.vertex.FlowUnits;
import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * One side's demand curves in whole units: a point takes each step whose price is above its
 * potential. The first step is its minimum, at a price so high that every problem has a plan.
 *
 * @param levels by step and then by point, the amount up to and with that step
 * @param prices falling
 */
record Steps(long[][] levels, double[] prices) {
  static Steps of(Bounded side, FlowUnits units, double priceOfMinima) {
    long[][] levels = new long[side.levels().length][side.size()];
    double[] prices = new double[levels.length];
    for (int s = 0; s < levels.length; s++) {
      double[] shares = side.levels()[s];
      Arrays.setAll(levels[s], k -> units.of(shares[k]));
      prices[s] = s == 0 ? priceOfMinima : side.prices()[s - 1];
    }
    return new Steps(levels, prices);
  }

  /** What a point asks for at a potential. */
  long amount(int point, double potential) {
    int steps = 0;
    while (steps < prices.length && potential < prices[steps]) {
      steps++;
    }
    return steps == 0 ? 0 : levels[steps - 1][point];
  }

  long most(int point) {
    return levels[levels.length - 1][point];
  }

  /** How much of a step an amount fills. */
  long filled(int step, int point, long amount) {
    long below = step == 0 ? 0 : levels[step - 1][point];
    return Math.max(0, Math.min(amount, levels[step][point]) - below);
  }

  /** The lowest potential at which a point asks for no more than this, beyond its minimum. */
  double floor(int point, long amount) {
    for (int s = 1; s < prices.length; s++) {
      if (Math.max(amount, levels[s - 1][point]) < levels[s][point]) {
        return prices[s];
      }
    }
    return Double.NEGATIVE_INFINITY;
  }

  /** The highest potential at which a point asks for this much. */
  double ceiling(int point, long amount) {
    for (int s = prices.length - 1; s > 0; s--) {
      if (filled(s, point, amount) > 0) {
        return prices[s];
      }
    }
    return Double.POSITIVE_INFINITY;
  }

  /** What some amounts are worth more than others. */
  double gain(long[] amounts, long[] others) {
    return Vectors.sum(
        prices.length,
        s ->
            prices[s]
                * Vectors.sum(
                    amounts.length, k -> filled(s, k, amounts[k]) - filled(s, k, others[k])));
  }

  /**
   * Where each of at most so many runs of neighbours starts, and last where they end. A run has few
   * points, little mass and a short length, so merging it changes the plan little.
   */
  int[] runs(double[] places, int count) {
    int size = places.length;
    double perLength = 1 / Math.max(Double.MIN_NORMAL, places[size - 1] - places[0]);
    double perMass = 1 / Math.max(1, Vectors.sum(size, this::most));
    IntStream.Builder starts = IntStream.builder();
    double mass = 0;
    for (int k = 0, last = -1; k < size; k++) {
      double share = (double) k / size + (places[k] - places[0]) * perLength;
      int run = (int) ((share + (mass + most(k) / 2.0) * perMass) * count / 3);
      if (run > last) {
        starts.add(k);
        last = run;
      }
      mass += (double) most(k);
    }
    return starts.add(size).build().toArray();
  }

  /** Each run as one point, of which no level is above a cap. */
  Steps merged(int[] starts, long cap) {
    long[][] sums = new long[levels.length][starts.length - 1];
    for (int s = 0; s < levels.length; s++) {
      for (int run = 0; run + 1 < starts.length; run++) {
        for (int k = starts[run]; k < starts[run + 1]; k++) {
          sums[s][run] = Math.min(cap, sums[s][run] + levels[s][k]);
        }
      }
    }
    return new Steps(sums, prices);
  }

  /** Each run's centre of mass. */
  double[] centres(double[] places, int[] starts) {
    return Vectors.of(
        starts.length - 1,
        run -> {
          double centre = places[starts[run]];
          double mass = 0;
          for (int k = starts[run]; k < starts[run + 1]; k++) {
            mass += (double) most(k);
            centre += (places[k] - centre) * (most(k) / Math.max(1, mass));
          }
          return Math.min(centre, places[starts[run + 1] - 1]);
        });
  }
}
