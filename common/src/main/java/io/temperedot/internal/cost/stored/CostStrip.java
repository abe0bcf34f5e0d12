package io.temperedot.internal.cost.stored;

import io.temperedot.internal.strip.Strip;

/** The costs of consecutive rows. An absent pair, or a cost of +∞, is forbidden. */
public interface CostStrip extends Strip {
  /** Readers turn a cost this large or larger into +∞: people write 1e32 to mean "never". */
  double FORBIDDEN_FROM = 1e30;

  /** The position of this strip's first row in the whole matrix. */
  int firstRow();

  /** How many rows this strip has. */
  int rows();

  /** A new cursor, standing before the first row. */
  RowCursor cursor();
}
