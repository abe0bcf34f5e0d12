package io.temperedot.internal.read;

/**
 * When and how a problem's longer side may stay on the executors. The choice follows from the sizes
 * alone, so that a plan does not depend on the driver's memory.
 *
 * @param from the fewest rows of such a side
 * @param maximize whether a row's best pair is the one with the highest value
 */
public record Sharding(long from, boolean standardizes, boolean whitens, boolean maximize) {
  /** Both sides go to the driver. */
  public static final Sharding NEVER = new Sharding(Long.MAX_VALUE, false, false, false);

  /** Up to so many rows fit a driver of 1 GB. Tests lower it through the property. */
  private static final long USUAL = 250_000;

  /** The longer side has at least so many rows for each point of the shorter. */
  private static final int RATIO = 10;

  public static Sharding of(boolean standardizes, boolean whitens, boolean maximize) {
    return new Sharding(
        Long.getLong("spark.temperedot.longSide", USUAL), standardizes, whitens, maximize);
  }

  /** Whether a side of this size stays, beside one of the other size. */
  boolean keeps(long longer, long shorter) {
    return longer >= from && longer / RATIO >= shorter;
  }
}
