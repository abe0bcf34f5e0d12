package io.temperedot.internal.solver;

import io.temperedot.internal.cost.PointGeometry;
import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.plan.LinkList;
import io.temperedot.internal.plan.LowerBound;
import io.temperedot.internal.plan.MassStrip;
import io.temperedot.internal.plan.Pull;
import io.temperedot.internal.plan.Remark;
import io.temperedot.internal.plan.assembly.NorthWestCorner;
import io.temperedot.internal.plan.assembly.RowPlan;
import io.temperedot.internal.plan.proof.Feasibility;
import io.temperedot.internal.plan.proof.HallViolation;
import io.temperedot.internal.problem.Instance;
import io.temperedot.internal.problem.Layout;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Strength;
import io.temperedot.internal.problem.TargetSets;
import io.temperedot.internal.solver.line.LineCuts;
import io.temperedot.internal.solver.line.LineSolver;
import io.temperedot.internal.solver.start.ColdStart;
import io.temperedot.internal.solver.start.Multiscale;
import io.temperedot.internal.solver.tempered.Fit;
import io.temperedot.internal.solver.tempered.PlanCounts;
import io.temperedot.internal.solver.tempered.PriceSearch;
import io.temperedot.internal.solver.tempered.SparseNewton;
import io.temperedot.internal.solver.vertex.Precision;
import io.temperedot.internal.solver.vertex.ScalingSolver;
import io.temperedot.internal.solver.vertex.SimplexSolver;
import io.temperedot.internal.solver.vertex.Ties;
import io.temperedot.internal.solver.vertex.Vertex;
import io.temperedot.internal.strategy.Strategy;
import io.temperedot.internal.strip.Releases;
import io.temperedot.internal.strip.Strips;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Rows whose weights and potentials are on the driver. Their costs may lie on the workers. */
final class ResidentRows implements RowSet {
  /** An attempt may take so many more steps than a coarser level, for λ and the tolerance. */
  private static final int SEARCH_STEPS = 20;

  private final Layout layout;
  private final Instance instance;
  private @Nullable CostScale scale;

  /** With a relaxed side the simplex solves only an approximation, which may have no plan. */
  private Optional<Vertex> optimum = Optional.empty();

  /** The optimum before the columns moved. */
  private Optional<Vertex> earlier = Optional.empty();

  ResidentRows(Layout layout) {
    this.layout = layout;
    instance = layout.instance();
  }

  @Override
  public Layout layout() {
    return layout;
  }

  @Override
  public void checkCuts(Progress progress) {
    if (LineSolver.suits(instance)) {
      LineSolver.checkCuts(instance);
      return;
    }
    if (LineCuts.suits(instance)) {
      LineCuts.check(instance);
      return;
    }
    ScalingSolver.of(instance, progress)
        .ifPresentOrElse(
            ScalingSolver::route,
            () ->
                SimplexSolver.findWorstViolation(
                    instance, Multiscale.bySimplex(instance, progress), progress));
  }

  @Override
  public CostScale scale(Progress progress) {
    if (scale == null) {
      scale = CostScale.of(instance, progress);
    }
    return scale;
  }

  /** Few links need the simplex for their floor, and a quota for its price. */
  @Override
  public Optional<TemperedPlan> temperFirst(Request request) {
    Settings settings = request.settings();
    Progress progress = request.progress();
    if (optimum.isPresent()
        || (request.warm().isEmpty() && LineSolver.suits(instance))
        || instance.mayHaveVertexWith(settings.strength())
        || instance.marginals().quota().isPresent()) {
      return Optional.empty();
    }
    Optional<Guess> start =
        request.warm().isPresent()
            ? request.warm().filter(guess -> !Double.isNaN(guess.lambda()))
            : isSimplexSlow() || instance.isSymmetric()
                ? Optional.of(Guess.nothing(instance))
                : Multiscale.byNewton(instance, progress);
    SparseNewton newton = new SparseNewton(instance, settings, progress);
    request.releases().add(newton::close);
    int steps = Multiscale.patience(instance) + SEARCH_STEPS;
    Optional<Fit> fit =
        start
            .flatMap(guess -> newton.attempt(guess, searchScale(settings, progress), steps))
            .filter(found -> found.remark().isEmpty());
    if (fit.isEmpty()) {
      newton.close();
    } else if (request.warm().isEmpty() && !isSimplexSlow()) {
      progress.took("start", instance.isSymmetric() ? "symmetric" : "coarse_newton");
    }
    return fit.map(
        found ->
            plan(new PriceSearch.Priced(found, Double.NaN), settings, ownBound(found, settings)));
  }

  /**
   * Whether the problem is large and has no coarser start, unless it is a matching: those are
   * quick.
   */
  private boolean isSimplexSlow() {
    double[] weights = instance.rows().weights();
    return Strategy.isSimplexSlowOnStoredCosts(instance.points())
        && !instance.geometry().hasPoints()
        && !(ColdStart.scalesCosts(instance)
            && Arrays.stream(weights).allMatch(w -> w == weights[0]));
  }

  /** What a tempered plan's potentials prove, unless the simplex is to find something better. */
  private LowerBound ownBound(Fit fit, Settings settings) {
    if (instance.marginals().relaxed()) {
      return new LowerBound.None();
    }
    if (instance.isSymmetric()) {
      return new LowerBound.Optimum(0);
    }
    double bound = instance.marginals().value(fit.rowMinima(instance.columns()), fit.potentials());
    double cost = count(fit, settings).cost;
    for (boolean ofColumns : new boolean[] {false, true}) {
      Marginal side = instance.marginals().side(ofColumns);
      cost += side.isFixed() ? 0 : side.penalty(fit.sums(ofColumns));
    }
    boolean stands = Math.abs(cost - bound) <= Precision.TIGHT * Math.abs(bound) || isSimplexSlow();
    return stands && Double.isFinite(bound) ? new LowerBound.Proved(bound) : new LowerBound.None();
  }

