package io.temperedot.internal.solver.tempered;

import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.marginal.Marginals;
import io.temperedot.internal.optim.Hessian;
import io.temperedot.internal.optim.Newton;
import io.temperedot.internal.plan.proof.Feasibility;
import io.temperedot.internal.problem.Instance;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.regularizer.ClosedForm;
import io.temperedot.internal.regularizer.Seed;
import io.temperedot.internal.solver.Progress;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Vectors;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The tempered optimum on given pairs, by Newton's method on the dual. */
public final class NewtonSolver implements Fit.Solver {
  /** Pairs that may hold no plan are checked once in so many steps. */
  private static final int CHECK_EVERY = 4;

  /** How many steps of the links' grid lie between one λ on the way and the next. */
  private static final int STRIDE = 5;

  /** The error on the way. Small flows left wrong there are far harder to mend at a larger λ. */
  private static final double ON_THE_WAY = 1e-5;

  /** From a start with a smaller error, Newton's method needs no smoother problems first. */
  private static final double NEAR = 0.1;

  /** Near t = 2, the first ramp, and the factor from one to the next. */
  private static final double RAMP = 0.25;

  private final Instance instance;
  private Strips<CostStrip> pairs;
  private final Settings settings;
  private final Progress progress;
  private final Newton newton;
  private final int mostSteps;
  private final boolean allPairs;
  private Function<ClosedForm, Dual> duals;
  private final Extrapolation path = new Extrapolation();
  private double width;

  /**
   * On these pairs. If they are all of a problem's, they are checked on the way for whether they
   * hold a plan.
   *
   * @param mostSteps each solve ends after so many, met or not
   * @param inShards the dual of rows that lie in shards, and are known to have a plan
   */
  public NewtonSolver(
      Instance instance,
      Strips<CostStrip> pairs,
      Settings settings,
      Progress progress,
      Newton newton,
      int mostSteps,
      @Nullable ShardDual inShards) {
    this.instance = instance;
    this.pairs = pairs;
    this.settings = settings;
    this.progress = progress;
    this.newton = newton;
    this.mostSteps = mostSteps;
    allPairs = inShards == null && pairs == instance.costs();
    Runnable onPass = allPairs ? progress::countPass : () -> {};
    duals = inShards != null ? inShards::of : form -> new ExactDual(pairs, form, onPass);
  }

  /** On all pairs, for as many steps as it takes. */
  public NewtonSolver(
      Instance instance, Settings settings, Progress progress, @Nullable ShardDual inShards) {
    this(
        instance,
        instance.costs(),
        settings,
        progress,
        progress.newton(),
        Integer.MAX_VALUE,
        inShards);
  }

  /**
   * What the iterations aim at. It leaves room for the rounding of the written plan, and keeps
   * bounds far more closely than the tolerance asks.
   */
  public static double goal(Instance instance, Settings settings) {
    double tolerance = settings.tolerance();
    return instance.rows().isBounded() || instance.columns().isBounded()
        ? Math.min(0.9 * tolerance, Math.max(1e-3 * tolerance, 1e-12))
        : 0.9 * tolerance;
  }

  /** From now on it solves {@link ClosedForm#withWidth forms of this width}. */
  NewtonSolver atWidth(double cost) {
    width = cost;
    return this;
  }

  /**
   * From now on its pairs are chosen anew at each point, so that it works on the dual of all pairs.
   */
  void follow(Candidates candidates) {
    duals =
        form ->
            new Dual() {
              @Override
              public Marginal columns() {
                return instance.columns();
              }

              @Override
              public DualPoint at(double[] potentials) {
                progress.countPass();
                candidates.choose(potentials, form, true);
                pairs = candidates.strips();
                return new ExactDual(pairs, form, () -> {}).at(potentials);
              }

              @Override
              public Hessian hessian(DualPoint point, DualPoint earlier) {
                return new ExactDual(pairs, form, () -> {}).hessian(point, earlier);
              }
            };
  }

  /** Of two starts, the one with the smaller error. */
  double[] better(double lambda, double[] given, Optional<double[]> predicted) {
    return predicted.isEmpty() ? given : start(form(lambda), given, predicted).position();
  }

  ClosedForm form(double lambda) {
    ClosedForm form =
        new ClosedForm(settings.objective(), settings.t(), lambda, instance.marginals());
    return form.withWidth(width);
  }

  /** The plan at these potentials, as it is. */
  Fit evaluate(double lambda, double[] potentials) {
    ClosedForm form = form(lambda);
    return fit(form, lambda, duals.apply(form).at(potentials));
  }

  /** The same without a pass, so that its error is unknown. */
  Fit unsolved(double lambda, double[] potentials) {
    return Fit.of(form(lambda), lambda, potentials, Double.NaN, pairs);
  }

  @Override
  public Fit solve(double lambda, double[] from, double tolerance) {
    progress.phase("solve");
    checkFeasible(lambda, from, from); // A point without partners shows at once, however light.
    ClosedForm form = form(lambda);
    DualPoint start = start(form, from, predict(lambda, from, tolerance));
    if (width == 0 && form.ramp() > 0 && start.error() > tolerance) {
      start = downTheRamp(form, lambda, start.position(), tolerance);
    }
    DualPoint end = iterate(form, lambda, start, tolerance);
    path.add(lambda, end.position());
    return fit(form, lambda, end);
  }

