package io.temperedot.internal.cost.stored;

import io.temperedot.internal.strip.Row;
import java.util.Arrays;

/** Builds compressed sparse rows, one entry after another. */
public final class SparseBuilder {
  private final int firstRow;
  private final int[] starts;
  private int[] columns;
  private double[] values;
  private final double[][] extras;
  private int row;
  private int size;
  private long[] order = {};

  /** Starts a strip with room for {@code expected} entries; it grows as needed. */
  public SparseBuilder(int firstRow, int rows, int expected) {
    this(firstRow, rows, expected, 0);
  }

  /** The same, for entries that have so many extras. */
  public SparseBuilder(int firstRow, int rows, int expected, int extraCount) {
    this.firstRow = firstRow;
    starts = new int[rows + 1];
    columns = new int[Math.max(16, expected)];
    values = new double[columns.length];
    extras = new double[extraCount][columns.length];
  }

  /** Adds an entry to the current row. Columns must ascend. */
  public void add(int column, double value) {
    if (size == values.length) {
      int capacity = Math.addExact(size, size / 2);
      columns = Arrays.copyOf(columns, capacity);
      values = Arrays.copyOf(values, capacity);
      Arrays.setAll(extras, k -> Arrays.copyOf(extras[k], capacity));
    }
    columns[size] = column;
    values[size++] = value;
  }

  /** Adds an entry, with the extras that stand at one place in some columns. */
  public void add(int column, double value, double[][] from, int place) {
    add(column, value);
    for (int k = 0; k < extras.length; k++) {
      extras[k][size - 1] = from[k][place];
    }
  }

  /** Ends the current row. Call it once for every row, empty ones too. */
  public void endRow() {
    starts[++row] = size;
  }

  /** Adds a whole row, whose columns may be in any order and may repeat, and ends it. */
  public void addRow(Row entries) {
    if (order.length < entries.length) {
      order = new long[entries.columns.length];
    }
    for (int k = 0; k < entries.length; k++) {
      order[k] = (long) entries.columns[k] << 32 | k;
    }
    Arrays.sort(order, 0, entries.length);
    for (int k = 0; k < entries.length; k++) {
      if (k == 0 || order[k] >> 32 != order[k - 1] >> 32) {
        add((int) (order[k] >> 32), entries.costs[(int) order[k]]);
      }
    }
    endRow();
  }

  /** The finished strip. */
  public SparseCosts build() {
    if (size == values.length) {
      return new SparseCosts(firstRow, starts, columns, values, extras);
    }
    double[][] cut =
        Arrays.stream(extras).map(extra -> Arrays.copyOf(extra, size)).toArray(double[][]::new);
    return new SparseCosts(
        firstRow, starts, Arrays.copyOf(columns, size), Arrays.copyOf(values, size), cut);
  }
}
