package io.temperedot.internal.solver.line;

import io.temperedot.internal.cost.point.Line;
import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The plan that moves given amounts without crossing, by the north-west corner rule, and its
 * potentials, which follow link by link.
 *
 * @param rows by link, in the order of the line
 */
record Staircase(Line line, Shooting.Amounts amounts, int[] rows, int[] columns, long[] masses) {
  static Staircase of(Line line, Shooting.Amounts amounts) {
    long[] down = amounts.rows().clone();
    long[] across = amounts.columns().clone();
    int[] rows = new int[down.length + across.length];
    int[] columns = new int[rows.length];
    long[] masses = new long[rows.length];
    int size = 0;
    for (int i = 0, j = 0; i < down.length && j < across.length; ) {
      long mass = Math.min(down[i], across[j]);
      if (mass > 0) {
        rows[size] = i;
        columns[size] = j;
        masses[size++] = mass;
      }
      down[i] -= mass;
      across[j] -= mass;
      i += down[i] == 0 ? 1 : 0;
      j += across[j] == 0 ? 1 : 0;
    }
    return new Staircase(
        line,
        amounts,
        Arrays.copyOf(rows, size),
        Arrays.copyOf(columns, size),
        Arrays.copyOf(masses, size));
  }

  double cost(int link) {
    return line.cost(rows[link], columns[link]);
  }

  /** The sum of each column's links, or else of each row's. */
  long[] sums(boolean ofColumns) {
    long[] sums = new long[(ofColumns ? line.columns() : line.rows()).length];
    for (int k = 0; k < masses.length; k++) {
      sums[(ofColumns ? columns : rows)[k]] += masses[k];
    }
    return sums;
  }

  /** Σ mass × cost. */
  double cost() {
    return Vectors.sum(masses.length, k -> masses[k] * cost(k));
  }

  /**
   * The columns' potentials, which prove the plan if the amounts are the best. Each link's f has a
   * range by itself, and another beside its neighbour's. These are narrowed from both ends of the
   * line and settled from the middle, so that a remote point leaves the others their digits.
   */
  double[] potentials(Steps down, Steps across) {
    int size = masses.length;
    double[] idleRows = idle(down, amounts.rows());
    double[] g = idle(across, amounts.columns());
    double[] rowCeilings = line.minima(g);
    double[] columnCeilings = line.transposed().minima(idleRows);
    double[] least = new double[size];
    double[] most = new double[size];
    for (int k = 0; k < size; k++) {
      int i = rows[k];
      int j = columns[k];
      double highest = Math.min(across.ceiling(j, amounts.columns()[j]), columnCeilings[j]);
      least[k] = Math.max(down.floor(i, amounts.rows()[i]), cost(k) - highest);
      highest = Math.min(down.ceiling(i, amounts.rows()[i]), rowCeilings[i]);
      most[k] = Math.min(highest, cost(k) - across.floor(j, amounts.columns()[j]));
    }
    int middle = size / 2;
    for (int k = 0; k < middle; k++) {
      narrow(k + 1, k, least, most);
    }
    for (int k = size - 1; k > middle; k--) {
      narrow(k - 1, k, least, most);
    }
    for (int step = 0; step < size; step++) {
      int k = middle + step < size ? middle + step : size - 1 - step;
      if (k != middle) {
        narrow(k, k > middle ? k - 1 : k + 1, least, most);
      }
      double f = Math.max(least[k], Math.min(most[k], cost(k) / 2));
      least[k] = f;
      most[k] = f;
      g[columns[k]] = cost(k) - f;
    }
    return g;
  }

  /** The lowest potentials of the points that move nothing, and −∞ for the others. */
  private static double[] idle(Steps side, long[] amounts) {
    return Vectors.of(
        amounts.length, k -> amounts[k] == 0 ? side.floor(k, 0) : Double.NEGATIVE_INFINITY);
  }

  private void narrow(int link, int neighbour, double[] least, double[] most) {
    least[link] = Math.max(least[link], least[neighbour] - rise(link, neighbour));
    most[link] = Math.min(most[link], most[neighbour] + rise(neighbour, link));
  }

  /** The most by which f may rise from a link to its neighbour. */
  private double rise(int from, int to) {
    if (rows[from] == rows[to]) {
      return 0;
    }
    double cost = line.cost(rows[to], columns[from]);
    return cost <= line.limit() ? cost - cost(from) : Double.POSITIVE_INFINITY;
  }

  /** By row and then by column, a label that neighbouring links share if they may swap partners. */
  int[] components(double tolerance) {
    int n = line.rows().length;
    int[] labels = IntStream.range(0, n + line.columns().length).toArray();
    for (int k = 0; k < masses.length; k++) {
      if (k > 0 && rise(k - 1, k) + rise(k, k - 1) <= tolerance) {
        labels[rows[k]] = labels[rows[k - 1]];
      }
      labels[n + columns[k]] = labels[rows[k]];
    }
    return labels;
  }
}
