package io.temperedot.internal.problem;

import io.temperedot.internal.cost.Costs;
import java.util.function.IntFunction;

/**
 * Who has how much, and what each pair costs.
 *
 * @param sourceWeights as given: finite, none negative, not all 0. The solver compares the totals
 * @param sourceName the id at a position, for messages
 */
public record Problem(
    double[] sourceWeights,
    double[] targetWeights,
    Costs costs,
    IntFunction<String> sourceName,
    IntFunction<String> targetName) {

  /** A problem whose ids are positions. */
  public Problem(double[] sourceWeights, double[] targetWeights, Costs costs) {
    this(sourceWeights, targetWeights, costs, Integer::toString, Integer::toString);
  }
}
