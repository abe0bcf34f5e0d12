package io.temperedot.internal.solve;

import io.temperedot.internal.candidate.Scene;
import io.temperedot.internal.cost.CostStrip;
import io.temperedot.internal.dual.Dual;
import io.temperedot.internal.dual.Iterate;
import io.temperedot.internal.dual.Newton;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.seed.ExactLaw;
import io.temperedot.internal.seed.Seed;
import io.temperedot.internal.strip.Strips;
import java.util.Arrays;
import java.util.Optional;

/** The exact plan on given pairs, by Newton's method. */
final class ExactStage implements Stage {
  private static final int CHECK_EVERY = 4;

  private final Run run;
  private final Scene scene;
  private final Strips<CostStrip> pairs;
  private final boolean feasible;
  private final Newton newton;

  /**
   * On these pairs, which are all of the scene's or some. Unless they are known to be {@code
   * feasible}, it checks.
   */
  ExactStage(Run run, Scene scene, Strips<CostStrip> pairs, boolean feasible, Newton newton) {
    this.run = run;
    this.scene = scene;
    this.pairs = pairs;
    this.feasible = feasible;
    this.newton = newton;
  }

  ExactLaw law(double lambda) {
    return new ExactLaw(run.settings.objective(), run.settings.t(), lambda, scene.sides());
  }

  /** The plan at these potentials, as it is. */
  Fit evaluate(double lambda, double[] potentials) {
    return solve(lambda, potentials, Double.POSITIVE_INFINITY);
  }

  @Override
  public Fit solve(double lambda, double[] from, double tolerance) {
    run.phase("solve");
    ExactLaw law = law(lambda);
    Dual dual = new ExactDual(pairs, law, pairs == scene.costs() ? run::countPass : () -> {});
    Iterate start = dual.at(from);
    run.reached(lambda, start.error());
    if (Newton.DEBUG)
      System.err.printf(" solve λ %.4g from err %.3g to %.3g%n", lambda, start.error(), tolerance);
    int[] steps = {0};
    Iterate end =
        newton.maximise(
            dual,
            start,
            tolerance,
            point -> {
              if (!feasible && steps[0]++ % CHECK_EVERY == 0 && point.error() > tolerance) {
                checkFeasible(lambda, from, point.potentials());
              }
              run.countIteration(lambda, point, tolerance);
              return !run.exhausted();
            });
    return new Fit(
        lambda, end.potentials(), end.error(), pairs, law.at(end.potentials()), law.rowOffset());
  }

  /**
   * Reaches a λ through smaller ones, whose plans are smoother, unless the start is near already.
   *
   * @param easy a λ at which Newton's method does well from anywhere
   */
  Fit approach(double lambda, double easy, double[] from, double tolerance) {
    double[] potentials = from;
    if (lambda > 2 * easy && evaluate(lambda, from).error() > 0.1) {
      double factor = Math.exp(StrengthSearch.LONGEST_JUMP * StrengthSearch.gridStep(run.settings));
      for (double step = easy; step < lambda / 2; step *= factor) {
        potentials = solve(step, potentials, 0.01).potentials();
      }
    }
    return solve(lambda, potentials, tolerance);
  }

  /** Ranks the columns by how far they have risen, which hides the costs' own pattern. */
  private void checkFeasible(double lambda, double[] from, double[] potentials) {
    Settings settings = run.settings;
    Feasibility feasibility = new Feasibility(scene.sides(), settings.tolerance());
    Feasibility.Support<CostStrip> support =
        settings.objective() == Settings.Objective.MEASURED
            ? Feasibility.of(new Seed(settings.objective(), settings.t(), lambda, scene.sides()))
            : feasibility.allowed();
    double[] rise = new double[from.length];
    Arrays.setAll(rise, j -> potentials[j] - from[j]);
    if (pairs == scene.costs()) {
      run.countPass();
    }
    Optional<Obstacle> obstacle = feasibility.find(pairs, support, rise);
    if (obstacle.isPresent()) {
      throw obstacle.get();
    }
  }
}
