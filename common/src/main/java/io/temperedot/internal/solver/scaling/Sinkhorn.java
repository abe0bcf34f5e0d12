package io.temperedot.internal.solver.scaling;

import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.cost.stored.RowCursor;
import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.optim.Anderson;
import io.temperedot.internal.optim.Newton;
import io.temperedot.internal.plan.proof.Feasibility;
import io.temperedot.internal.plan.proof.HallViolation;
import io.temperedot.internal.problem.Instance;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Strength;
import io.temperedot.internal.regularizer.RowPlanner;
import io.temperedot.internal.regularizer.ScaledSeed;
import io.temperedot.internal.regularizer.Seed;
import io.temperedot.internal.solver.Progress;
import io.temperedot.internal.solver.tempered.DualPoint;
import io.temperedot.internal.solver.tempered.Fit;
import io.temperedot.internal.solver.tempered.Symmetry;
import io.temperedot.internal.strategy.Strategy;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Row;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * The paper's solver, its Algorithm 2: seed, then scale rows and columns (Sinkhorn and Knopp,
 * 1967).
 *
 * <p>The scaling is accelerated by Anderson mixing, and turns to Newton steps when that stalls. A
 * sharp seed is approached through its lower powers, or at t = 1 from the unregularised optimum if
 * most of its rows are cut. None of this changes the limit.
 */
public final class Sinkhorn implements Fit.Solver {
  /** A seed whose typical entry lies further below its row's largest, in logarithms, is sharp. */
  private static final double SHARP = 300;

  private static final double ANNEALING = 4;
  private static final double ROUGH = 0.003;

  /** A start with a larger error is too far for a sharp seed. */
  private static final double FAR = 0.3;

  /** Mixing has stalled when so many iterations do not cut the error to a quarter. */
  private static final int STALL = 30;

  private final Instance instance;
  private final Settings settings;
  private final Progress progress;
  private final boolean warm;
  private final Feasibility feasibility;
  private final Newton newton;

  /** Once mixing has stalled, a sharper seed will stall it again. */
  private boolean stalled;

  /** The unregularised optimum's potentials, until they have been a start. */
  private Supplier<Optional<double[]>> optimum = Optional::empty;

  private double effectiveLinks;

  /** It is {@code warm} if it starts from an earlier result. */
  public Sinkhorn(Instance instance, Settings settings, Progress progress, boolean warm) {
    this.instance = instance;
    this.settings = settings;
    this.progress = progress;
    newton = progress.newton();
    this.warm = warm;
    feasibility = new Feasibility(instance.marginals());
  }

  /** Lets a sharp seed at t = 1 start from these potentials, if its own start is poor. */
  public Sinkhorn orFrom(Supplier<Optional<double[]>> unregularised) {
    optimum = unregularised;
    return this;
  }

  /** Those of the last plan, where a search wants them. The stored seed tells them quickest. */
  public double effectiveLinks() {
    return effectiveLinks;
  }

  @Override
  public Fit solve(double lambda, double[] from, double tolerance) {
    Seed seed = new Seed(settings.objective(), settings.t(), lambda, instance.marginals());
    double sharpness = 1;
    double[] potentials = from;
    for (boolean first = true; ; first = false) {
      double aim = sharpness == 1 ? tolerance : ROUGH;
      double logCut = ScaledSeed.logCut(instance.columns(), aim);
      boolean single =
          settings.singlePrecision()
              || (Strategy.iteratesOnFloats(
                      (long) instance.rows().size() * instance.columns().size())
                  && ScaledSeed.floatsSuffice(logCut, aim));
      ScaledSeed scaled =
          new ScaledSeed(
              seed,
              instance.marginals(),
              sharpness,
              sharpness * lambda,
              potentials,
              single,
              logCut);
      try (SeedDual dual = new SeedDual(instance, progress, scaled)) {
        DualPoint point = dual.at(potentials);
        if (seed.isEntropic() && instance.isSymmetric() && point.error() > tolerance) {
          point =
              dual.at(Symmetry.settle(dual::rowPotentials, dual.columns(), potentials, tolerance));
        }
        boolean cut = seed.isEntropic() && dual.cutShare() > 0.5;
        stalled |= cut;
        if (first && point.error() > FAR && cut) {
          Optional<double[]> nearer = optimumOnce();
          if (nearer.isPresent()) {
            potentials = nearer.get();
            continue;
          }
        } else if (first && point.error() > FAR && dual.depth() > SHARP) {
          sharpness =
              Math.pow(ANNEALING, -Math.ceil(Math.log(dual.depth() / SHARP) / Math.log(ANNEALING)));
          continue;
        }
        point = new Scaling(dual, lambda, aim).from(point);
        potentials = point.position();
        // The steps could not cross the gap between some clusters.
        if (sharpness == 1
            && point.error() > Math.max(aim, ROUGH)
            && seed.isEntropic()
            && !progress.exhausted()) {
          Optional<double[]> nearer = optimumOnce();
          if (nearer.isPresent()) {
            potentials = nearer.get();
            continue;
          }
        }
        if (sharpness == 1) {
          return fit(dual, lambda, point, tolerance);
        }
        sharpness *= ANNEALING;
      }
    }
  }

  private Optional<double[]> optimumOnce() {
    Optional<double[]> found = optimum.get();
    optimum = Optional::empty;
    return found;
  }

