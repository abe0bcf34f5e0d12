package io.temperedot.internal.solver.budget;

import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;

/** The scales of a problem, and whether some source fits nowhere, from one pass. */
final class Scales implements Serializable {
  private static final long serialVersionUID = 1;

  /** A limit that is missed by this share is kept, but for the rounding of its sum. */
  static final double ROUNDING = 1e-11;

  /**
   * By limit: how many options take something of it, and the sums of their units, takes and
   * squares.
   */
  private final double[] counts;

  private final double[] masses;
  private final double[] takes;
  private final double[] squares;
  private double logSpreads;
  private long spreadRows;
  private double dearest;
  private double units;
  long rows;
  long stranded;

  private Scales(int limits) {
    counts = new double[limits];
    masses = new double[limits];
    takes = new double[limits];
    squares = new double[limits];
  }

  static Scales of(Strips<Menus> rows, int limits) {
    return rows.reduce(
        "survey the limits",
        Pass.<Menus, Scales>of(
            () -> new Scales(limits),
            (scales, strip) -> scales.add(strip),
            (earlier, later) -> earlier.addAll(later)));
  }

  private void add(Menus strip) {
    double[] free = new double[counts.length];
    for (Menu menu = new Menu(strip); menu.next(free); rows++) {
      stranded += menu.fitsNowhere() ? 1 : 0;
      units += menu.unit;
      double lowest = menu.least < menu.most ? 0 : Double.POSITIVE_INFINITY;
      double sum = 0;
      int count = menu.least < menu.most ? 1 : 0;
      for (int e = 0; e <= menu.pairs; e++) {
        if (menu.caps[e] > 0) {
          count++;
          sum += menu.costs[e];
          lowest = Math.min(lowest, menu.costs[e]);
          dearest = Math.max(dearest, Math.abs(menu.costs[e]));
          addTakes(menu, e);
        }
      }
      double spread = sum / count - lowest;
      if (spread > 1e-12 * Math.abs(lowest)) {
        logSpreads += Math.log(spread);
        spreadRows++;
      }
    }
  }

  private void addTakes(Menu menu, int e) {
    for (int w = 0; w < menu.takes.length; w++) {
      double taken = Math.abs(menu.takes[w][e]);
      int k = menu.against[w][e];
      counts[k] += taken > 0 ? 1 : 0;
      masses[k] += taken > 0 ? menu.unit : 0;
      takes[k] += menu.unit * taken;
      squares[k] += menu.unit * taken * taken / (menu.pairs + 1);
    }
  }

  private void addAll(Scales later) {
    Vectors.addInto(counts, later.counts);
    Vectors.addInto(masses, later.masses);
    Vectors.addInto(takes, later.takes);
    Vectors.addInto(squares, later.squares);
    logSpreads += later.logSpreads;
    spreadRows += later.spreadRows;
    dearest = Math.max(dearest, later.dearest);
    rows += later.rows;
    units += later.units;
    stranded += later.stranded;
  }

  /** A typical difference between a row's costs. */
  double spread() {
    return spreadRows > 0 ? Math.exp(logSpreads / spreadRows) : dearest > 0 ? dearest : 1;
  }

  /** The mean mass of a choice. */
  double unit() {
    return units > 0 ? units / (double) rows : 1;
  }

  /** What one choice of a row typically takes of a limit. */
  double typical(int k) {
    return counts[k] > 0 ? takes[k] / counts[k] : 1;
  }

  /** What a unit of mass typically takes of a limit. */
  double perUnit(int k) {
    return counts[k] > 0 ? takes[k] / masses[k] : 1;
  }

  /** What a limit's misses are measured against. */
  double scale(SharedLimits limits, int k) {
    double bound =
        Math.abs(Double.isFinite(limits.most()[k]) ? limits.most()[k] : limits.least()[k]);
    return bound > 0 && Double.isFinite(bound) ? Math.max(bound, 1e-3 * typical(k)) : typical(k);
  }

  /** About how fast a limit's use falls with its price, over a wide range of prices. */
  double stiffness(int k) {
    return (counts[k] > 0 ? squares[k] : 1) / spread();
  }
}
