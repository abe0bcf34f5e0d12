package io.temperedot.internal.cost.stored;

import io.temperedot.internal.strip.Strip;
import java.util.Optional;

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

  /** Where pairs differ in the most that they may carry, each one's as a fraction of the usual. */
  default Optional<SparseCosts> limits() {
    return Optional.empty();
  }
}
