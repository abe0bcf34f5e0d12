package io.temperedot.internal.solve;

import io.temperedot.internal.candidate.Scene;
import io.temperedot.internal.cost.CostStrip;
import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.plan.Proof;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.problem.Observer;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Sides;
import io.temperedot.internal.problem.Start;
import io.temperedot.internal.seed.NegativeCost;
import io.temperedot.internal.strip.Workers;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.Optional;
import java.util.stream.IntStream;

/** The one way in to the solvers. */
public final class Transport {
  private final Problem problem;
  private final Settings settings;
  private final Layout layout;
  private final Run run;
  private final Wording wording;

  private Transport(
      Problem problem, Settings settings, Workers workers, int spent, Observer observer) {
    this.problem = problem;
    this.settings = settings;
    layout = Layout.of(problem, settings, workers);
    run = new Run(settings, workers, observer, layout::start, spent);
    wording = new Wording(problem, settings);
  }

  /**
   * Solves a problem. It is called converged only if the entries that the plan yields, summed anew,
   * meet the tolerance. The problem's own strips stay open.
   *
   * @throws InvalidInput if the totals differ, or a cost is negative where it may not be
   */
  public static Solution solve(
      Problem problem,
      Settings settings,
      Workers workers,
      Optional<Start> start,
      Observer observer) {
    return new Transport(
            problem, settings, workers, start.map(Start::iterations).orElse(0), observer)
        .solve(start);
  }

  private Solution solve(Optional<Start> start) {
    Deque<Runnable> releases = new ArrayDeque<>();
    Runnable release =
        () -> {
          while (!releases.isEmpty()) {
            releases.pop().run();
          }
        };
    if (problem.costs() instanceof Costs.Points) {
      releases.push(layout.scene().costs()::close);
    }
    boolean kept = false;
    try {
      Scene scene = withoutIdleColumns().residentOn(run.workers);
      Strategy strategy = new Strategy(run, scene);
      releases.push(strategy::close);
      Optional<double[]> warm = start.flatMap(earlier -> WarmStart.of(earlier, layout, scene, run));
      warm.ifPresent(potentials -> run.startsWarm());
      double earlierLambda = warm.isPresent() ? start.orElseThrow().lambda() : Double.NaN;
      Fit fit = strategy.fit(warm, earlierLambda > 0 ? earlierLambda : Double.NaN);
      run.phase("summarise");
      if (fit.pairs() == scene.costs()) {
        run.countPass();
      }
      Assembly assembly = Assembly.of(fit, layout, scene.sides(), settings);
      releases.push(assembly.plan().strips()::close);
      run.reached(fit.lambda(), assembly.error());
      if (!(assembly.error() <= settings.tolerance())) {
        throw diagnose(fit, scene);
      }
      kept = true;
      String message =
          wording.converged(assembly.plan(), scene.sides(), assembly.error(), run.notes);
      return run.solution(
          Solution.Status.CONVERGED,
          message,
          Optional.of(assembly.plan()),
          Optional.empty(),
          release);
    } catch (Obstacle obstacle) {
      return infeasible(obstacle);
    } catch (Run.GaveUp gaveUp) {
      return run.solution(
          Solution.Status.NOT_CONVERGED,
          wording.notConverged(run),
          Optional.empty(),
          Optional.empty(),
          release);
    } catch (Exception thrown) { // Spark wraps a task's exception in a checked one, undeclared.
      for (Throwable cause = thrown; cause != null; cause = cause.getCause()) {
        if (cause instanceof NegativeCost fault) {
          int row = layout.rowPositions()[fault.row];
          int column = layout.columnPositions()[fault.column];
          throw wording.negative(
              layout.transposed() ? column : row, layout.transposed() ? row : column, fault.cost);
        }
      }
      throw thrown;
    } finally {
      if (!kept) {
        release.run();
      }
    }
  }

  /** The iterations watch only the columns, so a row without partners may show only now. */
  private RuntimeException diagnose(Fit fit, Scene scene) {
    Feasibility feasibility = new Feasibility(scene.sides(), settings.tolerance());
    Optional<Obstacle> obstacle =
        scene.searchable()
            ? Optional.empty()
            : feasibility.find(scene.costs(), feasibility.allowed(), fit.potentials());
    return obstacle.isPresent() ? obstacle.get() : new Run.GaveUp();
  }

  /**
   * With unequal totals, checks that the capacities suffice, and sets aside the columns that have
   * no partner and need none: their potentials would rise without end.
   */
  private Scene withoutIdleColumns() {
    Scene scene = layout.scene();
    Sides sides = scene.sides();
    double room = layout.targets().total();
    if (settings.targetCapacity() && layout.sources().isFixed() && room < 1 - 1e-12) {
      double[] weights = (layout.transposed() ? sides.columns() : sides.rows()).weights();
      throw new Obstacle(
          layout.transposed(),
          IntStream.range(0, weights.length).filter(k -> weights[k] > 0).toArray(),
          1,
          room);
    }
    if (sides.columns().isFixed() || problem.costs() instanceof Costs.Points) {
      return scene;
    }
    run.countPass();
    double[] weights = sides.columns().weights().clone();
    Feasibility.Support<CostStrip> allowed = new Feasibility(sides, settings.tolerance()).allowed();
    double[] reached =
        Feasibility.reach(scene.costs(), allowed, Feasibility.order(weights)).columns(0);
    if (Arrays.stream(reached).sum() > 0) {
      Arrays.setAll(weights, j -> reached[j] > 0 ? weights[j] : 0);
    }
    return new Scene(
        new Sides(sides.rows(), sides.columns().with(weights)), scene.costs(), scene.clouds());
  }

  /** If the obstacle stands on all allowed pairs, then another solver is no remedy. */
  private Solution infeasible(Obstacle found) {
    Optional<Obstacle> general = Optional.of(found);
    if (Strategy.confinedToSeed(settings)) {
      Feasibility feasibility = new Feasibility(layout.scene().sides(), settings.tolerance());
      general =
          problem.costs() instanceof Costs.Points
              ? Optional.empty()
              : feasibility.confirm(found, layout.scene().costs(), feasibility.allowed());
    }
    Proof proof = layout.proof(general.orElse(found));
    return run.solution(
        Solution.Status.INFEASIBLE,
        wording.infeasible(proof, general.isEmpty(), run.lambda()),
        Optional.empty(),
        Optional.of(proof),
        () -> {});
  }
}
