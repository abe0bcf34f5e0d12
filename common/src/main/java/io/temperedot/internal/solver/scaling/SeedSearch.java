package io.temperedot.internal.solver.scaling;

import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.cost.stored.RowCursor;
import io.temperedot.internal.plan.proof.HallViolation;
import io.temperedot.internal.problem.Instance;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.regularizer.Seed;
import io.temperedot.internal.solver.Progress;
import io.temperedot.internal.solver.tempered.Fit;
import io.temperedot.internal.solver.tempered.NewtonSolver;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Row;
import java.util.Arrays;
import java.util.Optional;

/** Finds the sparsest feasible seed that has at least so many links. */
public final class SeedSearch {
  /** Cuts are tried at powers of this above the lowest. */
  private static final double GRID = 1.02;

  /** An entry right at the cut is next to 0, and a plan that needs it barely exists. */
  private static final double MARGIN = 1 + 1e-3;

  private static final int DIGIT = 16;

  private final Instance instance;
  private final Settings settings;
  private final Progress progress;
  private final Seed seed;

  public SeedSearch(Instance instance, Settings settings, Progress progress) {
    this.instance = instance;
    this.settings = settings;
    this.progress = progress;
    seed = new Seed(settings.objective(), settings.t(), 1, instance.marginals());
  }

  /** Sinkhorn's plan on that seed. */
  public Fit find() {
    progress.phase("seed");
    double[] minima = minima();
    int width = minima.length - 3;
    double wanted = Math.ceil(settings.strength().value() * instance.linkedPoints());
    double highest = -minima[width] > 0 ? -minima[width] : 1;
    // Below this score some row or column is empty.
    double emptying =
        Math.max(
            -minima[width + 1],
            Arrays.stream(minima, 0, width).filter(Double::isFinite).max().orElse(0));
    double lowest = Math.max(emptying, quantile(wanted));
    lowest = MARGIN * (lowest > 0 ? lowest : Math.min(highest, minima[width + 2]));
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
      double[] zeros = new double[instance.marginals().columns().size()];
      Fit fit =
          new Sinkhorn(instance, settings, progress, false)
              .solve(seed.lambdaCuttingAt(cut), zeros, NewtonSolver.goal(instance, settings));
      return fit.error() <= settings.tolerance() || cut > lastCut
          ? Optional.of(fit)
          : Optional.empty();
    } catch (HallViolation violation) {
      if (cut > lastCut) {
        throw violation;
      }
      return Optional.empty();
    }
  }

  /**
   * Each column's lowest score. Then, negated, the highest score and the highest of the rows'
   * lowest, and last the lowest score above 0.
   */
  private double[] minima() {
    progress.countPass();
    Seed scores = seed;
    return instance
        .costs()
        .reduce(
            "extremes",
            Pass.minima(
                instance.columns().size() + 3, (minima, strip) -> lower(minima, strip, scores)));
  }

  private static void lower(double[] minima, CostStrip strip, Seed seed) {
    int width = minima.length - 3;
    Row row = new Row();
    for (RowCursor costs = strip.cursor(); costs.next(); ) {
      seed.scores(costs, row);
      double least = row.length > 0 ? row.values[0] : 0;
      for (int k = 0; k < row.length; k++) {
        double score = row.values[k];
        least = Math.min(least, score);
        minima[row.columns[k]] = Math.min(minima[row.columns[k]], score);
        minima[width] = Math.min(minima[width], -score);
        minima[width + 2] =
            Math.min(minima[width + 2], score > 0 ? score : Double.POSITIVE_INFINITY);
      }
      minima[width + 1] = Math.min(minima[width + 1], -least);
    }
  }

  /** The score of that rank, or the highest: its bits are found 16 at a time, one pass each. */
  private double quantile(double rank) {
    Seed scores = seed;
    double left = rank;
    long found = 0;
    for (int shift = 64 - DIGIT; shift >= DIGIT; shift -= DIGIT) {
      progress.countPass();
      long prefix = found;
      int low = shift;
      Pass.Adder<double[], CostStrip> step =
          (counts, strip) -> {
            Row row = new Row();
            for (RowCursor costs = strip.cursor(); costs.next(); ) {
              scores.scores(costs, row);
              for (int k = 0; k < row.length; k++) {
                long bits = Double.doubleToRawLongBits(Math.abs(row.values[k])) >>> low;
                if (bits >>> DIGIT == prefix) {
                  counts[(int) bits & (1 << DIGIT) - 1]++;
                }
              }
            }
          };
      double[] counts = instance.costs().reduce("quantile", Pass.sums(1 << DIGIT, step));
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
