package io.temperedot.internal.solver.exchange;

import io.temperedot.internal.cost.point.PointCosts;
import io.temperedot.internal.plan.LinkList;
import io.temperedot.internal.plan.MassStrip;
import io.temperedot.internal.plan.Pull;
import io.temperedot.internal.plan.assembly.NorthWestCorner;
import io.temperedot.internal.problem.Axis;
import io.temperedot.internal.problem.Shard;
import io.temperedot.internal.problem.Sharded;
import io.temperedot.internal.solver.vertex.FlowUnits;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Reads the plan that an {@link Exchange} ended with. */
public record ShardVertex(Sharded sharded, Exchange exchange) {

  /** What one shard sends to the columns that stand for several points. */
  private record Shares(int[] columns, double[] sums) implements Serializable {}

  /** The plan in units, with repeated columns apart again. The caller closes it. */
  public Strips<MassStrip> masses(Axis columns) {
    FlowUnits units = exchange.units();
    boolean whole = sharded.outline().isWhole();
    double[] weights = sharded.outline().columns().weights();
    double[] shares = exchange.columnSums();
    double[] sums =
        Vectors.of(
            shares.length,
            j -> whole ? Math.rint(shares[j] * units.total()) : shares[j] * units.total());
    List<Shares> earlier = columns.hasRepeats() ? sentEarlier(columns.repeats()) : List.of();
    Strips.Zipper<Shard, PricedShard, MassStrip> linked =
        (shard, priced) -> {
          double[] own = shard.marginal().weights();
          LinkList links =
              priced.flows().links((mass, i, j) -> units.isDust(mass, own[i], weights[j]));
          if (!earlier.isEmpty()) {
            double[] taken = new double[sums.length];
            Shares before = earlier.get(shard.number());
            for (int k = 0; k < before.columns.length; k++) {
              taken[before.columns[k]] = before.sums[k];
            }
            links = NorthWestCorner.splitColumns(links, columns, sums, taken, units.total(), whole);
          }
          return links.strip(priced.potentials());
        };
    return sharded.shards().zip("links", exchange.priced(), linked);
  }

  /** How the plan pulls at the columns, if the source total is so much. */
  public Pull pull(Axis columns, double unit) {
    int[] positions = columns.members();
    double scale = unit / exchange.units().total();
    boolean optimal = exchange.isOptimal();
    Strips.Zipper<Shard, LinkList, Pull> pulling =
        (shard, links) -> {
          PointCosts points = PointCosts.of(shard.costs());
          return Pull.of(
              links, points.rowPoints(), points.columnPoints(), positions, scale, optimal);
        };
    return Pull.of(exchange.withPlan("pull", pulling));
  }

  /** For each shard, what the shards before it send to the merged columns that it sends to. */
  private List<Shares> sentEarlier(int[] repeats) {
    Pass.Reader<PricedShard, Shares> reader =
        priced -> {
          long[] sums = new long[repeats.length];
          priced.flows().addTo(sums, 1);
          int[] merged =
              IntStream.range(0, sums.length).filter(j -> repeats[j] > 1 && sums[j] > 0).toArray();
          return new Shares(merged, Vectors.of(merged.length, k -> (double) sums[merged[k]]));
        };
    double[] sent = new double[repeats.length];
    List<Shares> earlier = new ArrayList<>();
    for (Shares own : exchange.priced().reduce("repeats", Pass.listing(reader))) {
      earlier.add(new Shares(own.columns, Vectors.pick(sent, own.columns)));
      for (int k = 0; k < own.columns.length; k++) {
        sent[own.columns[k]] += own.sums[k];
      }
    }
    return earlier;
  }
}
