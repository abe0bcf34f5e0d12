package io.temperedot.internal.solver.start;

import io.temperedot.internal.cost.Coarsening;
import io.temperedot.internal.cost.Geometry;
import io.temperedot.internal.cost.pricing.ColumnPicks;
import io.temperedot.internal.cost.pricing.Lowest;
import io.temperedot.internal.cost.pricing.Pricer;
import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.marginal.Bounded;
import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.marginal.Marginals;
import io.temperedot.internal.plan.LinkList;
import io.temperedot.internal.plan.assembly.NorthWestCorner;
import io.temperedot.internal.plan.proof.HallViolation;
import io.temperedot.internal.problem.Axis;
import io.temperedot.internal.problem.Instance;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.regularizer.ClosedForm;
import io.temperedot.internal.regularizer.RowSolver;
import io.temperedot.internal.solver.Guess;
import io.temperedot.internal.solver.NotConverged;
import io.temperedot.internal.solver.Progress;
import io.temperedot.internal.solver.line.LineCuts;
import io.temperedot.internal.solver.tempered.Fit;
import io.temperedot.internal.solver.tempered.SparseNewton;
import io.temperedot.internal.solver.vertex.ScalingSolver;
import io.temperedot.internal.solver.vertex.SimplexSolver;
import io.temperedot.internal.solver.vertex.Vertex;
import io.temperedot.internal.strategy.Strategy;
import io.temperedot.internal.strip.Row;
import io.temperedot.internal.strip.Vectors;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds a start for points from the same problem with neighbours merged, and so on down. The coarse
 * potentials hold the long-range pattern, so that the fine solve has only local work left.
 *
 * <p>The simplex is sure on any level, but grows faster than the points do. Newton's method is
 * quicker on large, smooth levels, and crawls on others. That shows on a small level already.
 */
public final class Multiscale {

  /** A smooth level takes no more steps. The larger the problem, the more the simplex is worth. */
  private static final int SMOOTH_STEPS = 10;

  private static final long POINTS_PER_STEP = 10_000;
  private static final int MOST_STEPS = 150;

  /** Tight, since mass left misplaced over a long way is many fine cells of work. */
  private static final double TOLERANCE = 1e-5;

  /** A fine column is solved against so many coarse rows. */
  private static final int NEAREST = 16;

  /** The defaults stand in for all settings: the potentials hardly differ at this distance. */
  private static final Settings COARSE = Settings.builder().tolerance(TOLERANCE).build();

  private Multiscale() {}

  /** A guess of nothing if the problem is small, or has no neighbours to merge. */
  public static Guess bySimplex(Instance fine, Progress progress) {
    Optional<Coarsening> merged = coarsen(fine);
    if (merged.isEmpty()) {
      return Guess.nothing(fine);
    }
    try (Coarsening coarsening = merged.get()) {
      Instance coarse = withinReach(fine.coarsened(coarsening));
      Vertex vertex =
          SimplexSolver.solve(
              coarse, bySimplex(coarse, progress), progress.level(coarse.points(), COARSE));
      Guess guess =
          new Guess(
              refine(coarsening, vertex.rowPotentials(), vertex.columnPotentials(), null),
              coarsening.children(vertex.pairs()),
              Double.NaN,
              false);
      // In many dimensions merged points lie far apart, and their plan is a poor start.
      return fine.geometry().orderedOn().isEmpty()
          ? guess
          : guess.from(split(vertex, fine, coarsening, coarse.isWhole()));
    } catch (HallViolation | NotConverged noHelp) { // Merging may cut off points at a caliper.
      return Guess.nothing(fine);
    }
  }

  /** A coarse plan as a fine one, without the pairs that turn out to be forbidden. */
  private static LinkList split(
      Vertex vertex, Instance fine, Coarsening coarsening, boolean whole) {
    Axis rows = Axis.inRuns(fine.rows(), coarsening.run(false));
    Axis columns = Axis.inRuns(fine.columns(), coarsening.run(true));
    LinkList.Builder built = new LinkList.Builder();
    NorthWestCorner.split(vertex.links(), rows, columns, vertex.units(), whole)
        .forEach(
            (i, j, coarseCost, mass) -> {
              double cost = coarsening.cost(i, j);
              if (Double.isFinite(cost)) {
                built.visit(i, j, cost, mass / vertex.units());
              }
            });
    return built.build(fine.rows().size());
  }

