package io.temperedot.internal.plan;

import io.temperedot.internal.cost.RowCursor;
import io.temperedot.internal.strip.Row;
import io.temperedot.internal.strip.Strip;
import java.util.Optional;

/** Some rows of a plan. They are computed as they are read, so a plan may exceed the heap. */
public interface MassStrip extends Strip {
  int firstRow();

  int rows();

  Cursor cursor();

  /** Reads rows in rising order. It may skip some. */
  interface Cursor {
    /** Fills in a row's non-zeros, and returns its potential; NaN if it has none. */
    double read(int row, Row masses);

    /** The costs that the last row was made from, if it is given by a formula. */
    default Optional<RowCursor> costs() {
      return Optional.empty();
    }
  }
}
