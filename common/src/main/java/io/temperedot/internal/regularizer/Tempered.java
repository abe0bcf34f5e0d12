package io.temperedot.internal.regularizer;

import java.io.Serializable;

/**
 * The tempered functions for one t in [0, 2). Each is continuous at t = 1, where it is the ordinary
 * function, and keeps its digits as t nears 1.
 */
public record Tempered(double t) implements Serializable {
  /** The paper's t* = 1/(2−t). A tilde over a quantity means this power of it. */
  public double star() {
    return 1 / (2 - t);
  }

  /** exp_t(z) = [1 + (1−t) z]₊^(1/(1−t)). Past the edge it is 0 for t < 1 and +∞ for t > 1. */
  public double exp(double z) {
    return t == 1 ? Math.exp(z) : Math.exp(Math.log1p(Math.max(-1, (1 - t) * z)) / (1 - t));
  }

  /** log_t(z) = (z^(1−t) − 1)/(1−t), the inverse of {@link #exp}. */
  public double log(double z) {
    return t == 1 ? Math.log(z) : Math.expm1((1 - t) * Math.log(z)) / (1 - t);
  }

  /** The tempered product [a^(1−t) + b^(1−t) − 1]₊^(1/(1−t)). */
  public double product(double a, double b) {
    return exp(log(a) + log(b));
  }

  /** The tempered difference (a − b)/(1 + (1−t) b). */
  public double difference(double a, double b) {
    return (a - b) / (1 + (1 - t) * b);
  }

  /** From the simplex to the co-simplex: p̃ = p^(t*). */
  public double toCoSimplex(double p) {
    return Math.pow(p, star());
  }

  /** From the co-simplex to the simplex: p = p̃^(2−t). */
  public double fromCoSimplex(double tempered) {
    return Math.pow(tempered, 2 - t);
  }

  /**
   * One term of D_t(P̃ ‖ R̃), from the untempered mass P and reference R. With s = t* it is (s P −
   * P^s R^(1−s))/(1−t) + s R.
   */
  public double divergence(double mass, double reference) {
    double rest = star() * (reference - mass);
    return mass == 0 ? rest : rest + mass * divergenceRate(Math.log(mass / reference));
  }

  /** (1 − (P/R)^(s−1))/(1−t) from log(P/R): the divergence for each unit of P, at equal totals. */
  public double divergenceRate(double logRatio) {
    return t == 1 ? logRatio : Math.expm1((t - 1) * star() * logRatio) / (t - 1);
  }
}
