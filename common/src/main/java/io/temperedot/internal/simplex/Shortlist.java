package io.temperedot.internal.simplex;

import java.util.stream.IntStream;

/**
 * The arcs among which the entering one is looked for: of every few neighbouring arcs outside the
 * basis, the one with the lowest reduced cost when the list was made. Near the optimum only about
 * one arc in a thousand can enter, and nearly all of those are among the shortlisted.
 */
final class Shortlist {
  private static final int ONE_IN = 8;

  /** The most negative arc of so many enters (Grigoriadis, 1986). */
  private static final int BLOCK = 64;

  /** The list is stale once it has been read so often. */
  private static final int READINGS = 16;

  /** A thread renews so many places at a time. */
  private static final int STRETCH = 1 << 13;

  /** Above any key, and low enough that no difference of keys overflows. */
  private static final long NONE = Long.MAX_VALUE / 2;

  private final Arcs all;
  private final SpanningTree tree;
  private final int[] arcs;
  private final int[] tails;
  private final int[] heads;
  private final double[] residues;

  /** By arc: all bits set if it is in the tree. */
  private final byte[] basic;

  private final int size;
  private int next;
  private int entering;
  private long read;

  Shortlist(Arcs all, SpanningTree tree) {
    this.all = all;
    this.tree = tree;
    size = all.count / ONE_IN + 1;
    read = Long.MAX_VALUE;
    basic = new byte[all.count];
    for (int node = 0; node < tree.root; node++) {
      basic[tree.arcs[node]] = -1;
    }
    arcs = new int[size];
    tails = new int[arcs.length];
    heads = new int[arcs.length];
    residues = new double[arcs.length];
  }

  /** An arc whose reduced cost is below −tolerance; −1 if the whole network has none. */
  int findEnteringArc(double tolerance) {
    entering = read > (long) READINGS * size ? -1 : scan(tolerance);
    if (entering < 0) {
      renew();
      entering = scan(tolerance);
    }
    return entering < 0 ? -1 : arcs[entering];
  }

  /** Puts the arc that left the basis in the place of the one that entered. */
  void replaceEntering(int leaving) {
    basic[arcs[entering]] = -1;
    basic[leaving] = 0;
    put(entering, leaving);
  }

  private int scan(double tolerance) {
    Potentials potentials = tree.potentials;
    int best = -1;
    double least = -tolerance;
    for (int left = size; left > 0 && best < 0; ) {
      int end = Math.min(size, next + BLOCK);
      for (int k = next; k < end; k++) {
        double reduced = residues[k] + potentials.of(tails[k]) - potentials.of(heads[k]);
        if (reduced < least) {
          least = reduced;
          best = k;
        }
      }
      left -= end - next;
      read += end - next;
      next = end == size ? 0 : end;
    }
    return best;
  }

  private void renew() {
    double[] potentials = tree.potentials.all();
    IntStream stretches = IntStream.rangeClosed(0, arcs.length / STRETCH);
    (arcs.length > STRETCH ? stretches.parallel() : stretches)
        .forEach(k -> renew(k * STRETCH, Math.min(arcs.length, (k + 1) * STRETCH), potentials));
    read = 0;
  }

  /**
   * Has no branch on the costs, which would be mispredicted half of the time. Each reduced cost
   * becomes an integer of the same order, whose last bits are the arc's place among its few.
   */
  private void renew(int from, int to, double[] potentials) {
    for (int place = from; place < to; place++) {
      int first = place * ONE_IN;
      long least = NONE;
      for (int arc = first, end = Math.min(all.count, first + ONE_IN); arc < end; arc++) {
        double reduced =
            all.residues[arc] + potentials[all.tails[arc]] - potentials[all.heads[arc]];
        long bits = Double.doubleToRawLongBits(reduced);
        long key = (bits ^ bits >> 63 >>> 1) >> 1 & -ONE_IN | arc - first;
        long gain = key - least;
        least += gain & gain >> 63 & ~basic[arc];
      }
      if (least < NONE) {
        put(place, first + (int) (least & ONE_IN - 1));
      } else {
        residues[place] = Double.POSITIVE_INFINITY;
      }
    }
  }

  private void put(int place, int arc) {
    arcs[place] = arc;
    tails[place] = all.tails[arc];
    heads[place] = all.heads[arc];
    residues[place] = all.residues[arc];
  }
}
