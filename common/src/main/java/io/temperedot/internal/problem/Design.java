package io.temperedot.internal.problem;

import java.io.Serializable;

/**
 * The form of a matching's sets, where it does not follow from bounds alone.
 *
 * @param ratio above 0 if as many sources as possible are to get a first partner, then a second,
 *     and so on up to so many. Their bounds are then 0 and that
 * @param full whether each point that has an allowed pair is to be in a star. The bounds of both
 *     sides are then 1 and +∞
 */
public record Design(int ratio, boolean full) implements Serializable {
  public static final Design NONE = new Design(0, false);

  public boolean isSet() {
    return ratio > 0 || full;
  }
}
