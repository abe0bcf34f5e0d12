package io.temperedot.internal.solver;

import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.plan.Feasibility;
import io.temperedot.internal.plan.HallViolation;
import io.temperedot.internal.plan.LowerBound;
import io.temperedot.internal.plan.Remark;
import io.temperedot.internal.problem.Instance;
import io.temperedot.internal.problem.Layout;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Strength;
import io.temperedot.internal.strategy.Strategy;
import io.temperedot.internal.strip.Workers;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The exact solver where its plan is sparse: simplex first, then temper.
 *
 * <p>Newton's method is quick once the potentials are near the answer, and the simplex gets them
 * there however far mass must travel. It is left out only where a start is near already, and the
 * tempered plan is so sharp that it bounds the optimum by itself; or where it would take far longer
 * than the plan.
 */
final class SparseMethod {
  /** The lower bound is within this share of the optimum. */
  static final double TIGHT = 0.01;

  /** An attempt may take so many more steps than a coarser level, for λ and the tolerance. */
  private static final int SEARCH_STEPS = 20;

  private final Layout layout;
  private final Instance instance;
  private final Settings settings;
  private final Workers workers;
  private final Progress progress;
  private SparseNewton newton;
  private @Nullable CostScale scale;

  private SparseMethod(Layout layout, Settings settings, Workers workers, Progress progress) {
    this.layout = layout;
    this.settings = settings;
    this.workers = workers;
    this.progress = progress;
    instance = layout.instance();
    newton = new SparseNewton(instance, settings, progress);
  }

  static Outcome solve(
      Layout layout, Optional<Guess> warm, Settings settings, Workers workers, Progress progress) {
    progress.phase("simplex");
    SparseMethod method = new SparseMethod(layout, settings, workers, progress);
    try {
      return method.solve(warm);
    } catch (Exception thrown) { // Spark throws checked exceptions without declaring them.
      method.newton.close();
      throw thrown;
    }
  }

  private Outcome solve(Optional<Guess> warm) {
    Optional<Fit> early =
        nearStart(warm)
            .flatMap(
                guess ->
                    newton.attempt(guess, scale(), Multiscale.patience(instance) + SEARCH_STEPS))
            .filter(fit -> fit.remark().isEmpty());
    double bound = early.map(this::boundFrom).orElse(Double.NEGATIVE_INFINITY);
    if (!Double.isInfinite(bound)) {
      return tempered(unpriced(early.orElseThrow()), new LowerBound(bound, false));
    }
    Guess guess = warm.orElseGet(() -> ColdStart.of(instance, progress));
    Optional<Vertex> optimum = optimum(guess);
    Optional<Remark> reason = optimum.flatMap(this::reasonForVertex);
    if (reason.isPresent()) {
      return vertex(optimum.orElseThrow(), reason);
    }
    PriceSearch.Priced found =
        early.map(SparseMethod::unpriced).orElseGet(() -> temper(guess, optimum));
    Fit fit = found.fit();
    if (settings.vertexAllowed()
        && fit.remark().isPresent()
        && Vertex.areTooMany(count(fit).links, instance, settings)) {
      return vertex(optimum.orElseThrow(), Optional.of(Remark.VERTEX_FOR_TIES));
    }
    return tempered(found, optimum.map(Vertex::proof).orElse(LowerBound.UNKNOWN));
  }

  /**
   * Where Newton's method may start without the simplex. Few links need that for their floor, and a
   * quota for its price.
   */
  private Optional<Guess> nearStart(Optional<Guess> warm) {
    if (Vertex.mayHaveLinks(settings.strength(), instance)
        || instance.marginals().quota().isPresent()) {
      return Optional.empty();
    }
    return warm.isPresent()
        ? warm.filter(guess -> !Double.isNaN(guess.lambda()))
        : isSimplexSlow() ? Optional.of(Guess.nothing(instance)) : Multiscale.byNewton(instance);
  }

  /** Whether the problem is large, and neither a coarser one nor an auction gives a start. */
  private boolean isSimplexSlow() {
    return Strategy.isSimplexSlowOnStoredCosts(instance.points())
        && !instance.geometry().hasPoints()
        && !Assignment.isLarge(instance);
  }

  /** With a relaxed side the simplex solves only an approximation, whose failure means nothing. */
  private Optional<Vertex> optimum(Guess guess) {
    try {
      return Optional.of(SimplexSolver.solve(instance, guess, progress));
    } catch (HallViolation violation) {
      if (!instance.marginals().relaxed()) {
        throw violation;
      }
      Feasibility feasibility = new Feasibility(instance.marginals());
      feasibility.check(instance.costs(), feasibility.allowed(), guess.potentials());
      return Optional.empty();
    }
  }

  private Optional<Remark> reasonForVertex(Vertex vertex) {
    if (!settings.vertexAllowed()) {
      return Optional.empty();
    }
    if (vertex.hasLinks(settings.strength().value(), layout)) {
      return Optional.of(Remark.VERTEX_FOR_COUNT);
    }
    return Optional.of(Remark.VERTEX_FOR_TIES)
        .filter(ties -> vertex.hasTooManyTies(instance, settings, progress));
  }

  private static PriceSearch.Priced unpriced(Fit fit) {
    return new PriceSearch.Priced(fit, Double.NaN);
  }

  private PriceSearch.Priced temper(Guess guess, Optional<Vertex> optimum) {
    Guess start =
        optimum
            .map(
                vertex ->
                    new Guess(
                        vertex.columnPotentials(),
                        vertex.pairs(),
                        guess.lambda(),
                        guess.fromResult()))
            .orElse(guess);
    Optional<Vertex> exact = optimum.filter(vertex -> !instance.marginals().relaxed());
    return PriceSearch.find(
        instance,
        optimum.map(vertex -> vertex.marginals().price()).orElse(Double.NaN),
        settings,
        start,
        (priced, asked, from) -> {
          newton.close();
          newton = new SparseNewton(priced, asked, progress);
          return newton.solve(
              from,
              exact,
              asked.strength() instanceof Strength.Lambda ? Optional.empty() : scale());
        });
  }

  /** Measured at most once, and not at all for a plan that needs no λ found. */
  private Optional<CostScale> scale() {
    if (scale == null && !(settings.strength() instanceof Strength.Lambda)) {
      scale = CostScale.of(instance, progress);
    }
    return Optional.ofNullable(scale);
  }

  /**
   * The bound that a tempered plan's potentials give; −∞ if the simplex is to find a better one.
   */
  private double boundFrom(Fit fit) {
    if (instance.marginals().relaxed()) {
      return Double.NaN;
    }
    double bound = instance.marginals().value(fit.rowMinima(instance.columns()), fit.potentials());
    double cost = count(fit).cost;
    for (boolean ofColumns : new boolean[] {false, true}) {
      Marginal side = instance.marginals().side(ofColumns);
      cost += side.isFixed() ? 0 : side.penalty(fit.sums(ofColumns));
    }
    boolean tight = Math.abs(cost - bound) <= TIGHT * Math.abs(bound);
    return tight || isSimplexSlow() ? bound : Double.NEGATIVE_INFINITY;
  }

  private PlanCounts count(Fit fit) {
    return PlanCounts.of(fit, instance, settings, Optional.empty(), Integer.MAX_VALUE);
  }

  private Outcome vertex(Vertex vertex, Optional<Remark> reason) {
    newton.close();
    return Outcome.of(vertex, layout, workers, reason);
  }

  private Outcome tempered(PriceSearch.Priced found, LowerBound bound) {
    return Outcome.of(found, Settings.Solver.EXACT, bound, layout, newton::close);
  }
}
