package io.temperedot.internal.solve;

import io.temperedot.internal.candidate.Scene;
import io.temperedot.internal.candidate.Survey;
import io.temperedot.internal.cost.CostStrip;
import io.temperedot.internal.dual.Curvature;
import io.temperedot.internal.dual.Dual;
import io.temperedot.internal.dual.Iterate;
import io.temperedot.internal.dual.Newton;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.seed.ExactLaw;
import io.temperedot.internal.seed.Seed;
import io.temperedot.internal.strip.Strips;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/** The exact plan on given pairs, by Newton's method. */
final class ExactStage implements Stage {
  private static final int CHECK_EVERY = 4;
  private static final int MOST_DETOURS = 5;

  /** An error from which a barrier is solved in a few steps. */
  private static final double NEAR = 0.5;

  /** An error that stalls below this is rounding, which no detour mends. */
  private static final double ROUNDING = 1e-11;

  private static final int MOST_RUNGS = 40;
  private static final double RUNG = 6;

  /** Each further detour ends with a barrier this much narrower. */
  private static final double NARROWING = 0.03;

  /** How many steps of the links' grid lie between one λ on the way and the next. */
  private static final int STRIDE = 5;

  /** The error on the way. Small flows left wrong there are far harder to mend at a larger λ. */
  private static final double ON_THE_WAY = 1e-5;

  /** The error to which a plan is solved that only serves as a start. */
  static final double ROUGH = 0.01;

  private final Run run;
  private final Scene scene;
  private final Strips<CostStrip> pairs;
  private final boolean feasible;
  private final Newton newton;
  private final Path path = new Path();
  private boolean checked;
  private int mostSteps = Integer.MAX_VALUE;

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

  /** Ends each solve after so many steps, met or not, and takes no detours. */
  void limitSteps(int most) {
    mostSteps = most;
  }

  ExactLaw law(double lambda) {
    return new ExactLaw(run.settings.objective(), run.settings.t(), lambda, scene.sides());
  }

  /** The plan at these potentials, as it is. */
  Fit evaluate(double lambda, double[] potentials) {
    ExactLaw law = law(lambda);
    return fit(law, lambda, dual(law).at(potentials));
  }

  private Fit fit(ExactLaw law, double lambda, Iterate point) {
    run.reached(lambda, point.error());
    return new Fit(
        lambda,
        point.potentials(),
        point.error(),
        pairs,
        law.at(point.potentials()),
        law.rowOffset());
  }

  @Override
  public Fit solve(double lambda, double[] from, double tolerance) {
    run.phase("solve");
    ExactLaw law = law(lambda);
    boolean sparse = SparseExact.applies(run.settings);
    if (!feasible && !checked) {
      checked = true;
      checkFeasible(lambda, from, from); // A point without partners shows at once, however light.
    }
    Iterate start = start(law, centred(from), path.predict(lambda).map(this::centred));
    if (law.ramp() > 0 && start.error() > tolerance) {
      start = dual(law).at(downTheRamp(law, lambda, start.potentials(), tolerance));
    }
    Newton.End end =
        iterate(
            law,
            lambda,
            start,
            tolerance,
            sparse && law.ramp() == 0 && mostSteps == Integer.MAX_VALUE);
    for (int detour = 1;
        end.distance() > 0 && end.point().error() > Math.max(tolerance, ROUNDING);
        detour++) {
      double rough = Math.max(tolerance, Math.min(ROUGH, end.point().error() / 30));
      double[] potentials = detour(lambda, end, rough, Math.pow(NARROWING, detour - 1));
      end = iterate(law, lambda, dual(law).at(potentials), tolerance, detour < MOST_DETOURS);
    }
    path.add(lambda, end.point().potentials());
    return fit(law, lambda, end.point());
  }

