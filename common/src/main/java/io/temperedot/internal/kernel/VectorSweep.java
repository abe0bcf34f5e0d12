package io.temperedot.internal.kernel;

import static io.temperedot.internal.kernel.VectorKernels.DOUBLES;
import static io.temperedot.internal.kernel.VectorKernels.LANES;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.Arrays;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorSpecies;

/**
 * The fused sweep. Four rows stream in from memory for their products, and are added to the sums
 * while still in cache, from the end that was read last. Four streams keep the memory busy, and
 * share each load of the vector and the sums. The loops stand twice, for doubles and for floats,
 * since the JIT needs constant types.
 */
final class VectorSweep {
  private static final int ROWS = 4;

  private static final VectorSpecies<Float> FLOATS =
      VectorSpecies.of(float.class, VectorShape.forBitSize(LANES * Float.SIZE));

  /** Reads four rows and one array, and adds to or fills another. */
  interface Loop<R> {
    void run(R[] rows, double[] in, double[] out);
  }

  /**
   * Calls a loop. It is not final, so that the JIT cannot see through it and compiles each loop by
   * itself. Inlined together they exceed its limit, and then their vectors become objects.
   */
  private static MethodHandle apart = loopHandle();

  private VectorSweep() {}

  private static MethodHandle loopHandle() {
    MethodType type =
        MethodType.methodType(void.class, Object[].class, double[].class, double[].class);
    try {
      return MethodHandles.lookup().findVirtual(Loop.class, "run", type);
    } catch (ReflectiveOperationException missing) {
      throw new IllegalStateException(missing);
    }
  }

  private static <R> void run(Loop<R> loop, R[] rows, double[] in, double[] out) {
    try {
      apart.invokeExact(loop, rows, in, out);
    } catch (RuntimeException | Error unchecked) {
      throw unchecked;
    } catch (Throwable impossible) {
      throw new IllegalStateException(impossible);
    }
  }

  static <R> void sweep(
      R[] rows,
      double[] x,
      double[] sums,
      Kernels.RowFactor factor,
      Loop<R> products,
      Loop<R> accumulate) {
    R[] group = Arrays.copyOf(rows, ROWS);
    double[] lanes = new double[ROWS * LANES];
    double[] factors = new double[ROWS];
    for (int first = 0; first < rows.length; first += ROWS) {
      // A short last group repeats a row, with a factor of 0.
      for (int k = 0; k < ROWS; k++) {
        group[k] = rows[Math.min(first + k, rows.length - 1)];
      }
      run(products, group, x, lanes);
      for (int k = 0; k < ROWS; k++) {
        // By hand, since reduceLanes may add in any order.
        double product = 0;
        for (int lane = 0; lane < LANES; lane++) {
          product += lanes[k * LANES + lane];
        }
        factors[k] = first + k < rows.length ? factor.of(first + k, product) : 0;
      }
      run(accumulate, group, factors, sums);
    }
  }

  static void products(double[][] rows, double[] x, double[] lanes) {
    double[] a = rows[0];
    double[] b = rows[1];
    double[] c = rows[2];
    double[] d = rows[3];
    DoubleVector aTotal = DoubleVector.zero(DOUBLES);
    DoubleVector bTotal = aTotal;
    DoubleVector cTotal = aTotal;
    DoubleVector dTotal = aTotal;
    int bound = DOUBLES.loopBound(x.length);
    for (int j = 0; j < bound; j += LANES) {
      DoubleVector xs = DoubleVector.fromArray(DOUBLES, x, j);
      aTotal = load(a, j).fma(xs, aTotal);
      bTotal = load(b, j).fma(xs, bTotal);
      cTotal = load(c, j).fma(xs, cTotal);
      dTotal = load(d, j).fma(xs, dTotal);
    }
    aTotal.intoArray(lanes, 0);
    bTotal.intoArray(lanes, LANES);
    cTotal.intoArray(lanes, 2 * LANES);
    dTotal.intoArray(lanes, 3 * LANES);
    for (int k = 0; k < ROWS; k++) {
      for (int j = bound; j < x.length; j++) {
        lanes[k * LANES] += rows[k][j] * x[j];
      }
    }
  }

