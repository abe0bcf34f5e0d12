package io.temperedot.internal.kernel;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/** The kernels on the Vector API. */
final class VectorKernels implements Kernels {
  /**
   * At most 512 bits, which is what {@link #SLACK} and {@link #PANEL} allow for. All kernels use
   * this one width: with two, the JIT stops compiling the API's calls to instructions.
   */
  static final VectorSpecies<Double> DOUBLES =
      DoubleVector.SPECIES_PREFERRED.length() > 8
          ? DoubleVector.SPECIES_512
          : DoubleVector.SPECIES_PREFERRED;

  static final int LANES = DOUBLES.length();

  /** An x86 without AVX2 may lack fused multiply-add, which Java then emulates very slowly. */
  static boolean suitProcessor() {
    return LANES >= ("aarch64".equals(System.getProperty("os.arch")) ? 2 : 4);
  }

  @Override
  public String name() {
    return "vector";
  }

  @Override
  public void sweep(double[][] rows, double[] x, double[] sums, RowFactor factor) {
    VectorSweep.sweep(rows, x, sums, factor, VectorSweep::products, VectorSweep::accumulate);
  }

  @Override
  public void sweep(float[][] rows, double[] x, double[] sums, RowFactor factor) {
    VectorSweep.sweep(rows, x, sums, factor, VectorSweep::products, VectorSweep::accumulate);
  }

  @Override
  public void exp(double[] values, int length) {
    VectorMath.exp(values, length);
  }

  @Override
  public void log(double[] values, int length) {
    VectorMath.log(values, length);
  }

  @Override
  public double max(double[] values, int length) {
    return VectorMath.signedMax(values, length, 1);
  }

  @Override
  public double min(double[] values, int length) {
    return -VectorMath.signedMax(values, length, -1);
  }

  @Override
  public int nextAtMost(double[] values, double[] offsets, double bar, int from, int to) {
    int k = from;
    while (k + LANES <= to
        && !DoubleVector.fromArray(DOUBLES, values, k)
            .sub(DoubleVector.fromArray(DOUBLES, offsets, k))
            .compare(VectorOperators.LE, bar)
            .anyTrue()) {
      k += LANES;
    }
    return ScalarKernels.scan(values, offsets, bar, k, to);
  }

  @Override
  public void distances(
      double[] group, double[] panel, boolean squared, double[][] out, int row, int column) {
    for (int offset = 0; offset < PANEL; offset += 2 * LANES) {
      if (squared) {
        squares(group, panel, offset, out, row, column + offset);
      } else {
        absolutes(group, panel, offset, out, row, column + offset);
      }
    }
  }

  @Override
  public void products(double[] group, double[] panel, double[][] out, int row, int column) {
    for (int offset = 0; offset < PANEL; offset += LANES) {
      products(group, panel, offset, out, row, column + offset);
    }
  }

  @Override
  public void products(float[] group, float[] panel, float[][] out, int row, int column) {
    VectorScreen.products(group, panel, out, row, column);
  }

  @Override
  public int nextAtMost(float[] values, float[] offsets, float bar, int from, int to) {
    return VectorScreen.nextAtMost(values, offsets, bar, from, to);
  }

  private static void products(
      double[] group, double[] panel, int offset, double[][] out, int row, int column) {
    DoubleVector a = DoubleVector.zero(DOUBLES);
    DoubleVector b = a;
    DoubleVector c = a;
    DoubleVector d = a;
    for (int k = 0; k < group.length / GROUP; k++) {
      DoubleVector y = DoubleVector.fromArray(DOUBLES, panel, k * PANEL + offset);
      a = y.fma(DoubleVector.broadcast(DOUBLES, group[k * GROUP]), a);
      b = y.fma(DoubleVector.broadcast(DOUBLES, group[k * GROUP + 1]), b);
      c = y.fma(DoubleVector.broadcast(DOUBLES, group[k * GROUP + 2]), c);
      d = y.fma(DoubleVector.broadcast(DOUBLES, group[k * GROUP + 3]), d);
    }
    a.intoArray(out[row], column);
    b.intoArray(out[row + 1], column);
    c.intoArray(out[row + 2], column);
    d.intoArray(out[row + 3], column);
  }

  /** Eight accumulators cover the latency of two multiply-add units and fit AVX2's registers. */
  private static void squares(
      double[] group, double[] panel, int offset, double[][] out, int row, int column) {
    DoubleVector a0 = DoubleVector.zero(DOUBLES);
    DoubleVector a1 = a0;
    DoubleVector b0 = a0;
    DoubleVector b1 = a0;
    DoubleVector c0 = a0;
    DoubleVector c1 = a0;
    DoubleVector d0 = a0;
    DoubleVector d1 = a0;
    int dimensions = group.length / GROUP;
    for (int k = 0; k < dimensions; k++) {
      DoubleVector y0 = DoubleVector.fromArray(DOUBLES, panel, k * PANEL + offset);
      DoubleVector y1 = DoubleVector.fromArray(DOUBLES, panel, k * PANEL + offset + LANES);
      DoubleVector x = DoubleVector.broadcast(DOUBLES, group[k * GROUP]);
      a0 = addSquare(y0.sub(x), a0);
      a1 = addSquare(y1.sub(x), a1);
      x = DoubleVector.broadcast(DOUBLES, group[k * GROUP + 1]);
      b0 = addSquare(y0.sub(x), b0);
      b1 = addSquare(y1.sub(x), b1);
      x = DoubleVector.broadcast(DOUBLES, group[k * GROUP + 2]);
      c0 = addSquare(y0.sub(x), c0);
      c1 = addSquare(y1.sub(x), c1);
      x = DoubleVector.broadcast(DOUBLES, group[k * GROUP + 3]);
      d0 = addSquare(y0.sub(x), d0);
      d1 = addSquare(y1.sub(x), d1);
    }
    a0.intoArray(out[row], column);
    a1.intoArray(out[row], column + LANES);
    b0.intoArray(out[row + 1], column);
    b1.intoArray(out[row + 1], column + LANES);
    c0.intoArray(out[row + 2], column);
    c1.intoArray(out[row + 2], column + LANES);
    d0.intoArray(out[row + 3], column);
    d1.intoArray(out[row + 3], column + LANES);
  }

  private static DoubleVector addSquare(DoubleVector difference, DoubleVector sum) {
    return difference.fma(difference, sum);
  }

  private static void absolutes(
      double[] group, double[] panel, int offset, double[][] out, int row, int column) {
    int dimensions = group.length / GROUP;
    for (int i = 0; i < GROUP; i++) {
      DoubleVector low = DoubleVector.zero(DOUBLES);
      DoubleVector high = low;
      for (int k = 0; k < dimensions; k++) {
        DoubleVector x = DoubleVector.broadcast(DOUBLES, group[k * GROUP + i]);
        int at = k * PANEL + offset;
        low = low.add(DoubleVector.fromArray(DOUBLES, panel, at).sub(x).abs());
        high = high.add(DoubleVector.fromArray(DOUBLES, panel, at + LANES).sub(x).abs());
      }
      low.intoArray(out[row + i], column);
      high.intoArray(out[row + i], column + LANES);
    }
  }
}
