package io.temperedot.internal.solver;

import io.temperedot.internal.marginal.Bounded;
import io.temperedot.internal.marginal.Fixed;
import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.plan.HallViolation;
import io.temperedot.internal.problem.Demands;
import io.temperedot.internal.problem.Instance;
import io.temperedot.internal.problem.Layout;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.strip.Vectors;
import io.temperedot.internal.strip.Workers;
import java.util.Arrays;

/**
 * Turns "as few unmatched as possible, and then the cheapest" into a set amount to move. The least
 * shortfall is that of the worst violation of Hall's condition (Ore, 1955).
 *
 * @param bottleneck the sources of that violation, by position
 */
record FewestUnmatched(Demands demands, int[] bottleneck) {
  static FewestUnmatched of(Problem problem, Demands asked, Settings settings, Workers workers) {
    Bounded sources = (Bounded) asked.sources();
    double[] least = Vectors.of(sources.size(), sources::least);
    Marginal targets = asked.targets();
    double[] most = Vectors.of(targets.size(), targets::most);
    Demands plain =
        asked.with(
            new Fixed(least), Bounded.between(targets.weights(), new double[most.length], most));
    try (Layout layout = Layout.of(problem, plain, true, workers)) {
      try {
        findViolation(layout.instance(), settings);
        return new FewestUnmatched(asked, new int[0]);
      } catch (HallViolation worst) {
        double matched = Math.max(0, Arrays.stream(least).sum() - worst.shortfall());
        return new FewestUnmatched(
            asked.with(sources.fallingShortAt(1).withQuota(matched), targets),
            worst.proof(layout).positions());
      }
    }
  }

  private static void findViolation(Instance instance, Settings settings) {
    if (instance.geometry().isComplete() && Double.isInfinite(instance.pairLimit())) {
      HallViolation.checkTotals(instance.marginals());
    } else {
      Progress aside = Progress.unobserved(Settings.builder().build());
      SimplexSolver.findWorstViolation(instance, Multiscale.bySimplex(instance), settings, aside);
    }
  }
}
