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
    IntFunction<String> targetName,
    Constraints constraints) {

  /** A problem with nothing but the weights to keep to. */
  public Problem(
      double[] sourceWeights,
      double[] targetWeights,
      Costs costs,
      IntFunction<String> sourceName,
      IntFunction<String> targetName) {
    this(sourceWeights, targetWeights, costs, sourceName, targetName, Constraints.NONE);
  }

  public Problem with(Constraints others) {
    return new Problem(sourceWeights, targetWeights, costs, sourceName, targetName, others);
  }

  public Problem with(Costs others) {
    return new Problem(sourceWeights, targetWeights, others, sourceName, targetName, constraints);
  }

  /** A problem whose ids are positions. */
  public Problem(double[] sourceWeights, double[] targetWeights, Costs costs) {
    this(sourceWeights, targetWeights, costs, Integer::toString, Integer::toString);
  }
}
