package io.temperedot.internal.solver.centre;

import io.temperedot.internal.strategy.Strategy;
import java.io.Serializable;

/**
 * How centres are searched for.
 *
 * @param tries how many starts are tried; 0 for as many as are cheap
 * @param rounds the most that are taken from one start
 * @param minGain the rounds end once a move would save a smaller share of the cost. NaN leaves it
 *     to the number of points
 * @param endsExactly whether the last round must have the cheapest plans
 */
public record Search(
    int centres, long seed, int tries, int rounds, double minGain, boolean endsExactly)
    implements Serializable {
  /** The cost's own rounding hides a smaller gain. */
  private static final double LEAST_GAIN = 1e-13;

  /** The same with the gain settled, for a problem of so many points. */
  public Search forPoints(long points) {
    double gain = Double.isNaN(minGain) ? Strategy.gainWorthARound(points) : minGain;
    return new Search(centres, seed, tries, rounds, Math.max(LEAST_GAIN, gain), endsExactly);
  }

  /** The same, to end at this gain if not before. */
  Search rough(double gain) {
    return new Search(centres, seed, tries, rounds, Math.max(minGain, gain), false);
  }
}