  static void accumulate(double[][] rows, double[] factors, double[] sums) {
    double[] a = rows[0];
    double[] b = rows[1];
    double[] c = rows[2];
    double[] d = rows[3];
    DoubleVector aFactor = DoubleVector.broadcast(DOUBLES, factors[0]);
    DoubleVector bFactor = DoubleVector.broadcast(DOUBLES, factors[1]);
    DoubleVector cFactor = DoubleVector.broadcast(DOUBLES, factors[2]);
    DoubleVector dFactor = DoubleVector.broadcast(DOUBLES, factors[3]);
    int bound = DOUBLES.loopBound(sums.length);
    for (int j = bound - LANES; j >= 0; j -= LANES) {
      DoubleVector sum = load(a, j).fma(aFactor, DoubleVector.fromArray(DOUBLES, sums, j));
      sum = load(b, j).fma(bFactor, sum);
      sum = load(c, j).fma(cFactor, sum);
      load(d, j).fma(dFactor, sum).intoArray(sums, j);
    }
    for (int j = bound; j < sums.length; j++) {
      sums[j] += factors[0] * a[j] + factors[1] * b[j] + factors[2] * c[j] + factors[3] * d[j];
    }
  }

  private static DoubleVector load(double[] values, int at) {
    return DoubleVector.fromArray(DOUBLES, values, at);
  }

  static void products(float[][] rows, double[] x, double[] lanes) {
    float[] a = rows[0];
    float[] b = rows[1];
    float[] c = rows[2];
    float[] d = rows[3];
    DoubleVector aTotal = DoubleVector.zero(DOUBLES);
    DoubleVector bTotal = aTotal;
    DoubleVector cTotal = aTotal;
    DoubleVector dTotal = aTotal;
    int bound = DOUBLES.loopBound(x.length);
    for (int j = 0; j < bound; j += LANES) {
      DoubleVector xs = DoubleVector.fromArray(DOUBLES, x, j);
      aTotal = load(a, j).fma(xs, aTotal);
      bTotal = load(b, j).fma(xs, bTotal);
      cTotal = load(c, j).fma(xs, cTotal);
      dTotal = load(d, j).fma(xs, dTotal);
    }
    aTotal.intoArray(lanes, 0);
    bTotal.intoArray(lanes, LANES);
    cTotal.intoArray(lanes, 2 * LANES);
    dTotal.intoArray(lanes, 3 * LANES);
    for (int k = 0; k < ROWS; k++) {
      for (int j = bound; j < x.length; j++) {
        lanes[k * LANES] += rows[k][j] * x[j];
      }
    }
  }

  static void accumulate(float[][] rows, double[] factors, double[] sums) {
    float[] a = rows[0];
    float[] b = rows[1];
    float[] c = rows[2];
    float[] d = rows[3];
    DoubleVector aFactor = DoubleVector.broadcast(DOUBLES, factors[0]);
    DoubleVector bFactor = DoubleVector.broadcast(DOUBLES, factors[1]);
    DoubleVector cFactor = DoubleVector.broadcast(DOUBLES, factors[2]);
    DoubleVector dFactor = DoubleVector.broadcast(DOUBLES, factors[3]);
    int bound = DOUBLES.loopBound(sums.length);
    for (int j = bound - LANES; j >= 0; j -= LANES) {
      DoubleVector sum = load(a, j).fma(aFactor, DoubleVector.fromArray(DOUBLES, sums, j));
      sum = load(b, j).fma(bFactor, sum);
      sum = load(c, j).fma(cFactor, sum);
      load(d, j).fma(dFactor, sum).intoArray(sums, j);
    }
    for (int j = bound; j < sums.length; j++) {
      sums[j] += factors[0] * a[j] + factors[1] * b[j] + factors[2] * c[j] + factors[3] * d[j];
    }
  }

  private static DoubleVector load(float[] values, int at) {
    return (DoubleVector)
        FloatVector.fromArray(FLOATS, values, at).convertShape(VectorOperators.F2D, DOUBLES, 0);
  }
}
