package io.temperedot.internal.cost;

import java.util.Arrays;

/** Builds compressed sparse rows, one entry after another. */
public final class SparseBuilder {
  private final int firstRow;
  private final int[] starts;
  private int[] columns;
  private double[] values;
  private int row;
  private int size;

  /** Starts a strip with room for {@code expected} entries; it grows as needed. */
  public SparseBuilder(int firstRow, int rows, int expected) {
    this.firstRow = firstRow;
    starts = new int[rows + 1];
    columns = new int[Math.max(16, expected)];
    values = new double[columns.length];
  }

  /** Adds an entry to the current row. Columns must ascend. */
  public void add(int column, double value) {
    if (size == values.length) {
      int capacity = Math.addExact(size, size / 2);
      columns = Arrays.copyOf(columns, capacity);
      values = Arrays.copyOf(values, capacity);
    }
    columns[size] = column;
    values[size++] = value;
  }

  /** Ends the current row. Call it once for every row, empty ones too. */
  public void endRow() {
    starts[++row] = size;
  }

  /** The finished strip. */
  public SparseCosts build() {
    return size == values.length
        ? new SparseCosts(firstRow, starts, columns, values)
        : new SparseCosts(
            firstRow, starts, Arrays.copyOf(columns, size), Arrays.copyOf(values, size));
  }
}
