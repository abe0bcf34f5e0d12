package io.temperedot.internal.solver;

import io.temperedot.internal.cost.CostStrip;
import io.temperedot.internal.cost.RowCursor;
import io.temperedot.internal.marginal.Marginals;
import io.temperedot.internal.problem.Instance;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Strength;
import io.temperedot.internal.regularizer.RowPlanner;
import io.temperedot.internal.regularizer.Tempered;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Row;
import java.io.Serializable;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What a search for λ needs to know of a tempered plan, from one pass over its pairs. */
final class PlanCounts implements Serializable {
  private static final long serialVersionUID = 1;

  /** The non-zeros, a merged point counting for all its repeats. */
  double links;

  /** Those of them that are ties of the unregularised optimum, if that is known. */
  double tiedLinks;

  /** For a dense plan, the sum over the rows of (Σ mass)²/Σ mass². */
  double effectiveLinks;

  /** The rows in which all of at least {@code crowd} pairs carry mass. */
  double crowdedRows;

  double cost;
  double mass;

  /** Σ P × {@link Tempered#divergenceRate}, if a radius is asked for. */
  double divergence;

  /** Counts a plan. */
  static PlanCounts of(
      Fit fit, Instance instance, Settings settings, Optional<Vertex> optimum, int crowd) {
    Counter counter =
        new Counter(
            fit.rule(),
            instance.marginals(),
            instance.rowRepeats(),
            instance.columnRepeats(),
            optimum.map(Vertex::rowPotentials).orElse(new double[0]),
            optimum.map(Vertex::columnPotentials).orElse(new double[0]),
            optimum.map(Vertex::tolerance).orElse(0.0),
            settings.strength() instanceof Strength.Radius ? new Tempered(settings.t()) : null,
            crowd);
    return fit.pairs().reduce("count links", counter);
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

  private record Counter(
      RowPlanner.Rule rule,
      Marginals marginals,
      int[] rowRepeats,
      int[] columnRepeats,
      double[] f,
      double[] g,
      double tolerance,
      @Nullable Tempered tempered,
      int crowd)
      implements Pass<CostStrip, PlanCounts> {
    @Override
    public PlanCounts start() {
      return new PlanCounts();
    }

    @Override
    public void add(PlanCounts counts, CostStrip strip) {
      RowPlanner planner = rule.planner();
      Row row = new Row();
      for (RowCursor costs = strip.cursor(); costs.next(); ) {
        planner.plan(costs, row);
        counts.crowdedRows += row.length >= crowd ? 1 : 0;
        addRow(counts, costs.row(), row);
      }
    }

    private void addRow(PlanCounts counts, int i, Row row) {
      double largest = row.max();
      double sum = 0;
      double squares = 0;
      for (int k = 0; k < row.length; k++) {
        int j = row.columns[k];
        double mass = row.values[k];
        double links = marginals.counts(i, j) ? (double) rowRepeats[i] * columnRepeats[j] : 0;
        counts.links += links;
        counts.tiedLinks += f.length > 0 && row.costs[k] - g[j] <= f[i] + tolerance ? links : 0;
        counts.cost += mass * row.costs[k];
        sum += mass;
        squares += (mass / largest) * (mass / largest);
        if (tempered != null) {
          double reference = marginals.rows().weights()[i] * marginals.columns().weights()[j];
          counts.divergence += mass * tempered.divergenceRate(Math.log(mass / reference));
        }
      }
      counts.mass += sum;
      counts.effectiveLinks += squares > 0 ? (sum / largest) * (sum / largest) / squares : 0;
    }

    @Override
    public void merge(PlanCounts earlier, PlanCounts later) {
      earlier.add(later);
    }
  }
}