  /**
   * Brings the potentials near by way of t = 0. There an entry falls off only as the inverse square
   * of its reduced cost, so every pair is felt at any distance, as with an interior-point method's
   * barrier. The barrier starts as wide as the distance to go, and narrows to the plan's own width.
   */
  private double[] detour(double lambda, Newton.End stuck, double rough, double narrowing) {
    double[] potentials = stuck.point().potentials();
    double strength = 1 / stuck.distance();
    double spread = Survey.widestRow(pairs, potentials);
    while (strength * spread > 1 && dual(barrier(strength)).at(potentials).error() > NEAR) {
      strength /= RUNG;
    }
    Path way = new Path();
    for (int rung = 0; rung < MOST_RUNGS; rung++) {
      ExactLaw barrier = barrier(strength);
      Iterate start = start(barrier, potentials, way.predict(strength));
      potentials = centred(iterate(barrier, lambda, start, rough, false).point().potentials());
      way.add(strength, potentials);
      double excess =
          width(barrier(strength), potentials) / (narrowing * width(law(lambda), potentials));
      if (!(excess > 2)) {
        break;
      }
      strength *= Math.min(RUNG, excess);
    }
    return potentials;
  }

  /** Long moves carry all potentials along, which changes no plan but costs them their digits. */
  private double[] centred(double[] potentials) {
    if (!scene.sides().balanced()) {
      return potentials;
    }
    double[] weights = scene.sides().columns().weights();
    double mean =
        IntStream.range(0, weights.length).mapToDouble(j -> weights[j] * potentials[j]).sum();
    return Arrays.stream(potentials).map(g -> g - mean).toArray();
  }

  /** Near t = 2 an entry's mass is almost a step. This reaches it through gentler ramps. */
  private double[] downTheRamp(ExactLaw law, double lambda, double[] from, double tolerance) {
    double[] potentials = from;
    Path way = new Path();
    for (double ramp = 0.25; ramp > 2 * law.ramp(); ramp /= 4) {
      ExactLaw gentler = law.withRamp(ramp);
      Iterate start = start(gentler, potentials, way.predict(1 / ramp));
      double aim = Math.max(tolerance / 3, ON_THE_WAY);
      potentials = iterate(gentler, lambda, start, aim, false).point().potentials();
      way.add(1 / ramp, potentials);
    }
    return start(law, potentials, way.predict(1 / law.ramp())).potentials();
  }

  private ExactLaw barrier(double strength) {
    return new ExactLaw(Settings.Objective.EXPECTED, 0, strength, scene.sides());
  }

  private Dual dual(ExactLaw law) {
    return new ExactDual(pairs, law, pairs == scene.costs() ? run::countPass : () -> {});
  }

  /** The given potentials or the predicted ones, whichever have the smaller error. */
  private Iterate start(ExactLaw law, double[] given, Optional<double[]> predicted) {
    Dual dual = dual(law);
    Iterate start = dual.at(given);
    return predicted
        .map(guess -> dual.at(Arrays.stream(guess).map(dual.columns()::clamp).toArray()))
        .filter(guess -> guess.error() < start.error())
        .orElse(start);
  }

  private Newton.End iterate(
      ExactLaw law, double lambda, Iterate start, double tolerance, boolean cautious) {
    Dual dual = dual(law);
    run.reached(lambda, start.error());
    int[] steps = {0};
    return newton.maximise(
        dual,
        start,
        tolerance,
        cautious,
        point -> {
          if (steps[0]++ % CHECK_EVERY == 0 && !feasible && point.error() > tolerance) {
            checkFeasible(lambda, start.potentials(), point.potentials());
          }
          run.countIteration(lambda, point, tolerance);
          return !run.exhausted() && steps[0] < mostSteps;
        });
  }

  private double width(ExactLaw law, double[] potentials) {
    Dual dual = dual(law);
    Iterate point = dual.at(potentials);
    try (Curvature curvature = dual.curvature(point, point)) {
      return Newton.width(point, curvature);
    }
  }

  /**
   * Reaches a λ through smaller ones, whose plans are smoother, unless the start is near already.
   *
   * @param easy a λ at which Newton's method does well from anywhere
   */
  Fit approach(double lambda, double easy, double[] from, double tolerance) {
    double[] potentials = from;
    if (lambda > 2 * easy && evaluate(lambda, from).error() > 0.1) {
      double stride = Math.exp(STRIDE * StrengthSearch.gridStep(run.settings));

      for (double step = easy; step < lambda / 2; step *= stride) {
        potentials = solve(step, potentials, Math.max(tolerance, ON_THE_WAY)).potentials();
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
