package io.temperedot.internal.plan;

import io.temperedot.internal.strip.Strips;
import java.util.OptionalDouble;

/**
 * A plan with its totals, all taken from the very entries that the strips yield. Costs are per unit
 * of source weight.
 *
 * @param totalMass the sum of all entries, in the unit of the source weights
 * @param costLowerBound no plan costs less; absent when a marginal is relaxed
 */
public record Plan(
    Strips<PlanStrip> strips,
    Margin sources,
    Margin targets,
    long nonzeros,
    double totalMass,
    double expectedCost,
    double measuredCost,
    double divergence,
    double objectiveValue,
    OptionalDouble costLowerBound) {}
