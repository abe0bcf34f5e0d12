package io.temperedot.internal.optim;

/**
 * A concave function. It is smooth, but for kinks at known values of single variables.
 *
 * @param <P> what an evaluation finds
 */
public interface Concave<P extends Iterate> {
  /** Evaluates the function. The array must not change afterwards. */
  P at(double[] position);

  /**
   * The second derivatives at the last point evaluated. The caller closes them.
   *
   * @param earlier the point before, or the same one at the start
   */
  Hessian hessian(P point, P earlier);

  /** The size of the terms that each derivative is the difference of. At 0 a variable is held. */
  double[] weights(P point);

  /** The nearest kink that a variable meets from this point, upwards or else downwards; or ±∞. */
  double nextKink(P point, int variable, boolean upwards);
}
