package io.temperedot.internal.solver;

import io.temperedot.internal.plan.LopsidedSolution;
import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.problem.LopsidedProblem;
import io.temperedot.internal.problem.Observer;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Start;
import io.temperedot.internal.strip.Workers;
import java.util.Optional;

/** Solves a sharded problem once. */
public final class LopsidedTransport {
  private LopsidedTransport() {}

  public static boolean serves(Settings settings) {
    return settings.allowsShards();
  }

  public static LopsidedSolution solve(
      LopsidedProblem problem,
      Settings settings,
      Workers workers,
      Optional<Start> start,
      Observer observer) {
    Problem whole =
        problem
            .frame()
            .with(new Problem.ShardedSide(problem.transposed(), problem.rows().view(rows -> rows)));
    Solution solution = Session.solveOnce(whole, settings, workers, start, observer);
    return new LopsidedSolution(
        solution, solution.plan().flatMap(Plan::shardMargins), solution.marked());
  }
}
