package io.temperedot.internal.solver;

import io.temperedot.internal.problem.Instance;
import java.util.Optional;

/** Where the simplex starts without an earlier result. */
final class ColdStart {
  private ColdStart() {}

  /**
   * The optimum, from a coarser problem if there is one, or else from an auction, or else from
   * nothing.
   *
   * @param withTies whether its ties must be known, which an auction alone does not tell
   */
  static Vertex optimum(Instance instance, boolean withTies, Progress progress) {
    Guess coarse = Multiscale.bySimplex(instance);
    boolean coarsened = coarse.pairs().values().length > 0;
    Optional<Assignment> auctioned =
        coarsened ? Optional.empty() : Assignment.auctioned(instance, progress);
    progress.took("start", coarsened ? "coarse" : auctioned.isPresent() ? "auction" : "cold");
    return auctioned
        .filter(any -> !withTies)
        .flatMap(Assignment::optimum)
        .orElseGet(
            () ->
                SimplexSolver.solve(
                    instance, auctioned.map(Assignment::guess).orElse(coarse), progress));
  }
}
