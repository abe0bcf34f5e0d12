package io.temperedot.internal.solver;

import io.temperedot.internal.plan.LinkList;
import io.temperedot.internal.plan.MassStrip;
import io.temperedot.internal.plan.NorthWestCorner;
import io.temperedot.internal.problem.Axis;
import io.temperedot.internal.problem.Shard;
import io.temperedot.internal.problem.Sharded;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Reads the plan that an {@link Exchange} ended with. */
record ShardVertex(Sharded sharded, Exchange exchange) {

  /** What one shard sends to the columns that stand for several points. */
  private record Shares(int[] columns, double[] sums) implements Serializable {}

  /** The plan in units, with repeated columns apart again. The caller closes it. */
  Strips<MassStrip> masses(Axis columns) {
    FlowUnits units = exchange.units();
    boolean whole = sharded.outline().isWhole();
    double[] weights = sharded.outline().columns().weights();
    double[] shares = exchange.columnSums();
    double[] sums =
        Vectors.of(
            shares.length,
            j -> whole ? Math.rint(shares[j] * units.total()) : shares[j] * units.total());
    List<Shares> earlier = columns.hasRepeats() ? sentEarlier(columns.repeats()) : List.of();
    return sharded
        .shards()
        .zip(
            "links",
            exchange.bids(),
            (shard, bids) -> {
              LinkList links = links(shard, bids.holdings(), weights, units);
              if (!earlier.isEmpty()) {
                double[] taken = new double[sums.length];
                Shares before = earlier.get(shard.number());
                for (int k = 0; k < before.columns.length; k++) {
                  taken[before.columns[k]] = before.sums[k];
                }
                links =
                    NorthWestCorner.splitColumns(links, columns, sums, taken, units.total(), whole);
              }
              return links.strip(bids.potentials());
            });
  }

  /** For each shard, what the shards before it send to the merged columns that it sends to. */
  private List<Shares> sentEarlier(int[] repeats) {
    Pass.Reader<Bids, Shares> reader =
        bids -> {
          Holdings held = bids.holdings();
          long[] sums = new long[repeats.length];
          for (int at = 0; at < held.columns().length; at++) {
            sums[held.columns()[at]] += held.masses()[at];
          }
          int[] merged =
              IntStream.range(0, sums.length).filter(j -> repeats[j] > 1 && sums[j] > 0).toArray();
          return new Shares(merged, Vectors.of(merged.length, k -> (double) sums[merged[k]]));
        };
    double[] sent = new double[repeats.length];
    List<Shares> earlier = new ArrayList<>();
    for (Shares own : exchange.bids().reduce("repeats", Pass.listing(reader))) {
      earlier.add(new Shares(own.columns, Vectors.pick(sent, own.columns)));
      for (int k = 0; k < own.columns.length; k++) {
        sent[own.columns[k]] += own.sums[k];
      }
    }
    return earlier;
  }

  private static LinkList links(
      Shard shard, Holdings held, double[] columnWeights, FlowUnits units) {
    LinkList.Builder built = new LinkList.Builder();
    for (int i = 0; i < held.rows(); i++) {
      for (int at = held.starts()[i]; at < held.starts()[i + 1]; at++) {
        int j = held.columns()[at];
        double mass = (double) held.masses()[at];
        if (!units.isDust(mass, shard.marginal().weights()[i], columnWeights[j])) {
          built.visit(i, j, held.costs()[at], mass);
        }
      }
    }
    return built.build(held.rows());
  }
}
