package io.temperedot.internal.plan;

import java.io.Serializable;

/**
 * Some non-zero entries of a plan, in arrays of one length.
 *
 * @param sources positions among the sources
 * @param targets positions among the targets
 * @param masses in the unit of the source weights
 * @param temperedMasses P̃, the power 1/(2−t) of the mass over the source total
 */
public record Links(
    int[] sources, int[] targets, double[] masses, double[] temperedMasses, double[] costs)
    implements Serializable {}
