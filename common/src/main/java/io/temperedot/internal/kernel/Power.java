package io.temperedot.internal.kernel;

import java.util.Arrays;

/**
 * Raises single numbers to one fixed power, by tables and a short binomial series. Where too few
 * numbers come at a time for the vector kernels, that is several times faster than a logarithm and
 * an exponential. It is within a few units in the last place, and the same on every machine.
 */
public final class Power {
  /** Up to this exponent the series is long enough. */
  private static final double LARGEST = 16;

  private static final int BITS = 8;
  private static final int PARTS = 1 << BITS;
  private static final long FRACTION = (1L << 52) - 1;
  private static final long ONE = Double.doubleToRawLongBits(1);

  /** A solve keeps to one exponent, so its tables are made once in each JVM. */
  private static volatile Power last = new Power(1);

  private final double exponent;

  /** By a double's binary exponent, the power of its scale. */
  private final double[] ofScale = new double[1 << 11];

  /** For each part of the range from 1 to 2, the inverse and the power of its middle. */
  private final double[] inverses = new double[PARTS];

  private final double[] ofMiddle = new double[PARTS];
  private final double[] series = new double[7];

  private Power(double exponent) {
    this.exponent = exponent;
    Arrays.setAll(ofScale, k -> StrictMath.pow(Double.longBitsToDouble((long) k << 52), exponent));
    Arrays.setAll(inverses, k -> 1 / (1 + (k + 0.5) / PARTS));
    Arrays.setAll(ofMiddle, k -> StrictMath.pow(inverses[k], -exponent));
    Arrays.setAll(series, k -> k == 0 ? 1 : series[k - 1] * (exponent - k + 1) / k);
  }

  public static boolean suits(double exponent) {
    return exponent > 0 && exponent <= LARGEST;
  }

  /** For an exponent that {@link #suits}. */
  public static Power to(double exponent) {
    Power found = last;
    if (found.exponent != exponent) {
      found = new Power(exponent);
      last = found;
    }
    return found;
  }

  /** The power of a number that is not negative. A subnormal one counts as 0. */
  public double of(double x) {
    long bits = Double.doubleToRawLongBits(x);
    int part = (int) (bits >>> (52 - BITS)) & (PARTS - 1);
    double r = Double.longBitsToDouble((bits & FRACTION) | ONE) * inverses[part] - 1;
    double square = r * r;
    double[] c = series;
    double rest = c[1] + c[2] * r + square * (c[3] + c[4] * r + square * (c[5] + c[6] * r));
    return (1 + r * rest) * ofMiddle[part] * ofScale[(int) (bits >>> 52) & (ofScale.length - 1)];
  }
}
