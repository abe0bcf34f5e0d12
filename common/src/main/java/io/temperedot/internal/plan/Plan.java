package io.temperedot.internal.plan;

import io.temperedot.internal.strip.Strips;
import java.util.Optional;
import java.util.OptionalDouble;

/**
 * A plan with its totals, all taken from the very entries that the strips yield. Costs and
 * potentials count as the user's values do, so where those are scores the bound is an upper one.
 *
 * @param shardMargins the side that lies in shards, if one does. Its own margin is then empty, and
 *     the strips count its points from 0
 * @param totalMass the sum of all entries, in the unit of the source weights
 * @param totalCost the sum of mass × cost. All other costs are per unit of source weight
 * @param bound holds for the plans that pay as much in penalties
 * @param price what one more unit would cost, where the amount to move is set; otherwise NaN
 * @param bottleneck where as few as possible stay unmatched, the sources that prove it: their
 *     minima exceed what their partners can take by that many
 */
public record Plan(
    Strips<PlanStrip> strips,
    Margin sources,
    Margin targets,
    Optional<Strips<Margin>> shardMargins,
    long nonzeros,
    double totalMass,
    double totalCost,
    double expectedCost,
    double measuredCost,
    double divergence,
    double objectiveValue,
    LowerBound bound,
    double price,
    int[] bottleneck) {

  public Margin side(boolean ofTargets) {
    return ofTargets ? targets : sources;
  }

  /** The same with other tables of its sides. */
  public Plan with(Margin ofSources, Margin ofTargets, Optional<Strips<Margin>> ofShards) {
    return new Plan(
        strips,
        ofSources,
        ofTargets,
        ofShards,
        nonzeros,
        totalMass,
        totalCost,
        expectedCost,
        measuredCost,
        divergence,
        objectiveValue,
        bound,
        price,
        bottleneck);
  }

  /**
   * The same with links whose costs leave out a penalty.
   *
   * @param total of that penalty, and then its expected and its measured cost
   */
  public Plan less(Strips<PlanStrip> links, double total, double expected, double measured) {
    LowerBound lower =
        bound.value().isPresent()
            ? LowerBound.of(bound.value().getAsDouble() - expected, boundIsOptimum())
            : bound;
    return new Plan(
        links,
        sources,
        targets,
        shardMargins,
        nonzeros,
        totalMass,
        totalCost - total,
        expectedCost - expected,
        measuredCost - measured,
        divergence,
        objectiveValue,
        lower,
        price,
        bottleneck);
  }

  public OptionalDouble costLowerBound() {
    return bound.value();
  }

  public boolean boundIsOptimum() {
    return bound instanceof LowerBound.Optimum;
  }

  /**
   * The plan is proved to be at most this share worse than the optimum; +∞ if nothing is proved.
   */
  public double gap() {
    return bound.value().stream()
        .map(least -> least == expectedCost ? 0 : Math.abs(expectedCost / least - 1))
        .findAny()
        .orElse(Double.POSITIVE_INFINITY);
  }
}
