package io.temperedot.internal.solver.exchange;

/**
 * How much of a sharded problem's rows may reach the driver. It follows from the columns alone.
 *
 * @param bundles the most in one round of the {@link Exchange}
 * @param openRows each shard may keep its share of so many open. Few shards need as many
 * @param sampleRows about the size of the sample that the driver solves by itself
 */
public record DriverLimits(double bundles, double openRows, double sampleRows) {
  public static DriverLimits forColumns(int count) {
    return new DriverLimits(100_000 + 48.0 * count, 20_000 + 6.0 * count, 5000 + 2.0 * count);
  }
}
