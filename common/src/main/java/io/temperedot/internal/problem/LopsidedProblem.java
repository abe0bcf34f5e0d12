package io.temperedot.internal.problem;

import io.temperedot.internal.cost.SparseCosts;
import io.temperedot.internal.strip.Strip;
import io.temperedot.internal.strip.Strips;
import java.util.Optional;

/**
 * A problem whose longer side stays on the workers.
 *
 * @param frame the problem with no points on the longer side. Only its points, if it has any, are
 *     read from its costs
 * @param transposed whether the longer side is the targets
 */
public record LopsidedProblem(Problem frame, boolean transposed, Strips<Rows> rows) {

  /** Some points of the longer side, neighbours next to each other. There is at least one. */
  public interface Rows extends Strip {
    /** Counts the strips from 0. */
    int number();

    double[] weights();

    /** Present exactly if the frame has bounds on this side. */
    Optional<Constraints.Bounds> bounds();

    /** The points, if the frame has points. */
    double[][] points();

    /** Otherwise the values of the allowed pairs, with the rows counted from 0. */
    SparseCosts pairs();

    /** What the rules on pairs read of each row; empty without such rules. */
    default double[][] traits() {
      return new double[0][];
    }
  }
}
