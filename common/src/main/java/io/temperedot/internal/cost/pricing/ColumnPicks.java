package io.temperedot.internal.cost.pricing;

import io.temperedot.internal.cost.stored.SparseCosts;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** For a run of columns, the rows with the lowest reduced costs. Partial results merge. */
public final class ColumnPicks implements Serializable {
  private static final long serialVersionUID = 1;

  private final int first;
  private final int width;
  private final int each;
  private int[] counts = {};
  private int[] rows = {};
  private double[] costs = {};
  private double[] values = {};
  private double[] bars = {};

  /** Dropped at first use, so that it is not sent back with the picks. */
  private transient double @Nullable [] firstBars;

  /**
   * Keeps {@code each} rows for {@code width} columns. Memory is taken at first use.
   *
   * @param firstBars for all columns, the values that picks must be below
   */
  public ColumnPicks(int first, int width, int each, double[] firstBars) {
    this.first = first;
    this.width = width;
    this.each = each;
    this.firstBars = firstBars;
  }

  /** Row potentials by which columns can pick: a row without partners is ruled out. */
  public static double[] finite(double[] potentials) {
    return Vectors.of(
        potentials.length,
        i -> Double.isFinite(potentials[i]) ? potentials[i] : Double.NEGATIVE_INFINITY);
  }

  int each() {
    return each;
  }

  /** For each column of the run, the value that an entry must be below to get in. */
  double[] bars() {
    if (bars.length < width) {
      counts = new int[width];
      rows = new int[Math.multiplyExact(width, each)];
      costs = new double[rows.length];
      values = new double[rows.length];
      bars =
          firstBars == null
              ? Vectors.filled(width, Double.POSITIVE_INFINITY)
              : Arrays.copyOfRange(firstBars, first, first + width);
      firstBars = null;
    }
    return bars;
  }

  public void offer(int column, int row, double cost, double value) {
    int j = column - first;
    if (!(value <= bars()[j] && value < Double.POSITIVE_INFINITY)) {
      return;
    }
    int from = j * each;
    int at = from;
    if (counts[j] < each) {
      at += counts[j]++;
    } else {
      at = worst(j, Lowest.shuffler(column));
      if (value == bars[j] && row * Lowest.shuffler(column) > rows[at] * Lowest.shuffler(column)) {
        return;
      }
    }
    rows[at] = row;
    costs[at] = cost;
    values[at] = value;
    if (counts[j] == each) {
      double worst = value;
      for (int k = from; k < from + each; k++) {
        worst = values[k] > worst ? values[k] : worst;
      }
      bars[j] = worst;
    }
  }

  /** A full column's pick at its bar. Ties go as if at random, so that equal columns differ. */
  private int worst(int j, int shuffle) {
    int worst = -1;
    for (int at = j * each; at < (j + 1) * each; at++) {
      if (values[at] == bars[j] && (worst < 0 || rows[at] * shuffle > rows[worst] * shuffle)) {
        worst = at;
      }
    }
    return worst;
  }

  /** Offers the other's picks. */
  public void addAll(ColumnPicks other) {
    other.forEach((column, at) -> offer(column, other.rows[at], other.costs[at], other.values[at]));
  }

  /** These picks, to be kept. If nothing was offered they hold no memory. */
  public ColumnPicks trimmed() {
    firstBars = null;
    return this;
  }

  public long bytes() {
    return 20L * rows.length + 12L * counts.length;
  }

  /** The picks of consecutive runs of columns, by row. */
  public static SparseCosts byRow(List<ColumnPicks> runs, int rowCount) {
    int[] starts = new int[rowCount + 1];
    runs.forEach(run -> run.forEach((column, at) -> starts[run.rows[at] + 1]++));
    Vectors.accumulate(starts);
    int[] next = starts.clone();
    int[] columns = new int[starts[rowCount]];
    double[] costs = new double[columns.length];
    for (ColumnPicks run : runs) {
      run.forEach(
          (column, at) -> {
            int slot = next[run.rows[at]]++;
            columns[slot] = column;
            costs[slot] = run.costs[at];
          });
    }
    return new SparseCosts(0, starts, columns, costs);
  }

  /** Each column's lowest value, or +∞. */
  public static double[] minima(List<ColumnPicks> runs, int columns) {
    double[] minima = Vectors.filled(columns, Double.POSITIVE_INFINITY);
    runs.forEach(run -> run.forEach((j, at) -> minima[j] = Math.min(minima[j], run.values[at])));
    return minima;
  }

  private interface Visitor {
    void visit(int column, int at);
  }

  private void forEach(Visitor visitor) {
    for (int j = 0; j < counts.length; j++) {
      for (int at = j * each; at < j * each + counts[j]; at++) {
        visitor.visit(first + j, at);
      }
    }
  }
}
