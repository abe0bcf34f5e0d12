package io.temperedot.internal.solve;

import io.temperedot.internal.candidate.Candidates;
import io.temperedot.internal.candidate.Scene;
import io.temperedot.internal.candidate.Survey;
import io.temperedot.internal.dual.Newton;
import io.temperedot.internal.problem.Marginal;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Strength;
import java.util.Arrays;
import java.util.Optional;

/**
 * The exact solver where its plan is sparse: the expected cost at t > 1. Full passes choose
 * candidates, Newton's method solves on them, and it ends when a full pass confirms the marginals.
 */
final class SparseExact implements AutoCloseable {
  /** The links at which Newton's method is at ease, when none are asked for. */
  private static final int EASY_LINKS = 8;

  /** A pass that changes the marginals by less leaves the count of links as it was. */
  private static final double SETTLED = 2e-3;

  /** From nothing, so many passes may find large errors in any problem. */
  private static final int FIRST_PASSES = 2;

  /** Candidates pile up for at most so many passes. */
  private static final int MOST_KEPT = 8;

  private static final int MOST_PASSES = 200;
  private static final int HUGE = 200_000;
  private static final int BRIEF_PASSES = 12;
  private static final int BRIEF_STEPS = 7;
  private static final int MANY_ROWS = 20_000;
  private static final int MOST_STALLS = 2;

  private final Run run;
  private final Scene scene;
  private final Newton newton = new Newton();
  private final Strength strength;
  private final int links;
  private final boolean started;

  private Candidates.Sizes sizes;
  private Candidates candidates;
  private double[] potentials;

  static boolean applies(Settings settings) {
    return settings.solver() == Settings.Solver.EXACT
        && settings.objective() == Settings.Objective.EXPECTED
        && settings.t() > 1;
  }

  /** Takes the first full pass, at the given column potentials or from nothing. */
  SparseExact(Run run, Scene scene, Optional<double[]> start) {
    this.run = run;
    this.scene = scene;
    started = start.isPresent();
    strength = run.settings.strength();
    int width = scene.sides().columns().size();
    links =
        (int)
            Math.min(
                width,
                Math.max(EASY_LINKS, strength instanceof Strength.Links ? strength.value() : 0));
    sizes = Candidates.Sizes.of(scene, links);
    run.phase("candidates");
    run.countPass();

    potentials = start.orElse(new double[width]);
    candidates = Candidates.first(scene, potentials, sizes);
    if (start.isEmpty() && scene.sides().columns().isFixed()) {
      double[] rows =
          scene.sides().rows().isFixed()
              ? Survey.rowMinima(candidates.strips(), potentials)
              : new double[scene.sides().rows().size()];
      double[] minima = Survey.columnMinima(candidates.strips(), rows, width);
      potentials = Arrays.stream(minima).map(g -> Double.isFinite(g) ? g : 0).toArray();
    }
  }

  /** The median gap that the first pass saw. */
  double gap() {
    return candidates.gap();
  }

