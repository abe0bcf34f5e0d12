package io.temperedot.internal.solve;

import io.temperedot.internal.candidate.Scene;
import io.temperedot.internal.candidate.Survey;
import io.temperedot.internal.cost.CostStrip;
import io.temperedot.internal.cost.RowCursor;
import io.temperedot.internal.dual.Newton;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Strength;
import io.temperedot.internal.seed.Seed;
import io.temperedot.internal.strip.Row;
import io.temperedot.internal.strip.Tally;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Chooses and runs the solver that the settings call for. Closing it releases the fit's pairs. */
final class Strategy implements AutoCloseable {
  private final Run run;
  private final Scene scene;
  private final Settings settings;
  private @Nullable SparseExact sparse;

  Strategy(Run run, Scene scene) {
    this.run = run;
    this.scene = scene;
    settings = run.settings;
  }

  /** Whether the plan is confined to a seed with zeros. */
  static boolean confinedToSeed(Settings settings) {
    return settings.objective() == Settings.Objective.MEASURED
        ? settings.t() < 1
        : settings.t() > 1 && settings.solver() == Settings.Solver.SINKHORN;
  }

  /**
   * Solves.
   *
   * @param earlierLambda that of the warm start, or NaN
   */
  Fit fit(Optional<double[]> warm, double earlierLambda) {
    if (SparseExact.applies(settings)) {
      return sparseFit(warm, earlierLambda);
    }
    double[] from = warm.orElse(new double[scene.sides().columns().size()]);
    boolean scaling = settings.solver() == Settings.Solver.SINKHORN || settings.t() == 1;
    if (settings.strength() instanceof Strength.Lambda given) {
      return scaling
          ? new Sinkhorn(run, scene).solve(given.value(), from, run.goal())
          : denseFit(given.value(), from);
    }
    if (settings.strength() instanceof Strength.Links && confinedToSeed(settings)) {
      Fit seeded = new SeedSearch(run, scene).find();
      return scaling ? seeded : denseFit(seeded.lambda(), from);
    }
    if (scaling && settings.t() != 1) {
      throw new InvalidInput(
          "--links needs a seed with zeros, and this one has none: the expected seed has them at t above 1, and the"
              + " measured one at t below 1. Change --t, give --lambda, or leave out --solver sinkhorn.");
    }
    Stage stage = scaling ? new Sinkhorn(run, scene) : denseStage();
    Spread spread = Spread.of(run, scene);
    run.countPass();
    double anchor = Double.isNaN(earlierLambda) ? 1 / Survey.medianGap(scene) : earlierLambda;
    StrengthSearch search =
        new StrengthSearch(
            run, scene.sides(), Double.isNaN(anchor) ? spread.easy : anchor, spread.allowed);
    double rough =
        settings.strength() instanceof Strength.Radius ? run.goal() : Math.max(run.goal(), 1e-4);
    Fit found =
        search.find(stage, Double.isNaN(earlierLambda) ? spread.easy : earlierLambda, from, rough);
    run.notes.add(search.caveat());
    return found.error() <= run.goal()
        ? found
        : stage.solve(found.lambda(), found.potentials(), run.goal());
  }

  private Fit sparseFit(Optional<double[]> warm, double earlierLambda) {
    run.phase("candidates");
    Optional<double[]> start =
        warm.or(() -> CoarseStart.of(run, scene)).or(() -> CoarseStart.smoother(run, scene));
    SparseExact solver = new SparseExact(run, scene, start);
    sparse = solver;
    double anchor = earlierLambda;
    if (Double.isNaN(anchor) && !(settings.strength() instanceof Strength.Lambda)) {
      if (start.isPresent()) {
        run.countPass();
      }
      anchor = 1 / (start.isPresent() ? Survey.medianGap(scene) : solver.gap());
    }
    return solver.solve(anchor, earlierLambda, run.goal(), settings.tolerance());
  }

  private Fit denseFit(double lambda, double[] from) {
    return denseStage().approach(lambda, Spread.of(run, scene).easy, from, run.goal());
  }

  private ExactStage denseStage() {
    return new ExactStage(run, scene, scene.costs(), false, new Newton());
  }

  @Override
  public void close() {
    if (sparse != null) {
      sparse.close();
    }
  }

  /**
   * What a dense solve needs to know first.
   *
   * @param easy a λ at which the plan is smooth, and a seed has no zeros
   */
  private record Spread(double easy, long allowed) {
    static Spread of(Run run, Scene scene) {
      run.countPass();
      Settings settings = run.settings;
      boolean measured = settings.objective() == Settings.Objective.MEASURED;
      boolean confined = confinedToSeed(settings);
      Seed seed = new Seed(settings.objective(), measured ? settings.t() : 1, 1, scene.sides());
      Tally.Step<CostStrip> step =
          (tally, strip) -> {
            double[] spreads = new double[strip.rows()];
            Row row = new Row();
            for (RowCursor costs = strip.cursor(); costs.next(); ) {
              seed.scores(costs, row);
              tally.totals()[0] += row.length;
              spreads[costs.row() - strip.firstRow()] =
                  row.max()
                      - (confined ? 0 : Arrays.stream(row.values, 0, row.length).min().orElse(0));
            }
            tally.addRows(spreads);
          };
      Tally tally = scene.costs().reduce("survey", Tally.pass(0, 0, 1, step));
      double spread =
          confined
              ? 8 * Arrays.stream(tally.rows(0)).max().orElse(0)
              : Survey.positiveMedian(tally.rows(0));
      return new Spread(spread > 0 ? 4 / spread : 1, (long) tally.totals()[0]);
    }
  }
}
