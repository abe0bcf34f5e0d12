package io.temperedot.internal.strip;

import io.temperedot.internal.kernel.Kernels;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Rows of a non-negative matrix that is multiplied many times: a seed, or a plan's derivative. Each
 * row is stored dense or compressed, whichever is smaller, as doubles or floats, and carries one
 * number of its own.
 */
public final class Matrix implements Strip {
  private static final long serialVersionUID = 1;

  private final int firstRow;
  private final double[] rowNumbers;
  private final int[] denseRows;
  private final double[][] dense;
  private final float[][] denseFloats;
  private final int[] starts;
  private final int[] columns;
  private final double[] values;
  private final float[] floats;

  private Matrix(Builder built) {
    int size = built.starts[built.row];
    firstRow = built.firstRow;
    rowNumbers = built.rowNumbers;
    denseRows = built.denseRows.build().toArray();
    dense = built.dense.toArray(new double[0][]);
    denseFloats = built.denseFloats.toArray(new float[0][]);
    starts = built.starts;
    columns = Arrays.copyOf(built.columns, size);
    values = Arrays.copyOf(built.values, built.single ? 0 : size);
    floats = new float[built.single ? size : 0];
    for (int at = 0; at < floats.length; at++) {
      floats[at] = (float) built.values[at];
    }
  }

  public int firstRow() {
    return firstRow;
  }

  public int rows() {
    return rowNumbers.length;
  }

  /** The number stored with the k-th row of this strip. */
  public double rowNumber(int k) {
    return rowNumbers[k];
  }

  @Override
  public long bytes() {
    long bytes = 12L * rows() + 4L * columns.length + 8L * values.length + 4L * floats.length;
    bytes += dense.length == 0 ? 0 : 8L * dense.length * dense[0].length;
    return bytes + (denseFloats.length == 0 ? 0 : 4L * denseFloats.length * denseFloats[0].length);
  }

  /** Adds factor(k, row · x) × row to the sums, for every row k that has entries. */
  public void sweep(double[] x, double[] sums, Kernels.RowFactor factor) {
    Kernels.RowFactor denseFactor = (k, product) -> factor.of(denseRows[k], product);
    Kernels.chosen().sweep(dense, x, sums, denseFactor);
    Kernels.chosen().sweep(denseFloats, x, sums, denseFactor);
    for (int k = 0; k < rowNumbers.length; k++) {
      int from = starts[k];
      int to = starts[k + 1];
      if (from < to) {
        double product = 0;
        for (int at = from; at < to; at++) {
          product += value(at) * x[columns[at]];
        }
        double scale = factor.of(k, product);
        for (int at = from; at < to; at++) {
          sums[columns[at]] += scale * value(at);
        }
      }
    }
  }

  /** Copies the non-zeros of the k-th row into a buffer, without costs. */
  public void read(int k, Row into) {
    int slot = starts[k] < starts[k + 1] ? -1 : Arrays.binarySearch(denseRows, k);
    if (slot < 0) {
      into.reset(starts[k + 1] - starts[k]);
      for (int at = starts[k]; at < starts[k + 1]; at++) {
        into.add(columns[at], 0, value(at));
      }
      return;
    }
    int width = dense.length > 0 ? dense[slot].length : denseFloats[slot].length;
    into.reset(width);
    for (int j = 0; j < width; j++) {
      double value = dense.length > 0 ? dense[slot][j] : denseFloats[slot][j];
      if (value > 0) {
        into.add(j, 0, value);
      }
    }
  }

  private double value(int at) {
    return floats.length == 0 ? values[at] : floats[at];
  }

  /** Takes the rows in order. */
  public static final class Builder {
    private static final int SHORTEST_DENSE_ROW = 32;

    private final int firstRow;
    private final int width;
    private final boolean single;
    private final double[] rowNumbers;
    private final int[] starts;
    private final IntStream.Builder denseRows = IntStream.builder();
    private final List<double[]> dense = new ArrayList<>();
    private final List<float[]> denseFloats = new ArrayList<>();
    private int[] columns = {};
    private double[] values = {};
    private int row;

    /** Starts a strip, to be stored as floats if {@code single}. */
    public Builder(int firstRow, int rows, int width, boolean single) {
      this.firstRow = firstRow;
      this.width = width;
      this.single = single;
      rowNumbers = new double[rows];
      starts = new int[rows + 1];
    }

    /** Appends a row. */
    public void add(int[] rowColumns, double[] rowValues, int length, double rowNumber) {
      int size = starts[row];
      if (length >= SHORTEST_DENSE_ROW && length > width / 2) {
        addDense(rowColumns, rowValues, length);
      } else {
        if (size + length > values.length) {
          int capacity = Math.toIntExact((size + (long) length) * 3 / 2 + starts.length);
          columns = Arrays.copyOf(columns, capacity);
          values = Arrays.copyOf(values, capacity);
        }
        System.arraycopy(rowColumns, 0, columns, size, length);
        System.arraycopy(rowValues, 0, values, size, length);
        size += length;
      }
      rowNumbers[row] = rowNumber;
      starts[++row] = size;
    }

    private void addDense(int[] rowColumns, double[] rowValues, int length) {
      denseRows.add(row);
      if (single) {
        float[] full = new float[width];
        for (int k = 0; k < length; k++) {
          full[rowColumns[k]] = (float) rowValues[k];
        }
        denseFloats.add(full);
      } else if (length == width) {
        dense.add(Arrays.copyOf(rowValues, width));
      } else {
        double[] full = new double[width];
        for (int k = 0; k < length; k++) {
          full[rowColumns[k]] = rowValues[k];
        }
        dense.add(full);
      }
    }

    public Matrix build() {
      return new Matrix(this);
    }
  }
}
