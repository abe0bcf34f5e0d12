package io.temperedot.internal.solver.budget;

import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * Makes a whole plan keep its limits, and then makes it cheaper, by ejection chains under penalties
 * that adapt (Yagiura, Ibaraki and Glover, 2004).
 *
 * <p>A plan's distance from the lower bound is the sum of its rows' regrets and its limits'
 * <i>losses</i>. A limit loses its price on room that is left unused, and a penalty on any excess.
 * A chain starts at a limit with a loss, makes the best shift that it sees there, goes on at the
 * limit that this hurt most, and ends as soon as it has gained. Penalties rise while a limit is
 * broken. Once none is, they drop, so that the search can cross to another plan.
 */
final class Repair {
  private static final int DEPTH = 5;

  /** How many of a limit's options a step looks at, and how many others in each one's row. */
  private static final int WINDOW = 48;

  private static final int PARTNERS = 6;

  /**
   * The search ends after weighing so many shifts for each option, and never more than the most.
   */
  private static final long WORK_FOR_AN_OPTION = 4000;

  private static final long MOST_WORK = 20_000_000;

  /** While it has found no plan, it goes on so many times as long. */
  private static final int PATIENCE = 8;

  private final CorePlan plan;
  private final SharedLimits limits;
  private final double[] prices;
  private final double[] measures;
  private final double[] floors;

  /** The slightest excess is fined as if it were larger by so much, or it would never be mended. */
  private final double[] tolls;

  private final double[] penalties;
  private final SplittableRandom random = new SplittableRandom(1);
  private final int[] froms = new int[DEPTH];
  private final int[] tos = new int[DEPTH];

  /** Each limit's loss before the chain that last touched it, and that chain's number. */
  private final double[] losses;

  private final long[] seen;
  private long chains;
  private int depth;
  private double lowest;
  private long work;

  private Repair(CorePlan plan, SharedLimits limits, Scales scales, double[] prices) {
    this.plan = plan;
    this.limits = limits;
    this.prices = prices;
    measures = Vectors.of(prices.length, k -> scales.scale(limits, k));
    double step =
        Vectors.positiveMedian(
            Vectors.of(
                plan.units.length,
                i -> Math.abs(plan.costs[plan.starts[i + 1] - 1] - plan.costs[plan.starts[i]])));
    floors =
        Vectors.of(
            prices.length,
            k -> 0.12 * Math.abs(prices[k]) + 1e-3 * (step > 0 ? step : 1) / scales.typical(k));
    penalties = floors.clone();
    tolls = Vectors.of(prices.length, k -> 0.1 * scales.typical(k));
    losses = new double[prices.length];
    seen = new long[prices.length];
  }

  /** Leaves the best plan that it finds, or else the one that is nearest to keeping the limits. */
  static void run(
      CorePlan plan, SharedLimits limits, Scales scales, double[] prices, double goodEnough) {
    new Repair(plan, limits, scales, prices).search(goodEnough);
  }

  private void search(double goodEnough) {
    long allowed = Math.min(MOST_WORK, WORK_FOR_AN_OPTION * (plan.counts.length + 20L));
    int[] best = plan.counts.clone();
    double bestMiss = miss();
    double bestCost = plan.cost;
    int stalled = 0;
    while (plan.counts.length > 0
        && work < allowed * (bestMiss > 0 ? PATIENCE : 1)
        && (bestMiss > 0 || bestCost > goodEnough)) {
      boolean mending = miss() > 0;
      double before = plan.cost;
      double mean = Vectors.sum(prices.length, k -> loss(k, plan.used[k])) / prices.length;
      for (int k = 0; k < prices.length; k++) {
        // A limit gets tries for its share of the loss, and few while others are broken.
        double tries =
            isBroken(k)
                ? 2
                : Math.min(8, 2 * loss(k, plan.used[k]) / mean) / (mending ? 8 : 1)
                    - random.nextDouble();
        for (int failures = 0;
            failures < tries && work < PATIENCE * allowed && loss(k, plan.used[k]) > 0; ) {
          failures += chain(k) ? 0 : 1;
        }
      }
      if (!mending) {
        undoRegrets(before - goodEnough);
      }
      work += prices.length + plan.counts.length / 16;
      plan.reset(plan.counts);
      double miss = miss();
      if (miss < bestMiss || (miss == bestMiss && plan.cost < bestCost)) {
        best = plan.counts.clone();
        bestMiss = miss;
        bestCost = plan.cost;
      }
      // With many limits, the way back from low penalties is long, so the search waits longer.
      stalled +=
          miss == 0 && !mending && plan.cost >= before - 0.01 * (before - goodEnough) ? 1 : 0;
      boolean stuck = stalled > prices.length / 16;
      stalled = stuck ? 0 : stalled;
      adapt(stuck, bestMiss > 0, stuck || (miss > 0 && random.nextInt(8) == 0));
    }
    plan.reset(best);
  }

