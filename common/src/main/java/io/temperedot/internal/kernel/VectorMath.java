package io.temperedot.internal.kernel;

import static io.temperedot.internal.kernel.VectorKernels.DOUBLES;
import static io.temperedot.internal.kernel.VectorKernels.LANES;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.VectorOperators;

/**
 * Functions of a row. Exponential and logarithm are good to 4 ulps. The Vector API has its own, but
 * they round differently before and after the JIT compiles them, so a retried task would give other
 * bits.
 */
final class VectorMath {
  /** Adding 1.5 × 2⁵² rounds to an integer and leaves it in the low bits. */
  private static final double ROUNDER = 0x1.8p52;

  /** log 2 in two parts. The first is short, so its multiples are exact. */
  private static final double LOG2_HIGH = 0x1.62e42feep-1;

  private static final double LOG2_LOW = 0x1.a39ef35793c76p-33;
  private static final long ROOT_HALF = Double.doubleToLongBits(Math.sqrt(0.5));
  private static final long BIAS = 1023L << 52;

  private VectorMath() {}

  /** x = k log 2 + r with |r| ≤ ½ log 2; Taylor's series for r; k goes into the exponent. */
  static void exp(double[] values, int length) {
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
  static void log(double[] values, int length) {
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
  static double signedMax(double[] values, int length, double sign) {
    DoubleVector even = all(Double.NEGATIVE_INFINITY);
    DoubleVector odd = even;
    int bound = length - length % (2 * LANES);
    for (int at = 0; at < bound; at += 2 * LANES) {
      even = even.max(DoubleVector.fromArray(DOUBLES, values, at).mul(all(sign)));
      odd = odd.max(DoubleVector.fromArray(DOUBLES, values, at + LANES).mul(all(sign)));
    }
    double max = even.max(odd).reduceLanes(VectorOperators.MAX);
    for (int at = bound; at < length; at++) {
      max = Math.max(max, sign * values[at]);
    }
    return max;
  }

  private static DoubleVector all(double value) {
    return DoubleVector.broadcast(DOUBLES, value);
  }
}
