package io.temperedot.internal.cost.point;

import io.temperedot.internal.cost.rule.PairRules;
import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Two clouds whose pairs are forbidden by calipers alone, of which at most one has a width. Sorted
 * by their values, each row's allowed columns are then one run, whose ends never move left.
 */
public record Strata(Cloud rows, Cloud columns, PairRules pairs) {
  /** Empty under any other rule that forbids a pair. */
  public static Optional<Strata> of(Cloud rows, Cloud columns) {
    PairRules pairs = columns.rule().pairs();
    return pairs != null
            && pairs.calipers().length > 0
            && Arrays.stream(pairs.calipers())
                .limit(pairs.calipers().length - 1L)
                .allMatch(width -> width == 0)
            && Double.isInfinite(columns.rule().limit())
            && IntStream.range(0, columns.size())
                .noneMatch(j -> pairs.forbidsByName(columns.point(j)))
        ? Optional.of(new Strata(rows, columns, pairs))
        : Optional.empty();
  }

  /** The positions of the columns, or else of the rows, by ascending values. */
  public int[] order(boolean ofColumns) {
    Cloud cloud = ofColumns ? columns : rows;
    int[] order = IntStream.range(0, cloud.size()).toArray();
    for (int k = pairs.calipers().length - 1; k >= 0; k--) {
      int caliper = k;
      int[] earlier = order;
      int[] places =
          Vectors.order(
              Vectors.of(order.length, at -> pairs.value(cloud.point(earlier[at]), caliper) + 0.0));
      order = Arrays.stream(places).map(at -> earlier[at]).toArray();
    }
    return order;
  }

  public Strata transposed() {
    return new Strata(columns, rows, pairs);
  }

  /** By row, its first allowed column, or else the first beyond those, all in their orders. */
  public int[] reach(int[] rowOrder, int[] columnOrder, boolean beyond) {
    int[] reach = new int[rowOrder.length];
    for (int i = 0, j = 0; i < reach.length; i++) {
      while (j < columnOrder.length
          && side(rows.point(rowOrder[i]), columns.point(columnOrder[j])) < (beyond ? 1 : 0)) {
        j++;
      }
      reach[i] = j;
    }
    return reach;
  }

  /** 0 if a column is allowed, and otherwise −1 before the row's run and 1 after it. */
  private int side(double[] row, double[] column) {
    for (int k = 0; k < pairs.calipers().length; k++) {
      double difference = pairs.value(column, k) - pairs.value(row, k);
      if (Math.abs(difference) > pairs.calipers()[k]) {
        return difference < 0 ? -1 : 1;
      }
    }
    return 0;
  }
}
