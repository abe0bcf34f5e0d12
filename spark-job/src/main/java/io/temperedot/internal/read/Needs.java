package io.temperedot.internal.read;

import io.temperedot.internal.strategy.Strategy;
import java.io.Serializable;

/**
 * What a run will do with a problem, as far as that bears on how it is read.
 *
 * @param shards whether the longer side may stay on the executors. The sizes alone then decide, so
 *     that a plan does not depend on the driver's memory
 * @param scaled whether the coordinates will be standardised or whitened
 * @param covariances whether that takes their covariances
 * @param maximize whether a row's best pair is the one with the highest value
 * @param bySource whether only the sources may stay in shards
 * @param sorts whether points on a line would be solved by sorting
 */
public record Needs(
    boolean shards,
    boolean scaled,
    boolean covariances,
    boolean maximize,
    boolean bySource,
    boolean sorts)
    implements Serializable {
  /** Both sides go to the driver. */
  public static final Needs RESIDENT = new Needs(false, false, false, false, false, false);

  /** The same, for a run whose plan is, or is not, the unregularised one. */
  public Needs by(boolean simplex) {
    return new Needs(shards, scaled, covariances, maximize, bySource, sorts && simplex);
  }

  long shardedFrom() {
    return shards ? Strategy.shardedFrom() : Long.MAX_VALUE;
  }
}
