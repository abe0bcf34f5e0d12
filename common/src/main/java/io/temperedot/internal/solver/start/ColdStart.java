package io.temperedot.internal.solver.start;

import io.temperedot.internal.problem.Instance;
import io.temperedot.internal.solver.Guess;
import io.temperedot.internal.solver.Progress;
import io.temperedot.internal.solver.line.LineSolver;
import io.temperedot.internal.solver.vertex.Assignment;
import io.temperedot.internal.solver.vertex.SimplexSolver;
import io.temperedot.internal.solver.vertex.Vertex;
import java.util.Optional;

/** Where the simplex starts without an earlier result. */
public final class ColdStart {
  private ColdStart() {}

  /**
   * The optimum: on a line by sorting, or else from a coarser problem if there is one, or else from
   * an auction, or else from nothing.
   *
   * @param withTies whether its ties must be known, which an auction alone does not tell
   */
  public static Vertex optimum(Instance instance, boolean withTies, Progress progress) {
    Optional<Vertex> sorted = LineSolver.optimum(instance, progress);
    if (sorted.isPresent()) {
      progress.took("start", "line");
      return sorted.get().resolved()
          ? sorted.get()
          : SimplexSolver.solve(instance, sorted.get().guess(Double.NaN, false), progress);
    }
    Guess coarse = Multiscale.bySimplex(instance, progress);
    boolean coarsened = coarse.pairs().values().length > 0;
    Optional<Assignment> auctioned =
        coarsened ? Optional.empty() : Assignment.auctioned(instance, progress);
    progress.took("start", coarsened ? "coarse" : auctioned.isPresent() ? "auction" : "cold");
    Optional<Vertex> proved = withTies ? Optional.empty() : auctioned.flatMap(Assignment::optimum);
    return proved.orElseGet(
        () ->
            SimplexSolver.solve(
                instance, auctioned.map(Assignment::guess).orElse(coarse), progress));
  }
}
