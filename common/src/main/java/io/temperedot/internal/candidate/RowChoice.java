package io.temperedot.internal.candidate;

import io.temperedot.internal.cost.CostStrip;
import io.temperedot.internal.cost.Lowest;
import io.temperedot.internal.cost.PointCosts;
import io.temperedot.internal.cost.PointSearch;
import io.temperedot.internal.cost.RowCursor;
import io.temperedot.internal.cost.SparseBuilder;
import io.temperedot.internal.cost.SparseCosts;
import io.temperedot.internal.problem.Sides;
import io.temperedot.internal.seed.ExactLaw;
import io.temperedot.internal.seed.ExactPlanner;
import io.temperedot.internal.strip.Row;
import java.io.Serializable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The rows' half of a full pass. A row keeps every pair that carries mass at the current
 * potentials, as many again and a few more, its earlier candidates that carried mass or nearly did,
 * and its part of the staircase. Keeping the earlier support makes the objective fall from pass to
 * pass.
 *
 * @param potentials the columns', with −∞ where there is no weight
 * @param law the plan at those potentials; absent while there is no λ
 * @param search absent when rows are read whole
 * @param keepAll whether no earlier candidate is dropped
 */
record RowChoice(
    Sides sides,
    double[] potentials,
    @Nullable ExactLaw law,
    @Nullable PointSearch search,
    Staircase staircase,
    Candidates.Sizes sizes,
    boolean keepAll)
    implements Serializable {

  /** A staircase pair this many times further out than a row's chosen ones stands for "never". */
  private static final double OUTLIER = 1e6;

  /** Chooses in one strip. */
  Selection apply(CostStrip costs, @Nullable CostStrip earlier) {
    return new Chooser(costs, earlier).run();
  }

  /** The same, knowing for each row a floor under the reduced costs that were no candidates. */
  Selection apply(CostStrip costs, CostStrip earlier, double[] outside) {
    if (search != null || law == null || keepAll || !(costs instanceof PointCosts points)) {
      return apply(costs, earlier);
    }
    Shortcut shortcut = Shortcut.of(points, earlier, law, outside);
    Selection selection = apply(shortcut, earlier);
    double[] floors = selection.floors();
    Arrays.setAll(floors, k -> Math.min(floors[k], shortcut.floors()[k]));
    return selection;
  }

  private final class Chooser {
    private final CostStrip strip;
    private final @Nullable RowCursor costs;
    private final @Nullable RowCursor earlier;
    private final @Nullable ExactPlanner planner = law == null ? null : law.planner();
    private final Lowest lowest = new Lowest();
    private final Lowest scratch = new Lowest();
    private final Row chosen = new Row();
    private final Row masses = new Row();
    private final Picks picks;
    private long[] order = {};
    private long allowed;
    private boolean feasible = true;

    Chooser(CostStrip strip, @Nullable CostStrip earlier) {
      this.strip = strip;
      this.costs = search == null ? strip.cursor() : null;
      this.earlier = earlier == null ? null : earlier.cursor();
      // A small strip reports fewer picks, so that they stay a small part of the matrix.
      int width = potentials.length;
      long share =
          (strip instanceof SparseCosts sparse ? sparse.values().length / width : strip.rows())
              / 16;
      // Twice its share of each column's picks, and a few, is nearly as good as all and far
      // quicker.
      share = Math.min(share, 3 + 2L * sizes.perColumn() * strip.rows() / sides.rows().size());
      picks = new Picks(0, width, (int) Math.max(1, Math.min(sizes.perColumn(), share)));
    }

    Selection run() {
      int first = strip.firstRow();
      SparseBuilder built = new SparseBuilder(first, strip.rows(), 16 * strip.rows());
      double[] least = new double[strip.rows()];
      double[] gaps = new double[strip.rows()];
      double[] floors = new double[strip.rows()];
      for (int k = 0; k < strip.rows(); k++) {
        if (costs != null) {
          costs.next();
        }
        if (earlier != null) {
          earlier.next();
        }
        least[k] = Double.POSITIVE_INFINITY;
        if (sides.rows().weights()[first + k] > 0) {
          choose(first + k);
          least[k] = sides.rows().clamp(lowest.least());
          gaps[k] = law == null ? Survey.gap(lowest, scratch) : 0;
          floors[k] = lowest.bar();
          write(built);
          offerRest(first + k, least[k]);
        }
        built.endRow();
      }
      return new Selection(built.build(), least, gaps, floors, picks, allowed, feasible);
    }

    private void choose(int row) {
      double edge = Double.POSITIVE_INFINITY;
      int count = sizes.first();
      int before = earlier == null ? 0 : earlier.length();
      if (earlier != null) {
        edge = edge(row, earlier.columns(), earlier.costs(), before);
        count = 2 * masses.length + sizes.spare();
      }
      int steps = staircase.steps()[row + 1] - staircase.steps()[row] + 1;
      while (true) {
        findLowest(row, Math.min(count, potentials.length));
        lowest.copyTo(chosen, before + steps);
        if (planner == null
            || !lowest.full()
            || count >= potentials.length
            || lowest.bar() > edge
            || lowest.bar() > edge(row, chosen.columns, chosen.costs, chosen.length)) {
          break;
        }
        count *= 3;
      }
      double keep = keepAll ? Double.POSITIVE_INFINITY : edge + Math.abs(edge - lowest.least()) / 2;
      for (int k = 0; earlier != null && k < before; k++) {
        double reduced = earlier.costs()[k] - potentials[earlier.columns()[k]];
        if (reduced <= keep && reduced >= lowest.bar()) {
          chosen.add(earlier.columns()[k], earlier.costs()[k], 0);
        }
      }
      addStaircase(row);
    }

    /** Where the plan's entries end if the row has these pairs. More pairs only bring it nearer. */
    private double edge(int row, int[] columns, double[] rowCosts, int length) {
      if (law == null || planner == null) {
        return Double.POSITIVE_INFINITY;
      }
      double edge = law.edge(planner.plan(row, columns, rowCosts, length, masses));
      return Double.isNaN(edge) ? Double.POSITIVE_INFINITY : edge + 1e-14 * Math.abs(edge);
    }

    private void findLowest(int row, int count) {
      lowest.reset(count);
      if (costs != null) {
        lowest.offerRow(costs, potentials);
      } else if (search != null) {
        search.find(((PointCosts) strip).rowPoints().point(row), lowest);
      }
    }

    private void addStaircase(int row) {
      if (!lowest.full()) {
        feasible = false; // All of the row's pairs are chosen, and they are few.
        return;
      }
      double spread = lowest.bar() - lowest.least();
      for (int j = staircase.steps()[row]; j <= staircase.steps()[row + 1]; j++) {
        if (sides.columns().weights()[j] > 0) {
          double cost = cost(row, j);
          boolean outlier =
              costs != null && spread > 0 && cost - potentials[j] - lowest.bar() > OUTLIER * spread;
          if (cost < Double.POSITIVE_INFINITY && !outlier) {
            chosen.add(j, cost, 0);
          } else {
            feasible = false;
          }
        }
      }
    }

    private double cost(int row, int column) {
      if (costs == null) {
        PointCosts points = (PointCosts) strip;
        return points.columnPoints().cost(points.rowPoints().point(row), column);
      }
      int at = Arrays.binarySearch(costs.columns(), 0, costs.length(), column);
      return at < 0 ? Double.POSITIVE_INFINITY : costs.costs()[at];
    }

    /** Writes the chosen pairs by column, once each, and leaves {@code order} sorted. */
    private void write(SparseBuilder built) {
      if (order.length < chosen.length) {
        order = new long[chosen.columns.length];
      }
      for (int k = 0; k < chosen.length; k++) {
        order[k] = (long) chosen.columns[k] << 32 | k;
      }
      Arrays.sort(order, 0, chosen.length);
      for (int k = 0; k < chosen.length; k++) {
        if (k == 0 || order[k] >> 32 != order[k - 1] >> 32) {
          built.add((int) (order[k] >> 32), chosen.costs[(int) order[k]]);
        }
      }
    }

    /** Counts the row's allowed pairs, and lets the columns pick among those that it left. */
    private void offerRest(int row, double rowPotential) {
      if (costs == null || !lowest.full()) {
        allowed += costs == null ? potentials.length : lowest.size();
        return;
      }
      double[] bars = picks.bars();
      int[] columns = costs.columns();
      double[] values = costs.costs();
      double bar = lowest.bar();
      int count = 0;
      for (int k = 0; k < costs.length(); k++) {
        double reduced = values[k] - potentials[columns[k]];
        count += reduced < Double.POSITIVE_INFINITY ? 1 : 0;
        if (reduced - rowPotential < bars[columns[k]] && (reduced > bar || !isChosen(columns[k]))) {
          picks.offer(columns[k], row, values[k], reduced - rowPotential);
        }
      }
      allowed += count;
    }

    private boolean isChosen(int column) {
      int at = Arrays.binarySearch(order, 0, chosen.length, (long) column << 32);
      at = at < 0 ? -at - 1 : at;
      return at < chosen.length && order[at] >> 32 == column;
    }
  }
}
