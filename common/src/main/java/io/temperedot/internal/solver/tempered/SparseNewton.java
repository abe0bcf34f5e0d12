package io.temperedot.internal.solver.tempered;

import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.cost.stored.SparseCosts;
import io.temperedot.internal.optim.Newton;
import io.temperedot.internal.plan.Remark;
import io.temperedot.internal.problem.Instance;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Strength;
import io.temperedot.internal.regularizer.ClosedForm;
import io.temperedot.internal.solver.CostScale;
import io.temperedot.internal.solver.Guess;
import io.temperedot.internal.solver.NotConverged;
import io.temperedot.internal.solver.Progress;
import io.temperedot.internal.solver.vertex.Vertex;
import io.temperedot.internal.strip.Strips;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The tempered optimum where it is sparse: the expected cost at t > 1. A full pass chooses
 * candidates, Newton's method solves on them, and it ends when a full pass confirms the marginals.
 * It needs a start near the optimum. Closing it releases the pairs of the plan that it found.
 */
public final class SparseNewton implements AutoCloseable {
  /** The links to start from, when none are asked for. */
  static final int USUAL_LINKS = 8;

  /** A plan with this error has the links of the exact one, near enough to choose λ by. */
  static final double COUNTABLE = 3e-4;

  /** A pass that changes the marginals by less leaves the count of links as it was. */
  private static final double SETTLED = 2e-3;

  /**
   * Among many rows, a pass may change them by this much and leave a clear choice of λ standing.
   */
  private static final double ROUGH = 0.01;

  /** After a pass that finds a larger error, the next one chooses all candidates anew. */
  private static final double DISTURBED = 0.03;

  private static final int MANY_ROWS = 20_000;
  private static final int FEW_ROWS = 1000;

  /** The widths on the way down end at this share of a typical band, or below it near t = 2. */
  private static final double NARROWEST = 1e-3;

  private static final double NARROWING = 4;

  /** Small flows that are left wrong at one width are far harder to mend at the next. */
  private static final double ERROR_PER_WIDTH = 0.05;

  /** At greater widths potentials move so far that any fixed candidates may hold no plan. */
  private static final double ROAMING = 0.1;

  /** At smaller ones they hardly move, and the candidates stay. */
  private static final double SHIFTING = 0.01;

  /** If a larger share of the rows may have outgrown their first pairs, they choose again. */
  private static final double CROWDED = 0.02;

  /** Slow steps mostly mean that the potentials have left the candidates behind. */
  private static final int STEPS_PER_PASS = 30;

  /** From a start that may be far off, that happens sooner. */
  private static final int STEPS_PER_PASS_OF_ATTEMPT = 10;

  /**
   * Without the simplex's pairs, the candidates of a cloud may hold no plan. Their dual then rises
   * without end, and steps of more than so many widths would follow it far from the true optimum.
   */
  private static final double REACH_OF_ATTEMPT = 60;

  /** So many passes without a new lowest error end a solve. */
  private static final int PATIENCE = 12;

  /** Near t = 2 a bracket is a high power of the number of columns, and must not overflow. */
  private static final double LARGEST_BRACKET = 1e250;

  private final Instance instance;
  private final Settings settings;
  private final Progress progress;
  private final Newton newton;
  private @Nullable Candidates candidates;

  /** That of the forms which are now being solved. */
  private double width;

  public SparseNewton(Instance instance, Settings settings, Progress progress) {
    this.instance = instance;
    this.settings = settings;
    this.progress = progress;
    newton = progress.newton();
  }

  /**
   * Solves from a start that is not known to be near, and gives up after about so many steps.
   *
   * @param scale empty if the first estimate of λ will do, or λ is given
   */
  public Optional<Fit> attempt(Guess guess, Optional<CostScale> scale, int mostSteps) {
    return solve(guess, Optional.empty(), scale, mostSteps);
  }

  /** Solves from the unregularised optimum. */
  public Fit solve(Guess guess, Optional<Vertex> optimum, Optional<CostScale> scale) {
    return solve(guess, optimum, scale, Integer.MAX_VALUE)
        .orElseThrow(() -> new NotConverged(Remark.STALLED));
  }

