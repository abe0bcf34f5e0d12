package io.temperedot.internal.solver;

import io.temperedot.internal.problem.Instance;
import io.temperedot.internal.problem.Settings;
import java.util.Optional;

/** Where the simplex starts without an earlier result. */
final class ColdStart {
  private ColdStart() {}

  /** From a coarser problem if there is one, or else from an auction, or else from nothing. */
  static Guess of(Instance instance, Progress progress) {
    Guess coarse = Multiscale.bySimplex(instance);
    return auctioned(instance, coarse, progress).map(Assignment::guess).orElse(coarse);
  }

  /** The optimum from that start, or from the auction alone. Its ties may be unknown. */
  static Vertex optimum(Instance instance, Settings settings, Progress progress) {
    Guess coarse = Multiscale.bySimplex(instance);
    Optional<Assignment> auctioned = auctioned(instance, coarse, progress);

    return auctioned
        .flatMap(Assignment::optimum)
        .orElseGet(
            () ->
                SimplexSolver.solve(
                    instance, auctioned.map(Assignment::guess).orElse(coarse), progress));
  }

  private static Optional<Assignment> auctioned(
      Instance instance, Guess coarse, Progress progress) {
    return coarse.pairs().values().length == 0
        ? Assignment.auctioned(instance, progress)
        : Optional.empty();
  }
}
