package io.temperedot.internal.cost;

/** How the cost of a pair follows from two points. */
public enum Metric {
  SQEUCLIDEAN,
  EUCLIDEAN,
  CITYBLOCK,
  /** One minus the cosine of the angle. No point may be the zero vector. */
  COSINE,
  /** Great-circle kilometres between points given as latitude and longitude in degrees. */
  HAVERSINE;

  /** The IUGG mean radius. */
  private static final double EARTH_KM = 6371.0088;

  /** What a difference along one axis of a {@link Cloud} adds to the sum. */
  double term(double difference) {
    return this == CITYBLOCK ? Math.abs(difference) : difference * difference;
  }

  /** The cost from that sum. */
  double costOf(double sum) {
    if (this == SQEUCLIDEAN || this == CITYBLOCK) {
      return sum;
    }
    if (this == HAVERSINE) {
      return 2 * EARTH_KM * Math.asin(Math.min(1, Math.sqrt(sum) / 2));
    }
    return this == COSINE ? sum / 2 : Math.sqrt(sum);
  }

  /** The cost is this times the squared distance; 0 if it is no multiple of it. */
  double curvature() {
    return this == SQEUCLIDEAN ? 1 : this == COSINE ? 0.5 : 0;
  }
}
