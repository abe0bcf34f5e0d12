package io.temperedot.internal.solver;

import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.cost.stored.RowCursor;
import io.temperedot.internal.kernel.Kernels;
import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.plan.LowerBound;
import io.temperedot.internal.plan.proof.HallViolation;
import io.temperedot.internal.problem.Instance;
import io.temperedot.internal.problem.Layout;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Strength;
import io.temperedot.internal.regularizer.Seed;
import io.temperedot.internal.solver.scaling.SeedSearch;
import io.temperedot.internal.solver.scaling.Sinkhorn;
import io.temperedot.internal.solver.tempered.Fit;
import io.temperedot.internal.solver.tempered.LambdaSearch;
import io.temperedot.internal.solver.tempered.NewtonSolver;
import io.temperedot.internal.solver.tempered.PlanCounts;
import io.temperedot.internal.solver.tempered.PriceSearch;
import io.temperedot.internal.solver.tempered.SparseNewton;
import io.temperedot.internal.strategy.Strategy;
import io.temperedot.internal.strip.Row;
import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;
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
  private final Unregularised optimum;

  private DenseMethod(
      Instance instance, Guess guess, Settings settings, Progress progress, Unregularised optimum) {
    this.optimum = optimum;
    this.instance = instance;
    this.settings = settings;
    this.progress = progress;
    this.guess = guess;
    goal = NewtonSolver.goal(instance, settings);
  }

  /**
   * Solves, and bounds the cost by the unregularised optimum where that is cheap.
   *
   * @param merged the same problem as the simplex wants it
   */
  static RowSet.TemperedPlan solve(
      ResidentRows rows, Supplier<ResidentRows> merged, Request request) {
    Layout layout = rows.layout();
    Instance instance = layout.instance();
    Settings settings = request.settings();
    boolean first =
        needsSimplex(instance.rows())
            || needsSimplex(instance.columns())
            || (settings.vertexAllowed() && instance.mayHaveVertexWith(settings.strength()));
    Unregularised optimum = new Unregularised(layout, merged, request);
    Guess start = request.warm().orElse(Guess.nothing(instance));
    if (first) {
      start = optimum.potentials().map(found -> Guess.of(instance, found)).orElse(start);
    }
    PriceSearch.Solver solver =
        (priced, asked, from) ->
            new DenseMethod(priced, from, asked, request.progress(), optimum).fit();
    double price = first ? merged.get().price() : Double.NaN;
    PriceSearch.Priced found = PriceSearch.find(instance, price, settings, start, solver);
    request.progress().countPass();
    return rows.plan(
        found,
        settings,
        optimum.known ? merged.get().bound() : cheapBound(layout, merged, request));
  }

  /** The unregularised optimum, which is found when it is first wanted. */
  private static final class Unregularised {
    private final Layout layout;
    private final Supplier<ResidentRows> merged;
    private final Request request;
    private boolean known;

    Unregularised(Layout layout, Supplier<ResidentRows> merged, Request request) {
      this.layout = layout;
      this.merged = merged;
      this.request = request;
    }

    /** The columns'. With a relaxed side there may be none. */
    Optional<double[]> potentials() {
      ResidentRows rows = known ? merged.get() : optimised(merged.get(), layout, request);
      known = true;
      return rows.optimum()
          .map(
              vertex ->
                  layout.columnPotentials(
                      rows.layout(), vertex.rowPotentials(), vertex.columnPotentials()));
    }

    /** The same where they would only be a better start. */
    Optional<double[]> asStart() {
      try {
        request.progress().phase("simplex");
        Optional<double[]> found = potentials();
        found.ifPresent(any -> request.progress().took("start", "optimum"));
        return found;
      } catch (NotConverged noHelp) {
        return Optional.empty();
      }
    }
  }

  /** Whether the seed is scaled. At t = 1 that is the exact solver too. */
  static boolean scales(Settings settings) {
    return settings.solver() == Settings.Solver.SINKHORN || settings.t() == 1;
  }

  /**
   * A quota needs a first price, and a point without a maximum a start at which its sum is finite.
   */
  private static boolean needsSimplex(Marginal side) {
    return side.hasQuota()
        || (side.isBounded() && Double.isInfinite(Vectors.sum(side.size(), side::most)));
  }

  /**
   * The simplex's passes count, but its iterations are not the solver's. A cut counts by the dense
   * layout.
   */
  static ResidentRows optimised(ResidentRows merged, Layout dense, Request request) {
    Settings plain = Settings.builder().solver(Settings.Solver.SIMPLEX).build();
    Progress aside = request.progress().serving("the plain optimum", plain);
    try {
      merged.optimise(new Request(plain, Optional.empty(), aside, request.releases()));
      return merged;
    } catch (HallViolation violation) {
      throw violation.renumbered(merged.layout(), dense);
    } finally {
      request.progress().countPassesOf(aside);
    }
  }

  private static LowerBound cheapBound(
      Layout layout, Supplier<ResidentRows> merged, Request request) {
    if (layout.instance().isSymmetric()) {
      return new LowerBound.Optimum(0);
    }
    if (request.settings().relaxed() || !Strategy.boundsBySimplex(layout.instance().points(), 0)) {
      return new LowerBound.None();
    }
    Instance same = merged.get().layout().instance();
    try {
      return Strategy.boundsBySimplex(
              same.points(), same.geometry().workPerRow() * same.rows().size())
          ? optimised(merged.get(), layout, request).bound()
          : new LowerBound.None();
    } catch (NotConverged unproved) { // The plan still stands.
      return new LowerBound.None();
    }
  }

  private Fit fit() {
    return scales(settings) ? bySinkhorn() : byNewton();
  }

  /** Seeds and scales. */
  private Fit bySinkhorn() {
    boolean warm = guess.fromResult();
    Sinkhorn sinkhorn = new Sinkhorn(instance, settings, progress, warm);
    if (settings.strength() instanceof Strength.Lambda given) {
      return sinkhorn.orFrom(optimum::asStart).solve(given.value(), guess.potentials(), goal);
    }
    return settings.confinedToSeed()
        ? new SeedSearch(instance, settings, progress).find()
        : search(
            sinkhorn,
            fit ->
                settings.strength() instanceof Strength.Links
                    ? PlanCounts.ofEffectiveLinks(sinkhorn.effectiveLinks())
                    : count(fit));
  }

  private Fit byNewton() {
    NewtonSolver newton = new NewtonSolver(instance, settings, progress, null);
    boolean given = settings.strength() instanceof Strength.Lambda;
    if (!given && !(settings.strength() instanceof Strength.Links && settings.confinedToSeed())) {
      return search(newton, this::count);
    }
    double lambda =
        given
            ? settings.strength().value()
            : new SeedSearch(instance, settings, progress).find().lambda();
    return newton.approach(lambda, easyLambda(), guess.potentials(), goal);
  }

  private Fit search(Fit.Solver solver, Function<Fit, PlanCounts> counter) {
    CostScale scale = CostScale.of(instance, progress);
    boolean cold = Double.isNaN(guess.lambda());
    double links = settings.strength().value();
    Optional<double[]> sharp =
        cold
                && settings.t() == 1
                && settings.strength() instanceof Strength.Links
                && Strategy.searchesLambdaFromOptimum(links, instance.columns().size())
            ? optimum.asStart()
            : Optional.empty();
    double[] from = sharp.orElse(guess.potentials());
    double first = sharp.isPresent() ? estimate(from) : guess.lambda();
    first = Double.isNaN(first) ? easyLambda() : first;
    double anchor = cold && !Double.isNaN(scale.gap()) ? 1 / scale.gap() : first;
    double rough =
        settings.strength() instanceof Strength.Radius ? goal : Math.max(goal, COUNTABLE);
    LambdaSearch.Counting counting = new LambdaSearch.Counting(counter, false, instance.points());
    LambdaSearch search = new LambdaSearch(instance, settings, counting, anchor, scale.allowed());
    Fit found = search.find(solver, first, from, rough, guess.fromResult()).fit();
    return found.error() <= goal
        ? found
        : solver.solve(found.lambda(), found.potentials(), goal).with(found.remark());
  }

  private PlanCounts count(Fit fit) {
    progress.countPass();
    return PlanCounts.of(fit, instance, settings, Optional.empty(), Integer.MAX_VALUE);
  }

  private double estimate(double[] potentials) {
    try (SparseNewton candidates = new SparseNewton(instance, settings, progress)) {
      return candidates.estimateEntropic(potentials);
    }
  }

  /** A λ at which the plan is smooth, and a seed has no zeros. */
  private double easyLambda() {
    progress.countPass();
    boolean measured = settings.objective() == Settings.Objective.MEASURED;
    boolean confined = settings.confinedToSeed();
    Seed seed =
        new Seed(settings.objective(), measured ? settings.t() : 1, 1, instance.marginals());
    double[] ranges = instance.costs().byRow("ranges", strip -> ranges(strip, seed, confined));
    double range =
        confined ? 8 * Arrays.stream(ranges).max().orElse(0) : Vectors.positiveMedian(ranges);
    return range > 0 ? 4 / range : 1;
  }

  private static double[] ranges(CostStrip strip, Seed seed, boolean fromZero) {
    double[] ranges = new double[strip.rows()];
    Row row = new Row();
    for (RowCursor costs = strip.cursor(); costs.next(); ) {
      seed.scores(costs, row);
      double low = fromZero ? 0 : Kernels.chosen().min(row.values, row.length);
      ranges[costs.row() - strip.firstRow()] = row.max() - low;
    }
    return ranges;
  }
}
