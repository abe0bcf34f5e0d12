package io.temperedot.internal.solver.start;

import io.temperedot.internal.problem.Instance;
import io.temperedot.internal.solver.Guess;
import io.temperedot.internal.solver.Progress;
import io.temperedot.internal.solver.line.LineSolver;
import io.temperedot.internal.solver.vertex.ScalingSolver;
import io.temperedot.internal.solver.vertex.SimplexSolver;
import io.temperedot.internal.solver.vertex.Vertex;
import io.temperedot.internal.strategy.Strategy;
import java.util.Optional;

/** Where the simplex starts without an earlier result. */
public final class ColdStart {
  private ColdStart() {}

  /**
   * The optimum: on a line by sorting, or else from a coarser problem if there is one, or else by
   * cost scaling, or else from nothing.
   */
  public static Vertex optimum(Instance instance, Progress progress) {
    Optional<Vertex> sorted = LineSolver.optimum(instance, progress);
    if (sorted.isPresent()) {
      progress.took("start", "line");
      return sorted.get().resolved()
          ? sorted.get()
          : SimplexSolver.solve(instance, sorted.get().guess(Double.NaN, false), progress);
    }
    Guess coarse = Multiscale.bySimplex(instance, progress);
    boolean coarsened = coarse.pairs().values().length > 0;
    Optional<ScalingSolver> routed =
        !coarsened && scalesCosts(instance)
            ? ScalingSolver.of(instance, progress)
            : Optional.empty();
    progress.took("start", coarsened ? "coarse" : routed.isPresent() ? "auction" : "cold");
    return routed
        .map(ScalingSolver::optimum)
        .orElseGet(() -> SimplexSolver.solve(instance, coarse, progress));
  }

  /**
   * Whether cost scaling takes the problem, where no coarser one gives a start. It leaves points
   * under a caliper to the simplex, whose passes find the far pairs that they need as soon.
   */
  public static boolean scalesCosts(Instance instance) {
    return Strategy.scalesCosts(Math.min(instance.rows().size(), instance.columns().size()))
        && !instance.marginals().relaxed()
        && (!instance.geometry().hasPoints() || instance.geometry().isComplete());
  }
}
