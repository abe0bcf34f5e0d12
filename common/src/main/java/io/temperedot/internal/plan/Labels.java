package io.temperedot.internal.plan;

import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Strip;
import io.temperedot.internal.strip.Vectors;
import java.util.ArrayList;
import java.util.Arrays;

/**
 * One target for each of some sources: those of a shard, or all that are on the driver.
 *
 * @param targets by position; {@link #NONE} for a source that has no link, or several
 * @param costs of those pairs
 */
public record Labels(int[] targets, double[] costs) implements Strip {
  public static final int NONE = -1;

  /** Those of so many sources in some part of a plan. */
  public static Labels of(Iterable<Links> plan, int sources) {
    int[] targets = new int[sources];
    double[] costs = new double[sources];
    int[] links = new int[sources];
    for (Links batch : plan) {
      for (int k = 0; k < batch.masses().length; k++) {
        int source = batch.sources()[k];
        targets[source] = batch.targets()[k];
        costs[source] = batch.costs()[k];
        links[source]++;
      }
    }
    Arrays.setAll(targets, source -> links[source] == 1 ? targets[source] : NONE);
    return new Labels(targets, costs);
  }

  /** Those of a plan whose sources are on the driver. */
  public static Labels of(Plan plan) {
    Pass<PlanStrip, ArrayList<Links>> gathering =
        Pass.of(
            ArrayList::new,
            (all, strip) -> strip.links().forEachRemaining(all::add),
            ArrayList::addAll);
    return of(plan.strips().reduce("links", gathering), plan.sources().links().length);
  }

  public Labels select(int[] positions) {
    return new Labels(
        Arrays.stream(positions).map(k -> targets[k]).toArray(), Vectors.pick(costs, positions));
  }

  @Override
  public long bytes() {
    return 12L * targets.length;
  }
}
