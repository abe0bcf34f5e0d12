package io.temperedot.internal.solver;

import io.temperedot.internal.marginal.Marginals;
import io.temperedot.internal.marginal.Relaxed;
import io.temperedot.internal.plan.Assembly;
import io.temperedot.internal.plan.Feasibility;
import io.temperedot.internal.plan.HallViolation;
import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.plan.Proof;
import io.temperedot.internal.plan.Remark;
import io.temperedot.internal.plan.RowPlan;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.problem.Demands;
import io.temperedot.internal.problem.Instance;
import io.temperedot.internal.problem.Layout;
import io.temperedot.internal.problem.Observer;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Start;
import io.temperedot.internal.problem.Unsolvable;
import io.temperedot.internal.regularizer.NegativeCost;
import io.temperedot.internal.strip.Vectors;
import io.temperedot.internal.strip.Workers;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The one way in to the solvers. */
public final class Transport {
  /** Potentials may be rounded by this share of the costs' steps, or of the plan's width. */
  private static final double RESOLUTION = 1e-4;

  private final Problem problem;
  private final int[] bottleneck;
  private final Settings settings;
  private final Workers workers;
  private final Layout layout;
  private final Progress progress;

  private Transport(
      Problem problem, Settings settings, Workers workers, int spent, Observer observer) {
    this.settings = settings;
    this.workers = workers;
    this.problem = problem;
    Demands demands = Demands.of(problem, settings);
    FewestUnmatched fewest =
        problem.constraints().fewestUnmatched()
            ? FewestUnmatched.of(problem, demands, settings, workers)
            : new FewestUnmatched(demands, new int[0]);
    bottleneck = fewest.bottleneck();
    layout = Layout.of(problem, fewest.demands(), settings.sparse(), workers);
    progress = new Progress(settings, observer, layout::start, spent);
  }

  /**
   * Solves a problem. It is called converged only if the entries that the plan yields, summed anew,
   * meet the tolerance. The problem's own strips stay open.
   *
   * @throws Unsolvable if the totals differ, or a cost is negative where it may not be
   */
  public static Solution solve(
      Problem problem,
      Settings settings,
      Workers workers,
      Optional<Start> start,
      Observer observer) {
    int spent = start.map(Start::iterations).orElse(0);
    return new Transport(problem, settings, workers, spent, observer).solve(start);
  }

  private Solution solve(Optional<Start> start) {
    Deque<Runnable> releases = new ArrayDeque<>(List.of(layout::close));
    Runnable release =
        () -> {
          while (!releases.isEmpty()) {
            releases.pop().run();
          }
        };
    boolean kept = false;
    try {
      HallViolation.checkTotals(layout.instance());
      Outcome outcome = run(start.flatMap(from -> WarmStart.of(from, layout, settings, progress)));
      releases.push(outcome::close);
      progress.phase("summarise");
      Assembly assembly = Assembly.of(outcome.plan(), outcome.layout(), settings, bottleneck);
      releases.push(assembly.plan().strips()::close);
      check(assembly, outcome.plan());
      kept = true;
      return solution(outcome.solver(), outcome.remark(), assembly.plan(), null, release);
    } catch (HallViolation violation) {
      return infeasible(violation);
    } catch (NotConverged ended) {
      Remark cause = progress.exhausted() ? Remark.OUT_OF_ITERATIONS : ended.cause;
      cause = isBlurred(progress.potentials(), 0) ? Remark.UNRESOLVED : cause;
      return solution(settings.solver(), Optional.of(cause), null, null, () -> {});
    } catch (Exception thrown) { // Spark wraps a task's exception in a checked one, undeclared.
      for (Throwable cause = thrown; cause != null; cause = cause.getCause()) {
        if (cause instanceof NegativeCost fault) {
          throw negative(fault);
        }
      }
      throw thrown;
    } finally {
      if (!kept) {
        release.run();
      }
    }
  }

  private Outcome run(Optional<Guess> warm) {
    Layout active = withoutIdleColumns();
    Optional<CostShift> shift = CostShift.of(active.instance(), settings, progress);
    if (shift.isEmpty()) {
      return run(active, settings, warm);
    }
    Outcome near =
        run(
            active.with(shift.get().nearMarginals().residentOn(workers)),
            shift.get().nearSettings(),
            shift.get().start(active.instance()));
    RowPlan plan = shift.get().restored(near.plan());
    return new Outcome(
        near.solver(),
        near.layout(),
        plan,
        near.remark(),
        () -> {
          plan.strips().close();
          near.close();
        });
  }

