package io.temperedot.internal.plan.assembly;

import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.point.Cloud;
import io.temperedot.internal.cost.rule.CostRule;
import io.temperedot.internal.plan.Labels;
import io.temperedot.internal.plan.LowerBound;
import io.temperedot.internal.plan.Margin;
import io.temperedot.internal.plan.MassStrip;
import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.plan.PlanStrip;
import io.temperedot.internal.problem.Constraints;
import io.temperedot.internal.problem.GivenShard;
import io.temperedot.internal.problem.Layout;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Releases;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Plans between points in which each source has one target: its cluster. */
public final class Members {
  /** The column of the sources that names it. */
  public static final String CLUSTER = "cluster";

  private Members() {}

  /** Adds that column. A source without weight has no link, and goes to the nearest target. */
  public static Plan on(Plan plan, Problem problem, Releases releases) {
    Costs.Points costs = (Costs.Points) problem.costs();
    Cloud targets = costs.cloud(true, CostRule.AS_GIVEN);
    if (problem.shards().isEmpty()) {
      Labels labels = filled(Labels.of(plan), costs::sources, targets);
      return plan.with(with(plan.sources(), labels), plan.targets(), Optional.empty());
    }
    Strips.Zipper<GivenShard, PlanStrip, Labels> reading =
        (shard, strip) ->
            filled(Labels.of(strip::links, shard.weights().length), shard::points, targets);
    try (Strips<Labels> labels =
        problem.shards().get().strips().zip("clusters", plan.strips(), reading)) {
      Strips<Margin> margins =
          plan.shardMargins().orElseThrow().zip("clusters", labels, Members::with);
      return plan.with(plan.sources(), plan.targets(), Optional.of(releases.keep(margins)));
    }
  }

  private static Margin with(Margin margin, Labels labels) {
    return margin.with(CLUSTER, Arrays.stream(labels.targets()).asDoubleStream().toArray());
  }

  private static Labels filled(Labels labels, Supplier<double[][]> sources, Cloud targets) {
    int[] idle =
        IntStream.range(0, labels.targets().length)
            .filter(i -> labels.targets()[i] == Labels.NONE)
            .toArray();
    double[][] points = idle.length == 0 ? new double[0][] : sources.get();
    double[] free = new double[targets.size()];
    for (int i : idle) {
      labels.targets()[i] = targets.cheapest(points[i], free);
    }
    return labels;
  }

  /**
   * The optimum with all of each row's mass sent where the labels say. Its potentials stay, and now
   * prove a bound. The caller closes the strips of both.
   *
   * @param labels by shard, or else in one strip
   */
  public static RowPlan rounded(RowPlan optimum, Layout layout, Strips<Labels> labels) {
    int[] members = layout.columns().members();
    int[] columns = new int[members.length];
    IntStream.range(0, members.length).forEach(k -> columns[members[k]] = k);
    Strips<MassStrip> strips;
    if (layout.sharded().isPresent()) {
      strips =
          optimum.strips().zip("whole plan", labels, (strip, own) -> rounded(strip, own, columns));
    } else {
      Labels byRow =
          labels
              .reduce("labels", Pass.<Labels, Labels>listing(all -> all))
              .get(0)
              .select(layout.rows().members());
      strips = optimum.strips().view(strip -> rounded(strip, byRow, columns));
    }
    return new RowPlan(
        strips,
        optimum.total(),
        optimum.columnPotentials(),
        optimum.rowOffset(),
        optimum.lambda(),
        optimum.price(),
        new LowerBound.Proved(optimum.bound().value().orElseThrow()));
  }

  /**
   * The share of such a plan's mass by which its targets miss their bounds. Unlike an optimum, it
   * need not fill those that have a price.
   */
  public static double excess(Plan plan, Problem problem) {
    Constraints.Bounds bounds = problem.constraints().targets().orElseThrow();
    double[] sums = plan.targets().masses();
    return Vectors.sum(
            sums.length,
            j -> Math.max(0, Math.max(bounds.least()[j] - sums[j], sums[j] - bounds.most()[j])))
        / plan.totalMass();
  }

  private static MassStrip rounded(MassStrip strip, Labels labels, int[] columns) {
    MassStrip.Source source =
        () -> {
          MassStrip.Cursor split = strip.cursor();
          return (row, masses) -> {
            double potential = split.read(row, masses);
            double mass = Vectors.sum(masses.length, k -> masses.values[k]);
            masses.reset(1);
            if (mass > 0) {
              masses.add(columns[labels.targets()[row]], labels.costs()[row], mass);
            }
            return potential;
          };
        };
    return new MassStrip(strip.firstRow(), strip.rows(), strip.bytes() + labels.bytes(), source);
  }
}
