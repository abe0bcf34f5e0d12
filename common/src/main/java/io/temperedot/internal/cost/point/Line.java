package io.temperedot.internal.cost.point;

import io.temperedot.internal.cost.rule.CostRule;
import io.temperedot.internal.strip.Vectors;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Costs that are a convex function of the difference between two numbers. Two links that cross then
 * never cost less than the two that do not (Monge's property).
 *
 * @param rows ascending, as are the columns
 * @param limit a pair that costs more is forbidden
 */
public record Line(double[] rows, double[] columns, Metric metric, double limit) {
  /** Empty unless both clouds are in ascending order on a line, under such a cost. */
  public static Optional<Line> of(Cloud rows, Cloud columns) {
    double limit = columns.rule().limit();
    if (rows.dimensions() != 1
        || !columns.isDistance()
        || columns.metric().exponent() < 1
        || !columns.rule().equals(new CostRule(false, limit))) {
      return Optional.empty();
    }
    double[] down = Vectors.of(rows.size(), i -> rows.point(i)[0]);
    double[] across = Vectors.of(columns.size(), j -> columns.point(j)[0]);
    return Optional.of(new Line(down, across, columns.metric(), limit))
        .filter(any -> ascends(down) && ascends(across));
  }

  private static boolean ascends(double[] places) {
    return IntStream.range(1, places.length).allMatch(k -> places[k - 1] <= places[k]);
  }

  /** The same costs between other points. */
  public Line between(double[] otherRows, double[] otherColumns) {
    return new Line(otherRows, otherColumns, metric, limit);
  }

  public Line transposed() {
    return between(columns, rows);
  }

  /** The cost of a difference, whatever the limit. */
  public double costOf(double difference) {
    return metric.costOf(metric.term(difference));
  }

  /** The cost of a pair, whatever the limit. */
  public double cost(int row, int column) {
    return costOf(rows[row] - columns[column]);
  }

  /** By row, its first allowed column, or else the first beyond those. */
  public int[] reach(boolean beyond) {
    int[] reach = new int[rows.length];
    for (int i = 0, j = 0; i < reach.length; i++) {
      while (j < columns.length && (cost(i, j) <= limit ? beyond : columns[j] < rows[i])) {
        j++;
      }
      reach[i] = j;
    }
    return reach;
  }

  /**
   * Each row's lowest cost − potential over all its allowed pairs. A row's best column never moves
   * left as the row moves right, so the middle row's halves the search (Aggarwal and others, 1987).
   *
   * @param potentials −∞ rules a column out
   */
  public double[] minima(double[] potentials) {
    int[] open =
        IntStream.range(0, columns.length)
            .filter(j -> potentials[j] > Double.NEGATIVE_INFINITY)
            .toArray();
    double[] minima = Vectors.filled(rows.length, Double.POSITIVE_INFINITY);
    between(rows, Vectors.pick(columns, open))
        .search(0, rows.length, 0, open.length - 1, Vectors.pick(potentials, open), minima);
    return minima;
  }

  private void search(int from, int to, int first, int last, double[] potentials, double[] minima) {
    if (from < to && first <= last) {
      int middle = from + to >>> 1;
      int best = first;
      double lowest = Double.POSITIVE_INFINITY;
      for (int j = first; j <= last; j++) {
        double cost = cost(middle, j);
        if (cost <= limit && cost - potentials[j] < lowest) {
          lowest = cost - potentials[j];
          best = j;
        }
      }
      // A row without partners parts the others' by its own place.
      while (lowest == Double.POSITIVE_INFINITY && best < last && columns[best] < rows[middle]) {
        best++;
      }
      minima[middle] = lowest;
      search(from, middle, first, best, potentials, minima);
      search(middle + 1, to, best, last, potentials, minima);
    }
  }
}
