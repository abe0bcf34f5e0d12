package io.temperedot.internal.solver;

import io.temperedot.internal.cost.RowCursor;
import io.temperedot.internal.kernel.Kernels;
import io.temperedot.internal.marginal.Bounded;
import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.plan.HallViolation;
import io.temperedot.internal.plan.LowerBound;
import io.temperedot.internal.plan.Remark;
import io.temperedot.internal.problem.Instance;
import io.temperedot.internal.problem.Layout;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Strength;
import io.temperedot.internal.regularizer.Seed;
import io.temperedot.internal.strategy.Strategy;
import io.temperedot.internal.strip.Row;
import io.temperedot.internal.strip.Vectors;
import io.temperedot.internal.strip.Workers;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Supplier;

/** The solvers that work on all pairs: the paper's, and the exact one where its plan is dense. */
final class DenseMethod {
  /** A plan with this error has the links of the exact one, near enough to choose λ by. */
  private static final double COUNTABLE = 1e-4;

  private final Instance instance;
  private final Settings settings;
  private final Progress progress;
  private final Guess guess;
  private final double goal;

  private DenseMethod(Instance instance, Guess guess, Settings settings, Progress progress) {
    this.instance = instance;
    this.settings = settings;
    this.progress = progress;
    this.guess = guess;
    goal = NewtonSolver.goal(instance, settings);
  }

  /**
   * Solves, and bounds the cost by the unregularised optimum where that is cheap.
   *
   * @param sparse lays the same problem out for the simplex
   */
  static Outcome solve(
      Layout layout,
      Supplier<Layout> sparse,
      Optional<Guess> warm,
      Settings settings,
      Workers workers,
      Progress progress) {
    Instance instance = layout.instance();
    boolean few = settings.vertexAllowed() && Vertex.mayHaveLinks(settings.strength(), instance);
    Optional<Vertex> optimum = Optional.empty();
    Guess start = warm.orElse(Guess.nothing(instance));
    if (few || needsSimplex(instance.rows()) || needsSimplex(instance.columns())) {
      try (Layout merged = sparse.get()) {
        optimum = Optional.of(optimum(merged, layout, settings, progress));
        if (few && optimum.get().hasLinks(settings.strength().value(), merged)) {
          return Outcome.of(optimum.get(), merged, workers, Optional.of(Remark.VERTEX_FOR_COUNT));
        }
        Vertex vertex = optimum.get();
        start =
            Guess.of(
                instance,
                layout.columnPotentials(merged, vertex.rowPotentials(), vertex.columnPotentials()));
      }
    }
    PriceSearch.Priced found =
        PriceSearch.find(
            instance,
            optimum.map(vertex -> vertex.marginals().price()).orElse(Double.NaN),
            settings,
            start,
            (priced, asked, from) -> {
              DenseMethod method = new DenseMethod(priced, from, asked, progress);
              return Method.of(asked) == Method.SINKHORN ? method.bySinkhorn() : method.byNewton();
            });
    progress.countPass();
    LowerBound bound =
        optimum.map(Vertex::proof).orElseGet(() -> cheapBound(layout, sparse, settings, progress));
    return Outcome.of(found, settings.solver(), bound, layout, () -> {});
  }

  /**
   * A quota needs a first price, and a point without a maximum a start at which its sum is finite.
   */
  private static boolean needsSimplex(Marginal side) {
    return side instanceof Bounded bounded && (bounded.hasQuota() || bounded.isUnlimited());
  }

  /** Its passes count, but its iterations are not the solver's. */
  private static Vertex optimum(
      Layout merged, Layout layout, Settings settings, Progress progress) {
    Instance instance = merged.instance();
    Progress aside = Progress.unobserved(Settings.builder().build());
    try {
      return SimplexSolver.solve(instance, ColdStart.of(instance, aside), aside);
    } catch (HallViolation violation) {
      throw violation.renumbered(merged, layout);
    } finally {
      progress.countPassesOf(aside);
    }
  }

  /** Unknown if it is not cheap. */
  private static LowerBound cheapBound(
      Layout layout, Supplier<Layout> sparse, Settings settings, Progress progress) {
    if (settings.relaxed() || !Strategy.boundsBySimplex(layout.instance().points(), 0)) {
      return LowerBound.UNKNOWN;
    }
    try (Layout merged = sparse.get()) {
      Instance same = merged.instance();
      double work = same.geometry().workPerRow() * same.rows().size();
      return Strategy.boundsBySimplex(same.points(), work)
          ? optimum(merged, layout, settings, progress).proof()
          : LowerBound.UNKNOWN;
    } catch (NotConverged unproved) { // The plan still stands.
      return LowerBound.UNKNOWN;
    }
  }

  /** Seeds and scales. At t = 1 that is the exact solver too. */
  private Fit bySinkhorn() {
    boolean warm = guess.fromResult();
    Sinkhorn sinkhorn = new Sinkhorn(instance, settings, progress, warm);
    if (settings.strength() instanceof Strength.Lambda given) {
      return sinkhorn.solve(given.value(), guess.potentials(), goal);
    }
    return settings.confinedToSeed()
        ? new SeedSearch(instance, settings, progress).find()
        : search(sinkhorn);
  }

  private Fit byNewton() {
    NewtonSolver newton = new NewtonSolver(instance, settings, progress);
    boolean given = settings.strength() instanceof Strength.Lambda;
    if (!given && !(settings.strength() instanceof Strength.Links && settings.confinedToSeed())) {
      return search(newton);
    }
    double lambda =
        given
            ? settings.strength().value()
            : new SeedSearch(instance, settings, progress).find().lambda();
    return newton.approach(lambda, easyLambda(), guess.potentials(), goal);
  }

  private Fit search(Fit.Solver solver) {
    CostScale scale = CostScale.of(instance, progress);
    boolean cold = Double.isNaN(guess.lambda());
    double first = cold ? easyLambda() : guess.lambda();
    double anchor = cold && !Double.isNaN(scale.gap()) ? 1 / scale.gap() : first;
    double rough =
        settings.strength() instanceof Strength.Radius ? goal : Math.max(goal, COUNTABLE);
    Fit found =
        new LambdaSearch(
                instance,
                settings,
                progress,
                LambdaSearch.Counting.of(instance, settings, Optional.empty()),
                anchor,
                scale.allowed())
            .find(solver, first, guess.potentials(), rough, guess.fromResult())
            .fit();
    return found.error() <= goal
        ? found
        : solver.solve(found.lambda(), found.potentials(), goal).with(found.remark());
  }

  /** A λ at which the plan is smooth, and a seed has no zeros. */
  private double easyLambda() {
    progress.countPass();
    boolean measured = settings.objective() == Settings.Objective.MEASURED;
    boolean confined = settings.confinedToSeed();
    Seed seed =
        new Seed(settings.objective(), measured ? settings.t() : 1, 1, instance.marginals());
    double[] ranges =
        instance
            .costs()
            .byRow(
                "ranges",
                strip -> {
                  double[] part = new double[strip.rows()];
                  Row row = new Row();
                  for (RowCursor costs = strip.cursor(); costs.next(); ) {
                    seed.scores(costs, row);
                    double low = confined ? 0 : Kernels.chosen().min(row.values, row.length);
                    part[costs.row() - strip.firstRow()] = row.max() - low;
                  }
                  return part;
                });
    double range =
        confined ? 8 * Arrays.stream(ranges).max().orElse(0) : Vectors.positiveMedian(ranges);
    return range > 0 ? 4 / range : 1;
  }
}
