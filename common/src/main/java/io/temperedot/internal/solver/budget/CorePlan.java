package io.temperedot.internal.solver.budget;

import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * A whole plan that can change within its {@link Core}, by shifts of one unit between two options
 * of a row. The options of all rows are numbered through.
 */
final class CorePlan {
  private final Core core;
  final int terms;
  final int[] starts;
  final int[] rowOf;
  final int[] counts;
  final int[] rooms;
  final double[] costs;
  final double[] reduced;
  final int[] against;
  final double[] takes;

  /** How many units each row has. */
  final int[] units;

  /** For each limit, the places among the takes that count against it, by rising regret. */
  final int[][] takers;

  final double[] used;
  double cost;
  private final int[] drawn;

  CorePlan(Core core, int terms, double[] prices) {
    this.core = core;
    this.terms = terms;
    List<Core.Source> rows = core.rows();
    starts = new int[rows.size() + 1];
    Arrays.setAll(starts, i -> i == 0 ? 0 : rows.get(i - 1).counts().length);
    Vectors.accumulate(starts);
    units = rows.stream().mapToInt(row -> Arrays.stream(row.counts()).sum()).toArray();
    drawn = joined(Core.Source::counts);
    counts = drawn.clone();
    rooms = joined(Core.Source::rooms);
    against = joined(Core.Source::against);
    costs = Vectors.joined(rows, Core.Source::costs);
    takes = Vectors.joined(rows, Core.Source::takes);
    rowOf = new int[counts.length];
    for (int i = 0; i < units.length; i++) {
      Arrays.fill(rowOf, starts[i], starts[i + 1], i);
    }
    used = core.used().clone();
    cost = core.cost();
    reduced = costs.clone();
    takers = takers(prices);
  }

  private int[] joined(Function<Core.Source, int[]> part) {
    return core.rows().stream().map(part).flatMapToInt(Arrays::stream).toArray();
  }

  private int[][] takers(double[] prices) {

    int[] sizes = new int[used.length];
    for (int at = 0; at < takes.length; at++) {
      reduced[at / terms] += prices[against[at]] * takes[at];
      sizes[against[at]] += takes[at] == 0 ? 0 : 1;
    }
    long[] order = new long[counts.length];
    for (int i = 0; i < units.length; i++) {
      // The cheapest choice would fill the options up to this one.
      int edge = starts[i];
      for (int left = units[i] - rooms[edge]; left > 0; left -= rooms[edge]) {
        edge++;
      }
      for (int e = starts[i]; e < starts[i + 1]; e++) {
        double regret =
            Math.abs(reduced[e] - reduced[e > edge ? edge : Math.min(edge + 1, starts[i + 1] - 1)]);
        order[e] = (long) Float.floatToIntBits((float) regret) << 32 | e;
      }
    }
    Arrays.sort(order);
    int[][] lists = Arrays.stream(sizes).mapToObj(int[]::new).toArray(int[][]::new);
    Arrays.fill(sizes, 0);
    for (long key : order) {
      for (int at = (int) key * terms; at < ((int) key + 1) * terms; at++) {
        if (takes[at] != 0) {
          lists[against[at]][sizes[against[at]]++] = at;
        }
      }
    }
    return lists;
  }

  void shift(int from, int to) {
    add(from, -1);
    add(to, 1);
  }

  private void add(int option, int count) {
    counts[option] += count;
    cost += count * costs[option];
    for (int at = option * terms; at < (option + 1) * terms; at++) {
      used[against[at]] += count * takes[at];
    }
  }

  /** Takes these counts, which may be its own, and sums anew so that no rounding builds up. */
  void reset(int[] wanted) {
    System.arraycopy(core.used(), 0, used, 0, used.length);
    cost = core.cost();
    for (int e = 0; e < counts.length; e++) {
      int change = wanted[e] - drawn[e];
      counts[e] = drawn[e];
      if (change != 0) {
        add(e, change);
      }
    }
  }

  /** For each row that differs from the draw: options of its menu, each followed by its count. */
  Map<Long, int[]> changes() {
    Map<Long, int[]> changes = new HashMap<>();
    for (int i = 0; i < units.length; i++) {
      int first = starts[i];
      Core.Source row = core.rows().get(i);
      if (!Arrays.equals(counts, first, starts[i + 1], drawn, first, starts[i + 1])) {
        changes.put(
            row.id(),
            IntStream.range(first, starts[i + 1])
                .flatMap(e -> IntStream.of(row.places()[e - first], counts[e]))
                .toArray());
      }
    }
    return changes;
  }
}
