package io.temperedot.internal.plan.assembly;

import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.point.Cloud;
import io.temperedot.internal.cost.rule.CostRule;
import io.temperedot.internal.plan.LinkList;
import io.temperedot.internal.plan.Links;
import io.temperedot.internal.plan.Margin;
import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.plan.PlanStrip;
import io.temperedot.internal.plan.Pull;
import io.temperedot.internal.problem.GivenShard;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Releases;
import io.temperedot.internal.strip.Strip;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Reads a finished plan between points in which each source has one target: its cluster. */
public final class Members {
  /** The column of the sources that names it. */
  public static final String CLUSTER = "cluster";

  private Members() {}

  private record Column(double[] values) implements Strip {
    @Override
    public long bytes() {
      return 8L * values.length;
    }
  }

  /** Adds that column. A source without weight has no link, and goes to the nearest target. */
  public static Plan on(Plan plan, Problem problem, Releases releases) {
    Costs.Points costs = (Costs.Points) problem.costs();
    Cloud targets = costs.cloud(true, CostRule.AS_GIVEN);
    if (problem.shards().isEmpty()) {
      double[] clusters = clusters(gathered(plan), costs.sources(), targets);
      return plan.with(plan.sources().with(CLUSTER, clusters), plan.targets(), Optional.empty());
    }
    Strips.Zipper<GivenShard, PlanStrip, Column> reading =
        (shard, strip) -> new Column(clusters(strip::links, shard.points(), targets));
    Strips<Column> columns =
        releases.keep(problem.shards().get().strips().zip("clusters", plan.strips(), reading));
    Strips<Margin> margins =
        plan.shardMargins()
            .orElseThrow()
            .zip("clusters", columns, (margin, column) -> margin.with(CLUSTER, column.values));
    return plan.with(plan.sources(), plan.targets(), Optional.of(releases.keep(margins)));
  }

  /** How the plan pulls at its targets. */
  public static Pull pull(Plan plan, Problem problem) {
    Costs.Points costs = (Costs.Points) problem.costs();
    Cloud targets = costs.cloud(true, CostRule.AS_GIVEN);
    Strips.Zipper<GivenShard, PlanStrip, Pull> pulling =
        (shard, strip) -> pull(strip::links, shard.points(), targets);
    return problem
        .shards()
        .map(side -> Pull.of(side.strips().zip("pull", plan.strips(), pulling)))
        .orElseGet(() -> pull(gathered(plan), costs.sources(), targets));
  }

  private static Pull pull(Iterable<Links> plan, double[][] sources, Cloud targets) {
    // The sources keep the plan's order, which does not depend on that of their table.
    LinkList.Builder links = new LinkList.Builder();
    List<double[]> linked = new ArrayList<>();
    for (Links batch : plan) {
      for (int k = 0; k < batch.masses().length; k++) {
        links.visit(linked.size(), batch.targets()[k], batch.costs()[k], batch.masses()[k]);
        linked.add(sources[batch.sources()[k]]);
      }
    }
    Cloud rows = Cloud.of(linked.toArray(double[][]::new), targets.metric());
    return Pull.of(
        links.build(rows.size()),
        rows,
        targets,
        IntStream.range(0, targets.size()).toArray(),
        1,
        true);
  }

  private static List<Links> gathered(Plan plan) {
    return plan.strips()
        .reduce(
            "links",
            Pass.<PlanStrip, ArrayList<Links>>of(
                ArrayList::new,
                (all, strip) -> strip.links().forEachRemaining(all::add),
                ArrayList::addAll));
  }

  private static double[] clusters(Iterable<Links> plan, double[][] sources, Cloud targets) {
    double[] clusters = Vectors.filled(sources.length, -1);
    for (Links batch : plan) {
      for (int k = 0; k < batch.masses().length; k++) {
        clusters[batch.sources()[k]] = batch.targets()[k];
      }
    }
    double[] free = new double[targets.size()];
    Arrays.setAll(
        clusters, i -> clusters[i] < 0 ? targets.cheapest(sources[i], free) : clusters[i]);
    return clusters;
  }
}
