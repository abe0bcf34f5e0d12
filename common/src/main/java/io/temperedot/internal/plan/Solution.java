package io.temperedot.internal.plan;

import java.util.Optional;

/**
 * The outcome of a solve. Closing it releases the plan's strips.
 *
 * @param message the verdict in a sentence or a few, with any caveat or remedy
 * @param lambda given or found; NaN if the run ended before there was one
 * @param marginalError the last one reached; NaN if there was none
 * @param errors the marginal error after each iteration of this run
 * @param plan present exactly when converged
 * @param proof present exactly when infeasible
 */
public record Solution(
    Status status,
    String message,
    double lambda,
    int iterations,
    int costPasses,
    double marginalError,
    double[] errors,
    Optional<Plan> plan,
    Optional<Proof> proof,
    Runnable release)
    implements AutoCloseable {

  /** How a solve can end, short of an exception. */
  public enum Status {
    CONVERGED,
    INFEASIBLE,
    NOT_CONVERGED
  }

  @Override
  public void close() {
    release.run();
  }
}
