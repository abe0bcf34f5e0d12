package io.temperedot.internal.cost.stored;

import java.util.stream.IntStream;

/** Walks the rows of a strip. Its arrays are lent until the next step, and must not be changed. */
public abstract class RowCursor {
  private final int end;
  private int row;
  private int length;
  private int[] columns = {};
  private double[] costs = {};

  protected RowCursor(CostStrip strip) {
    row = strip.firstRow() - 1;
    end = strip.firstRow() + strip.rows();
  }

  /** Steps to the next row, and tells whether there is one. */
  public final boolean next() {
    if (row + 1 >= end) {
      return false;
    }
    load(++row);
    return true;
  }

  /** The position of this row in the whole matrix. */
  public final int row() {
    return row;
  }

  /** How many entries of {@link #columns} and {@link #costs} count. */
  public final int length() {
    return length;
  }

  /** The columns of this row's entries, ascending. */
  public final int[] columns() {
    return columns;
  }

  /** The costs of this row's entries. */
  public final double[] costs() {
    return costs;
  }

  /** The k-th entry's number in one of an edge list's further columns. Other costs have none. */
  public double extra(int column, int k) {
    throw new IndexOutOfBoundsException(column);
  }

  /** Whether this row shows only some of its pairs, and those in no order. */
  public boolean isPartial() {
    return false;
  }

  /** Makes the given row current, by calling {@link #show}. */
  protected abstract void load(int row);

  protected final void show(int[] rowColumns, double[] rowCosts, int rowLength) {
    columns = rowColumns;
    costs = rowCosts;
    length = rowLength;
  }

  /** The columns of a full row. */
  protected static int[] allColumns(int count) {
    return IntStream.range(0, count).toArray();
  }
}