  private Outcome run(Layout layout, Settings settings, Optional<Guess> warm) {
    Instance instance = layout.instance();
    return switch (Method.of(settings)) {
      case SIMPLEX -> {
        progress.phase("simplex");
        Vertex vertex =
            warm.map(guess -> SimplexSolver.solve(instance, guess, progress))
                .orElseGet(() -> ColdStart.optimum(instance, settings, progress));
        yield Outcome.of(vertex, layout, workers, Optional.empty());
      }
      case SIMPLEX_THEN_NEWTON -> SparseMethod.solve(layout, warm, settings, workers, progress);
      case SINKHORN, DENSE_NEWTON ->
          DenseMethod.solve(
              layout,
              () -> Layout.of(problem, layout.demands(), true, workers),
              warm,
              settings,
              workers,
              progress);
    };
  }

  /** Nothing is called converged on trust. */
  private void check(Assembly assembly, RowPlan found) {
    progress.reached(found.lambda(), assembly.error());
    double width = (1 + Math.abs(assembly.plan().divergence())) / found.lambda();
    boolean blurred = isBlurred(found.columnPotentials(), width);
    if (assembly.error() <= settings.tolerance() && !blurred) {
      return;
    }
    Instance instance = layout.instance();
    if (!instance.geometry().isComplete()) {
      // The iterations watch only the columns, so a row without partners may show only now.
      Feasibility feasibility = new Feasibility(instance.marginals());
      feasibility.check(
          instance.costs(), feasibility.allowed(), new double[instance.columns().size()]);
    }
    throw new NotConverged(blurred ? Remark.UNRESOLVED : Remark.STALLED);
  }

  /**
   * A tempered plan is the optimum for costs that are off by the rounding of its potentials. This
   * tells whether that hides the steps between the costs, and shows in a plan of this width.
   *
   * @param width the change of cost over which an entry changes much; NaN for a vertex
   */
  static boolean isBlurred(double[] potentials, double width, Supplier<CostScale> scale) {
    double blur = Arrays.stream(potentials).filter(Double::isFinite).map(Math::ulp).max().orElse(0);
    return blur > RESOLUTION * width && blur > RESOLUTION * scale.get().gap();
  }

  private boolean isBlurred(double[] potentials, double width) {
    return settings.objective() == Settings.Objective.EXPECTED
        && isBlurred(potentials, width, () -> CostScale.of(layout.instance(), progress));
  }

  /**
   * Sets aside the relaxed columns that have no partner: their potentials would rise without end.
   */
  private Layout withoutIdleColumns() {
    Instance instance = layout.instance();
    if (!(instance.columns() instanceof Relaxed relaxed) || instance.geometry().isComplete()) {
      return layout;
    }
    progress.countPass();
    boolean[] reached = new Feasibility(instance.marginals()).reachedColumns(instance.costs());
    double[] weights = Vectors.of(reached.length, j -> reached[j] ? relaxed.weights()[j] : 0);
    if (Arrays.stream(weights).sum() == 0) {
      return layout;
    }
    Marginals marginals = new Marginals(instance.rows(), new Relaxed(weights, relaxed.rho()));
    return layout.with(marginals.residentOn(workers));
  }

  /** If the violation stands on all allowed pairs, then another solver is no remedy. */
  private Solution infeasible(HallViolation found) {
    Instance instance = layout.instance();
    Optional<HallViolation> general = Optional.of(found);
    if (settings.confinedToSeed()) {
      Feasibility feasibility = new Feasibility(instance.marginals());
      general =
          instance.geometry().isComplete()
              ? Optional.empty()
              : feasibility.confirm(found, instance.costs());
    }
    Optional<Remark> remark = general.isEmpty() ? Optional.of(Remark.SEED_ONLY) : Optional.empty();
    return solution(settings.solver(), remark, null, general.orElse(found).proof(layout), () -> {});
  }

  private Unsolvable negative(NegativeCost fault) {
    int row = layout.rows().members()[fault.row];
    int column = layout.columns().members()[fault.column];
    boolean transposed = layout.transposed();
    return new Unsolvable(
        new Unsolvable.Negative(transposed ? column : row, transposed ? row : column, fault.cost));
  }

  private Solution solution(
      Settings.Solver solver,
      Optional<Remark> remark,
      @Nullable Plan plan,
      @Nullable Proof proof,
      Runnable release) {
    return progress.solution(
        solver, remark, layout, Optional.ofNullable(plan), Optional.ofNullable(proof), release);
  }
}