  /** Starts chains with a row's best shift at the prices, the more often the more that gains. */
  private void undoRegrets(double distance) {
    double starts = Math.max(prices.length, plan.units.length / 64.0);
    for (int row = 0; row < plan.units.length; row++) {
      int from = -1;
      int to = -1;
      for (int e = plan.starts[row], left = plan.units[row]; left > 0; left -= plan.counts[e++]) {
        from = plan.counts[e] > 0 ? e : from;
        to = to < 0 && plan.counts[e] < plan.rooms[e] ? e : to;
      }
      if (to >= 0
          && starts * (plan.reduced[from] - plan.reduced[to]) > distance * random.nextDouble()) {
        depth = 0;
        lowest = Double.POSITIVE_INFINITY;
        weigh(from, to);
        chain(-1);
      }
    }
    work += plan.units.length / 2;
  }

  private void adapt(boolean stuck, boolean lost, boolean kicked) {
    boolean swamped = false;
    for (int k = 0; k < prices.length; k++) {
      penalties[k] =
          stuck
              ? Math.max(floors[k], penalties[k] * random.nextDouble(0.2))
              : penalties[k] * (isBroken(k) ? 1.25 : 1) * (lost ? 1.08 : 1);
      swamped |= penalties[k] > 1e6 * floors[k];
    }
    if (swamped) {
      Arrays.setAll(penalties, k -> Math.max(floors[k], 1e-3 * penalties[k]));
    }
    for (int kicks = kicked ? 1 + random.nextInt(3) : 0; kicks > 0; kicks--) {
      int option = random.nextInt(plan.counts.length);
      int row = plan.rowOf[option];
      for (int from = plan.starts[row]; from < plan.starts[row + 1]; from++) {
        if (plan.counts[from] > 0 && plan.counts[option] < plan.rooms[option]) {
          plan.shift(from, option);
        }
      }
    }
  }

  private boolean isBroken(int k) {
    return Math.abs(limits.excess(k, plan.used[k])) > Scales.ROUNDING / 2 * measures[k];
  }

  /** The sum of the shares by which limits are broken. */
  private double miss() {
    return Vectors.sum(
        prices.length,
        k -> isBroken(k) ? Math.abs(limits.excess(k, plan.used[k])) / measures[k] : 0);
  }

  /**
   * It grows with the square of a large excess, so that a cheap limit is no dump for the others.
   */
  private double fine(int k, double used) {
    double excess = Math.abs(limits.excess(k, used));
    return excess <= Scales.ROUNDING / 2 * measures[k]
        ? 0
        : (penalties[k] + Math.abs(prices[k])) * excess
            + penalties[k] * (tolls[k] + excess * excess / (100 * tolls[k]));
  }

  private double loss(int k, double used) {
    return fine(k, used) - prices[k] * limits.residual(k, prices[k], used);
  }

