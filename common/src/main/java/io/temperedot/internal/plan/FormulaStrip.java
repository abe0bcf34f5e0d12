package io.temperedot.internal.plan;

import io.temperedot.internal.cost.CostStrip;
import io.temperedot.internal.cost.RowCursor;
import io.temperedot.internal.regularizer.RowPlanner;
import io.temperedot.internal.strip.Row;
import java.util.Optional;

/** Rows of a plan that a rule makes from their costs. */
public record FormulaStrip(CostStrip pairs, RowPlanner.Rule rule) implements MassStrip {
  @Override
  public int firstRow() {
    return pairs.firstRow();
  }

  @Override
  public int rows() {
    return pairs.rows();
  }

  @Override
  public long bytes() {
    return pairs.bytes();
  }

  @Override
  public Cursor cursor() {
    RowCursor costs = pairs.cursor();
    RowPlanner planner = rule.planner();
    return new Cursor() {
      @Override
      public double read(int row, Row masses) {
        while (costs.row() < row) {
          costs.next();
        }
        return planner.plan(costs, masses);
      }

      @Override
      public Optional<RowCursor> costs() {
        return Optional.of(costs);
      }
    };
  }
}
