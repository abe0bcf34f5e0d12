package io.temperedot.internal.kernel;

import java.util.Optional;

/**
 * The loops that a run spends its time in. Each gives the same bits at every call, whether
 * interpreted or compiled, so that a retried task repeats its result.
 */
public interface Kernels {
  /** {@link #exp} and {@link #log} may touch this many entries past the length given. */
  int SLACK = 8;

  /** How many points one panel of {@link #distances} holds. */
  int PANEL = 16;

  /** How many points one panel of floats holds. */
  int FLOAT_PANEL = 32;

  /** How many rows {@link #distances} takes at a time. */
  int GROUP = 4;

  /** Turns a row's product with the vector into the factor with which the row is accumulated. */
  interface RowFactor {
    double of(int row, double product);
  }

  /** The kernels of this JVM. */
  static Kernels chosen() {
    return KernelChoice.INSTANCE.kernels();
  }

  /** The plain loops, which are as fast on a few values, and need no time to be compiled. */
  static Kernels scalar() {
    return ScalarKernels.INSTANCE;
  }

  /** The vector kernels' exp and log pay only on more values than a sparse plan's row has. */
  static Kernels forLength(int length) {
    return length < 64 ? scalar() : chosen();
  }

  /** Why the scalar kernels run although nobody asked for them, with the remedy. */
  static Optional<String> fallbackReason() {
    return KernelChoice.INSTANCE.fallbackReason();
  }

  /** "vector" or "scalar". */
  String name();

  /** For each row k in order, adds factor(k, row · x) × row to the sums. Reads each row once. */
  void sweep(double[][] rows, double[] x, double[] sums, RowFactor factor);

  /** The same on rows stored as floats. The arithmetic is in doubles. */
  void sweep(float[][] rows, double[] x, double[] sums, RowFactor factor);

  /** Exponentials in place, of arguments up to 709. Below −708 the result is 0. */
  void exp(double[] values, int length);

  /** Logarithms in place, of positive normal numbers. */
  void log(double[] values, int length);

  /** The largest of the first so many values: −∞ of none, and NaN if any is. */
  double max(double[] values, int length);

  /** The smallest, likewise. */
  double min(double[] values, int length);

  /** The first k from {@code from} on with values[k] − offsets[k] ≤ bar; {@code to} if none. */
  int nextAtMost(double[] values, double[] offsets, double bar, int from, int to);

  /**
   * Sums squared or absolute coordinate differences between a group of points and a panel of
   * points. Differences, unlike expanded products, keep the digits of near pairs.
   *
   * @param group coordinate k of point i at {@code k * GROUP + i}
   * @param panel coordinate k of point j at {@code k * PANEL + j}
   * @param out receives pair (i, j) at {@code out[row + i][column + j]}
   */
  void distances(
      double[] group, double[] panel, boolean squared, double[][] out, int row, int column);

  /** Inner products, in the same layout. */
  void products(double[] group, double[] panel, double[][] out, int row, int column);

  /** Inner products in floats, with a panel of {@link #FLOAT_PANEL} points. */
  void products(float[] group, float[] panel, float[][] out, int row, int column);

  /** As the one for doubles. */
  int nextAtMost(float[] values, float[] offsets, float bar, int from, int to);

  /** The first k with values[k] − offsets[k] ≤ bar + r |r|, where r is reach + reaches[k]. */
  int nextWithin(
      float[] values, float[] offsets, float bar, float[] reaches, float reach, int from, int to);
}
