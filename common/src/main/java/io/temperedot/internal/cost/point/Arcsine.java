package io.temperedot.internal.cost.point;

/**
 * The arcsine on [0, 1], within 3 ulps. Java 17's own is a call into native code, which would be
 * most of the time that a great-circle distance takes.
 */
final class Arcsine {
  /** Of Taylor's series asin x = x + x³/6 + 3x⁵/40 + …, from the second term. */
  private static final double[] COEFFICIENTS = new double[24];

  static {
    double coefficient = 1;
    for (int k = 1; k <= COEFFICIENTS.length; k++) {
      coefficient *= (2.0 * k - 1) * (2 * k - 1) / (2 * k * (2 * k + 1));
      COEFFICIENTS[k - 1] = coefficient;
    }
  }

  private Arcsine() {}

  static double of(double x) {
    return x <= 0.5 ? series(x) : Math.PI / 2 - 2 * series(Math.sqrt((1 - x) / 2));
  }

  /** As many terms as reach a double's last digit, four at a time by Estrin's scheme. */
  private static double series(double x) {
    double square = x * x;
    double fourth = square * square;
    double eighth = fourth * fourth;
    double tail = four(8, square, fourth);
    if (x > 0.25) {
      tail +=
          eighth
              * (four(12, square, fourth)
                  + eighth * (four(16, square, fourth) + eighth * four(20, square, fourth)));
    }
    return x
        + x
            * square
            * (four(0, square, fourth) + eighth * (four(4, square, fourth) + eighth * tail));
  }

  private static double four(int k, double square, double fourth) {
    double[] c = COEFFICIENTS;
    return c[k] + square * c[k + 1] + fourth * (c[k + 2] + square * c[k + 3]);
  }
}
