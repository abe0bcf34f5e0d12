package io.temperedot.internal.report;

import java.io.Serializable;

/**
 * One source or target of a plan.
 *
 * @param position any number that no other point of its side has, and by which links name it
 * @param id as a row holds it
 * @param coordinates as the user gave them; empty beside stored costs
 * @param mass what it sends or receives
 * @param potential NaN if it has none
 * @param bounds what its mass had to keep to
 * @param unmatched how far a source falls short; otherwise 0
 * @param moved its mass on pairs that an earlier plan lacks
 * @param colour the number of a source's cluster or set; −1 if it has none
 */
public record Point(
    long position,
    Object id,
    double[] coordinates,
    double weight,
    double mass,
    double potential,
    Bounds bounds,
    double unmatched,
    double moved,
    int colour)
    implements Serializable {

  /** Both are the weight if that is fixed, and they are 0 and +∞ if it is relaxed. */
  public record Bounds(double least, double most) implements Serializable {}
}
