package io.temperedot.internal.plan;

import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.cost.stored.RowCursor;
import io.temperedot.internal.regularizer.RowPlanner;
import io.temperedot.internal.strip.Row;
import io.temperedot.internal.strip.Strip;
import java.io.Serializable;
import java.util.Optional;

/**
 * Some rows of a plan. They are computed as they are read, so a plan may exceed the heap.
 *
 * @param bytes of what they are computed from
 */
public record MassStrip(int firstRow, int rows, long bytes, Source source) implements Strip {
  /** Opens a new cursor. */
  public interface Source extends Serializable {
    Cursor open();
  }

  /** Reads rows in rising order. It may skip some. */
  public interface Cursor {
    /** Fills in a row's non-zeros, and returns its potential; NaN if it has none. */
    double read(int row, Row masses);

    /** The costs that the last row was made from, if it is given by a formula. */
    default Optional<RowCursor> costs() {
      return Optional.empty();
    }
  }

  /** The rows that a rule makes from their costs. */
  public static MassStrip of(CostStrip pairs, RowPlanner.Rule rule) {
    return new MassStrip(
        pairs.firstRow(),
        pairs.rows(),
        pairs.bytes(),
        () -> new Formula(rule.narrowed(pairs).cursor(), rule.planner()));
  }

  public Cursor cursor() {
    return source.open();
  }

  /** The same with every mass times a factor, and without those that then underflow. */
  public MassStrip times(double factor) {
    return new MassStrip(firstRow, rows, bytes, () -> scaled(cursor(), factor));
  }

  private static Cursor scaled(Cursor cursor, double factor) {
    return (row, masses) -> {
      double potential = cursor.read(row, masses);
      for (int k = 0; k < masses.length; k++) {
        masses.values[k] *= factor;
      }
      masses.keepAbove(Double.MIN_NORMAL);
      return potential;
    };
  }

  private record Formula(RowCursor pairs, RowPlanner planner) implements Cursor {
    @Override
    public double read(int row, Row masses) {
      while (pairs.row() < row) {
        pairs.next();
      }
      return planner.plan(pairs, masses);
    }

    @Override
    public Optional<RowCursor> costs() {
      return Optional.of(pairs);
    }
  }
}