  /** Merged points under a caliper may move less than a quota asks for, which is then lowered. */
  private static Instance withinReach(Instance coarse) {
    if (coarse.marginals().quota().isEmpty() || coarse.geometry().isComplete()) {
      return coarse;
    }
    boolean ofColumns = coarse.columns().hasQuota();
    Bounded side = coarse.marginals().quota().orElseThrow();
    Marginal other = coarse.marginals().side(!ofColumns);
    double quota = side.quota();
    try {
      if (LineCuts.suits(coarse)
          && IntStream.range(0, side.size())
              .allMatch(k -> side.least(k) == 0 && Double.isFinite(side.levels()[1][k]))) {
        Marginal all = side.exactly(k -> side.levels()[1][k]);
        quota = Vectors.sum(all.size(), all::least);
        LineCuts.check(coarse.with(paired(all, other.upTo(other::most), ofColumns)));
      } else {
        ScalingSolver.of(coarse, Progress.aside()).ifPresent(ScalingSolver::route);
      }
      return coarse;
    } catch (HallViolation cut) {
      double reached = Math.max(0, Math.min(side.quota(), quota - cut.shortfall()));
      return coarse.with(paired(side.withQuota(reached), other, ofColumns));
    }
  }

  private static Marginals paired(Marginal side, Marginal other, boolean ofColumns) {
    return ofColumns ? new Marginals(other, side) : new Marginals(side, other);
  }

  /**
   * Empty if the simplex is the better start: the problem is small, or some level is not smooth.
   */
  public static Optional<Guess> byNewton(Instance instance, Progress progress) {
    return Strategy.triesNewtonFirst(instance.points())
        ? newtonLevels(instance, patience(instance), progress)
        : Optional.empty();
  }

  /** How many Newton steps are worth taking on a level of this problem, to spare the simplex. */
  public static int patience(Instance instance) {
    return (int) Math.max(SMOOTH_STEPS, Math.min(MOST_STEPS, instance.points() / POINTS_PER_STEP));
  }

  private static Optional<Guess> newtonLevels(Instance fine, int steps, Progress progress) {
    Optional<Coarsening> merged = coarsen(fine);
    if (merged.isEmpty()) {
      return Optional.empty();
    }
    try (Coarsening coarsening = merged.get()) {
      Instance coarse = fine.coarsened(coarsening);
      Optional<Guess> start =
          Strategy.startsLevelByNewton(coarse.points())
              ? newtonLevels(coarse, steps, progress)
              : Optional.of(bySimplex(coarse, progress));
      try (SparseNewton newton =
          new SparseNewton(coarse, COARSE, progress.level(coarse.points(), COARSE))) {
        return start
            .flatMap(guess -> newton.attempt(guess, Optional.empty(), steps))
            .filter(fit -> fit.remark().isEmpty())
            .map(fit -> refine(fine, coarsening, coarse, fit));
      }
    }
  }

  private static Optional<Coarsening> coarsen(Instance fine) {
    return fine.geometry().coarsen(fine.rows().weights(), fine.columns().weights());
  }

  private static Guess refine(Instance fine, Coarsening coarsening, Instance coarse, Fit fit) {
    double[] rows = fit.rowPotentials();
    Marginals swapped = new Marginals(fine.columns(), coarse.rows());
    ClosedForm form =
        new ClosedForm(COARSE.objective(), COARSE.t(), fit.lambda(), swapped).at(rows);
    return Guess.of(fine, refine(coarsening, rows, fit.potentials(), form));
  }

  /**
   * Each fine column's potential against the coarse rows: the root of its condition under a closed
   * form, and without one the highest that leaves no reduced cost negative.
   */
  private static double[] refine(
      Coarsening coarsening, double[] rows, double[] columns, @Nullable ClosedForm form) {
    if (coarsening.run(true) == 1) {
      return columns;
    }
    try (Geometry between = coarsening.fromFineColumns()) {
      Pricer pricer = between.pricer(ColumnPicks.finite(rows));
      return between.strips().byRow("refine", strip -> refine(strip, pricer, form));
    }
  }

  private static double[] refine(CostStrip strip, Pricer pricer, @Nullable ClosedForm form) {
    double[] potentials = new double[strip.rows()];
    Pricer.Cursor cursor = pricer.open(strip);
    RowSolver solver = form == null ? null : form.planner();
    Lowest lowest = new Lowest();
    Row near = new Row();
    Row masses = new Row();
    for (int k = 0; k < potentials.length; k++) {
      cursor.next();
      lowest.reset(solver == null ? 1 : NEAREST);
      cursor.offerTo(lowest);
      lowest.copyTo(near, 0);
      double potential =
          solver == null
              ? lowest.least()
              : solver.plan(strip.firstRow() + k, near.columns, near.costs, near.length, masses);
      potentials[k] = Double.isFinite(potential) ? potential : 0;
    }
    return potentials;
  }
}
