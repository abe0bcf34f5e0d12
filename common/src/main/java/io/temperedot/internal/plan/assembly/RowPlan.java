package io.temperedot.internal.plan.assembly;

import io.temperedot.internal.plan.LowerBound;
import io.temperedot.internal.plan.MassStrip;
import io.temperedot.internal.strip.Strips;

/**
 * A solver's plan, over the members of the layout's rows and columns.
 *
 * @param total the source total in the unit of the masses
 * @param rowOffset added to the strips' row potentials when they are reported
 * @param lambda NaN for the unregularised optimum
 * @param price the multiplier of a quota; NaN if there is none
 * @param bound with the penalties. Without one, the plan's own potentials give it, and the strips
 *     must be made from all allowed pairs
 */
public record RowPlan(
    Strips<MassStrip> strips,
    double total,
    double[] columnPotentials,
    double rowOffset,
    double lambda,
    double price,
    LowerBound bound) {}
