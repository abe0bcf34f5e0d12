package io.temperedot.internal.simplex;

import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.HashSet;

/**
 * The arcs of a network. An arc outside the basis always points the way in which it can take more
 * flow: a full one is turned round, and its cost negated. So pricing needs no cases.
 */
final class Arcs implements Serializable {
  private static final long serialVersionUID = 1;

  /** The arc points against its own direction. */
  static final byte REVERSED = 1;

  /** The arc joins a node to the root at a penalty, and is no part of the problem. */
  static final byte ARTIFICIAL = 2;

  /** The arc stays even if another joins the same two nodes. */
  static final byte PARALLEL = 4;

  /** The arc is thought to carry flow. */
  static final byte USED = 8;

  /** A node with more arcs is not looked through for each new one. */
  private static final int FEW = 256;

  /** Sorted arcs leave room for one more in so many, before all are sorted again. */
  private static final int SPARE = 32;

  int count;
  int[] tails;
  int[] heads;
  double[] costs;
  long[] capacities;
  byte[] flags;

  /** The costs less the base potentials, which is what the pivots work on. */
  double[] residues = {};

  /** Where each node's arcs end among those that were sorted. */
  private int[] ends = {};

  /** The ends of the arcs that came after those. */
  private final HashSet<Long> later = new HashSet<>();

  /** Whether some arc may have been added twice. */
  boolean unsettled = true;

  Arcs(int room) {
    tails = new int[room];
    heads = new int[room];
    costs = new double[room];
    capacities = new long[room];
    flags = new byte[room];
  }

  int add(int tail, int head, double cost, long capacity, int flag) {
    if (count == tails.length) {
      int room = Math.addExact(count, count / 2 + 16);
      tails = Arrays.copyOf(tails, room);
      heads = Arrays.copyOf(heads, room);
      costs = Arrays.copyOf(costs, room);
      capacities = Arrays.copyOf(capacities, room);
      flags = Arrays.copyOf(flags, room);
    }
    tails[count] = tail;
    heads[count] = head;
    costs[count] = cost;
    capacities[count] = capacity;
    flags[count] = (byte) flag;
    return count++;
  }

  /** Adds an arc unless it is known to be there. Late passes add few, which need no sorting. */
  void addOnce(int tail, int head, double cost, long capacity) {
    int from = tail > 0 && tail < ends.length ? ends[tail - 1] : 0;
    boolean seen = Math.max(tail, head) < ends.length - 1 && ends[tail] - from <= FEW;
    for (int arc = from; seen && arc < ends[tail]; arc++) {
      if ((tails[arc] == head || heads[arc] == head) && !is(arc, PARALLEL)) {
        return;
      }
    }
    unsettled |= !seen || count == tails.length;
    // The odd factor scatters the pairs, whose two halves would otherwise cancel in the hash.
    if (unsettled || later.add(((long) tail << 32 | head) * 0x9E3779B97F4A7C15L)) {
      add(tail, head, cost, capacity, 0);
    }
  }

  boolean is(int arc, byte flag) {
    return (flags[arc] & flag) != 0;
  }

  /** Where the arc starts in its own direction. */
  int origin(int arc) {
    return is(arc, REVERSED) ? heads[arc] : tails[arc];
  }

  /** Where the arc ends in its own direction. */
  int destination(int arc) {
    return is(arc, REVERSED) ? tails[arc] : heads[arc];
  }

  void reverse(int arc) {
    int tail = tails[arc];
    tails[arc] = heads[arc];
    heads[arc] = tail;
    costs[arc] = -costs[arc];
    residues[arc] = -residues[arc];
    flags[arc] ^= REVERSED;
  }

  /** Cost + potential of the tail − potential of the head, rounded once (Knuth's two-sum). */
  double reduced(int arc, double[] potentials) {
    double head = potentials[heads[arc]];
    double tail = -potentials[tails[arc]];
    double sum = head + tail;
    double part = sum - head;
    return (costs[arc] - sum) - ((head - (sum - part)) + (tail - part));
  }

  /**
   * Sorts the arcs by the node that they belong to, so that pricing reads memory in order. Of arcs
   * between the same two nodes other than the root, only the earliest stays.
   *
   * @param places holds −1 for the arcs to drop, and receives the new place of the others
   */
  Arcs sorted(int root, int[] places) {
    int[] ends = new int[root + 1];
    for (int arc = 0; arc < count; arc++) {
      ends[owner(arc, root) + 1] += places[arc] < 0 ? 0 : 1;
    }
    Vectors.accumulate(ends);
    int[] order = new int[ends[root]];
    for (int arc = 0; arc < count; arc++) {
      if (places[arc] >= 0) {
        order[ends[owner(arc, root)]++] = arc;
      }
    }
    Arcs sorted = new Arcs(order.length + order.length / SPARE);
    sorted.unsettled = false;
    int[] reachedFrom = new int[root + 1];
    Arrays.fill(reachedFrom, -1);
    for (int arc : order) {
      int from = origin(arc);
      int to = destination(arc);
      if (from == root || to == root || reachedFrom[to] != from || is(arc, PARALLEL)) {
        reachedFrom[to] = from == root ? reachedFrom[to] : from;
        places[arc] = sorted.add(tails[arc], heads[arc], costs[arc], capacities[arc], flags[arc]);
      }
    }
    sorted.ends = new int[root + 1];
    for (int arc = 0; arc < sorted.count; arc++) {
      sorted.ends[sorted.owner(arc, root)]++;
    }
    Vectors.accumulate(sorted.ends);
    return sorted;
  }

  private int owner(int arc, int root) {
    return origin(arc) == root ? destination(arc) : origin(arc);
  }
}
