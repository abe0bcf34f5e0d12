package io.temperedot.internal.solver.tempered;

import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.cost.stored.RowCursor;
import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.marginal.Marginals;
import io.temperedot.internal.problem.Instance;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Strength;
import io.temperedot.internal.regularizer.RowPlanner;
import io.temperedot.internal.regularizer.Tempered;
import io.temperedot.internal.solver.vertex.Vertex;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Row;
import java.io.Serializable;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What a search for λ needs to know of a tempered plan, from one pass over its pairs. */
public final class PlanCounts implements Serializable {
  private static final long serialVersionUID = 1;

  /** The non-zeros, a merged point counting for all its repeats. */
  public double links;

  /** Those of them that are ties of the unregularised optimum, if that is known. */
  double tiedLinks;

  /** For a dense plan, the sum over the rows of (Σ mass)²/Σ mass². */
  double effectiveLinks;

  /** The rows in which all of at least {@code crowd} pairs carry mass. */
  public double crowdedRows;

  public double cost;
  double mass;

  /** Σ P × {@link Tempered#divergenceRate}, if a radius is asked for. */
  double divergence;

  /**
   * What counting needs to know of the columns.
   *
   * @param optimum the unregularised optimum's potentials; empty if they are not known
   * @param tolerance reduced costs up to this are ties
   */
  record Columns(
      double[] weights,
      int[] repeats,
      double[] optimum,
      double tolerance,
      @Nullable Tempered tempered)
      implements Serializable {
    public static Columns of(
        Instance instance, Settings settings, double[] optimum, double tolerance) {
      return new Columns(
          instance.columns().weights(),
          instance.columnRepeats(),
          optimum,
          tolerance,
          settings.strength() instanceof Strength.Radius ? new Tempered(settings.t()) : null);
    }

    /** A row's lowest cost less the optimum's potential. */
    double leastReduced(Row row) {
      double least = Double.POSITIVE_INFINITY;
      for (int k = 0; k < row.length && optimum.length > 0; k++) {
        least = Math.min(least, row.costs[k] - optimum[row.columns[k]]);
      }
      return least;
    }
  }

  /** All that a search for a dense plan's links needs. */
  public static PlanCounts ofEffectiveLinks(double links) {
    PlanCounts counts = new PlanCounts();
    counts.effectiveLinks = links;
    return counts;
  }

  /** (Σ mass)²/Σ mass² of a row; 0 if it has none. */
  public static double effectiveLinks(Row row) {
    double sum = 0;
    for (int k = 0; k < row.length; k++) {
      sum += row.values[k];
    }
    double squares = 0;
    for (int k = 0; k < row.length; k++) {
      squares += (row.values[k] / sum) * (row.values[k] / sum);
    }
    return squares > 0 ? 1 / squares : 0;
  }

  /** Counts a plan whose rows are resident. */
  public static PlanCounts of(
      Fit fit, Instance instance, Settings settings, Optional<Vertex> optimum, int crowd) {
    double[] f = optimum.map(Vertex::rowPotentials).orElse(new double[0]);
    Columns columns =
        Columns.of(
            instance,
            settings,
            optimum.map(Vertex::columnPotentials).orElse(f),
            optimum.map(Vertex::tolerance).orElse(0.0));
    RowPlanner.Rule rule = fit.rule();
    Marginals marginals = instance.marginals();
    int[] repeats = instance.rowRepeats();
    Pass.Adder<PlanCounts, CostStrip> counter =
        (counts, strip) -> {
          RowPlanner planner = rule.planner();
          Row row = new Row();
          for (RowCursor costs = rule.narrowed(strip).cursor(); costs.next(); ) {
            int i = costs.row();
            planner.plan(costs, row);
            counts.addRow(
                row, marginals.rows().weights()[i], repeats[i], f.length > 0 ? f[i] : 0, columns);
            counts.effectiveLinks += effectiveLinks(row);
            counts.crowdedRows += row.length >= crowd ? 1 : 0;
          }
        };
    return fit.pairs().reduce("count links", Pass.of(PlanCounts::new, counter, PlanCounts::add));
  }

  /**
   * Counts a row, and returns its sum. Light points would have any number of links at any λ, so
   * theirs do not count.
   *
   * @param optimal the row's potential in the unregularised optimum
   */
  double addRow(Row row, double weight, int repeats, double optimal, Columns columns) {
    double sum = 0;
    for (int k = 0; k < row.length; k++) {
      int j = row.columns[k];
      double entry = row.values[k];
      double count =
          weight > Marginal.LIGHT && columns.weights[j] > Marginal.LIGHT
              ? (double) repeats * columns.repeats[j]
              : 0;
      links += count;
      if (columns.optimum.length > 0
          && row.costs[k] - columns.optimum[j] <= optimal + columns.tolerance) {
        tiedLinks += count;
      }
      if (columns.tempered != null) {
        divergence +=
            entry
                * columns.tempered.divergenceRate(Math.log(entry / (weight * columns.weights[j])));
      }
      cost += entry * row.costs[k];
      sum += entry;
    }
    mass += sum;
    return sum;
  }

  void add(PlanCounts later) {
    links += later.links;
    tiedLinks += later.tiedLinks;
    effectiveLinks += later.effectiveLinks;
    crowdedRows += later.crowdedRows;
    cost += later.cost;
    mass += later.mass;
    divergence += later.divergence;
  }
}
