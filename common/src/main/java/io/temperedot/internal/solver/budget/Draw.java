package io.temperedot.internal.solver.budget;

import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;

/**
 * Rounds a strip's smoothed plan to whole units, row after row. Each mass goes to its floor or its
 * ceiling, whichever keeps the strip's running error on the limits and the cost the smaller. So a
 * limit is missed by a few units for each strip, where independent draws would miss it by the root
 * of its count. Every pass draws the same plan.
 */
final class Draw {
  /**
   * All that a draw follows from.
   *
   * @param typical what one choice takes of each limit
   * @param regret by how much the reduced costs of a row's choices typically differ
   */
  record From(double[] prices, Smoothing smoothing, double[] typical, double regret)
      implements Serializable {}

  private static final double WHOLE = 1e-9;

  final Menu menu;
  private final From from;
  private final RowMasses row;
  private final double[] errors;
  private double costError;
  private int idleRoom;
  private int[] open = {};
  private double[] scores = {};

  /** The units on each option of the current row, the last two included. */
  int[] counts = {};

  Draw(Menus strip, From from) {
    this.from = from;
    menu = new Menu(strip);
    row = new RowMasses(menu, from.smoothing);
    errors = new double[from.prices.length];
  }

  /** How many units an option of the current row may have. */
  int room(int option) {
    return option > menu.pairs ? idleRoom : units(menu.caps[option]);
  }

  private int units(double mass) {
    return mass > 0 ? mass == menu.unit ? 1 : (int) (mass / menu.unit + WHOLE) : 0;
  }

  boolean next() {
    if (!menu.next(from.prices)) {
      return false;
    }
    row.solve();
    if (counts.length < row.masses.length) {
      counts = new int[row.masses.length];
      open = new int[counts.length];
      scores = new double[counts.length];
    }
    int idle = menu.pairs + 1;
    double[] masses = row.masses;
    double reach = 0;
    for (int e = 0; e < idle; e++) {
      reach += menu.caps[e];
    }
    idleRoom = units(Math.min(menu.caps[idle], reach - menu.least));
    double left = menu.least + room(idle) * menu.unit;
    int undecided = 0;
    double fractions = 0;
    for (int e = 0; e <= idle; e++) {
      double mass = e < idle ? masses[e] : left;
      left -= mass;
      double units = mass > 0 ? mass / menu.unit : 0;
      counts[e] = (int) (units + WHOLE);
      if (units - counts[e] > WHOLE) {
        open[undecided++] = e;
        fractions += units - counts[e];
        menu.use(e, counts[e] * menu.unit - mass, errors);
        costError += (counts[e] * menu.unit - mass) * regret(e);
      }
    }
    for (int k = 0; k < undecided; k++) {
      scores[k] = harm(open[k]);
    }
    Vectors.sortFew(scores, open, 0, undecided);
    for (int k = 0; k < Math.round(fractions); k++) {
      counts[open[k]]++;
      menu.use(open[k], menu.unit, errors);
      costError += menu.unit * regret(open[k]);
    }
    return true;
  }

  private double regret(int option) {
    return (menu.reduced[option] - row.potential) / from.regret;
  }

  /** How much one more unit on an option adds to the squared errors. */
  private double harm(int option) {
    double harm = menu.unit * regret(option) * (2 * costError + menu.unit * regret(option));
    for (int w = 0; w < menu.takes.length; w++) {
      int k = menu.against[w][option];
      double taken = menu.unit * menu.takes[w][option];
      harm += taken * (2 * errors[k] + taken) / (from.typical[k] * from.typical[k]);
    }
    return harm;
  }
}
