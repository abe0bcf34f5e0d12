package io.temperedot.internal.kernel;

import java.util.Arrays;

/** The kernels as plain loops. */
final class ScalarKernels implements Kernels {
  static final ScalarKernels INSTANCE = new ScalarKernels();

  @Override
  public String name() {
    return "scalar";
  }

  @Override
  public void sweep(double[][] rows, double[] x, double[] sums, RowFactor factor) {
    for (int k = 0; k < rows.length; k++) {
      accumulate(rows[k], k, x, sums, factor);
    }
  }

  @Override
  public void sweep(float[][] rows, double[] x, double[] sums, RowFactor factor) {
    double[] wide = new double[x.length];
    for (int k = 0; k < rows.length; k++) {
      for (int j = 0; j < wide.length; j++) {
        wide[j] = rows[k][j];
      }
      accumulate(wide, k, x, sums, factor);
    }
  }

  private static void accumulate(double[] row, int k, double[] x, double[] sums, RowFactor factor) {
    double product = 0;
    for (int j = 0; j < x.length; j++) {
      product += row[j] * x[j];
    }
    double scale = factor.of(k, product);
    for (int j = 0; j < x.length; j++) {
      sums[j] += scale * row[j];
    }
  }

  @Override
  public void exp(double[] values, int length) {
    for (int k = 0; k < length; k++) {
      values[k] = values[k] < -708 ? 0 : Math.exp(values[k]);
    }
  }

  @Override
  public void log(double[] values, int length) {
    for (int k = 0; k < length; k++) {
      values[k] = Math.log(values[k]);
    }
  }

  @Override
  public double max(double[] values, int length) {
    double max = Double.NEGATIVE_INFINITY;
    for (int k = 0; k < length; k++) {
      max = Math.max(max, values[k]);
    }
    return max;
  }

  @Override
  public double min(double[] values, int length) {
    double min = Double.POSITIVE_INFINITY;
    for (int k = 0; k < length; k++) {
      min = Math.min(min, values[k]);
    }
    return min;
  }

  @Override
  public int nextAtMost(double[] values, double[] offsets, double bar, int from, int to) {
    int k = from;
    while (k < to && !(values[k] - offsets[k] <= bar)) {
      k++;
    }
    return k;
  }

  @Override
  public void products(double[] group, double[] panel, double[][] out, int row, int column) {
    for (int i = 0; i < GROUP; i++) {
      for (int j = 0; j < PANEL; j++) {
        double sum = 0;
        for (int k = 0; k < group.length / GROUP; k++) {
          sum += group[k * GROUP + i] * panel[k * PANEL + j];
        }
        out[row + i][column + j] = sum;
      }
    }
  }

  @Override
  public void products(float[] group, float[] panel, float[][] out, int row, int column) {
    for (int i = 0; i < GROUP; i++) {
      float[] sums = out[row + i];
      Arrays.fill(sums, column, column + FLOAT_PANEL, 0);
      for (int k = 0; k < group.length / GROUP; k++) {
        for (int j = 0; j < FLOAT_PANEL; j++) {
          sums[column + j] += group[k * GROUP + i] * panel[k * FLOAT_PANEL + j];
        }
      }
    }
  }

  @Override
  public int nextAtMost(float[] values, float[] offsets, float bar, int from, int to) {
    int k = from;
    while (k < to && !(values[k] - offsets[k] <= bar)) {
      k++;
    }
    return k;
  }

  @Override
  public int nextWithin(
      float[] values, float[] offsets, float bar, float[] reaches, float reach, int from, int to) {
    for (int k = from; k < to; k++) {
      float radius = reach + reaches[k];
      if (values[k] - offsets[k] <= radius * Math.abs(radius) + bar) {
        return k;
      }
    }
    return to;
  }

  @Override
  public void distances(
      double[] group, double[] panel, boolean squared, double[][] out, int row, int column) {
    int dimensions = group.length / GROUP;
    for (int i = 0; i < GROUP; i++) {
      double[] sums = out[row + i];
      Arrays.fill(sums, column, column + PANEL, 0);
      for (int k = 0; k < dimensions; k++) {
        double coordinate = group[k * GROUP + i];
        for (int j = 0; j < PANEL; j++) {
          double difference = coordinate - panel[k * PANEL + j];
          sums[column + j] += squared ? difference * difference : Math.abs(difference);
        }
      }
    }
  }
}