  /**
   * Reaches a λ through smaller ones, whose plans are smoother, unless the start is near already.
   *
   * @param easy a λ at which Newton's method does well from anywhere
   */
  public Fit approach(double lambda, double easy, double[] from, double tolerance) {
    double[] potentials = from;
    if (lambda > 2 * easy && evaluate(lambda, from).error() > NEAR) {
      double stride = Math.exp(STRIDE * LambdaSearch.gridStep(settings));
      for (double step = easy; step < lambda / 2; step *= stride) {
        potentials = solve(step, potentials, Math.max(tolerance, ON_THE_WAY)).potentials();
      }
    }
    return solve(lambda, potentials, tolerance);
  }

  private Optional<double[]> predict(double lambda, double[] from, double tolerance) {
    if (!instance.isSymmetric() || form(lambda).isMeasured()) {
      return path.predict(lambda);
    }
    return Optional.of(
        Symmetry.settle(
            g -> unsolved(lambda, g).rowPotentials(), instance.columns(), from, tolerance));
  }

  private Fit fit(ClosedForm form, double lambda, DualPoint point) {
    progress.reached(lambda, point.error());
    return Fit.of(form, lambda, point.position(), point.error(), pairs);
  }

  /** Near t = 2 an entry's mass is almost a step. This reaches it through gentler ramps. */
  private DualPoint downTheRamp(ClosedForm form, double lambda, double[] from, double tolerance) {
    double[] potentials = from;
    Extrapolation way = new Extrapolation();
    for (double ramp = RAMP; ramp > 2 * form.ramp(); ramp *= RAMP) {
      ClosedForm gentler = form.withRamp(ramp);
      DualPoint start = start(gentler, potentials, way.predict(1 / ramp));
      potentials = iterate(gentler, lambda, start, Math.max(tolerance / 3, ON_THE_WAY)).position();
      way.add(1 / ramp, potentials);
    }
    return start(form, potentials, way.predict(1 / form.ramp()));
  }

  /** The given potentials or the predicted ones, whichever have the smaller error. */
  private DualPoint start(ClosedForm form, double[] given, Optional<double[]> predicted) {
    Dual dual = duals.apply(form);
    DualPoint start = withinPole(dual, given, Math.abs(form.edge(0)));
    return predicted
        .map(guess -> dual.at(clamped(guess)))
        .filter(guess -> guess.error() < start.error() && Double.isFinite(guess.value()))
        .orElse(start);
  }

  /** Below t = 1, potentials that served a smaller λ may give a row an infinite sum at this one. */
  private DualPoint withinPole(Dual dual, double[] given, double band) {
    DualPoint point = dual.at(clamped(given));
    for (double drop = band;
        point.value() == Double.NEGATIVE_INFINITY && Double.isFinite(drop);
        drop *= 2) {
      double lowered = drop;
      point = dual.at(clamped(Vectors.of(given.length, j -> given[j] - lowered)));
    }
    return point;
  }

  private double[] clamped(double[] potentials) {
    Marginal columns = instance.columns();
    return Vectors.of(
        potentials.length,
        j -> columns.clamp(j, Double.isFinite(potentials[j]) ? potentials[j] : 0));
  }

  private DualPoint iterate(ClosedForm form, double lambda, DualPoint start, double tolerance) {
    progress.reached(lambda, start.error());
    int first = progress.iterations();
    Predicate<DualPoint> proceed =
        point -> {
          if ((progress.iterations() - first) % CHECK_EVERY == 0 && point.error() > tolerance) {
            checkFeasible(lambda, start.position(), point.position());
          }
          progress.countIteration(lambda, point.position(), point.error(), tolerance);
          return !progress.exhausted() && progress.iterations() - first < mostSteps;
        };
    DualPoint end = newton.maximise(duals.apply(form), start, tolerance, proceed);
    // The tolerance is a share of all mass, and says nothing of a column that is lighter than it.
    Predicate<DualPoint> unfinished = point -> point.error() > tolerance || starves(point);
    return end.error() <= tolerance
            && tolerance <= settings.tolerance()
            && starves(end)
            && !progress.exhausted()
        ? newton.maximise(duals.apply(form), end, 0, proceed.and(unfinished))
        : end;
  }

  private boolean starves(DualPoint point) {
    Marginal columns = instance.columns();
    return IntStream.range(0, columns.size())
        .anyMatch(
            j -> columns.least(j) > Marginal.LIGHT && point.sums()[j] < columns.least(j) / 100);
  }

  /** Ranks the columns by how far they have risen, which hides the costs' own pattern. */
  private void checkFeasible(double lambda, double[] from, double[] potentials) {
    if (!allPairs) {
      return;
    }
    Marginals marginals = instance.marginals();
    Feasibility feasibility = new Feasibility(marginals);
    Feasibility.Support<CostStrip> support =
        settings.objective() == Settings.Objective.MEASURED
            ? Feasibility.of(new Seed(settings.objective(), settings.t(), lambda, marginals))
            : feasibility.allowed();
    progress.countPass();
    feasibility.check(pairs, support, Vectors.of(from.length, j -> potentials[j] - from[j]));
  }
}
