package io.temperedot.internal.report;

import java.util.List;

/**
 * What the points' coordinates mean.
 *
 * @param names of the first few or all; those without a name are numbered
 * @param onEarth whether they are a latitude and a longitude, in that order
 * @param standardized whether the costs were taken after scaling each to the same variance
 */
public record Space(List<String> names, boolean onEarth, boolean standardized) {
  /** For points without coordinates. */
  public static final Space NONE = new Space(List.of(), false, false);

  /** For points of so many coordinates. One name for several is that of a column of vectors. */
  Space of(int dimensions) {
    return names.size() == 1 && dimensions > 1 ? new Space(List.of(), onEarth, standardized) : this;
  }

  String name(int axis) {
    return axis < names.size() ? names.get(axis) : "coordinate " + (axis + 1);
  }
}
