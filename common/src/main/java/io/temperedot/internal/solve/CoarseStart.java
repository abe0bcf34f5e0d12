package io.temperedot.internal.solve;

import io.temperedot.internal.candidate.Scene;
import io.temperedot.internal.cost.Cloud;
import io.temperedot.internal.cost.CostStrip;
import io.temperedot.internal.cost.Lowest;
import io.temperedot.internal.cost.PointCosts;
import io.temperedot.internal.cost.PointSearch;
import io.temperedot.internal.problem.Marginal;
import io.temperedot.internal.problem.Observer;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Sides;
import io.temperedot.internal.problem.Start;
import io.temperedot.internal.problem.Strength;
import io.temperedot.internal.seed.ExactLaw;
import io.temperedot.internal.seed.ExactPlanner;
import io.temperedot.internal.strip.Row;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Tally;
import io.temperedot.internal.strip.Threads;
import io.temperedot.internal.strip.Workers;
import java.util.Optional;

/**
 * Column potentials for points in few dimensions, from the same problem with neighbours merged.
 * They hold the long-range pattern, so that the fine solve has only local work left.
 */
final class CoarseStart {
  private static final int SMALLEST = 400;
  private static final int ON_THREADS = 50_000;
  private static final int LINKS = 8;
  private static final double STEEP = 1.6;

  /** Tight, since mass left misplaced over a long way is many fine cells of work. */
  private static final double TOLERANCE = 1e-5;

  private CoarseStart() {}

  /** Empty if the problem is small, or has no geometry to use. */
  static Optional<double[]> of(Run run, Scene scene) {
    Sides sides = scene.sides();
    if (!scene.searchable() || sides.columns().size() <= SMALLEST) {
      return Optional.empty();
    }
    Scene.Clouds clouds = scene.clouds().orElseThrow();
    int merge = 4;
    Sides merged = new Sides(merged(sides.rows(), merge), merged(sides.columns(), merge));
    Cloud rows = clouds.rows().merged(merge, sides.rows().weights());
    Cloud columns = clouds.columns().merged(merge, sides.columns().weights());
    Workers workers =
        rows.size() <= ON_THREADS ? new Threads(run.workers.parallelism()) : run.workers;
    Run coarse = plainRun(workers);
    try (Strips<CostStrip> costs = PointCosts.strips(rows, columns, Layout.SPARSE_ROWS, workers)) {
      Scene small =
          new Scene(merged, costs, Optional.of(new Scene.Clouds(rows, columns, clouds.skipping())))
              .residentOn(workers);
      try (SparseExact solver = new SparseExact(coarse, small, of(coarse, small))) {
        Fit fit = solver.solve(Double.NaN, Double.NaN, TOLERANCE / 2, TOLERANCE);
        double[] rowPotentials = Totals.of(fit, merged, coarse.settings.t()).rowPotentials();
        return Optional.of(extend(scene, small, rowPotentials, fit.lambda(), coarse.settings.t()));
      } catch (Run.GaveUp noHelp) {
        return Optional.empty();
      }
    }
  }

  /** Potentials from t = 1.5, for a steeper t whose iterations from afar would be many and dear. */
  static Optional<double[]> smoother(Run run, Scene scene) {
    if (run.settings.t() <= STEEP || scene.sides().columns().size() <= SMALLEST) {
      return Optional.empty();
    }
    Run smooth = plainRun(run.workers);
    try (SparseExact solver = new SparseExact(smooth, scene, Optional.empty())) {
      return Optional.of(
          solver
              .solve(Double.NaN, Double.NaN, ExactStage.ROUGH, 10 * ExactStage.ROUGH)
              .potentials());
    } catch (Run.GaveUp noHelp) {
      return Optional.empty();
    } finally {
      run.countPassesOf(smooth);
    }
  }

  /** The defaults stand in for all settings: the potentials hardly differ at this distance. */
  private static Run plainRun(Workers workers) {
    Settings settings =
        Settings.builder().strength(new Strength.Links(LINKS)).maxIterations(1000).build();
    return new Run(
        settings,
        workers,
        Observer.SILENT,
        (lambda, g, count) -> new Start(lambda, g, g, count),
        0);
  }

  private static Marginal merged(Marginal side, int run) {
    double[] weights = new double[(side.size() + run - 1) / run];
    for (int k = 0; k < side.size(); k++) {
      weights[k / run] += side.weights()[k];
    }
    return side.with(weights);
  }

  /** Solves each fine column against the coarse rows. */
  private static double[] extend(
      Scene fine, Scene coarse, double[] rowPotentials, double lambda, double t) {
    Sides swapped = new Sides(fine.sides().columns(), coarse.sides().rows());
    ExactLaw law = new ExactLaw(Settings.Objective.EXPECTED, t, lambda, swapped).at(rowPotentials);
    PointSearch search = coarse.searchRows(rowPotentials);
    Tally.Step<CostStrip> step =
        (tally, strip) -> {
          ExactPlanner planner = law.planner();
          Row near = new Row();
          Row masses = new Row();
          Lowest.Reader root =
              (column, lowest) -> {
                lowest.copyTo(near, 0);
                return planner.plan(column, near.columns, near.costs, near.length, masses);
              };
          tally.addRows(
              Lowest.ofRows(
                  ((PointCosts) strip).transposedShare(), rowPotentials, search, 2 * LINKS, root));
        };
    return fine.costs().reduce("refine", Tally.rowPass(step)).rows(0);
  }
}
