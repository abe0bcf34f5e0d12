package io.temperedot.internal.problem;

import io.temperedot.internal.strip.Strips;

/** A problem whose longer side stays on the workers. */
public record LopsidedProblem(Problem frame, boolean transposed, Strips<Rows> rows) {
  /** Some points of the longer side. */
  public interface Rows extends GivenShard {}
}
