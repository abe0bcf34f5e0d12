package io.temperedot.internal.kernel;

import static io.temperedot.internal.kernel.VectorKernels.DOUBLES;
import static io.temperedot.internal.kernel.VectorKernels.LANES;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorSpecies;

/**
 * The fused sweep. While two rows stream in from memory for their products, the two before them,
 * still in cache, are added to the sums. So the memory bus never idles, and each load of the vector
 * and the sums serves two rows.
 */
final class VectorSweep {
  private static final VectorSpecies<Float> FLOATS =
      VectorSpecies.of(float.class, VectorShape.forBitSize(LANES * Float.SIZE));

  /** One step of the pipeline, on rows of doubles or floats. */
  interface Step<R> {
    void run(R first, R second, R doneFirst, R doneSecond, VectorSweep sweep);
  }

  private final double[] x;
  private final double[] sums;
  private final double[] lanes = new double[2 * LANES];
  private double firstFactor;
  private double secondFactor;

  private VectorSweep(double[] x, double[] sums) {
    this.x = x;
    this.sums = sums;
  }

  static <R> void sweep(
      R[] rows, double[] x, double[] sums, Kernels.RowFactor factor, Step<R> step) {
    VectorSweep sweep = new VectorSweep(x, sums);
    int last = rows.length - 1;
    // Steps at either end have fewer than four rows. They repeat one, with a factor of 0.
    for (int k = 0; last >= 0 && k <= last + 2; k += 2) {
      step.run(
          rows[Math.min(k, last)],
          rows[Math.min(k + 1, last)],
          rows[Math.max(k - 2, 0)],
          rows[Math.max(Math.min(k - 1, last), 0)],
          sweep);
      sweep.firstFactor = k <= last ? factor.of(k, sweep.total(0)) : 0;
      sweep.secondFactor = k < last ? factor.of(k + 1, sweep.total(LANES)) : 0;
    }
  }

  /** By hand, since reduceLanes may add in any order. */
  private double total(int from) {
    double total = 0;
    for (int lane = 0; lane < LANES; lane++) {
      total += lanes[from + lane];
    }
    return total;
  }

  static void doubles(double[] a, double[] b, double[] c, double[] d, VectorSweep sweep) {
    double[] x = sweep.x;
    double[] sums = sweep.sums;
    DoubleVector cFactor = DoubleVector.broadcast(DOUBLES, sweep.firstFactor);
    DoubleVector dFactor = DoubleVector.broadcast(DOUBLES, sweep.secondFactor);
    DoubleVector aTotal = DoubleVector.zero(DOUBLES);
    DoubleVector bTotal = aTotal;
    int bound = DOUBLES.loopBound(x.length);
    for (int j = 0; j < bound; j += LANES) {
      DoubleVector xs = load(x, j);
      aTotal = load(a, j).fma(xs, aTotal);
      bTotal = load(b, j).fma(xs, bTotal);
      load(d, j).fma(dFactor, load(c, j).fma(cFactor, load(sums, j))).intoArray(sums, j);
    }
    aTotal.intoArray(sweep.lanes, 0);
    bTotal.intoArray(sweep.lanes, LANES);
    for (int j = bound; j < x.length; j++) {
      sweep.tail(j, a[j], b[j], c[j], d[j]);
    }
  }

  static void floats(float[] a, float[] b, float[] c, float[] d, VectorSweep sweep) {
    double[] x = sweep.x;
    double[] sums = sweep.sums;
    DoubleVector cFactor = DoubleVector.broadcast(DOUBLES, sweep.firstFactor);
    DoubleVector dFactor = DoubleVector.broadcast(DOUBLES, sweep.secondFactor);
    DoubleVector aTotal = DoubleVector.zero(DOUBLES);
    DoubleVector bTotal = aTotal;
    int bound = DOUBLES.loopBound(x.length);
    for (int j = 0; j < bound; j += LANES) {
      DoubleVector xs = load(x, j);
      aTotal = widen(a, j).fma(xs, aTotal);
      bTotal = widen(b, j).fma(xs, bTotal);
      widen(d, j).fma(dFactor, widen(c, j).fma(cFactor, load(sums, j))).intoArray(sums, j);
    }
    aTotal.intoArray(sweep.lanes, 0);
    bTotal.intoArray(sweep.lanes, LANES);
    for (int j = bound; j < x.length; j++) {
      sweep.tail(j, a[j], b[j], c[j], d[j]);
    }
  }

  private void tail(int j, double a, double b, double c, double d) {
    lanes[0] += a * x[j];
    lanes[LANES] += b * x[j];
    sums[j] += firstFactor * c + secondFactor * d;
  }

  private static DoubleVector load(double[] values, int at) {
    return DoubleVector.fromArray(DOUBLES, values, at);
  }

  private static DoubleVector widen(float[] values, int at) {
    return (DoubleVector)
        FloatVector.fromArray(FLOATS, values, at).convertShape(VectorOperators.F2D, DOUBLES, 0);
  }
}
