package io.temperedot.internal.problem;

import java.io.Serializable;

/** How strongly the plan is pulled towards low cost. */
public sealed interface Strength extends Serializable {
  /** The paper's λ, on the costs as given. */
  record Lambda(double value) implements Strength {}

  /** About this many non-zeros for each point of the side that is served in full, or the larger. */
  record Links(double value) implements Strength {}

  /** A bound on the divergence from the independent plan. */
  record Radius(double value) implements Strength {}

  /** The number that the user gave. */
  double value();
}
