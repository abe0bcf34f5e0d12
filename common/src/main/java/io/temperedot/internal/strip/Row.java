package io.temperedot.internal.strip;

import io.temperedot.internal.kernel.Kernels;

/** Some entries of one row, in buffers that are used again for the next row. */
public final class Row {
  /** How many entries count. */
  public int length;

  /** Each entry's column. */
  public int[] columns = {};

  /** Each entry's cost. */
  public double[] costs = {};

  /** What was computed for each entry. It has room for the kernels' slack. */
  public double[] values = {};

  /** Empties the row, and makes room for so many entries. */
  public void reset(int capacity) {
    length = 0;
    if (columns.length < capacity || values.length == 0) {
      columns = new int[capacity + capacity / 2];
      costs = new double[columns.length];
      values = new double[columns.length + Kernels.SLACK];
    }
  }

  /** Appends an entry. */
  public void add(int column, double cost, double value) {
    columns[length] = column;
    costs[length] = cost;
    values[length++] = value;
  }

  /** Adds each value to its column's sum. */
  public void addTo(double[] sums) {
    for (int k = 0; k < length; k++) {
      sums[columns[k]] += values[k];
    }
  }

  /** The largest value, or −∞. */
  public double max() {
    return Kernels.chosen().max(values, length);
  }

  /** Drops the entries whose value is not above the floor. */
  public void keepAbove(double floor) {
    if (Kernels.chosen().min(values, length) > floor) {
      return;
    }
    int from = 0;
    while (from < length && values[from] > floor) {
      from++;
    }
    int end = length;
    length = from;
    for (int k = from; k < end; k++) {
      if (values[k] > floor) {
        add(columns[k], costs[k], values[k]);
      }
    }
  }
}
