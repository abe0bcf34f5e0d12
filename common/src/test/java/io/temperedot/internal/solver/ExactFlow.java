package io.temperedot.internal.solver;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The cheapest plan in exact arithmetic, by successive shortest paths. It shares nothing with the
 * solvers, and no weight is too small or too large for it.
 *
 * @param unsent how much of the sources' weight has no way
 */
record ExactFlow(BigDecimal unsent, BigDecimal[][] masses) {
  /** The targets' weights are upper bounds, and a cost of +∞ forbids its pair. */
  static ExactFlow of(BigDecimal[] sources, BigDecimal[] targets, double[][] costs) {
    int n = sources.length;
    int m = targets.length;
    BigDecimal[] left =
        Stream.of(sources, targets).flatMap(Arrays::stream).toArray(BigDecimal[]::new);
    BigDecimal[][] masses = new BigDecimal[n][m];
    Arrays.stream(masses).forEach(row -> Arrays.fill(row, BigDecimal.ZERO));
    while (true) {
      BigDecimal[] distance = new BigDecimal[n + m];
      int[] from = new int[n + m];
      Arrays.fill(from, -1);
      Arrays.setAll(distance, k -> k < n && left[k].signum() > 0 ? BigDecimal.ZERO : null);
      for (boolean changed = true; changed; ) {
        changed = false;
        for (int i = 0; i < n; i++) {
          for (int j = 0; j < m; j++) {
            if (Double.isFinite(costs[i][j])) {
              BigDecimal cost = new BigDecimal(costs[i][j]);
              changed |= relax(distance, from, i, n + j, cost);
              changed |=
                  masses[i][j].signum() > 0 && relax(distance, from, n + j, i, cost.negate());
            }
          }
        }
      }
      int end =
          IntStream.range(n, n + m)
              .filter(k -> distance[k] != null && left[k].signum() > 0)
              .boxed()
              .min(Comparator.comparing(k -> distance[k]))
              .orElse(-1);
      if (end < 0) {
        return new ExactFlow(
            Arrays.stream(left, 0, n).reduce(BigDecimal.ZERO, BigDecimal::add), masses);
      }
      BigDecimal amount = left[end];
      int start = end;
      for (; from[start] >= 0; start = from[start]) {
        amount = start < n ? amount.min(masses[start][from[start] - n]) : amount;
      }
      amount = amount.min(left[start]);
      left[start] = left[start].subtract(amount);
      left[end] = left[end].subtract(amount);
      for (int k = end; from[k] >= 0; k = from[k]) {
        if (k < n) {
          masses[k][from[k] - n] = masses[k][from[k] - n].subtract(amount);
        } else {
          masses[from[k]][k - n] = masses[from[k]][k - n].add(amount);
        }
      }
    }
  }

  private static boolean relax(
      BigDecimal[] distance, int[] from, int tail, int head, BigDecimal cost) {
    if (distance[tail] == null
        || (distance[head] != null && distance[tail].add(cost).compareTo(distance[head]) >= 0)) {
      return false;
    }
    distance[head] = distance[tail].add(cost);
    from[head] = tail;
    return true;
  }

  static BigDecimal[] exactly(double[] values) {
    return Arrays.stream(values).mapToObj(BigDecimal::new).toArray(BigDecimal[]::new);
  }

  static BigDecimal sum(BigDecimal[] values) {
    return Arrays.stream(values).reduce(BigDecimal.ZERO, BigDecimal::add);
  }

  /** The total cost of any masses. */
  static BigDecimal cost(BigDecimal[][] masses, double[][] costs) {
    BigDecimal total = BigDecimal.ZERO;
    for (int i = 0; i < masses.length; i++) {
      for (int j = 0; j < masses[i].length; j++) {
        total =
            masses[i][j].signum() > 0
                ? total.add(masses[i][j].multiply(new BigDecimal(costs[i][j])))
                : total;
      }
    }
    return total;
  }
}
