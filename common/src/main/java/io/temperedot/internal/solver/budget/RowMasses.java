package io.temperedot.internal.solver.budget;

import io.temperedot.internal.plan.MassStrip;
import org.jspecify.annotations.Nullable;

/** A row's smoothed choice. Its potential is the root at which its masses meet its own bounds. */
final class RowMasses {
  private static final int MOST_STEPS = 200;

  private final Menu menu;
  private final Smoothing smoothing;
  private double[] references = {};
  private int[] near = {};
  private int nearCount;
  private double slope;

  /** By option. */
  double[] masses = {};

  /** How fast each pair's mass rises with the potential. */
  double[] slopes = {};

  double potential;

  /** The option that takes up what the pairs leave, which fixes the potential; or −1. */
  int slack;

  /** The reduced cost of the row's unsmoothed choice. */
  double cheapest;

  RowMasses(Menu menu, Smoothing smoothing) {
    this.menu = menu;
    this.smoothing = smoothing;
  }

  /** Reads a strip's plan. The potentials are those of the cheapest choice at any shown prices. */
  static MassStrip.Cursor cursor(
      Menus strip, double[] prices, Smoothing smoothing, double @Nullable [] shown) {
    Menu menu = new Menu(strip);
    RowMasses solved = new RowMasses(menu, smoothing);
    return (row, into) -> {
      while (menu.row() + 1 < row) {
        menu.skip();
      }
      menu.next(prices);
      solved.solve();
      menu.list(solved.masses, into);
      return shown == null ? solved.potential : menu.marginalAt(shown);
    };
  }

  /** Solves the menu's current row. */
  void solve() {
    int pairs = menu.pairs;
    if (masses.length < menu.costs.length) {
      masses = new double[menu.costs.length];
      slopes = new double[masses.length];
      references = new double[masses.length];
      near = new int[masses.length];
    }
    cheapest = menu.cheapest();
    // At this potential each pair has at least its unsmoothed mass, so the root lies no higher.
    double above = menu.marginal + smoothing.gain(1);
    for (int e = 0; e < pairs; e++) {
      masses[e] = 0;
      slopes[e] = 0;
      references[e] =
          smoothing.tempered() ? menu.weight() * menu.limits.weights()[menu.columns[e]] : menu.unit;
      if (menu.chosen[e] > references[e] && menu.chosen[e] < Double.POSITIVE_INFINITY) {
        above = Math.max(above, menu.reduced[e] + smoothing.gain(menu.chosen[e] / references[e]));
      }
    }
    above = Math.min(above, menu.caps[pairs] > 0 ? menu.reduced[pairs] : above);
    nearCount = 0;
    for (int e = 0; e < pairs; e++) {
      if (above - menu.reduced[e] > smoothing.floor()) {
        near[nearCount++] = e;
      }
    }
    double sum = settle(above);
    masses[pairs] = slack == pairs ? Math.max(0, menu.least - sum) : 0;
    masses[pairs + 1] = 0;
  }

  /** Follows the row's demand, which falls in steps from its maximum to its minimum and to 0. */
  private double settle(double above) {
    int pairs = menu.pairs;
    double sum = spread(above);
    slack = pairs;
    if (menu.caps[pairs] > 0 && above == menu.reduced[pairs] && sum < menu.least) {
      return sum;
    }
    slack = -1;
    if (menu.least < menu.most && above >= 0) {
      double free = above == 0 ? sum : spread(0);
      if (free >= menu.least && free <= menu.most) {
        slack = pairs + 1;
        return free;
      }
      return free > menu.most ? meet(menu.most, 0, free) : meet(menu.least, above, spread(above));
    }
    return meet(menu.most, above, sum);
  }

  /** Newton's method within a bracket, from a potential at which the masses are at least enough. */
  private double meet(double amount, double above, double start) {
    double high = above;
    double low = above;
    for (int k = 0; k < nearCount; k++) {
      low = Math.min(low, menu.reduced[near[k]] + smoothing.floor());
    }
    double sum = start;
    for (int step = 0; step < MOST_STEPS && Math.abs(sum - amount) > 1e-14 * amount; step++) {
      high = sum > amount ? potential : high;
      low = sum > amount ? low : potential;
      // Far above the root, a steep curve is nearer to an exponential than to its tangent.
      double miss =
          smoothing.power() > 1 && sum > 2 * amount ? sum * Math.log(sum / amount) : sum - amount;
      double next = potential - miss / slope;
      if (next == potential) {
        break;
      }
      next = next > low && next < high ? next : (low + high) / 2;
      if (next == low || next == high) {
        break;
      }
      sum = spread(next);
    }
    // The potential's last digit may still show in the masses.
    for (int k = 0; k < nearCount && slope > 0 && sum != amount; k++) {
      int e = near[k];
      masses[e] =
          Math.max(0, Math.min(menu.caps[e], masses[e] + (amount - sum) * slopes[e] / slope));
    }
    return amount;
  }

  /** Sets the masses at a potential, and returns their sum. */
  private double spread(double at) {
    potential = at;
    slope = 0;
    double sum = 0;
    for (int k = 0; k < nearCount; k++) {
      int e = near[k];
      double gain = at - menu.reduced[e];
      double share = smoothing.share(gain);
      double mass = references[e] * share;
      slopes[e] =
          share > 0 && mass <= menu.caps[e] ? references[e] * smoothing.slope(gain, share) : 0;
      masses[e] = Math.min(mass, menu.caps[e]);
      slope += slopes[e];
      sum += masses[e];
    }
    return sum;
  }

  /** What the regulariser adds for a pair that has mass. */
  double penalty(int e) {
    return masses[e] * smoothing.penalty(masses[e] / references[e]);
  }
}
