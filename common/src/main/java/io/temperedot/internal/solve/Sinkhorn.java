package io.temperedot.internal.solve;

import io.temperedot.internal.candidate.Scene;
import io.temperedot.internal.cost.RowCursor;
import io.temperedot.internal.dual.Anderson;
import io.temperedot.internal.dual.Iterate;
import io.temperedot.internal.dual.Monitor;
import io.temperedot.internal.dual.Newton;
import io.temperedot.internal.problem.Marginal;
import io.temperedot.internal.seed.ScaledSeed;
import io.temperedot.internal.seed.Seed;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Row;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The paper's solver: seed, then scale rows and columns.
 *
 * <p>The scaling is accelerated by Anderson mixing, and turns to Newton steps when that stalls. A
 * very sharp seed is approached through its lower powers. None of this changes the limit.
 */
final class Sinkhorn implements Stage {
  /** A seed whose typical entry lies further below its row's largest, in logarithms, is sharp. */
  private static final double SHARP = 300;

  private static final double ANNEALING = 4;
  private static final double ROUGH = 0.003;

  /** Mixing has stalled when so many iterations do not cut the error to a quarter. */
  private static final int STALL = 30;

  private final Run run;
  private final Scene scene;
  private final Feasibility feasibility;
  private final Newton newton = new Newton();

  /** Once mixing has stalled, a sharper seed will stall it again. */
  private boolean stalled;

  Sinkhorn(Run run, Scene scene) {
    this.run = run;
    this.scene = scene;
    feasibility = new Feasibility(scene.sides(), run.settings.tolerance());
  }

  @Override
  public Fit solve(double lambda, double[] from, double tolerance) {
    Seed seed = new Seed(run.settings.objective(), run.settings.t(), lambda, scene.sides());
    double sharpness = 1;
    double[] potentials = from;
    for (boolean first = true; ; first = false) {
      ScaledSeed scaled =
          new ScaledSeed(
              seed,
              scene.sides(),
              sharpness,
              sharpness * lambda,
              potentials,
              run.settings.singlePrecision());
      try (SeedDual dual = new SeedDual(run, scene, scaled)) {
        Iterate point = dual.at(potentials);
        if (first && dual.depth() > SHARP && point.error() > 0.3) {
          sharpness =
              Math.pow(ANNEALING, -Math.ceil(Math.log(dual.depth() / SHARP) / Math.log(ANNEALING)));
          continue;
        }
        point = new Scaling(dual, lambda, sharpness == 1 ? tolerance : ROUGH).from(point);
        potentials = point.potentials();
        if (sharpness == 1) {
          return new Fit(
              lambda, potentials, point.error(), scene.costs(), dual.scaled().rule(potentials), 0);
        }
        sharpness *= ANNEALING;
      }
    }
  }

  /** The iterations on one seed. */
  private final class Scaling implements Monitor {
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

    Iterate from(Iterate start) {
      checkFeasible(start.potentials());
      Iterate point = feedStarved(start);
      proceed(point);
      // Near the optimum, mixing would spend its iterations relearning the slow directions.
      boolean near = run.followsResult() && point.error() < ROUGH;
      point = near ? point : mix(point);
      if (point.error() > tolerance && !run.exhausted()) {
        stalled = true;
        point =
            newton
                .maximise(
                    dual,
                    point,
                    tolerance,
                    false,
                    next -> {
                      nextCheck = Math.min(nextCheck, count + 4);
                      return proceed(next);
                    })
                .point();
      }
      return point;
    }

    @Override
    public boolean proceed(Iterate point) {
      if (++count >= nextCheck && point.error() > tolerance) {
        nextCheck = 2 * count;
        checkFeasible(point.potentials());
      }
      run.countIteration(lambda, point, tolerance);
      return !run.exhausted();
    }

    private Iterate mix(Iterate start) {
      Anderson anderson = new Anderson(columns.weights());
      Iterate point = start;
      double mark = point.error();
      int marked = count;
      while (point.error() > tolerance
          && count - marked < (stalled ? STALL / 6 : STALL)
          && !run.exhausted()) {
        double[] plain = plainStep(point);
        Iterate next =
            dual.at(restrain(point.potentials(), anderson.mix(point.potentials(), plain)));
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

    private double[] plainStep(Iterate point) {
      double[] potentials = point.potentials();
      double[] next = potentials.clone();
      for (int j = 0; j < next.length; j++) {
        double weight = columns.weights()[j];
        if (weight > 0) {
          next[j] = columns.settle(potentials[j] + Math.log(weight / point.sums()[j]) / rate, rate);
        }
      }
      return restrain(potentials, next);
    }

    /** Keeps a step well within the seed's reach, so that a wild one costs no seeding. */
    private double[] restrain(double[] from, double[] to) {
      double most = dual.scaled().reach() / 5 / rate;
      for (int j = 0; j < to.length; j++) {
        double step = Double.isNaN(to[j]) ? 0 : Math.max(-most, Math.min(most, to[j] - from[j]));
        to[j] = columns.clamp(from[j] + step);
      }
      return to;
    }

    /** Raises each column that has underflowed in every row until it is some row's largest. */
    private Iterate feedStarved(Iterate point) {
      double floor = Math.exp(-dual.scaled().reach() / 2);
      double[] potentials = point.potentials().clone();
      int[] starved =
          IntStream.range(0, columns.size())
              .filter(j -> point.sums()[j] < floor * columns.residual(j, potentials[j], 0))
              .toArray();
      if (starved.length == 0) {
        return point;
      }
      run.countPass();
      ScaledSeed scaled = dual.scaled();
      double[] depths =
          scene
              .costs()
              .reduce(
                  "column maxima",
                  Pass.minima(
                      potentials.length,
                      (minima, strip) -> {
                        Row row = new Row();
                        for (RowCursor costs = strip.cursor(); costs.next(); ) {
                          scaled.logs(costs, row);
                          for (int k = 0; k < row.length; k++) {
                            minima[row.columns[k]] =
                                Math.min(minima[row.columns[k]], -row.values[k]);
                          }
                        }
                      }));
      for (int j : starved) {
        potentials[j] = columns.settle(potentials[j] + depths[j] / rate, rate);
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
      Optional<Obstacle> obstacle =
          feasibility.find(dual.matrix(), Feasibility.stored(), potentials);
      if (obstacle.isPresent() && !dual.faithful()) {
        run.countPass();
        obstacle =
            feasibility.find(scene.costs(), Feasibility.of(dual.scaled().seed()), potentials);
      }
      if (obstacle.isPresent()) {
        throw obstacle.get();
      }
    }
  }
}
