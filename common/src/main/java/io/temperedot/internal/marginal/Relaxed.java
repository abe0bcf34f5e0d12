package io.temperedot.internal.marginal;

import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;

/**
 * Sums may miss their weights, at the penalty ρ × KL(sums | weights). At potential g a point asks
 * for weight × exp(−g/ρ) (Chizat, Peyré, Schmitzer and Vialard, 2018).
 *
 * @param origin g counts from here, as if every cost were lower by so much
 */
public record Relaxed(double[] weights, double rho, double origin) implements Marginal {
  /** Where {@link #steps} samples log(sum/weight), on each side of the balanced problem's value. */
  private static final double[] SAMPLES = {
    -8, -4, -2, -1, -0.5, -0.25, -0.06, -0.01, 0, 0.01, 0.06, 0.25, 0.5, 1, 2, 4
  };

  public Relaxed(double[] weights, double rho) {
    this(weights, rho, 0);
  }

  @Override
  public double least(int k) {
    return 0;
  }

  @Override
  public double most(int k) {
    return weights[k] > 0 ? Double.POSITIVE_INFINITY : 0;
  }

  @Override
  public double demand(int k, double potential, double sum) {
    return weights[k] > 0 ? weights[k] * Math.exp((origin - potential) / rho) : 0;
  }

  @Override
  public double value(int k, double potential) {
    return weights[k] > 0 ? -weights[k] * rho * Math.expm1((origin - potential) / rho) : 0;
  }

  @Override
  public double stiffness(int k, double potential) {
    return demand(k, potential, 0) / rho;
  }

  @Override
  public double settle(int k, double balancing, double rate) {
    return origin + (balancing - origin) / (1 + 1 / (rho * rate));
  }

  @Override
  public double penalty(double[] sums) {
    return rho
        * Vectors.sum(
            size(),
            k ->
                weights[k]
                    - sums[k]
                    + (sums[k] > 0 ? sums[k] * Math.log(sums[k] / weights[k]) : 0));
  }

  @Override
  public Marginal grouped(int[] members, int[] starts) {
    return new Relaxed(Marginal.sums(weights, members, starts), rho, origin);
  }

  /** An approximation, which serves only to find a start. */
  @Override
  public Bounded steps(double otherTotal) {
    double centre = Math.log(otherTotal / total());
    double[][] levels = new double[SAMPLES.length + 1][size()];
    double[] prices = new double[SAMPLES.length];
    for (int s = 0; s < SAMPLES.length; s++) {
      double ratio = Math.exp(centre + SAMPLES[s]);
      Arrays.setAll(levels[s + 1], k -> ratio * weights[k]);
      prices[s] =
          origin - rho * (centre + (SAMPLES[s] + (s > 0 ? SAMPLES[s - 1] : SAMPLES[0])) / 2);
    }
    return new Bounded(weights, levels, prices, Double.NaN);
  }
}
