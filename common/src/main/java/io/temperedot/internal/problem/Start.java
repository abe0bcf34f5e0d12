package io.temperedot.internal.problem;

/**
 * Potentials to start from, by position: an earlier result's, or a checkpoint's.
 *
 * @param lambda the strength that they belong to; NaN for the simplex's
 * @param sourcePotentials NaN where unknown, which may be everywhere
 * @param targetPotentials likewise
 * @param iterations how many iterations are already spent; 0 for a warm start
 */
public record Start(
    double lambda, double[] sourcePotentials, double[] targetPotentials, int iterations) {}
