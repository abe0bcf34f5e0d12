package io.temperedot.internal.plan;

import io.temperedot.internal.strip.Strips;
import java.util.OptionalDouble;

/**
 * A plan with its totals, all taken from the very entries that the strips yield. Costs and
 * potentials count as the user's values do, so where those are scores the bound is an upper one.
 *
 * @param totalMass the sum of all entries, in the unit of the source weights
 * @param totalCost the sum of mass × cost. All other costs are per unit of source weight
 * @param costLowerBound no plan that pays as much in penalties costs less; absent when a marginal
 *     is relaxed
 * @param boundIsOptimum whether some plan reaches that bound
 * @param price what one more unit would cost, where the amount to move is set; otherwise NaN
 * @param bottleneck where as few as possible stay unmatched, the sources that prove it: their
 *     minima exceed what their partners can take by that many
 */
public record Plan(
    Strips<PlanStrip> strips,
    Margin sources,
    Margin targets,
    long nonzeros,
    double totalMass,
    double totalCost,
    double expectedCost,
    double measuredCost,
    double divergence,
    double objectiveValue,
    OptionalDouble costLowerBound,
    boolean boundIsOptimum,
    double price,
    int[] bottleneck) {}
