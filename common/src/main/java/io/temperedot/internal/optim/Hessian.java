package io.temperedot.internal.optim;

/** The negated second derivatives of a concave function: a graph Laplacian plus a diagonal. */
public interface Hessian extends AutoCloseable {
  double[] times(double[] x);

  double[] diagonal();

  /** The part of the diagonal that is not the Laplacian's. */
  double[] surplus();

  /** A sparse graph whose Laplacian is near this one, for a preconditioner. */
  Graph sample();

  /** How far each variable moves before these derivatives change much; NaN where unknown. */
  double[] widths();

  @Override
  void close();
}