  private Optional<Fit> solve(
      Guess guess, Optional<Vertex> optimum, Optional<CostScale> scale, int mostSteps) {
    boolean attempt = mostSteps < Integer.MAX_VALUE;
    int steps = attempt ? STEPS_PER_PASS_OF_ATTEMPT : STEPS_PER_PASS;
    newton.limitReach(
        attempt && instance.geometry().hasPoints() ? REACH_OF_ATTEMPT : Double.POSITIVE_INFINITY);
    width = 0;
    double goal = NewtonSolver.goal(instance, settings);
    double countable = isRadius() ? goal : Math.max(goal, COUNTABLE);
    double allowed = scale.map(CostScale::allowed).orElse(Double.POSITIVE_INFINITY);
    Fit fit = start(guess, optimum, allowed);
    LambdaSearch search = search(settings, optimum, anchor(guess, scale, fit.lambda()), allowed);
    boolean searching = scale.isPresent();
    boolean sticky = guess.fromResult();
    if (settings.t() > 1.5) {
      fit = descend(fit, searching && !isRadius() ? Optional.of(search) : Optional.empty());
      // Another λ would now cost nearly as much again.
      if (instance.rows().size() > FEW_ROWS && !isRadius()) {
        search = search(settings, optimum, fit.lambda(), allowed);
        sticky = true;
      }
    }
    long lastStep = (long) progress.iterations() + mostSteps;
    double lowest = Double.POSITIVE_INFINITY;
    double earlier = 0;
    for (int idle = 0; idle < PATIENCE && progress.iterations() < lastStep; idle++) {
      // Solve on the candidates, choosing λ once the potentials are good enough to count by.
      NewtonSolver solver = solver(steps);
      if (searching) {
        fit = solver.solve(search.nearest(fit.lambda()), fit.potentials(), countable);
      }
      boolean lost = searching && fit.error() > (attempt ? countable : ROUGH);
      boolean clear = false;
      if (searching && !lost) {
        LambdaSearch.Found found =
            search.find(solver, fit.lambda(), fit.potentials(), countable, sticky);
        fit = found.fit();
        clear = found.clear() && instance.rows().size() > MANY_ROWS;
      }
      fit = lost ? fit : solver.solve(fit.lambda(), fit.potentials(), goal).with(fit.remark());
      if (fit.error() > goal && progress.iterations() >= lastStep) {
        break;
      }

      // Confirm on all pairs.
      choose(fit, fit.error() <= goal && earlier < DISTURBED);
      fit = solver(steps).evaluate(fit.lambda(), fit.potentials()).with(fit.remark());
      if (fit.error() <= settings.tolerance() && !lost) {
        return Optional.of(fit);
      }
      earlier = fit.error();
      idle = earlier < 0.7 * lowest ? 0 : idle;
      lowest = Math.min(lowest, earlier);
      searching &= lost || isRadius() || earlier > (clear ? ROUGH : SETTLED);
    }
    return Optional.empty();
  }

  /**
   * Above t = 1.5 an entry's mass leaves 0 with an infinite slope, and a heavy row's band is
   * narrower than any step. So the solver works its way down from forms in which mass rises
   * linearly over a width of cost, which starts at a typical row's band.
   *
   * @param search chooses λ on the way
   * @return a start at the last width, which is set
   */
  private Fit descend(Fit start, Optional<LambdaSearch> search) {
    double band = start.band();
    double columns = instance.columns().size();
    double least =
        Math.min(
            NARROWEST, ((ClosedForm) start.rule()).ramp() * Math.max(1, columns / USUAL_LINKS));
    double last = Double.isFinite(band) ? least * band : 0;
    width = last;
    Fit fit = solver(0).evaluate(start.lambda(), start.potentials());
    if (!(fit.error() > DISTURBED && Double.isFinite(band))) {
      return fit;
    }
    // On the ramp a given mass needs a bracket that goes as this power of the width.
    double power = 1 - (2 - settings.t()) / (settings.t() - 1);
    Extrapolation way = new Extrapolation();
    double lambda = fit.lambda();
    double[] potentials = fit.potentials();
    for (double share = 1; share > (least > 0 ? 2 * least : NARROWEST); share /= NARROWING) {
      width = share * band;
      potentials = solver(0).better(lambda, potentials, way.predict(Math.pow(width, -power)));
      if (share <= ROAMING && share > SHIFTING) {
        choose(solver(0).unsolved(lambda, potentials), false);
      }
      NewtonSolver solver = solver(STEPS_PER_PASS);
      if (share > ROAMING) {
        solver.follow(Objects.requireNonNull(candidates));
      }
      potentials = solver.solve(lambda, potentials, ERROR_PER_WIDTH * share).potentials();
      way.add(Math.pow(width, -power), potentials);
      width = last;
      if (search.isPresent() && share > ROAMING / NARROWING) {
        lambda = search.get().estimate(solver(0), lambda, potentials).lambda();
      }
    }
    Optional<double[]> predicted = way.predict(Math.pow(last, -power));
    return solver(0).unsolved(lambda, solver(0).better(lambda, potentials, predicted));
  }

