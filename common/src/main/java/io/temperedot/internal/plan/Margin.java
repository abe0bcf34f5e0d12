package io.temperedot.internal.plan;

import io.temperedot.internal.strip.Strip;
import java.util.HashMap;
import java.util.Map;

/**
 * One side of a plan, by position.
 *
 * @param weights what was asked for, after any normalising or tempering
 * @param masses what the plan achieves, in the same unit
 * @param potentials NaN for a point without weight
 * @param links how many non-zeros each point has
 * @param further any other numbers of each point, by the name of their column
 */
public record Margin(
    double[] weights,
    double[] masses,
    double[] potentials,
    int[] links,
    Map<String, double[]> further)
    implements Strip {
  public Margin(double[] weights, double[] masses, double[] potentials, int[] links) {
    this(weights, masses, potentials, links, Map.of());
  }

  /** The same with one more column. */
  public Margin with(String name, double[] values) {
    Map<String, double[]> more = new HashMap<>(further);
    more.put(name, values);
    return new Margin(weights, masses, potentials, links, more);
  }

  @Override
  public long bytes() {
    return (28L + 8L * further.size()) * links.length;
  }
}