  /**
   * The plan's rows are cut at its own potentials. Floats would then be rounded otherwise, so their
   * seed is cut there and scaled once more.
   */
  private Fit fit(SeedDual dual, double lambda, DualPoint found, double tolerance) {
    DualPoint point = found;
    boolean single = settings.singlePrecision();
    if (single && dual.cutShare() > 0 && !progress.exhausted()) {
      dual.fold(found.position());
      point = new Scaling(dual, lambda, tolerance).from(dual.at(found.position()));
    }
    double[] potentials = point.position();
    if (settings.strength() instanceof Strength.Links && !settings.confinedToSeed()) {
      effectiveLinks = dual.effectiveLinks(potentials);
    }
    ScaledSeed seed = single ? dual.scaled() : dual.scaled().unrounded().at(potentials);
    RowPlanner.Rule rule = seed.rule(potentials, instance.geometry());
    return new Fit(lambda, potentials, point.error(), instance.costs(), rule, 0, Optional.empty());
  }

  /** Finds how far each column's largest logarithm lies below its row's largest. */
  private static void lower(double[] depths, CostStrip strip, ScaledSeed scaled) {
    Row row = new Row();
    for (RowCursor costs = strip.cursor(); costs.next(); ) {
      scaled.logs(costs, row);
      for (int k = 0; k < row.length; k++) {
        depths[row.columns[k]] = Math.min(depths[row.columns[k]], -row.values[k]);
      }
    }
  }

  /** The iterations on one seed. */
  private final class Scaling {
    private final SeedDual dual;
    private final Marginal columns;
    private final double lambda;
    private final double tolerance;
    private final double rate;
    private int count;
    private int nextCheck = 4;

    Scaling(SeedDual dual, double lambda, double tolerance) {
      this.dual = dual;
      this.lambda = lambda;
      this.tolerance = tolerance;
      columns = dual.columns();
      rate = dual.scaled().rate();
    }

    DualPoint from(DualPoint start) {
      checkFeasible(start.position());
      DualPoint point = feedStarved(start);
      proceed(point);
      // Near the optimum, mixing would spend its iterations relearning the slow directions.
      boolean near = warm && point.error() < ROUGH;
      point = near ? point : mix(point);
      if (point.error() > tolerance && !progress.exhausted()) {
        stalled = true;
        point =
            newton.maximise(
                dual,
                point,
                tolerance,
                next -> {
                  nextCheck = Math.min(nextCheck, count + 4);
                  return proceed(next);
                });
      }
      return point;
    }

    private boolean proceed(DualPoint point) {
      if (++count >= nextCheck && point.error() > tolerance) {
        nextCheck = 2 * count;
        checkFeasible(point.position());
      }
      progress.countIteration(lambda, point.position(), point.error(), tolerance);
      return !progress.exhausted();
    }

    private DualPoint mix(DualPoint start) {
      Anderson anderson = new Anderson(columns.weights());
      DualPoint point = start;
      double mark = point.error();
      int marked = count;
      while (point.error() > tolerance
          && count - marked < (stalled ? STALL / 6 : STALL)
          && !progress.exhausted()) {
        double[] plain = plainStep(point);
        DualPoint next = dual.at(restrain(point.position(), anderson.mix(point.position(), plain)));
        if (!(next.value() >= point.value() - point.noise())) {
          proceed(point);
          anderson.reset();
          next = dual.at(plain);
        }
        point = next;
        proceed(point);
        if (point.error() < mark / 4) {
          mark = point.error();
          marked = count;
        }
      }
      return point;
    }

    private double[] plainStep(DualPoint point) {
      double[] potentials = point.position();
      double[] next = potentials.clone();
      for (int j = 0; j < next.length; j++) {
        double weight = columns.weights()[j];
        if (weight > 0) {
          next[j] =
              columns.settle(j, potentials[j] + Math.log(weight / point.sums()[j]) / rate, rate);
        }
      }
      return restrain(potentials, next);
    }

    /** Keeps a step well within the seed's reach, so that a wild one costs no seeding. */
    private double[] restrain(double[] from, double[] to) {
      double most = ScaledSeed.REACH / 5 / rate;
      for (int j = 0; j < to.length; j++) {
        double step = Double.isNaN(to[j]) ? 0 : Math.max(-most, Math.min(most, to[j] - from[j]));
        to[j] = columns.clamp(j, from[j] + step);
      }
      return to;
    }

    /** Raises each column that has underflowed in every row until it is some row's largest. */
    private DualPoint feedStarved(DualPoint point) {
      double floor = Math.exp(Math.max(-ScaledSeed.REACH / 2, dual.scaled().logFloor() + 20));
      double[] potentials = point.position().clone();
      int[] starved =
          IntStream.range(0, columns.size())
              .filter(j -> point.sums()[j] < floor * columns.residual(j, potentials[j], 0))
              .toArray();
      if (starved.length == 0) {
        return point;
      }
      progress.countPass();
      ScaledSeed scaled = dual.scaled();
      Pass<CostStrip, double[]> lowering =
          Pass.minima(potentials.length, (minima, strip) -> lower(minima, strip, scaled));
      double[] depths = instance.costs().reduce("column maxima", lowering);
      for (int j : starved) {
        potentials[j] = columns.settle(j, potentials[j] + depths[j] / rate, rate);
      }
      dual.fold(potentials);
      return dual.at(potentials);
    }

    /**
     * Looks at the stored seed first. An entry that underflowed there is no zero, so it proves
     * nothing.
     */
    private void checkFeasible(double[] potentials) {
      if (dual.full()) {
        return;
      }
      try {
        feasibility.check(dual.matrix(), Feasibility.stored(), potentials);
      } catch (HallViolation onStored) {
        if (dual.faithful()) {
          throw onStored;
        }
        progress.countPass();
        feasibility.check(instance.costs(), Feasibility.of(dual.scaled().seed()), potentials);
      }
    }
  }
}
