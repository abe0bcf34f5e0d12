package io.temperedot.internal.solve;

import io.temperedot.internal.cost.CostStrip;
import io.temperedot.internal.seed.RowPlanner;
import io.temperedot.internal.strip.Strips;

/**
 * A plan, as a rule on the pairs that it may use.
 *
 * @param potentials the columns'
 * @param rowOffset added to the rule's row potentials when they are reported
 */
record Fit(
    double lambda,
    double[] potentials,
    double error,
    Strips<CostStrip> pairs,
    RowPlanner.Rule rule,
    double rowOffset) {}
