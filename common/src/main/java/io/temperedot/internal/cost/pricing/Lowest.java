package io.temperedot.internal.cost.pricing;

import io.temperedot.internal.strip.Row;

/**
 * Keeps the entries with the lowest values among those offered. Ties go to the lower position,
 * unless they are {@link #shuffleTies shuffled}.
 */
public final class Lowest {
  private int capacity;
  private int size;
  private double[] values = {};
  private double[] costs = {};
  private int[] positions = {};
  private double bar;
  private int shuffle = 1;
  private boolean anyWillDo;

  /** One that takes nothing more once it is full, which spares a search the rest of many ties. */
  public static Lowest ofAnyUnderTheBar() {
    Lowest any = new Lowest();
    any.anyWillDo = true;
    return any;
  }

  /** An odd multiplier for positions, which orders them as if at random for this seed. */
  public static int shuffler(int seed) {
    long mixed = (seed + 1) * 0x9E3779B97F4A7C15L;
    return (int) ((mixed ^ mixed >>> 29) * 0xBF58476D1CE4E5B9L >>> 32) | 1;
  }

  /** Breaks ties in an order of this seed's own, so that equal rows do not all pick the same. */
  public void shuffleTies(int seed) {
    shuffle = shuffler(seed);
  }

  /** Replaces a row's entries by these, and leaves room for so many more. */
  public void copyTo(Row row, int room) {
    row.reset(size + room);
    for (int k = 0; k < size; k++) {
      row.add(positions[k], costs[k], values[k]);
    }
  }

  /** Forgets all entries, and keeps so many from now on. */
  public void reset(int count) {
    reset(count, Double.MAX_VALUE);
  }

  /** The same, keeping only values up to a limit. */
  public void reset(int count, double limit) {
    capacity = count;
    size = 0;
    bar = Math.min(limit, Double.MAX_VALUE);
    if (values.length < count) {
      values = new double[count];
      costs = new double[count];
      positions = new int[count];
    }
  }

  /** No entry with a value above this can get in. It is finite, so +∞ never does. */
  public double bar() {
    return bar;
  }

  /** Whether some entry may have been turned away. */
  public boolean full() {
    return size == capacity;
  }

  int capacity() {
    return capacity;
  }

  public int size() {
    return size;
  }

  /** The value of the k-th entry kept, in no order. */
  public double value(int k) {
    return values[k];
  }

  public double cost(int k) {
    return costs[k];
  }

  public int position(int k) {
    return positions[k];
  }

  /** The lowest value, or +∞. */
  public double least() {
    double least = Double.POSITIVE_INFINITY;
    for (int k = 0; k < size; k++) {
      least = values[k] < least ? values[k] : least;
    }
    return least;
  }

  /** Offers an entry whose value is at most {@link #bar}. The entries form a max-heap. */
  public void offer(double value, int position, double cost) {
    int at;
    if (size < capacity) {
      at = size++;
      while (at > 0 && !above((at - 1) / 2, value, position)) {
        move((at - 1) / 2, at);
        at = (at - 1) / 2;
      }
    } else if (above(0, value, position)) {
      at = 0;
      for (int child = 1; child < size; child = 2 * at + 1) {
        if (child + 1 < size && above(child + 1, values[child], positions[child])) {
          child++;
        }
        if (!above(child, value, position)) {
          break;
        }
        move(child, at);
        at = child;
      }
    } else {
      return;
    }
    values[at] = value;
    positions[at] = position;
    costs[at] = cost;
    if (size == capacity) {
      bar = anyWillDo ? -Double.MAX_VALUE / 2 : values[0];
    }
  }

  private boolean above(int k, double value, int position) {
    return values[k] > value || (values[k] == value && positions[k] * shuffle > position * shuffle);
  }

  private void move(int from, int to) {
    values[to] = values[from];
    positions[to] = positions[from];
    costs[to] = costs[from];
  }
}
