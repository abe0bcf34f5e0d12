package io.temperedot.internal.cost.point;

import java.io.Serializable;

/** How the cost of a pair follows from two points: a kind of distance, to a power above 0. */
public record Metric(Kind kind, double power) implements Serializable {
  public static final Metric SQEUCLIDEAN = new Metric(Kind.SQEUCLIDEAN, 1);
  public static final Metric EUCLIDEAN = new Metric(Kind.EUCLIDEAN, 1);
  public static final Metric CITYBLOCK = new Metric(Kind.CITYBLOCK, 1);
  public static final Metric COSINE = new Metric(Kind.COSINE, 1);
  public static final Metric HAVERSINE = new Metric(Kind.HAVERSINE, 1);
  public static final Metric DOT = new Metric(Kind.DOT, 1);

  /** The IUGG mean radius. */
  public static final double EARTH_KM = 6371.0088;

  /** Towards a squared chord of 4, a great circle's length grows without bound against it. */
  private static final double NEAR_ANTIPODE = 3.9;

  /** Covers the rounding of a power and its root. */
  private static final double ROUNDING = 1e-12;

  /** What is measured. */
  public enum Kind {
    SQEUCLIDEAN,
    EUCLIDEAN,
    CITYBLOCK,
    /** One minus the cosine of the angle. No point may be the zero vector. */
    COSINE,
    /** Great-circle kilometres between points given as latitude and longitude in degrees. */
    HAVERSINE,
    /** The inner product. It is no distance: it is meant as a score. */
    DOT
  }

  /** The Euclidean distance and its square have one form, however they are asked for. */
  public Metric {
    if (kind == Kind.SQEUCLIDEAN || kind == Kind.EUCLIDEAN) {
      double exponent = kind == Kind.SQEUCLIDEAN ? 2 * power : power;
      kind = exponent == 2 ? Kind.SQEUCLIDEAN : Kind.EUCLIDEAN;
      power = exponent == 2 ? 1 : exponent;
    }
  }

  /** Whether this is of the other's kind, to any power. */
  public boolean is(Metric other) {
    return kind == other.kind;
  }

  /** The power of a length that the cost grows with. */
  public double exponent() {
    return kind == Kind.SQEUCLIDEAN || kind == Kind.COSINE ? 2 * power : power;
  }

  /** What a difference along one axis of a {@link Cloud} adds to the sum. */
  public double term(double difference) {
    return kind == Kind.CITYBLOCK ? Math.abs(difference) : difference * difference;
  }

  /** The cost from that sum. */
  public double costOf(double sum) {
    return power == 1 ? plain(sum) : raised(plain(sum));
  }

  /** The usual powers are products, which take a tenth of the time. */
  private double raised(double base) {
    int halves = (int) (2 * power);
    if (halves != 2 * power || halves > 8) {
      return Math.pow(base, power);
    }
    double raised = halves % 2 == 0 ? 1 : Math.sqrt(base);
    for (int k = 1; k < halves; k += 2) {
      raised *= base;
    }
    return raised;
  }

  private double plain(double sum) {
    if (kind == Kind.SQEUCLIDEAN || kind == Kind.CITYBLOCK || kind == Kind.DOT) {
      return sum;
    }
    if (kind == Kind.HAVERSINE) {
      return 2 * EARTH_KM * Arcsine.of(Math.min(1, Math.sqrt(sum) / 2));
    }
    return kind == Kind.COSINE ? sum / 2 : Math.sqrt(sum);
  }

  /** No sum above this has a cost within the given one. Without a power it needs no root. */
  public double mostSum(double most) {
    double cost = power == 1 || most < 0 ? most : (1 + ROUNDING) * Math.pow(most, 1 / power);
    if (kind == Kind.SQEUCLIDEAN || kind == Kind.CITYBLOCK || cost < 0) {
      return cost;
    }
    if (kind == Kind.HAVERSINE) {
      // The squared chord is 2 − 2 cos θ, whose series is above it after each positive term.
      double x = cost * cost * (1 / (EARTH_KM * EARTH_KM));
      return x > 9
          ? Double.POSITIVE_INFINITY
          : x * (1 + x * (-1.0 / 12 + x * (1.0 / 360 + x * (-1.0 / 20160 + x * (1.0 / 1814400)))));
    }
    return kind == Kind.COSINE ? 2 * cost : cost * cost;
  }

  /** Whether the points lie on a sphere. */
  public boolean isSpherical() {
    return kind == Kind.HAVERSINE || kind == Kind.COSINE;
  }

  /**
   * The cost's gradient over the difference of two points with this sum; for city blocks, over the
   * signs of the differences. Not finite if it is too steep, or the cost is not convex.
   */
  public double pull(double sum) {
    if (power == 1) {
      return plainPull(sum);
    }
    return exponent() < 1 ? Double.NaN : power * Math.pow(plain(sum), power - 1) * plainPull(sum);
  }

  private double plainPull(double sum) {
    if (kind == Kind.HAVERSINE) {
      return sum < NEAR_ANTIPODE ? EARTH_KM / Math.sqrt(sum * (1 - sum / 4)) : Double.NaN;
    }
    return kind == Kind.SQEUCLIDEAN ? 2 : kind == Kind.EUCLIDEAN ? 1 / Math.sqrt(sum) : 1;
  }

  /** The cost is this times the squared distance; 0 if it is no multiple of it. */
  public double curvature() {
    return kind == Kind.SQEUCLIDEAN ? 1 : kind == Kind.COSINE && power == 1 ? 0.5 : 0;
  }

  @Override
  public String toString() {
    return power == 1 ? kind.name() : kind + "^" + power;
  }
}
