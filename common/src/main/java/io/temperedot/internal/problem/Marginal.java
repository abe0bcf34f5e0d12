package io.temperedot.internal.problem;

import io.temperedot.internal.algebra.Tempered;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * One side's weights, over the source total, and the condition on its sums. With potential g, a sum
 * must equal weight × exp(−g/ρ). A fixed side has ρ = +∞. A capacity also has g ≤ 0, and lets the
 * sum fall short where g = 0.
 */
public record Marginal(double[] weights, double relaxation, boolean capacity)
    implements Serializable {

  /** A side whose sums must equal its weights. */
  public static Marginal fixed(double[] weights) {
    return new Marginal(weights, Double.POSITIVE_INFINITY, false);
  }

  /** The same condition on other weights. */
  public Marginal with(double[] others) {
    return new Marginal(others, relaxation, capacity);
  }

  public int size() {
    return weights.length;
  }

  public double total() {
    return Arrays.stream(weights).sum();
  }

  /** Whether sums may differ from the weights, at a price. */
  public boolean relaxed() {
    return relaxation < Double.POSITIVE_INFINITY;
  }

  /** Whether every weight must be moved in full. */
  public boolean isFixed() {
    return !relaxed() && !capacity;
  }

  /** The sum that a point asks for at this potential. */
  public double demand(int k, double potential) {
    return relaxed() && weights[k] > 0
        ? weights[k] * Math.exp(-potential / relaxation)
        : weights[k];
  }

  /** Demand less sum, which is the dual's gradient; 0 where spare capacity is allowed. */
  public double residual(int k, double potential, double sum) {
    double lacking = demand(k, potential) - sum;
    return capacity && potential >= 0 ? Math.min(0, lacking) : lacking;
  }

  /** A point's term of the dual objective. Its derivative is the demand. */
  public double value(int k, double potential) {
    return relaxed() && weights[k] > 0
        ? -weights[k] * relaxation * Math.expm1(-potential / relaxation)
        : weights[k] * potential;
  }

  /** The nearest potential that is allowed. */
  public double clamp(double potential) {
    return capacity ? Math.min(0, potential) : potential;
  }

  /**
   * The potential that meets the condition when the sum is weight × exp(λ (potential − balancing)).
   */
  public double settle(double balancing, double lambda) {
    return clamp(balancing / (1 + 1 / (relaxation * lambda)));
  }

  /** The L1 norm of the residuals. Points whose potential is NaN have no entries. */
  public double error(double[] potentials, double[] sums) {
    double error = 0;
    for (int k = 0; k < sums.length; k++) {
      boolean idle = Double.isNaN(potentials[k]) && !isFixed();
      error += idle ? sums[k] : Math.abs(residual(k, potentials[k], sums[k]));
    }
    return error;
  }

  /** ρ × KL(sums | weights), or 0 if this side is not relaxed. */
  public double penalty(double[] sums) {
    if (!relaxed()) {
      return 0;
    }
    Tempered plain = new Tempered(1);
    return relaxation
        * IntStream.range(0, size()).mapToDouble(k -> plain.divergence(sums[k], weights[k])).sum();
  }

  /** Potentials with −∞ at the points without weight, so that no search picks those. */
  public double[] masked(double[] potentials) {
    double[] masked = new double[size()];
    Arrays.setAll(masked, k -> weights[k] > 0 ? potentials[k] : Double.NEGATIVE_INFINITY);
    return masked;
  }
}
