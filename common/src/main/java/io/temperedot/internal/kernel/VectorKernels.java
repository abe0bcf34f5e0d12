package io.temperedot.internal.kernel;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/**
 * The kernels on the Vector API. Exponential and logarithm are good to 4 ulps. The API has its own,
 * but they round differently before and after the JIT compiles them, so a retried task would give
 * other bits.
 */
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

  private static final VectorSpecies<Float> FLOATS =
      VectorSpecies.of(float.class, DOUBLES.vectorShape());
  private static final int FLOAT_LANES = FLOATS.length();

  /** Adding 1.5 × 2⁵² rounds to an integer and leaves it in the low bits. */
  private static final double ROUNDER = 0x1.8p52;

  /** log 2 in two parts. The first is short, so its multiples are exact. */
  private static final double LOG2_HIGH = 0x1.62e42feep-1;

  private static final double LOG2_LOW = 0x1.a39ef35793c76p-33;
  private static final long ROOT_HALF = Double.doubleToLongBits(Math.sqrt(0.5));
  private static final long BIAS = 1023L << 52;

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

  /** x = k log 2 + r with |r| ≤ ½ log 2; Taylor's series for r; k goes into the exponent. */
  @Override
  public void exp(double[] values, int length) {
    for (int at = 0; at < length; at += LANES) {
      DoubleVector x = DoubleVector.fromArray(DOUBLES, values, at);
      DoubleVector rounded = x.fma(all(0x1.71547652b82fep0), all(ROUNDER));
      DoubleVector k = rounded.sub(all(ROUNDER));
      DoubleVector r = k.fma(all(-LOG2_LOW), k.fma(all(-LOG2_HIGH), x));
      DoubleVector sum = r.fma(all(1.0 / 479001600), all(1.0 / 39916800));
      sum = sum.fma(r, all(1.0 / 3628800)).fma(r, all(1.0 / 362880)).fma(r, all(1.0 / 40320));
      sum = sum.fma(r, all(1.0 / 5040)).fma(r, all(1.0 / 720)).fma(r, all(1.0 / 120));
      sum = sum.fma(r, all(1.0 / 24)).fma(r, all(1.0 / 6)).fma(r, all(0.5));
      sum = sum.fma(r, all(1)).fma(r, all(1));
      LongVector power = rounded.reinterpretAsLongs().lanewise(VectorOperators.LSHL, 52).add(BIAS);
      sum.mul(power.reinterpretAsDoubles()).blend(all(0), x.lt(all(-708))).intoArray(values, at);
    }
  }

  /**
   * x = 2^k y with y between √½ and √2; log y = 2 artanh(z) with z = (y−1)/(y+1), by its series.
   */
  @Override
  public void log(double[] values, int length) {
    for (int at = 0; at < length; at += LANES) {
      LongVector bits = DoubleVector.fromArray(DOUBLES, values, at).reinterpretAsLongs();
      LongVector shifted = bits.add(BIAS - ROOT_HALF);
      DoubleVector y = shifted.and((1L << 52) - 1).add(ROOT_HALF).reinterpretAsDoubles();
      DoubleVector k =
          shifted
              .lanewise(VectorOperators.LSHR, 52)
              .add(Double.doubleToRawLongBits(ROUNDER))
              .reinterpretAsDoubles()
              .sub(all(ROUNDER + 1023));
      DoubleVector z = y.sub(all(1)).div(y.add(all(1)));
      DoubleVector w = z.mul(z);
      DoubleVector sum = w.fma(all(2.0 / 19), all(2.0 / 17)).fma(w, all(2.0 / 15));
      sum = sum.fma(w, all(2.0 / 13)).fma(w, all(2.0 / 11)).fma(w, all(2.0 / 9));
      sum = sum.fma(w, all(2.0 / 7)).fma(w, all(2.0 / 5)).fma(w, all(2.0 / 3)).fma(w, all(2));
      k.fma(all(LOG2_HIGH), sum.fma(z, k.mul(all(LOG2_LOW)))).intoArray(values, at);
    }
  }

  /** The largest of sign × value. Java's max takes several instructions, so two chains overlap. */
  private static double signedMax(double[] values, int length, double sign) {
    DoubleVector best = all(Double.NEGATIVE_INFINITY);
    int bound = length - length % (4 * LANES);
    for (int at = 0; at < bound; at += 4 * LANES) {
      // A maximum takes several instructions on x86, so only one in four waits for the last.
      DoubleVector a = DoubleVector.fromArray(DOUBLES, values, at).mul(all(sign));
      DoubleVector b = DoubleVector.fromArray(DOUBLES, values, at + LANES).mul(all(sign));
      DoubleVector c = DoubleVector.fromArray(DOUBLES, values, at + 2 * LANES).mul(all(sign));
      DoubleVector d = DoubleVector.fromArray(DOUBLES, values, at + 3 * LANES).mul(all(sign));
      best = best.max(a.max(b).max(c.max(d)));
    }
    double max = best.reduceLanes(VectorOperators.MAX);
    for (int at = bound; at < length; at++) {
      max = Math.max(max, sign * values[at]);
    }
    return max;
  }

  private static DoubleVector all(double value) {
    return DoubleVector.broadcast(DOUBLES, value);
  }

  @Override
  public double max(double[] values, int length) {
    return signedMax(values, length, 1);
  }

  @Override
  public double min(double[] values, int length) {
    return -signedMax(values, length, -1);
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
    return ScalarKernels.INSTANCE.nextAtMost(values, offsets, bar, k, to);
  }

  @Override
  public int nextAtMost(float[] values, float[] offsets, float bar, int from, int to) {
    int k = from;
    // Most stretches have nothing, and one branch for two vectors is enough to pass them.
    while (k + 2 * FLOAT_LANES <= to
        && !difference(values, offsets, k)
            .compare(VectorOperators.LE, bar)
            .or(difference(values, offsets, k + FLOAT_LANES).compare(VectorOperators.LE, bar))
            .anyTrue()) {
      k += 2 * FLOAT_LANES;
    }
    return ScalarKernels.INSTANCE.nextAtMost(values, offsets, bar, k, to);
  }

  @Override
  public int nextWithin(
      float[] values, float[] offsets, float bar, float[] reaches, float reach, int from, int to) {
    int k = from;
    while (k + 2 * FLOAT_LANES <= to
        && !difference(values, offsets, k)
            .compare(VectorOperators.LE, signedSquare(reaches, reach, k).add(bar))
            .or(
                difference(values, offsets, k + FLOAT_LANES)
                    .compare(
                        VectorOperators.LE, signedSquare(reaches, reach, k + FLOAT_LANES).add(bar)))
            .anyTrue()) {
      k += 2 * FLOAT_LANES;
    }
    return ScalarKernels.INSTANCE.nextWithin(values, offsets, bar, reaches, reach, k, to);
  }

  private static FloatVector signedSquare(float[] reaches, float reach, int at) {
    FloatVector radius = FloatVector.fromArray(FLOATS, reaches, at).add(reach);
    return radius.mul(radius.abs());
  }

  private static FloatVector difference(float[] values, float[] offsets, int at) {
    return FloatVector.fromArray(FLOATS, values, at)
        .sub(FloatVector.fromArray(FLOATS, offsets, at));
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
    for (int offset = 0; offset < FLOAT_PANEL; offset += 2 * FLOAT_LANES) {
      products(group, panel, offset, out, row, column + offset);
    }
  }

  private static void products(
      float[] group, float[] panel, int offset, float[][] out, int row, int column) {
    FloatVector a0 = FloatVector.zero(FLOATS);
    FloatVector a1 = a0;
    FloatVector b0 = a0;
    FloatVector b1 = a0;
    FloatVector c0 = a0;
    FloatVector c1 = a0;
    FloatVector d0 = a0;
    FloatVector d1 = a0;
    int dimensions = group.length / GROUP;
    for (int k = 0; k < dimensions; k++) {
      FloatVector y0 = FloatVector.fromArray(FLOATS, panel, k * FLOAT_PANEL + offset);
      FloatVector y1 = FloatVector.fromArray(FLOATS, panel, k * FLOAT_PANEL + offset + FLOAT_LANES);
      FloatVector x = FloatVector.broadcast(FLOATS, group[k * GROUP]);
      a0 = y0.fma(x, a0);
      a1 = y1.fma(x, a1);
      x = FloatVector.broadcast(FLOATS, group[k * GROUP + 1]);
      b0 = y0.fma(x, b0);
      b1 = y1.fma(x, b1);
      x = FloatVector.broadcast(FLOATS, group[k * GROUP + 2]);
      c0 = y0.fma(x, c0);
      c1 = y1.fma(x, c1);
      x = FloatVector.broadcast(FLOATS, group[k * GROUP + 3]);
      d0 = y0.fma(x, d0);
      d1 = y1.fma(x, d1);
    }
    a0.intoArray(out[row], column);
    a1.intoArray(out[row], column + FLOAT_LANES);
    b0.intoArray(out[row + 1], column);
    b1.intoArray(out[row + 1], column + FLOAT_LANES);
    c0.intoArray(out[row + 2], column);
    c1.intoArray(out[row + 2], column + FLOAT_LANES);
    d0.intoArray(out[row + 3], column);
    d1.intoArray(out[row + 3], column + FLOAT_LANES);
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
