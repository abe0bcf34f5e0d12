package io.temperedot.internal.solver;

import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.marginal.Marginals;
import io.temperedot.internal.marginal.Relaxed;
import io.temperedot.internal.plan.proof.Feasibility;
import io.temperedot.internal.plan.proof.HallViolation;
import io.temperedot.internal.problem.Instance;
import io.temperedot.internal.problem.Layout;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;

/** What follows from which pairs are allowed, whatever they cost. */
final class Cuts {
  private Cuts() {}

  /**
   * Sets aside the relaxed columns that have no partner: their potentials would rise without end.
   */
  static Layout withoutIdleColumns(Layout layout) {
    Instance instance = layout.instance();
    Marginal columns = instance.columns();
    if (!columns.isRelaxed() || instance.geometry().isComplete()) {
      return layout;
    }
    boolean[] reached = new Feasibility(instance.marginals()).reachedColumns(instance.costs());
    double[] weights = Vectors.of(reached.length, j -> reached[j] ? columns.weights()[j] : 0);
    return Arrays.stream(weights).sum() == 0
        ? layout
        : layout.with(new Marginals(instance.rows(), new Relaxed(weights, columns.rho())));
  }

  /** The sources' minima cannot fall short by less than this cut does (Ore, 1955). */
  static Optional<HallViolation> ofMinima(
      Layout layout, Function<Layout, RowSet> rows, Progress progress) {
    progress.phase("count");
    RowSet plain =
        rows.apply(layout.with(side -> side.exactly(side::least), side -> side.upTo(side::most)));
    try {
      if (layout.instance().geometry().isComplete()
          && Double.isInfinite(layout.instance().pairLimit())) {
        plain.checkTotals();
      } else {
        plain.checkCuts(progress.serving("maximum flow", Settings.builder().build()));
      }
      return Optional.empty();
    } catch (HallViolation worst) {
      return Optional.of(worst);
    }
  }

  /** Turns "as few unmatched as possible, and then the cheapest" into a set amount to move. */
  static Layout leavingUnmatched(Layout layout, HallViolation worst) {
    Marginal sources = layout.side(false);
    double matched = Math.max(0, Vectors.sum(sources.size(), sources::least) - worst.shortfall());
    boolean ranged = layout.demands().sources().ranged();
    return layout.with(
        side -> side.steps(1).fallingShortAt(1, ranged).withQuota(matched), side -> side);
  }

  /**
   * Throws if some light points need more than their partners have. No solver would notice that
   * beside the total, so they are routed by themselves, and so on for those that are light among
   * them.
   */
  static void checkLightPoints(RowSet all, Function<Layout, RowSet> rows, Progress progress) {
    Layout layout = all.layout();
    Instance instance = layout.instance();
    if (instance.isWhole()
        || instance.geometry().isComplete()
        || Double.isFinite(instance.pairLimit())) {
      return;
    }
    for (boolean ofTargets : new boolean[] {false, true}) {
      double lightest =
          (ofTargets ? layout.demands().targets() : layout.demands().sources()).smallest()
              / layout.demands().divisor(ofTargets);
      for (double bar = Marginal.LIGHT;
          bar > 0 && bar >= lightest && !all.scale(progress).isComplete(); ) {
        Marginal light = lighter(layout, ofTargets, bar, 1).side(ofTargets);
        double total = Vectors.sum(light.size(), light::least);
        try {
          if (total > 0) {
            rows.apply(lighter(layout, ofTargets, bar, total)).checkCuts(Progress.aside());
          }
        } catch (HallViolation violation) {
          throw violation.times(total);
        }
        bar = Marginal.LIGHT * total;
      }
    }
  }

  /** The points of one side that need no more than a bar, with all amounts over a unit. */
  private static Layout lighter(Layout layout, boolean ofTargets, double bar, double unit) {
    Strips.Mapper<Marginal, Marginal> light =
        side -> side.exactly(k -> side.least(k) <= bar ? side.least(k) / unit : 0);
    Strips.Mapper<Marginal, Marginal> partners =
        side -> side.upTo(k -> Math.min(2, side.most(k) / unit));
    return ofTargets ? layout.with(partners, light) : layout.with(light, partners);
  }
}