  @Override
  public void optimise(Request request) {
    Progress progress = request.progress();
    if (optimum.isPresent()) {
      progress.took("start", "session");
      return;
    }
    Optional<Guess> start = earlier.map(this::from).or(request::warm);
    earlier = Optional.empty();
    try {
      optimum =
          Optional.of(
              start.isPresent() && !LineSolver.suits(instance)
                  ? SimplexSolver.solve(instance, start.get(), progress)
                  : ColdStart.optimum(instance, progress));
    } catch (HallViolation violation) {
      if (!instance.marginals().relaxed()) {
        throw violation;
      }
      Feasibility feasibility = new Feasibility(instance.marginals());
      feasibility.check(
          instance.costs(),
          feasibility.allowed(),
          start.orElse(Guess.nothing(instance)).potentials());
    }
  }

  /** An earlier optimum as a start, at today's costs. */
  private Guess from(Vertex vertex) {
    PointGeometry points = (PointGeometry) instance.geometry();
    LinkList.Builder plan = new LinkList.Builder();
    vertex
        .links()
        .forEach(
            (i, j, old, mass) ->
                plan.visit(
                    i,
                    j,
                    points.cloud(true).cost(points.cloud(false).point(i), j),
                    mass / vertex.units()));
    LinkList links = plan.build(instance.rows().size());
    return new Guess(vertex.columnPotentials(), links.pairs(), Double.NaN, false)
        .from(links)
        .within(Double.MAX_VALUE);
  }

  @Override
  public Pull pull(Request request, boolean exact) {
    optimise(request);
    Vertex vertex = optimum.orElseThrow();
    PointGeometry points = (PointGeometry) instance.geometry();
    double scale = layout.demands().unit() / vertex.units();
    return Pull.of(
        vertex.links(),
        points.cloud(false),
        points.cloud(true),
        layout.columns().members(),
        scale,
        true);
  }

  @Override
  public RowSet moved(Layout other) {
    ResidentRows rows = new ResidentRows(other);
    rows.earlier = optimum.or(() -> earlier);
    return rows;
  }

  /** Finds the optimum under bounds on sets of targets, and returns the sets' potentials. */
  double[] optimise(TargetSets sets, Progress progress) {
    Guess coarse = Multiscale.bySimplex(instance, progress);
    progress.took("start", coarse.pairs().values().length > 0 ? "coarse" : "cold");
    SimplexSolver.InSets found =
        SimplexSolver.solve(
            instance,
            sets,
            new Guess(coarse.potentials(), coarse.pairs(), Double.NaN, false),
            progress);
    optimum = Optional.of(found.vertex());
    return found.potentials();
  }

  Optional<Vertex> optimum() {
    return optimum;
  }

  @Override
  public LowerBound bound() {
    return optimum
        .map(vertex -> LowerBound.of(vertex.bound(), vertex.resolved()))
        .orElse(new LowerBound.None());
  }

  @Override
  public long links() {
    return split().size();
  }

  private LinkList split() {
    return NorthWestCorner.split(
        optimum.orElseThrow().links(), layout, optimum.orElseThrow().units());
  }

  @Override
  public double ties(int most) {
    return Ties.of(optimum.orElseThrow(), instance, most);
  }

  @Override
  public RowPlan vertex() {
    Vertex vertex =
        optimum.filter(Vertex::resolved).orElseThrow(() -> new NotConverged(Remark.UNRESOLVED));
    double[] f = layout.rows().spread(vertex.rowPotentials());
    double[] g = layout.columns().spread(vertex.columnPotentials());
    Strips<MassStrip> strips = split().strips(f, layout.workers().forShortPasses());
    return new RowPlan(strips, vertex.units(), g, 0, Double.NaN, price(), bound());
  }

  @Override
  public TemperedPlan temper(Request request) {
    Guess earlier = request.warm().orElse(Guess.nothing(instance));
    Optional<Vertex> exact = optimum.filter(vertex -> !instance.marginals().relaxed());
    Releases candidates = new Releases();
    request.releases().add(candidates::close);
    PriceSearch.Solver solver =
        (priced, asked, from) -> {
          candidates.close();
          SparseNewton newton = new SparseNewton(priced, asked, request.progress());
          candidates.add(newton::close);
          return newton.solve(from, exact, searchScale(asked, request.progress()));
        };
    Guess start =
        optimum.map(vertex -> vertex.guess(earlier.lambda(), earlier.fromResult())).orElse(earlier);
    return plan(
        PriceSearch.find(instance, price(), request.settings(), start, solver),
        request.settings(),
        bound());
  }

  /** The optimum's price of any quota. */
  double price() {
    return optimum.map(vertex -> vertex.marginals().price()).orElse(Double.NaN);
  }

  /** Empty if there is no λ to search for. */
  private Optional<CostScale> searchScale(Settings settings, Progress progress) {
    return settings.strength() instanceof Strength.Lambda
        ? Optional.empty()
        : Optional.of(scale(progress));
  }

  TemperedPlan plan(PriceSearch.Priced found, Settings settings, LowerBound bound) {
    return new TemperedPlan(
        found, found.fit()::masses, () -> count(found.fit(), settings).links, bound);
  }

  private PlanCounts count(Fit fit, Settings settings) {
    return PlanCounts.of(fit, instance, settings, Optional.empty(), Integer.MAX_VALUE);
  }

  @Override
  public void close() {
    optimum = Optional.empty();
  }
}
