package io.temperedot.internal.cost.pricing;

import java.util.Arrays;

/**
 * Pairs that columns may pick, of whose values only bounds are known. Most are outdone by later
 * rows before the strip ends, and never need their true cost.
 */
final class PendingPicks {
  /** Takes a pair that the bounds could not rule out. */
  interface Settler {
    void settle(int row, int column, double rowPotential);
  }

  /** Picks by upper bounds. The true picks end with bars that are no higher. */
  private final ColumnPicks uppers;

  private final Settler settler;
  private final int most;
  private int[] rows = {};
  private int[] columns = {};
  private double[] potentials = {};
  private double[] lowers = {};
  private int size;

  PendingPicks(ColumnPicks picks, Settler settler) {
    this.settler = settler;
    uppers = new ColumnPicks(0, picks.bars().length, picks.each(), picks.bars().clone());
    most = (int) Math.min(1 << 22, 2L * picks.each() * picks.bars().length);
  }

  /** No pair with a value above this can be one of a column's picks. */
  double bar(int column) {
    return uppers.bars()[column];
  }

  /** Puts off a pair whose cost less the row's potential is between two bounds. */
  void add(int row, int column, double rowPotential, double lower, double upper) {
    uppers.offer(column, row, 0, upper);
    if (size == most) {
      dropOutdone();
      if (size > most * 0.75) {
        settle();
      }
    } else if (size == rows.length) {
      int length = Math.min(most, Math.max(1024, 2 * size));
      rows = Arrays.copyOf(rows, length);
      columns = Arrays.copyOf(columns, length);
      potentials = Arrays.copyOf(potentials, length);
      lowers = Arrays.copyOf(lowers, length);
    }
    put(size++, row, column, rowPotential, lower);
  }

  /** Hands over all pairs that are still in the running. */
  void settle() {
    dropOutdone();
    for (int k = 0; k < size; k++) {
      settler.settle(rows[k], columns[k], potentials[k]);
    }
    size = 0;
  }

  private void dropOutdone() {
    int left = 0;
    for (int k = 0; k < size; k++) {
      if (lowers[k] <= bar(columns[k])) {
        put(left++, rows[k], columns[k], potentials[k], lowers[k]);
      }
    }
    size = left;
  }

  private void put(int at, int row, int column, double rowPotential, double lower) {
    rows[at] = row;
    columns[at] = column;
    potentials[at] = rowPotential;
    lowers[at] = lower;
  }
}
