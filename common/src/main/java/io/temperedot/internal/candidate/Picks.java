package io.temperedot.internal.candidate;

import io.temperedot.internal.cost.SparseCosts;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;

/** For a run of columns, the rows with the lowest reduced costs. Partial results merge. */
final class Picks implements Serializable {
  private static final long serialVersionUID = 1;

  private final int first;
  private final int width;
  private final int each;
  private int[] counts = {};
  private int[] rows = {};
  private double[] costs = {};
  private double[] values = {};
  private double[] bars = {};

  /** Keeps {@code each} rows for {@code width} columns. Memory is taken at first use. */
  Picks(int first, int width, int each) {
    this.first = first;
    this.width = width;
    this.each = each;
  }

  /** For each column of the run, the value that an entry must be below to get in. */
  double[] bars() {
    if (bars.length < width) {
      counts = new int[width];
      rows = new int[Math.multiplyExact(width, each)];
      costs = new double[rows.length];
      values = new double[rows.length];
      bars = new double[width];
      Arrays.fill(bars, Double.POSITIVE_INFINITY);
    }
    return bars;
  }

  void offer(int column, int row, double cost, double value) {
    int j = column - first;
    if (!(value < bars()[j])) {
      return;
    }
    int from = j * each;
    int at = from;
    if (counts[j] < each) {
      at += counts[j]++;
    } else {
      while (values[at] != bars[j]) {
        at++;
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

  void addAll(Picks other) {
    for (int j = 0; j < other.counts.length; j++) {
      for (int at = j * other.each; at < j * other.each + other.counts[j]; at++) {
        offer(other.first + j, other.rows[at], other.costs[at], other.values[at]);
      }
    }
  }

  long bytes() {
    return 20L * rows.length + 12L * counts.length;
  }

  /** The picks of consecutive runs of columns, by row. */
  static SparseCosts byRow(List<Picks> runs, int rowCount) {
    int[] starts = new int[rowCount + 1];
    runs.forEach(run -> run.forEach((column, at) -> starts[run.rows[at] + 1]++));
    Arrays.parallelPrefix(starts, Integer::sum);
    int[] next = starts.clone();
    int[] columns = new int[starts[rowCount]];
    double[] costs = new double[columns.length];
    for (Picks run : runs) {
      run.forEach(
          (column, at) -> {
            int slot = next[run.rows[at]]++;
            columns[slot] = column;
            costs[slot] = run.costs[at];
          });
    }
    return new SparseCosts(0, starts, columns, costs);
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
