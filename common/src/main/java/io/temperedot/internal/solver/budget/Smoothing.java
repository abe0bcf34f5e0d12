package io.temperedot.internal.solver.budget;

import java.io.Serializable;

/**
 * How a pair's mass follows from its gain z, which is its row's potential less its reduced cost: R
 * [1 + κz]₊^p, or R exp(κz) where p is +∞.
 *
 * @param tempered whether R is the independent plan. Otherwise it is the row's unit, so that rows
 *     of all weights are equally smooth
 */
record Smoothing(double kappa, double power, double offset, boolean tempered)
    implements Serializable {
  /** For a plan that only stands in for the unregularised one. */
  static Smoothing quadratic(double kappa, double offset) {
    return new Smoothing(kappa, 1, offset, false);
  }

  /** The exact solver's plan for the expected cost, at a t of 1 or more. */
  static Smoothing tempered(double t, double lambda) {
    return new Smoothing(t == 1 ? lambda : (t - 1) * (2 - t) * lambda, (2 - t) / (t - 1), 1, true);
  }

  Smoothing times(double factor) {
    return new Smoothing(factor * kappa, power, offset, tempered);
  }

  private boolean isEntropic() {
    return Double.isInfinite(power);
  }

  /** A pair with no more than this gain has no mass. */
  double floor() {
    return (isEntropic() ? -700 : -offset) / kappa;
  }

  /** The mass over R. */
  double share(double gain) {
    if (isEntropic()) {
      return Math.exp(Math.min(700, kappa * gain));
    }
    double base = offset + kappa * gain;
    return base <= 0 ? 0 : power == 1 ? base : Math.pow(base, power);
  }

  /** The derivative of a positive share. */
  double slope(double gain, double share) {
    return power == 1 ? kappa : kappa * share * (isEntropic() ? 1 : power / (1 + kappa * gain));
  }

  /** The inverse of {@link #share}. */
  double gain(double share) {
    return (power == 1
            ? share - offset
            : isEntropic() ? Math.log(share) : Math.expm1(Math.log(share) / power))
        / kappa;
  }

  /** The regulariser for a unit of mass, at this share. */
  double penalty(double share) {
    return isEntropic()
        ? gain(share) - 1 / kappa
        : (power * gain(share) - offset / kappa) / (power + 1);
  }
}
