package io.temperedot.internal.solve;

import io.temperedot.internal.candidate.Scene;
import io.temperedot.internal.cost.CostStrip;
import io.temperedot.internal.cost.RowCursor;
import io.temperedot.internal.seed.Seed;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Row;
import io.temperedot.internal.strip.Tally;
import java.util.Arrays;
import java.util.Optional;

/** Finds the sparsest feasible seed that has at least so many links. */
final class SeedSearch {
  /** Cuts are tried at powers of this above the lowest. */
  private static final double GRID = 1.02;

  /** An entry right at the cut is next to 0, and a plan that needs it barely exists. */
  private static final double MARGIN = 1 + 1e-3;

  private static final int DIGIT = 16;

  private final Run run;
  private final Scene scene;
  private final Seed seed;

  SeedSearch(Run run, Scene scene) {
    this.run = run;
    this.scene = scene;
    seed = new Seed(run.settings.objective(), run.settings.t(), 1, scene.sides());
  }

  /** Sinkhorn's plan on that seed. */
  Fit find() {
    run.phase("seed");
    double[] extremes = extremes();
    double wanted = Math.ceil(run.settings.strength().value() * scene.sides().larger());
    double highest = extremes[1] > 0 ? extremes[1] : 1;
    double lowest = Math.max(extremes[0], quantile(wanted));
    lowest = MARGIN * (lowest > 0 ? lowest : Math.min(highest, extremes[2]));
    int failed = -1;
    int step = 0;
    Optional<Fit> best;
    // Once the seed has every allowed pair, well clear of the cut, a failure is the problem's own.
    while ((best = attempt(lowest * Math.pow(GRID, step), 2 * highest)).isEmpty()) {
      failed = step;
      step = 2 * step + 8;
    }
    while (step - failed > 1) {
      int middle = (step + failed) / 2;
      Optional<Fit> fit = attempt(lowest * Math.pow(GRID, middle), Double.POSITIVE_INFINITY);
      best = fit.isPresent() ? fit : best;
      step = fit.isPresent() ? middle : step;
      failed = fit.isPresent() ? failed : middle;
    }
    return best.orElseThrow();
  }

  private Optional<Fit> attempt(double cut, double lastCut) {
    try {
      double[] zeros = new double[scene.sides().columns().size()];
      Fit fit = new Sinkhorn(run, scene).solve(seed.lambdaCuttingAt(cut), zeros, run.goal());
      return fit.error() <= run.settings.tolerance() || cut > lastCut
          ? Optional.of(fit)
          : Optional.empty();
    } catch (Obstacle obstacle) {
      if (cut > lastCut) {
        throw obstacle;
      }
      return Optional.empty();
    }
  }

  /** The score below which some row or column is empty, the highest, and the lowest above 0. */
  private double[] extremes() {
    run.countPass();
    Seed scores = seed;
    int width = scene.sides().columns().size();
    double[] minima =
        scene
            .costs()
            .reduce(
                "extremes",
                Pass.minima(
                    width + 3,
                    (least, strip) -> {
                      Row row = new Row();
                      for (RowCursor costs = strip.cursor(); costs.next(); ) {
                        scores.scores(costs, row);
                        double rowLeast = row.length > 0 ? row.values[0] : 0;
                        for (int k = 0; k < row.length; k++) {
                          double score = row.values[k];
                          rowLeast = Math.min(rowLeast, score);
                          least[row.columns[k]] = Math.min(least[row.columns[k]], score);
                          least[width + 1] = Math.min(least[width + 1], -score);
                          least[width + 2] =
                              score > 0 ? Math.min(least[width + 2], score) : least[width + 2];
                        }
                        least[width] = Math.min(least[width], -rowLeast);
                      }
                    }));
    double columns = Arrays.stream(minima, 0, width).filter(Double::isFinite).max().orElse(0);
    return new double[] {Math.max(columns, -minima[width]), -minima[width + 1], minima[width + 2]};
  }

  /** The score of that rank, or the highest: its bits are found 16 at a time, one pass each. */
  private double quantile(double rank) {
    Seed scores = seed;
    double left = rank;
    long found = 0;
    for (int shift = 64 - DIGIT; shift >= DIGIT; shift -= DIGIT) {
      run.countPass();
      long prefix = found;
      int low = shift;
      Tally.Step<CostStrip> step =
          (tally, strip) -> {
            Row row = new Row();
            for (RowCursor costs = strip.cursor(); costs.next(); ) {
              scores.scores(costs, row);
              for (int k = 0; k < row.length; k++) {
                long bits = Double.doubleToRawLongBits(Math.abs(row.values[k])) >>> low;
                if (bits >>> DIGIT == prefix) {
                  tally.columns(0)[(int) bits & (1 << DIGIT) - 1]++;
                }
              }
            }
          };
      double[] counts =
          scene.costs().reduce("quantile", Tally.pass(1, 1 << DIGIT, 0, step)).columns(0);
      left = Math.min(left, Arrays.stream(counts).sum());
      int digit = 0;
      while (left > counts[digit]) {
        left -= counts[digit++];
      }
      found = found << DIGIT | digit;
    }
    return Double.longBitsToDouble(found << DIGIT);
  }
}
