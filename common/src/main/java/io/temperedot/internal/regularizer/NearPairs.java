package io.temperedot.internal.regularizer;

import io.temperedot.internal.cost.point.PointCosts;
import io.temperedot.internal.cost.pricing.Lowest;
import io.temperedot.internal.cost.pricing.Pricer;
import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.cost.stored.RowCursor;
import io.temperedot.internal.strategy.Strategy;
import io.temperedot.internal.strip.Row;
import org.jspecify.annotations.Nullable;

/**
 * Costs between points, of which each row shows only the pairs whose reduced cost is within a width
 * of its lowest. From the first row that has too many of those for a search, rows are whole.
 */
record NearPairs(PointCosts all, Pricer pricer, double width) implements CostStrip {
  @Override
  public int firstRow() {
    return all.firstRow();
  }

  @Override
  public int rows() {
    return all.rows();
  }

  @Override
  public long bytes() {
    return all.bytes();
  }

  @Override
  public RowCursor cursor() {
    return new RowCursor(this) {
      private final Pricer.Cursor search = pricer.open(all);
      private final int most = Strategy.mostEntriesOfCutRow(all.columnPoints().size());
      private final Lowest lowest = new Lowest();
      private final Row near = new Row();
      private @Nullable RowCursor whole;

      @Override
      protected void load(int row) {
        if (whole == null && !isNarrow()) {
          int left = firstRow() + rows() - row;
          whole = new PointCosts(all.rowPoints(), all.columnPoints(), row, left).cursor();
        }
        if (whole == null) {
          lowest.copyTo(near, 0);
          show(near.columns, near.costs, near.length);
        } else {
          whole.next();
          show(whole.columns(), whole.costs(), whole.length());
        }
      }

      private boolean isNarrow() {
        search.next();
        lowest.reset(1);
        search.offerTo(lowest);
        lowest.reset(most + 1, lowest.least() + width);
        search.offerTo(lowest);
        return !lowest.full();
      }

      @Override
      public boolean isPartial() {
        return whole == null;
      }
    };
  }
}
