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

/**
 * Turns "as few unmatched as possible, and then the cheapest" into a set amount to move. The least
 * shortfall is that of the worst violation of Hall's condition (Ore, 1955).
 *
 * @param bottleneck the sources of that violation, by position
 */
record FewestUnmatched(Demands demands, int[] bottleneck) {
  static FewestUnmatched of(Problem problem, Demands asked, Settings settings, Workers workers) {
    Bounded sources = (Bounded) asked.sources();
    Marginal targets = asked.targets();
    Demands plain = asked.with(plain(sources, false), plain(targets, true));
    try (Layout layout = Layout.of(problem, plain, true, workers)) {
      try {
        findViolation(layout.instance(), settings);
        return new FewestUnmatched(asked, new int[0]);
      } catch (HallViolation worst) {
        double matched = Math.max(0, plain.sources().total() - worst.shortfall());
        return new FewestUnmatched(
            asked.with(sources.fallingShortAt(1).withQuota(matched), targets),
            worst.proof(layout).positions());
      }
    }
  }

  /** What bears on how much can be moved: the sources' minima, or else the targets' maxima. */
  static Marginal plain(Marginal side, boolean ofTargets) {
    return ofTargets
        ? Bounded.between(
            side.weights(), new double[side.size()], Vectors.of(side.size(), side::most))
        : new Fixed(Vectors.of(side.size(), side::least));
  }

  private static void findViolation(Instance instance, Settings settings) {
    if (instance.geometry().isComplete() && Double.isInfinite(instance.pairLimit())) {
      HallViolation.checkTotals(instance);
    } else {
      Progress aside = Progress.unobserved(Settings.builder().build());
      SimplexSolver.findWorstViolation(instance, Multiscale.bySimplex(instance), aside);
    }
  }
}
