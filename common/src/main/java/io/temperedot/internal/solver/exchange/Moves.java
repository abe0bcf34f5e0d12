package io.temperedot.internal.solver.exchange;

import io.temperedot.internal.solver.vertex.FlowUnits;
import io.temperedot.internal.strip.PairIndex;
import io.temperedot.internal.strip.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;

/**
 * Gathers the moves that a shard's rows could make, and bundles them.
 *
 * <p>A row may take part in one bundle only, so that any flow on the bundles can be carried out. It
 * joins the one in which it is nearest to the front. Bundles are single moves at the front, where
 * the next prices are likely to cut, and double in length behind it.
 */
final class Moves {
  /** Up to this place on a route, a move is at the front. */
  private static final int FRONT = 16;

  private final BitSet atFront = new BitSet();
  private final PairIndex ends = new PairIndex();
  private final int rowCount;
  private int size;
  private int[] rows = new int[1024];
  private int[] routes = new int[1024];
  private double[] reduced = new double[1024];
  private double[] costs = new double[1024];
  private double[] pairCosts = new double[1024];
  private long[] amounts = new long[1024];

  /** A run of sorted moves. Those with the lowest {@code rank} are the last to be left out. */
  private record Run(int route, int from, int to, int rank) {}

  Moves(int rowCount) {
    this.rowCount = rowCount;
  }

  /**
   * Adds a move. The rows come in order.
   *
   * @param reducedCost negative only if the move gains beyond rounding
   */
  void add(
      int row, int tail, int head, double reducedCost, double cost, double pairCost, long amount) {
    if (size == rows.length) {
      // The rows to come will offer about as many as those so far, which spares most copying.
      int room =
          (int) Math.min(16L * size, size + size / 8 + (long) size * (rowCount - row) / (row + 1));
      rows = Arrays.copyOf(rows, room);
      routes = Arrays.copyOf(routes, room);
      reduced = Arrays.copyOf(reduced, room);
      costs = Arrays.copyOf(costs, room);
      pairCosts = Arrays.copyOf(pairCosts, room);
      amounts = Arrays.copyOf(amounts, room);
    }
    rows[size] = row;
    routes[size] = ends.numberOf(tail, head);
    reduced[size] = reducedCost;
    costs[size] = cost;
    pairCosts[size] = pairCost;
    amounts[size++] = amount;
  }

  /** Bundles the moves of the rows that are not open. */
  Bundles bundled(BitSet open, RoundTerms terms, int most) {
    long mask = Long.highestOneBit(size | 1) * 2 - 1;
    int[] starts = new int[ends.size() + 1];
    long[] keys = sorted(open, starts, mask);
    int[] chosen = choose(keys, starts, mask, terms.round());
    List<Run> runs = new ArrayList<>();
    int kept = 0;
    for (int route = 0; route < ends.size(); route++) {
      int from = kept;
      for (int at = starts[route]; at < starts[route + 1]; at++) {
        int move = (int) (keys[at] & mask);
        if (chosen[rows[move]] == move) {
          keys[kept++] = keys[at];
        }
      }
      cut(keys, mask, route, from, kept, runs);
    }
    int[] order = new int[kept];
    Arrays.setAll(order, at -> (int) (keys[at] & mask));
    return build(runs.size() > most ? best(runs, order, terms, most) : runs, order, terms.units());
  }

  /** Once the moves are bundled, whether a row has one at the front of a route. */
  boolean isAtFront(int row) {
    return atFront.get(row);
  }

  /** By route and then by reduced cost, which a key holds above the number of its move. */
  private long[] sorted(BitSet open, int[] starts, long mask) {
    for (int move = 0; move < size; move++) {
      starts[routes[move] + 1] += open.get(rows[move]) ? 0 : 1;
    }
    Vectors.accumulate(starts);
    int[] next = starts.clone();
    long[] keys = new long[starts[ends.size()]];
    for (int move = 0; move < size; move++) {
      if (!open.get(rows[move])) {
        long bits = Double.doubleToLongBits(reduced[move]);
        keys[next[routes[move]]++] = ((bits ^ (bits >> 63 & Long.MAX_VALUE)) & ~mask) | move;
      }
    }
    for (int route = 0; route < ends.size(); route++) {
      Arrays.sort(keys, starts[route], starts[route + 1]);
    }
    return keys;
  }

