package io.temperedot.internal.candidate;

import io.temperedot.internal.cost.CostStrip;
import io.temperedot.internal.cost.Lowest;
import io.temperedot.internal.cost.PointCosts;
import io.temperedot.internal.cost.PointSearch;
import io.temperedot.internal.cost.RowCursor;
import io.temperedot.internal.problem.Marginal;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Tally;
import java.util.Arrays;

/**
 * Passes that take the measure of the costs. None depends on the order or the form of the input.
 */
public final class Survey {
  private static final int NEAREST = 8;

  private Survey() {}

  /** The median of the rows' {@link #gap}s: a scale that outliers and shifts leave alone. */
  public static double medianGap(Scene scene) {
    Marginal rows = scene.sides().rows();
    double[] zeros = scene.sides().columns().masked(new double[scene.sides().columns().size()]);
    PointSearch search = scene.searchable() ? scene.searchColumns(zeros) : null;
    Lowest.Reader gap = (row, lowest) -> rows.weights()[row] > 0 ? gap(lowest, new Lowest()) : 0;
    Tally.Step<CostStrip> step =
        (tally, strip) -> tally.addRows(Lowest.ofRows(strip, zeros, search, NEAREST, gap));
    return positiveMedian(scene.costs().reduce("survey", Tally.rowPass(step)).rows(0));
  }

  /** From a row's lowest value to the next that is no tie, among its lowest few; else 0. */
  static double gap(Lowest lowest, Lowest few) {
    few.reset(NEAREST);
    for (int k = 0; k < lowest.size(); k++) {
      if (lowest.value(k) <= few.bar()) {
        few.offer(lowest.value(k), lowest.position(k), 0);
      }
    }
    double least = few.least();
    double gap = Double.POSITIVE_INFINITY;
    for (int k = 0; k < few.size(); k++) {
      double above = few.value(k) - least;
      gap = above > 1e-12 * Math.abs(least) ? Math.min(gap, above) : gap;
    }
    return Double.isFinite(gap) ? gap : 0;
  }

  /** The lower median of the values that are positive and finite; NaN if there are none. */
  public static double positiveMedian(double[] values) {
    double[] sorted =
        Arrays.stream(values).filter(x -> x > 0 && Double.isFinite(x)).sorted().toArray();
    return sorted.length == 0 ? Double.NaN : sorted[(sorted.length - 1) / 2];
  }

  /** Each row's lowest cost less column potential. */
  public static double[] rowMinima(Strips<CostStrip> costs, double[] potentials) {
    Tally.Step<CostStrip> step =
        (tally, strip) ->
            tally.addRows(Lowest.ofRows(strip, potentials, null, 1, (row, one) -> one.least()));
    return costs.reduce("row minima", Tally.rowPass(step)).rows(0);
  }

  /** Each column's lowest cost less row potential, over the rows whose potential is finite. */
  public static double[] columnMinima(Strips<CostStrip> costs, double[] potentials, int width) {
    return costs.reduce(
        "column minima",
        Pass.minima(
            width,
            (minima, strip) -> {
              for (RowCursor row = strip.cursor(); row.next(); ) {
                double potential = potentials[row.row()];
                for (int k = 0; Double.isFinite(potential) && k < row.length(); k++) {
                  int j = row.columns()[k];
                  minima[j] = Math.min(minima[j], row.costs()[k] - potential);
                }
              }
            }));
  }

  /** The same by searching. */
  public static double[] columnMinima(Scene scene, double[] potentials) {
    if (!scene.searchable()) {
      return columnMinima(scene.costs(), potentials, scene.sides().columns().size());
    }
    // A search needs finite potentials, so an unknown one is replaced by the lowest known.
    double low = Arrays.stream(potentials).filter(Double::isFinite).min().orElse(0);
    double[] known = Arrays.stream(potentials).map(f -> Double.isFinite(f) ? f : low).toArray();
    PointSearch search = scene.searchRows(known);
    Tally.Step<CostStrip> step =
        (tally, strip) ->
            tally.addRows(
                Lowest.ofRows(
                    ((PointCosts) strip).transposedShare(),
                    known,
                    search,
                    1,
                    (j, one) -> one.least()));
    return scene.costs().reduce("column minima", Tally.rowPass(step)).rows(0);
  }

  /**
   * For the expected cost at t > 1: the λ at which a typical row has so many links at these
   * potentials; NaN if ties leave it open.
   */
  public static double lambdaFor(
      Strips<CostStrip> costs, Marginal columns, double[] potentials, double t, int links) {
    double power = (2 - t) / (t - 1);
    double[] weights = columns.weights();
    double[] masked = columns.masked(potentials);
    double total = columns.total();
    Lowest.Reader lambda =
        (row, lowest) -> {
          double least = lowest.least();
          double edge = least;
          for (int k = 0; k < lowest.size(); k++) {
            edge = Math.max(edge, lowest.value(k));
          }
          double sum = 0;
          for (int k = 0; k < lowest.size(); k++) {
            double share = (edge - lowest.value(k)) / (edge - least);
            sum +=
                weights[lowest.position(k)] / total * (power == 1 ? share : Math.pow(share, power));
          }
          boolean tied = edge - least <= 1e-12 * Math.abs(least);
          return tied ? 0 : Math.pow(sum, -1 / power) / ((edge - least) * (t - 1) * (2 - t));
        };
    Tally.Step<CostStrip> step =
        (tally, strip) -> tally.addRows(Lowest.ofRows(strip, masked, null, links + 1, lambda));
    return positiveMedian(costs.reduce("estimate", Tally.rowPass(step)).rows(0));
  }

  /** The widest range of reduced costs within any row. */
  public static double widestRow(Strips<CostStrip> costs, double[] potentials) {
    Pass.Lowering<CostStrip> step =
        (negated, strip) -> {
          for (RowCursor row = strip.cursor(); row.next(); ) {
            double low = Double.POSITIVE_INFINITY;
            double high = Double.NEGATIVE_INFINITY;
            for (int k = 0; k < row.length(); k++) {
              double reduced = row.costs()[k] - potentials[row.columns()[k]];
              low = Math.min(low, reduced);
              high = Math.max(high, reduced);
            }
            negated[0] = Math.min(negated[0], low - high);
          }
        };
    return -costs.reduce("spread", Pass.minima(1, step))[0];
  }
}
