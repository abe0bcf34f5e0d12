package io.temperedot.internal.candidate;

import io.temperedot.internal.cost.CostStrip;
import io.temperedot.internal.cost.PointCosts;
import io.temperedot.internal.cost.RowCursor;
import io.temperedot.internal.seed.ExactLaw;
import io.temperedot.internal.seed.ExactPlanner;
import io.temperedot.internal.strip.Row;
import java.util.stream.IntStream;

/**
 * Costs between points, in which a row whose candidates provably hold all its mass shows only
 * those. In many dimensions this spares most of the pass that confirms a plan.
 *
 * @param floors by row of this strip: no pair outside the earlier candidates has a lower reduced
 *     cost; +∞ for a row that is computed whole
 */
record Shortcut(PointCosts points, CostStrip earlier, double[] floors) implements CostStrip {
  /** Tests each row's edge against what is known of the pairs outside its candidates. */
  static Shortcut of(PointCosts points, CostStrip earlier, ExactLaw law, double[] outside) {
    double[] floors = new double[points.rows()];
    ExactPlanner planner = law.planner();
    Row masses = new Row();
    for (RowCursor row = earlier.cursor(); row.next(); ) {
      double edge = law.edge(planner.plan(row, masses));
      double floor = outside[row.row()];
      floors[row.row() - points.firstRow()] =
          edge + 1e-12 * Math.abs(edge) < floor ? floor : Double.POSITIVE_INFINITY;
    }
    return new Shortcut(points, earlier, floors);
  }

  @Override
  public int firstRow() {
    return points.firstRow();
  }

  @Override
  public int rows() {
    return points.rows();
  }

  @Override
  public long bytes() {
    return 8L * floors.length;
  }

  @Override
  public RowCursor cursor() {
    int[] open =
        IntStream.range(0, rows())
            .filter(k -> Double.isInfinite(floors[k]))
            .map(k -> firstRow() + k)
            .toArray();
    RowCursor known = earlier.cursor();
    RowCursor whole =
        open.length == 0
            ? known
            : new PointCosts(points.rowPoints().select(open), points.columnPoints(), 0, open.length)
                .cursor();
    return new RowCursor(this) {
      @Override
      protected void load(int row) {
        known.next();
        RowCursor from =
            Double.isInfinite(floors[row - firstRow()]) && whole.next() ? whole : known;
        show(from.columns(), from.costs(), from.length());
      }
    };
  }
}
