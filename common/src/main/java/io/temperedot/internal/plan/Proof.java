package io.temperedot.internal.plan;

/**
 * Why no plan exists: these points weigh more than all the points of the other side that an allowed
 * pair joins them to.
 *
 * @param ofTargets whether the points are targets, or else sources
 * @param positions the points, ascending
 * @param count how many they are. Of a side that is not on the driver, only some are listed
 * @param weight their weight, in the unit of the source weights
 * @param reachableWeight the weight of all their partners
 */
public record Proof(
    boolean ofTargets, int[] positions, long count, double weight, double reachableWeight) {}