  /** Each row's move with the lowest place on its route. Chance decides among near places. */
  private int[] choose(long[] keys, int[] starts, long mask, int seed) {
    int[] chosen = new int[rowCount];
    double[] places = Vectors.filled(rowCount, Double.POSITIVE_INFINITY);
    SplittableRandom random = new SplittableRandom(seed);
    for (int route = 0; route < ends.size(); route++) {
      int front = starts[route];
      for (int at = front; at < starts[route + 1]; at++) {
        int move = (int) (keys[at] & mask);
        front += keys[at] < 0 ? 1 : 0;
        if (at - front < FRONT) {
          atFront.set(rows[move]);
        }
        double place = (at + 1 - front) * (1 + random.nextDouble());
        if (place < places[rows[move]]) {
          places[rows[move]] = place;
          chosen[rows[move]] = move;
        }
      }
    }
    return chosen;
  }

  /** Lengths count distinct costs, so ties are never parted. Gains are cut finely at both ends. */
  private static void cut(long[] keys, long mask, int route, int from, int to, List<Run> runs) {
    int gains = 0;
    for (int at = from; at < to && keys[at] < 0; at++) {
      gains += at == from || (keys[at] ^ keys[at - 1]) >>> Long.bitCount(mask) != 0 ? 1 : 0;
    }
    int rank = 0;
    for (int at = from, seen = 0; at < to; rank++) {
      int length = Math.max(1, seen < gains ? Math.min(seen, (gains - seen) / 2) : seen - gains);
      int start = at;
      for (int taken = 0; taken < length && at < to; taken++, seen++) {
        long value = keys[at] & ~mask;
        while (at < to && (keys[at] & ~mask) == value) {
          at++;
        }
      }
      runs.add(new Run(route, start, at, rank));
    }
  }

  /** The runs that are among the cheapest out of their tail or into their head, or cross a cut. */
  private List<Run> best(List<Run> runs, int[] order, RoundTerms terms, int most) {
    int[] leaving = new int[terms.potentials().length];
    int[] entering = new int[leaving.length];
    List<Run> ranked = new ArrayList<>();
    for (int k : Vectors.order(Vectors.of(runs.size(), r -> reduced[order[runs.get(r).from]]))) {
      Run run = runs.get(k);
      int tail = ends.first(run.route);
      int head = ends.second(run.route);
      int rank = terms.crosses(tail, head) ? run.rank : Math.min(leaving[tail]++, entering[head]++);
      ranked.add(new Run(run.route, run.from, run.to, rank));
    }
    ranked.sort(Comparator.comparingInt(Run::rank));
    return ranked.subList(0, most);
  }

  private Bundles build(List<Run> runs, int[] order, FlowUnits units) {
    int count = runs.size();
    int total = runs.stream().mapToInt(run -> run.to - run.from).sum();
    Bundles.Arcs arcs =
        new Bundles.Arcs(new int[count], new int[count], new double[count], new long[count]);
    Bundles built =
        new Bundles(arcs, new int[count + 1], new int[total], new long[total], new double[total]);
    long most = units.of(Double.POSITIVE_INFINITY);
    for (int k = 0, next = 0; k < count; k++) {
      Run run = runs.get(k);
      double first = costs[order[run.from]];
      double above = 0;
      long capacity = 0;
      for (int at = run.from; at < run.to && capacity < most; at++, next++) {
        int move = order[at];
        built.rows()[next] = rows[move];
        built.amounts()[next] = amounts[move];
        built.pairCosts()[next] = pairCosts[move];
        above += (double) amounts[move] * (costs[move] - first);
        capacity += amounts[move];
      }
      built.starts()[k + 1] = next;
      arcs.tails()[k] = ends.first(run.route);
      arcs.heads()[k] = ends.second(run.route);
      arcs.costs()[k] = first + above / (double) capacity;
      arcs.capacities()[k] = Math.min(capacity, most);
    }
    return built;
  }
}
