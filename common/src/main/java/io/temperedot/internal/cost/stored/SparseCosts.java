package io.temperedot.internal.cost.stored;

import java.util.Arrays;
import java.util.List;

/**
 * Rows in compressed sparse row form.
 *
 * @param starts the k-th row's entries are those from {@code starts[k]} up to {@code starts[k + 1]}
 * @param columns strictly ascending within a row
 * @param values free of NaN and −∞
 * @param extras further columns of an edge list, each with a number for every value
 */
public record SparseCosts(
    int firstRow, int[] starts, int[] columns, double[] values, double[][] extras)
    implements CostStrip {
  /** Rows without extras. */
  public SparseCosts(int firstRow, int[] starts, int[] columns, double[] values) {
    this(firstRow, starts, columns, values, new double[0][]);
  }

  /** So many rows without any pair. */
  public static SparseCosts empty(int rows) {
    return new SparseCosts(0, new int[rows + 1], new int[0], new double[0]);
  }

  /** These rows, with the pairs that another strip has in them. The other covers them all. */
  public SparseCosts union(SparseCosts other) {
    int offset = firstRow - other.firstRow;
    int more = other.starts[offset + rows()] - other.starts[offset];
    SparseBuilder joined = new SparseBuilder(firstRow, rows(), values.length + more);
    for (int k = 0; k < rows(); k++) {
      int own = starts[k];
      int theirs = other.starts[offset + k];
      while (own < starts[k + 1] || theirs < other.starts[offset + k + 1]) {
        int a = own < starts[k + 1] ? columns[own] : Integer.MAX_VALUE;
        int b = theirs < other.starts[offset + k + 1] ? other.columns[theirs] : Integer.MAX_VALUE;
        joined.add(Math.min(a, b), a <= b ? values[own] : other.values[theirs]);
        own += a <= b ? 1 : 0;
        theirs += b <= a ? 1 : 0;
      }
      joined.endRow();
    }
    return joined.build();
  }

  /** The value of a pair that is here. */
  public double valueAt(int row, int column) {
    return values[
        Arrays.binarySearch(columns, starts[row - firstRow], starts[row - firstRow + 1], column)];
  }

  /** The rows at these places, counted from 0. */
  public SparseCosts select(int[] places) {
    SparseBuilder built = new SparseBuilder(0, places.length, 0, extras.length);
    for (int k : places) {
      copyRow(k, built);
    }
    return built.build();
  }

  /** The rows of some strips, end to end and counted from 0. */
  public static SparseCosts joined(List<SparseCosts> strips) {
    SparseBuilder built =
        new SparseBuilder(
            0,
            strips.stream().mapToInt(SparseCosts::rows).sum(),
            strips.stream().mapToInt(strip -> strip.values.length).sum(),
            strips.stream().mapToInt(strip -> strip.extras.length).max().orElse(0));
    for (SparseCosts strip : strips) {
      for (int k = 0; k < strip.rows(); k++) {
        strip.copyRow(k, built);
      }
    }
    return built.build();
  }

  private void copyRow(int k, SparseBuilder built) {
    for (int at = starts[k]; at < starts[k + 1]; at++) {
      built.add(columns[at], values[at], extras, at);
    }
    built.endRow();
  }

  @Override
  public int rows() {
    return starts.length - 1;
  }

  @Override
  public long bytes() {
    return 4L * starts.length + (12L + 8L * extras.length) * values.length;
  }

  @Override
  public RowCursor cursor() {
    return new RowCursor(this) {
      private int[] rowColumns = new int[64];
      private double[] rowCosts = new double[64];

      @Override
      protected void load(int row) {
        int from = starts[row - firstRow];
        int length = starts[row - firstRow + 1] - from;
        if (length > rowCosts.length) {
          rowColumns = new int[2 * length];
          rowCosts = new double[2 * length];
        }
        System.arraycopy(columns, from, rowColumns, 0, length);
        System.arraycopy(values, from, rowCosts, 0, length);
        show(rowColumns, rowCosts, length);
      }

      @Override
      public double extra(int column, int k) {
        return extras[column][starts[row() - firstRow] + k];
      }
    };
  }
}
