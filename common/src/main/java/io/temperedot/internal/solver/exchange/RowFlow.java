package io.temperedot.internal.solver.exchange;

import java.util.Arrays;
import java.util.function.IntToLongFunction;

/**
 * What one row sends to which columns, in units of flow and in buffers that are used again for the
 * next row. An entry without mass is a pair that the row keeps in view.
 */
final class RowFlow {
  int length;
  int[] columns;
  double[] costs;
  long[] masses;

  RowFlow() {
    this(0);
  }

  /** With room for about so many entries. */
  RowFlow(int expected) {
    columns = new int[expected + expected / 4 + 8];
    costs = new double[columns.length];
    masses = new long[columns.length];
  }

  /** Adds to a column's mass, which may be 0 or negative, and makes its entry if there is none. */
  void add(int column, double cost, long mass) {
    int at = placeOf(column);
    if (at == length) {
      append(column, cost, mass);
    } else {
      masses[at] += mass;
    }
  }

  /** Adds the entry of a column that has none. */
  void append(int column, double cost, long mass) {
    if (length == columns.length) {
      columns = Arrays.copyOf(columns, 2 * length);
      costs = Arrays.copyOf(costs, 2 * length);
      masses = Arrays.copyOf(masses, 2 * length);
    }
    columns[length] = column;
    costs[length] = cost;
    masses[length++] = mass;
  }

  boolean has(int column) {
    return placeOf(column) < length;
  }

  long massAt(int column) {
    int at = placeOf(column);
    return at < length ? masses[at] : 0;
  }

  long sum() {
    long sum = 0;
    for (int k = 0; k < length; k++) {
      sum += masses[k];
    }
    return sum;
  }

  /** How many entries have mass. */
  int links() {
    int links = 0;
    for (int k = 0; k < length; k++) {
      links += masses[k] > 0 ? 1 : 0;
    }
    return links;
  }

  /**
   * Raises the sum to a minimum, on the entries with mass first. What the network could not place
   * is then a column's excess, and no row's.
   */
  void topUp(long least, IntToLongFunction limit) {
    long lacking = least - sum();
    for (int k = 0; k < 2 * length && lacking > 0; k++) {
      int at = k % length;
      long more =
          k < length && masses[at] == 0
              ? 0
              : Math.min(lacking, limit.applyAsLong(columns[at]) - masses[at]);
      masses[at] += more;
      lacking -= more;
    }
  }

  /** Drops the entries without mass. */
  void dropEmpty() {
    int end = length;
    length = 0;
    for (int k = 0; k < end; k++) {
      if (masses[k] > 0) {
        append(columns[k], costs[k], masses[k]);
      }
    }
  }

  private int placeOf(int column) {
    int at = 0;
    while (at < length && columns[at] != column) {
      at++;
    }
    return at;
  }
}