  /**
   * Solves until a full pass finds the marginals within the tolerance.
   *
   * @param anchor a λ of the grid that is searched; NaN for any
   * @param guess where to start searching; NaN for an estimate
   */
  Fit solve(double anchor, double guess, double goal, double tolerance) {
    double easy = easyLambda();
    double lambda =
        strength instanceof Strength.Lambda ? strength.value() : Double.isNaN(guess) ? easy : guess;
    StrengthSearch search =
        new StrengthSearch(
            run, scene.sides(), Double.isNaN(anchor) ? easy : anchor, candidates.allowed());
    double error = 1;
    boolean searching = true;
    int stalls = 0;
    for (int pass = 0; pass < MOST_PASSES; pass++) {
      ExactStage stage = stage();
      // In a very large cloud a pass costs no more than a few steps, and slow steps mostly mean
      // that the potentials have left the candidates behind.
      boolean brief = scene.searchable() && potentials.length > HUGE && pass < BRIEF_PASSES;
      if (brief) {
        stage.limitSteps(BRIEF_STEPS);
      }
      boolean blocked = false;
      double shortfall = 0;
      // Candidates from poor potentials are soon replaced, so it does not pay to solve on them
      // well.
      double aim = error > 0.2 && Double.isNaN(guess) ? Math.max(goal, ExactStage.ROUGH) : goal;
      try {
        if (!(strength instanceof Strength.Lambda)
            && searching
            && (pass == 0 || error < 0.5 || error == 1)) {
          double rough = strength instanceof Strength.Radius ? aim : Math.max(aim, 3e-4);
          Fit found = search.find(stage, lambda, potentials, rough);
          lambda = found.lambda();
          potentials = found.potentials();
        }
        if (strength instanceof Strength.Lambda) {
          lambda = aim == goal ? strength.value() : Math.min(strength.value(), easy);
        }
        Fit reached = stage.approach(lambda, easy, potentials, aim);
        potentials = reached.potentials();
        shortfall = !brief && reached.error() > Math.max(aim, tolerance) ? reached.error() : 0;
      } catch (Obstacle obstacle) {
        blocked = true;
        widen(obstacle);
      }
      // Between far clusters a few pairs set the potentials of whole regions. If those pairs are
      // dropped for being far from the plan, the next solve swings back to where they were needed.
      boolean swinging =
          pass >= (started ? 1 : FIRST_PASSES) && error > ExactStage.ROUGH && pass % MOST_KEPT != 0;
      run.phase("candidates");
      run.countPass();
      candidates =
          candidates.next(
              scene,
              stage.law(blocked ? Math.max(lambda, easy) : lambda),
              potentials,
              sizes,
              blocked || swinging);
      Fit fit = stage().evaluate(lambda, potentials);
      boolean searched =
          strength instanceof Strength.Lambda
              ? lambda == strength.value()
              : aim == goal && !blocked;
      if (fit.error() <= tolerance && searched && !blocked) {
        run.notes.add(search.caveat());
        return fit;
      }
      // The iterations stalled, and not for want of candidates.
      if (run.exhausted() || (fit.error() < 2 * shortfall && ++stalls == MOST_STALLS)) {
        break;
      }
      error = blocked ? 1 : fit.error();
      // Among many rows, a rough solve already counts the links well.
      boolean counted =
          search.clear() && error < ExactStage.ROUGH && scene.sides().rows().size() > MANY_ROWS;
      searching = !counted && (!searched || error > SETTLED || strength instanceof Strength.Radius);
    }
    throw new Run.GaveUp();
  }

  private ExactStage stage() {
    return new ExactStage(run, scene, candidates.strips(), candidates.feasible(), newton);
  }

  /** The candidates hold no plan. Either the allowed pairs hold none, or more are needed. */
  private void widen(Obstacle obstacle) {
    Feasibility feasibility = new Feasibility(scene.sides(), run.settings.tolerance());
    run.countPass();
    Optional<Obstacle> real = feasibility.confirm(obstacle, scene.costs(), feasibility.allowed());
    if (real.isPresent()) {
      throw real.get();
    }
    sizes = sizes.doubled();
  }

  private double easyLambda() {
    Marginal columns = scene.sides().columns();
    for (int count = links; count < 8 * sizes.first(); count *= 4) {
      double lambda =
          Survey.lambdaFor(candidates.strips(), columns, potentials, run.settings.t(), count);
      if (!Double.isNaN(lambda)) {
        return lambda;
      }
    }
    double size =
        Survey.positiveMedian(
            Arrays.stream(Survey.rowMinima(candidates.strips(), new double[columns.size()]))
                .map(Math::abs)
                .toArray());
    return Double.isNaN(size) ? 1 : 1 / size;
  }

  @Override
  public void close() {
    candidates.close();
  }
}
