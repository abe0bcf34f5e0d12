package io.temperedot.internal.problem;

import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.strip.Strips;
import java.util.Optional;
import java.util.function.IntFunction;

/**
 * Who has how much, and what each pair costs.
 *
 * @param sourceWeights as given: finite, none negative, not all 0. The solver compares the totals
 * @param sourceName the id at a position, for messages
 * @param shards a side that stays on the workers. It has no weights, bounds or points in the other
 *     fields
 */
public record Problem(
    double[] sourceWeights,
    double[] targetWeights,
    Costs costs,
    IntFunction<String> sourceName,
    IntFunction<String> targetName,
    Constraints constraints,
    Optional<ShardedSide> shards) {

  /** The longer side of a problem, in shards. */
  public record ShardedSide(boolean ofTargets, Strips<GivenShard> strips) {}

  /** A problem that is all on the driver. */
  public Problem(
      double[] sourceWeights,
      double[] targetWeights,
      Costs costs,
      IntFunction<String> sourceName,
      IntFunction<String> targetName,
      Constraints constraints) {
    this(
        sourceWeights, targetWeights, costs, sourceName, targetName, constraints, Optional.empty());
  }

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
    return new Problem(sourceWeights, targetWeights, costs, sourceName, targetName, others, shards);
  }

  public Problem with(ShardedSide side) {
    return new Problem(
        sourceWeights,
        targetWeights,
        costs,
        sourceName,
        targetName,
        constraints,
        Optional.of(side));
  }

  public double[] weights(boolean ofTargets) {
    return ofTargets ? targetWeights : sourceWeights;
  }

  public Problem with(Costs others) {
    return new Problem(
        sourceWeights, targetWeights, others, sourceName, targetName, constraints, shards);
  }

  /** A problem whose ids are positions. */
  public Problem(double[] sourceWeights, double[] targetWeights, Costs costs) {
    this(sourceWeights, targetWeights, costs, Integer::toString, Integer::toString);
  }
}
