package io.temperedot.internal.solver.tempered;

import io.temperedot.internal.cost.pricing.ColumnPicks;
import io.temperedot.internal.cost.pricing.Lowest;
import io.temperedot.internal.cost.pricing.Pricer;
import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.cost.stored.RowCursor;
import io.temperedot.internal.cost.stored.SparseBuilder;
import io.temperedot.internal.cost.stored.SparseCosts;
import io.temperedot.internal.marginal.Marginals;
import io.temperedot.internal.regularizer.ClosedForm;
import io.temperedot.internal.regularizer.RowSolver;
import io.temperedot.internal.strip.Row;
import io.temperedot.internal.strip.Strip;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * The rows' half of a full pass that chooses {@link Candidates}.
 *
 * @param potentials the columns', with −∞ where there is no weight
 * @param form the plan at those potentials; absent while there is no λ
 * @param first how many pairs a row chooses when it has none yet
 * @param spare how many it chooses later, beyond twice those that carry mass
 * @param light whether rows only add what is near their edge to the pairs that they have
 */
record RowChoice(
    Marginals marginals,
    Pricer pricer,
    double[] potentials,
    @Nullable ClosedForm form,
    int first,
    int spare,
    boolean light)
    implements Serializable {

  /** A pair within this share of a row's band beyond its edge nearly carries mass. */
  private static final double NEAR = 0.5;

  /**
   * What was chosen in one strip.
   *
   * @param least each row's lowest reduced cost
   */
  record Chosen(SparseCosts pairs, double[] least, ColumnPicks picks) implements Strip {
    @Override
    public long bytes() {
      return pairs.bytes() + 8L * least.length + picks.bytes();
    }
  }

  int perColumn() {
    return light ? 0 : 1 + spare / 2;
  }

  /** A column without weight picks nothing. */
  double[] columnBars() {
    return Vectors.of(
        potentials.length, j -> Double.isFinite(potentials[j]) ? Double.MAX_VALUE : potentials[j]);
  }

  Chosen in(CostStrip strip, @Nullable CostStrip earlier) {
    Chooser chooser = new Chooser(pricer.open(strip), earlier == null ? null : earlier.cursor());
    // Twice a strip's share of each column's picks, and a few, is nearly as good as all. A small
    // strip reports fewer still, so that they stay a small part of the matrix.
    long share = 3 + 2L * perColumn() * strip.rows() / marginals.rows().size();
    int each = (int) Math.max(1, Math.min(Math.min(perColumn(), share), strip.rows() / 16));
    ColumnPicks picks = new ColumnPicks(0, potentials.length, each, columnBars());
    SparseBuilder built = new SparseBuilder(strip.firstRow(), strip.rows(), 16 * strip.rows());
    double[] least = new double[strip.rows()];
    for (int k = 0; k < least.length; k++) {
      least[k] = chooser.next(strip.firstRow() + k);
      if (!light && Double.isFinite(least[k]) && chooser.lowest.full()) {
        chooser.costs.offerTo(picks, least[k]);
      }
      built.addRow(chooser.chosen);
    }
    chooser.costs.finish();
    return new Chosen(built.build(), least, picks.trimmed());
  }

  private final class Chooser {
    final Pricer.Cursor costs;
    final Lowest lowest = new Lowest();
    final Row chosen = new Row();
    private final @Nullable RowCursor earlier;
    private final @Nullable RowSolver solver = form == null ? null : form.planner();
    private final Row masses = new Row();

    Chooser(Pricer.Cursor costs, @Nullable RowCursor earlier) {
      this.costs = costs;
      this.earlier = earlier;
    }

    /** Chooses for the next row, and returns its lowest reduced cost. */
    double next(int row) {
      costs.next();
      int before = earlier != null && earlier.next() ? earlier.length() : 0;
      chosen.reset(0);
      if (marginals.rows().weights()[row] == 0) {
        return Double.POSITIVE_INFINITY;
      }
      double edge = Double.POSITIVE_INFINITY;
      long count = first;
      if (earlier != null) {
        edge = edge(row, earlier.columns(), earlier.costs(), before);
        count = 2L * masses.length + spare;
      }
      double near = edge + NEAR * (solver == null ? 0 : solver.band());
      boolean keepAll = light && before <= 2 * count;
      do {
        lowest.reset((int) Math.min(count, potentials.length), light ? near : Double.MAX_VALUE);
        costs.offerTo(lowest);
        lowest.copyTo(chosen, before);
        count *= 3;
      } while (solver != null
          && lowest.full()
          && lowest.size() < potentials.length
          && lowest.bar() <= edge
          && lowest.bar() <= edge(row, chosen.columns, chosen.costs, chosen.length));
      // A row that may stay empty can have no pair near its edge, and needs some for its potential.
      double keep = keepAll || lowest.size() == 0 ? Double.POSITIVE_INFINITY : near;
      for (int k = 0; earlier != null && k < before; k++) {
        double reduced = earlier.costs()[k] - potentials[earlier.columns()[k]];
        if (reduced <= keep && reduced >= lowest.bar()) {
          chosen.add(earlier.columns()[k], earlier.costs()[k], 0);
        }
      }
      return marginals.rows().clamp(row, lowest.least());
    }

    /** Where the plan's entries end if the row has these pairs. More pairs only bring it nearer. */
    private double edge(int row, int[] columns, double[] rowCosts, int length) {
      if (form == null || solver == null) {
        return Double.POSITIVE_INFINITY;
      }
      double edge = form.edge(solver.plan(row, columns, rowCosts, length, masses));
      return Double.isNaN(edge) ? Double.POSITIVE_INFINITY : edge + 1e-14 * Math.abs(edge);
    }
  }
}
