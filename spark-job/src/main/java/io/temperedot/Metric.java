package io.temperedot;

/** The cost between two points. */
public enum Metric {
  /** The squared Euclidean distance, which is the default. */
  SQEUCLIDEAN,
  /** The length of the straight line. */
  EUCLIDEAN,
  /** The sum of the coordinates' absolute differences. */
  CITYBLOCK,
  /** One minus the cosine of the angle. */
  COSINE,
  /** Kilometres along a great circle, from latitude and longitude in degrees. */
  HAVERSINE,
  /** The distance under the covariance of both sides together. */
  MAHALANOBIS,
  /** The inner product, which is a score: see {@link TemperedOt#maximize}. */
  DOT
}
