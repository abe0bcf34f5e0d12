package io.temperedot.internal.cost;

/** How the cost of a pair follows from two points. */
public enum Metric {
  SQEUCLIDEAN,
  EUCLIDEAN,
  CITYBLOCK,
  /** One minus the cosine of the angle. No point may be the zero vector. */
  COSINE,
  /** Great-circle kilometres between points given as latitude and longitude in degrees. */
  HAVERSINE
}
