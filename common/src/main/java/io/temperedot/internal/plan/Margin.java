package io.temperedot.internal.plan;

import io.temperedot.internal.strip.Strip;

/**
 * One side of a plan, by position.
 *
 * @param weights what was asked for, after any normalising or tempering
 * @param masses what the plan achieves, in the same unit
 * @param potentials NaN for a point without weight
 * @param links how many non-zeros each point has
 */
public record Margin(double[] weights, double[] masses, double[] potentials, int[] links)
    implements Strip {
  @Override
  public long bytes() {
    return 28L * links.length;
  }
}
