package io.temperedot.internal.solver.budget;

import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;

/** What one pass finds at some prices: the dual with its derivatives, and the lower bound. */
final class DualSums implements Serializable {
  private static final long serialVersionUID = 1;

  /** About how many shifts go into the curvature, but at least so many for each limit. */
  private static final double SHIFTS = 5e5;

  private static final double SHIFTS_FOR_A_LIMIT = 250;

  /**
   * What a pass is asked.
   *
   * @param stride only about one row in so many is read
   * @param breadth how many shifts a row may weigh, beyond one for each free pair
   * @param chances that a shift which touches a limit goes into the curvature
   */
  record Terms(double[] prices, Smoothing smoothing, int stride, double breadth, double[] chances)
      implements Serializable {
    static Terms of(double[] prices, Smoothing smoothing, int stride, long rows, double[] free) {
      double each = Math.max(SHIFTS_FOR_A_LIMIT, SHIFTS / prices.length);
      return new Terms(
          prices,
          smoothing,
          stride,
          SHIFTS / (double) rows,
          Vectors.of(free.length, k -> Math.min(1, each / free[k])));
    }
  }

  final double[] used;

  /** How many of each limit's pairs are free, with a mass strictly between 0 and their cap. */
  final double[] free;

  final Curvature curvature;

  /** The smoothed dual. */
  double value;

  /** No plan costs less, whole or not. */
  double bound;

  /** Of the smoothed plan, with what it pays for falling short. */
  double cost;

  /** How much of the distance between cost and bound is due to the smoothing. */
  double blur;

  /** The size of the terms of these sums, which sets their rounding. */
  double magnitude;

  long links;

  private DualSums(SharedLimits limits) {
    used = new double[limits.size()];

    free = new double[limits.size()];
    curvature = new Curvature(limits);
  }

  /** Takes a pass. */
  static DualSums at(Strips<Menus> rows, SharedLimits limits, Terms terms) {
    DualSums sums =
        rows.reduce(
            "price the limits",
            Pass.<Menus, DualSums>of(
                () -> new DualSums(limits),
                (partial, strip) -> partial.new Adder(strip, terms).addRows(),
                (earlier, later) -> earlier.addAll(later)));
    double worth = limits.worth(terms.prices);
    sums.value -= worth;
    sums.bound -= worth;
    sums.magnitude += Vectors.sum(limits.size(), k -> Math.abs(limits.worth(k, terms.prices[k])));
    return sums;
  }

  /** Takes a pass for the sum of the rows' cheapest choices, and the sum of their sizes. */
  static double[] cheapest(Strips<Menus> rows, double[] prices, boolean withCosts) {
    return rows.reduce(
        "bound the optimum",
        Pass.<Menus>sums(
            2,
            (sums, strip) -> {
              Menu menu = new Menu(withCosts ? strip : strip.with(strip.kind().costless(0)));
              while (menu.next(prices)) {
                double cheapest = menu.cheapest();
                sums[0] += cheapest;
                sums[1] += Math.abs(cheapest);
              }
            }));
  }

  private void addAll(DualSums later) {
    Vectors.addInto(used, later.used);

    Vectors.addInto(free, later.free);
    curvature.addAll(later.curvature);
    value += later.value;
    bound += later.bound;
    cost += later.cost;
    blur += later.blur;
    magnitude += later.magnitude;
    links += later.links;
  }

  private final class Adder {
    private final Terms terms;
    private final Menu menu;
    private final RowMasses row;

    /** The row's free pairs, with the largest chance among the limits of each. */
    private int[] ring = {};

    private double[] chances = {};
    private int count;

    Adder(Menus strip, Terms terms) {
      this.terms = terms;
      menu = new Menu(strip);
      row = new RowMasses(menu, terms.smoothing);
    }

    void addRows() {
      while (menu.nextOfSample(terms.stride, terms.prices)) {
        row.solve();
        if (ring.length < menu.pairs) {
          ring = new int[2 * menu.pairs];
          chances = new double[ring.length];
        }
        addMasses();
        if (count > (row.slack < 0 ? 1 : 0)) {
          addSlopes();
        }
      }
    }

    private void addMasses() {
      count = 0;
      double paid = 0;
      double penalty = 0;
      for (int e = 0; e <= menu.pairs; e++) {
        double mass = row.masses[e];
        if (mass > 0) {
          menu.use(e, mass, used);
          paid += mass * menu.reduced[e];
          cost += mass * menu.costs[e];
          magnitude += mass * Math.abs(menu.costs[e]);
          if (e < menu.pairs) {
            links++;
            penalty += row.penalty(e);
            ring[count] = e;
            count += row.slopes[e] > 0 ? 1 : 0;
          }
        }
      }
      value += paid + penalty;
      magnitude += Math.abs(penalty);
      bound += row.cheapest;
      blur += paid - row.cheapest;
    }

    private void addSlopes() {
      double total = 0;

      for (int a = 0; a < count; a++) {
        int e = ring[a];
        total += row.slopes[e];
        double chance = 0;
        for (int w = 0; w < menu.takes.length; w++) {
          int k = menu.against[w][e];

          free[k]++;
          chance = terms.chances[k] > chance ? terms.chances[k] : chance;
        }
        chances[a] = chance;
        if (row.slack >= 0) {

          offer(e, row.slack, row.slopes[e], chance);
        }
      }
      // Where the row's sum is held, any two free pairs trade mass. A sample takes all twos that
      // stand some distances apart in the ring, which leaves the sum unbiased.
      int distances = row.slack >= 0 ? 0 : count / 2;
      int taken = (int) Math.min(distances, 1 + terms.breadth / count);
      for (int k = 0; k < taken; k++) {
        int distance = 1 + (k * distances / taken + menu.row()) % distances;
        double factor = distances / (taken * total);
        for (int a = 0; a < (2 * distance == count ? distance : count); a++) {
          int b = a + distance - (a + distance < count ? 0 : count);
          offer(
              ring[a],
              ring[b],
              factor * row.slopes[ring[a]] * row.slopes[ring[b]],
              chances[a] > chances[b] ? chances[a] : chances[b]);
        }
      }
    }

    private void offer(int one, int other, double weight, double chance) {
      long hash = (menu.id() * 0xD1B54A32D192ED03L + one) * 0xBF58476D1CE4E5B9L;
      if ((double) (hash >>> 40) < chance * 0x1p24) {
        curvature.addShift(menu, one, other, weight / chance);
      }
    }
  }
}