  /** A λ that the grid passes through: an earlier plan's, or one that follows from the costs. */
  private static double anchor(Guess guess, Optional<CostScale> scale, double otherwise) {
    double anchor =
        Double.isNaN(guess.lambda())
            ? 1 / scale.map(CostScale::gap).orElse(Double.NaN)
            : guess.lambda();
    return Double.isNaN(anchor) ? otherwise : anchor;
  }

  /** Chooses the first candidates and the first λ. */
  private Fit start(Guess guess, Optional<Vertex> optimum, double allowed) {
    close();
    Strength strength = settings.strength();
    double links = strength instanceof Strength.Links ? strength.value() : 0;
    Candidates first = new Candidates(instance, Math.max(USUAL_LINKS, links), guess.pairs());
    candidates = first;
    double[] potentials =
        Arrays.stream(guess.potentials()).map(g -> Double.isFinite(g) ? g : 0).toArray();
    double known = strength instanceof Strength.Lambda ? strength.value() : guess.lambda();
    choose(
        potentials,
        Double.isNaN(known)
            ? null
            : new ClosedForm(settings.objective(), settings.t(), known, instance.marginals()),
        false);
    if (!Double.isNaN(known)) {
      return solver(0).unsolved(known, potentials);
    }
    Fit fit = estimate(roughLambda(potentials), potentials, optimum, allowed);
    double crowded =
        PlanCounts.of(fit, instance, settings, optimum, first.firstCount()).crowdedRows;
    if (crowded > CROWDED * instance.rows().size() && first.firstCount() < potentials.length) {
      choose(fit, false);
      fit = estimate(fit.lambda(), potentials, optimum, allowed);
    }
    return fit;
  }

  /**
   * About the λ at which an entropic plan has its links, from each row's cheapest pairs at the
   * optimum's potentials. Those tie a few pairs of each row, so it aims at no fewer than usual.
   */
  public double estimateEntropic(double[] potentials) {
    double links = Math.max(USUAL_LINKS, settings.strength().value());
    candidates = new Candidates(instance, 2 * links, SparseCosts.empty(instance.rows().size()));
    choose(potentials, null, false);
    double guess = 2 / (links * CostScale.medianGap(pairs(), potentials));
    Settings counted = settings.with(new Strength.Links(links));
    return search(counted, Optional.empty(), guess, Double.POSITIVE_INFINITY)
        .estimate(solver(0), guess, potentials)
        .lambda();
  }

  /** With equal weights and evenly spaced costs, the λ at which a row has the usual links. */
  private double roughLambda(double[] potentials) {
    return roughLambda(settings.t(), CostScale.medianGap(pairs(), potentials), potentials.length);
  }

  /** The same from the step between a row's costs, and the number of columns. */
  static double roughLambda(double t, double gap, int columns) {
    double band = USUAL_LINKS * gap;
    double bracket = Math.pow(Math.max(1, 2.0 * columns / USUAL_LINKS), (t - 1) / (2 - t));
    return Math.min(bracket, LARGEST_BRACKET) / (band * (t - 1) * (2 - t));
  }

  private Fit estimate(
      double guess, double[] potentials, Optional<Vertex> optimum, double allowed) {
    NewtonSolver solver = solver(0);
    Settings counted = isRadius() ? settings.with(new Strength.Links(USUAL_LINKS)) : settings;
    return search(counted, optimum, guess, allowed).estimate(solver, guess, potentials);
  }

  private LambdaSearch search(
      Settings asked, Optional<Vertex> optimum, double anchor, double allowed) {
    LambdaSearch.Counting counting = LambdaSearch.Counting.of(instance, asked, optimum);
    return new LambdaSearch(instance, asked, counting, anchor, allowed);
  }

  private boolean isRadius() {
    return settings.strength() instanceof Strength.Radius;
  }

  private void choose(Fit fit, boolean light) {
    choose(fit.potentials(), (ClosedForm) fit.rule(), light);
  }

  private void choose(double[] potentials, @Nullable ClosedForm form, boolean light) {
    progress.phase("candidates");
    progress.countPass();
    Objects.requireNonNull(candidates).choose(potentials, form, light);
  }

  private Strips<CostStrip> pairs() {
    return Objects.requireNonNull(candidates).strips();
  }

  private NewtonSolver solver(int mostSteps) {
    return new NewtonSolver(instance, pairs(), settings, progress, newton, mostSteps, null)
        .atWidth(width);
  }

  @Override
  public void close() {
    if (candidates != null) {
      candidates.close();
    }
  }
}
