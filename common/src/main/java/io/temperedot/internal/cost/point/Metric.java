package io.temperedot.internal.cost.point;

/** How the cost of a pair follows from two points. */
public enum Metric {
  SQEUCLIDEAN,
  EUCLIDEAN,
  CITYBLOCK,
  /** One minus the cosine of the angle. No point may be the zero vector. */
  COSINE,
  /** Great-circle kilometres between points given as latitude and longitude in degrees. */
  HAVERSINE,
  /** The inner product. It is no distance: it is meant as a score. */
  DOT;

  /** The IUGG mean radius. */
  private static final double EARTH_KM = 6371.0088;

  /** Towards a squared chord of 4, a great circle's length grows without bound against it. */
  private static final double NEAR_ANTIPODE = 3.9;

  /** What a difference along one axis of a {@link Cloud} adds to the sum. */
  public double term(double difference) {
    return this == CITYBLOCK ? Math.abs(difference) : difference * difference;
  }

  /** The cost from that sum. */
  public double costOf(double sum) {
    if (this == SQEUCLIDEAN || this == CITYBLOCK || this == DOT) {
      return sum;
    }
    if (this == HAVERSINE) {
      return 2 * EARTH_KM * Arcsine.of(Math.min(1, Math.sqrt(sum) / 2));
    }
    return this == COSINE ? sum / 2 : Math.sqrt(sum);
  }

  /** No sum above this has a cost within the given one. It needs no root. */
  public double mostSum(double cost) {
    if (this == SQEUCLIDEAN || this == CITYBLOCK || cost < 0) {
      return cost;
    }
    if (this == HAVERSINE) {
      // The squared chord is 2 − 2 cos θ, whose series is above it after each positive term.
      double x = cost * cost * (1 / (EARTH_KM * EARTH_KM));
      return x > 9
          ? Double.POSITIVE_INFINITY
          : x * (1 + x * (-1.0 / 12 + x * (1.0 / 360 + x * (-1.0 / 20160 + x * (1.0 / 1814400)))));
    }
    return this == COSINE ? 2 * cost : cost * cost;
  }

  /** Whether the points lie on a sphere. */
  public boolean isSpherical() {
    return this == HAVERSINE || this == COSINE;
  }

  /**
   * The cost's gradient over the difference of two points with this sum; not finite if too steep.
   */
  public double pull(double sum) {
    if (this == HAVERSINE) {
      return sum < NEAR_ANTIPODE ? EARTH_KM / Math.sqrt(sum * (1 - sum / 4)) : Double.NaN;
    }
    return curvature() > 0 ? 2 * curvature() : 1 / costOf(sum);
  }

  /** The cost is this times the squared distance; 0 if it is no multiple of it. */
  public double curvature() {
    return this == SQEUCLIDEAN ? 1 : this == COSINE ? 0.5 : 0;
  }
}
