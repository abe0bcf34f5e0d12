package io.temperedot.internal.problem;

import java.io.Serializable;
import java.util.Arrays;

/** The marginals of the rows and the columns. Either may be the sources. */
public record Sides(Marginal rows, Marginal columns) implements Serializable {
  /** Whether adding a constant to one side's potentials, and taking it off the other's, is free. */
  public boolean balanced() {
    return rows.isFixed() && columns.isFixed();
  }

  /** How many points with weight the larger side has. */
  public long larger() {
    return Math.max(weighty(rows), weighty(columns));
  }

  private static long weighty(Marginal side) {
    return Arrays.stream(side.weights()).filter(weight -> weight > 0).count();
  }
}