  /** Starts at a limit, or at −1 with the shift that was weighed last. Tells whether it gained. */
  private boolean chain(int start) {
    chains++;
    depth = 0;
    boolean found = true;
    if (start >= 0) {
      losses[start] = 0;
      seen[start] = chains;
      // A short first look varies the chains.
      found = findShift(start, 1 + random.nextInt(WINDOW));
    }
    for (double total = 0, size = 0; found; ) {
      int from = froms[depth];
      int to = tos[depth++];
      total += lowest;
      size += Math.abs(lowest) + Math.abs(plan.costs[from]);
      remember(from);
      remember(to);
      plan.shift(from, to);
      if (total < -1e-9 * size) {
        return true;
      }
      int next = depth < DEPTH ? mostHurt() : -1;
      found = next >= 0 && findShift(next, WINDOW);
    }
    while (depth > 0) {
      depth--;
      plan.shift(tos[depth], froms[depth]);
    }
    return false;
  }

  private void remember(int option) {
    for (int at = option * plan.terms; at < (option + 1) * plan.terms; at++) {
      int k = plan.against[at];
      if (seen[k] != chains) {
        seen[k] = chains;
        losses[k] = loss(k, plan.used[k]);
      }
    }
  }

  /** The limit whose loss the chain has raised most, or −1. All of the first one's loss counts. */
  private int mostHurt() {
    int worst = -1;
    double largest = 0;
    for (int k = 0; k < 2 * depth; k++) {
      int first = (k < depth ? froms[k] : tos[k - depth]) * plan.terms;
      for (int at = first; at < first + plan.terms; at++) {
        double loss =
            plan.takes[at] == 0
                ? 0
                : loss(plan.against[at], plan.used[plan.against[at]]) - losses[plan.against[at]];
        if (loss > largest) {
          largest = loss;
          worst = plan.against[at];
        }
      }
    }
    return worst;
  }

  /** Looks at some shifts that help a limit, mostly of little regret, and notes the best. */
  private boolean findShift(int k, int window) {
    int[] takers = plan.takers[k];
    boolean lower = limits.residual(k, isBroken(k) ? 0 : prices[k], plan.used[k]) > 0;
    lowest = Double.POSITIVE_INFINITY;
    boolean all = depth > 0 && takers.length <= window;
    for (int look = 0; look < Math.min(window, takers.length); look++) {
      double place = random.nextDouble();
      int at = takers[all ? look : (int) (place * place * place * takers.length)];
      int option = at / plan.terms;
      boolean leaves = lower == plan.takes[at] > 0;
      work++;
      if ((leaves ? plan.counts[option] > 0 : plan.counts[option] < plan.rooms[option])
          && !hasMoved(plan.rowOf[option])) {
        weighPartners(option, leaves);
      }
    }
    return lowest < Double.POSITIVE_INFINITY;
  }

  private boolean hasMoved(int row) {
    for (int k = 0; k < depth; k++) {
      if (plan.rowOf[froms[k]] == row) {
        return true;
      }
    }
    return false;
  }

  private void weighPartners(int option, boolean leaves) {
    int row = plan.rowOf[option];
    int end = plan.starts[row + 1];
    int left = leaves ? PARTNERS : plan.units[row];
    for (int other = plan.starts[row]; other < end && left > 0; other++) {
      if (leaves && left == 1) {
        other = random.nextInt(other, end);
      }
      if (leaves ? plan.counts[other] < plan.rooms[other] : plan.counts[other] > 0) {
        left -= leaves ? 1 : plan.counts[other];
        if (other != option) {
          weigh(leaves ? option : other, leaves ? other : option);
        }
      }
    }
  }

  private void weigh(int from, int to) {
    work++;
    double change = plan.costs[to] - plan.costs[from];
    for (int w = 0; w < plan.terms; w++) {
      int out = from * plan.terms + w;
      int in = to * plan.terms + w;
      change +=
          plan.against[out] == plan.against[in]
              ? fineFor(plan.against[in], plan.takes[in] - plan.takes[out])
              : fineFor(plan.against[in], plan.takes[in])
                  + fineFor(plan.against[out], -plan.takes[out]);
    }
    if (change < lowest) {
      lowest = change;
      froms[depth] = from;
      tos[depth] = to;
    }
  }

  private double fineFor(int k, double more) {
    return more == 0 ? 0 : fine(k, plan.used[k] + more) - fine(k, plan.used[k]);
  }
}
