package io.temperedot.internal.optim;

/** A point, and what was found of a {@link Concave} function there. */
public interface Iterate {
  double[] position();

  /** At a kink, the one-sided derivative that is nearest to 0. */
  double[] gradient();

  /** The function's value, up to a constant; −∞ outside its domain. */
  double value();

  /** How much of the value may be rounding. */
  double noise();

  /** The size of the gradient, on a scale where 1 is far from the maximum. */
  double error();
}
