package io.temperedot.internal.problem;

import io.temperedot.internal.cost.point.Cloud;
import io.temperedot.internal.cost.point.PackedPoints;
import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.strip.Strip;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Some rows of a sharded side with all that a solver needs of them, counted from 0.
 *
 * @param number counts the shards from 0
 * @param marginal its quota, if it has one, is the whole side's
 * @param weights as they are reported
 * @param amounts the columns that {@link Budgets} name
 */
public record Shard(
    int number, Marginal marginal, double[] weights, CostStrip costs, double[][] amounts)
    implements Strip {

  public int rows() {
    return costs.rows();
  }

  @Override
  public long bytes() {
    return costs.bytes() + (32L + 8L * amounts.length) * rows();
  }

  public Shard with(Marginal other) {
    return new Shard(number, other, weights, costs, amounts);
  }

  /** The same points, with costs to another cloud. */
  Shard towards(Cloud columns) {
    CostStrip others =
        new PackedPoints(((PackedPoints) costs).coordinates(), rows(), () -> columns);
    return new Shard(number, marginal, weights, others, amounts);
  }

  /** The rows in groups of so many neighbours. */
  public Axis inRuns(int run) {
    int[] starts =
        IntStream.rangeClosed(0, (rows() + run - 1) / run)
            .map(group -> Math.min(rows(), group * run))
            .toArray();
    return new Axis(marginal, IntStream.range(0, rows()).toArray(), starts);
  }

  /**
   * Of each run of so many neighbouring points, the one in the middle by weight, asking for what
   * they all do. Unlike a centre of mass it keeps the ties of the data.
   */
  public Shard sampled(int run) {
    Axis runs = inRuns(run);
    int[] starts = runs.starts();
    Marginal merged = runs.ofGroups();
    int[] middles = Arrays.copyOf(starts, merged.size());
    for (int group = 0; group < middles.length; group++) {
      double left = merged.weights()[group] / 2 - marginal.weights()[middles[group]];
      while (left > 0 && middles[group] + 1 < starts[group + 1]) {
        left -= marginal.weights()[++middles[group]];
      }
    }
    return new Shard(
        number, merged, merged.weights(), ((PackedPoints) costs).select(middles), new double[0][]);
  }
}
