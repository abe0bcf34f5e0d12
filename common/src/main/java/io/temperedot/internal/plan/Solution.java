package io.temperedot.internal.plan;

import io.temperedot.internal.problem.Rescaling;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.strip.Releases;
import io.temperedot.internal.strip.Strips;
import java.util.Map;
import java.util.Optional;

/**
 * The outcome of a solve. Closing it releases the plan's strips.
 *
 * @param solver the one that made the plan, or else the one that was asked for
 * @param lambda given or found; NaN if there is none
 * @param linkedPoints how many points a count of links is spread over
 * @param marginalError the last one reached; NaN if there was none
 * @param errors the marginal error after each iteration of this run
 * @param rescaling present if one side's weights were scaled without being asked for
 * @param strategy the path that ran: its "method" (simplex, simplex_then_newton, newton, sinkhorn,
 *     dense_newton or prices), its "rows" (resident or sharded), its "start" (cold, coarse,
 *     coarse_newton, sample, auction, warm or session) and its "search" for a row's cheapest pairs
 *     (scan, screen or tree)
 * @param marked the points of a sharded side that are in the proof, or else in the plan's
 *     bottleneck
 * @param plan present exactly when converged
 * @param proof present when infeasible, unless it is limits that conflict
 * @param ledger only under sizes or budgets
 */
public record Solution(
    Settings.Solver solver,
    Optional<Remark> remark,
    double lambda,
    long linkedPoints,
    int iterations,
    int costPasses,
    double marginalError,
    double[] errors,
    Optional<Rescaling> rescaling,
    Map<String, String> strategy,
    Optional<Strips<MarkedRows>> marked,
    Optional<Plan> plan,
    Optional<Proof> proof,
    Optional<Ledger> ledger,
    Runnable release)
    implements AutoCloseable {

  /** How a solve can end, short of an exception. */
  public enum Status {
    CONVERGED,
    INFEASIBLE,
    NOT_CONVERGED
  }

  /** The same with the proof told in full. */
  public Solution with(Proof other) {
    return with(remark, plan, Optional.of(other), release);
  }

  /** The same without its plan, which was of no use for this reason. */
  public Solution without(Remark why) {
    return with(Optional.of(why), Optional.empty(), proof, release);
  }

  /** The same with a plan that was made from its own, and what is to be released with that. */
  public Solution with(Plan other, Releases more) {
    Runnable both =
        () -> {
          more.close();
          release.run();
        };
    return with(remark, Optional.of(other), proof, both);
  }

  private Solution with(
      Optional<Remark> said, Optional<Plan> found, Optional<Proof> proved, Runnable releasing) {
    return new Solution(
        solver,
        said,
        lambda,
        linkedPoints,
        iterations,
        costPasses,
        marginalError,
        errors,
        rescaling,
        strategy,
        marked,
        found,
        proved,
        ledger,
        releasing);
  }

  public Status status() {
    if (plan.isPresent()) {
      return Status.CONVERGED;
    }
    return proof.isPresent() || remark.equals(Optional.of(Remark.LIMITS_CONFLICT))
        ? Status.INFEASIBLE
        : Status.NOT_CONVERGED;
  }

  @Override
  public void close() {
    release.run();
  }
}
