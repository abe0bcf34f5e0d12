package io.temperedot.internal.solver.exchange;

import io.temperedot.internal.marginal.Bounded;
import io.temperedot.internal.plan.MarkedRows;
import io.temperedot.internal.plan.proof.HallViolation;
import io.temperedot.internal.problem.Shard;
import io.temperedot.internal.problem.Sharded;
import io.temperedot.internal.solver.vertex.FlowUnits;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Strip;
import io.temperedot.internal.strip.Strips;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Finds the rows of a violation of Hall's condition in their shards. */
public final class ShardCut {
  private ShardCut() {}

  private record Part(MarkedRows members, double needed) implements Strip {
    @Override
    public long bytes() {
      return members.bytes();
    }
  }

  /** A violation of the outline's totals, in which all of a side takes part. */
  public static HallViolation ofTotals(Sharded sharded, HallViolation violation) {
    if (violation.ofColumns()) {
      return violation;
    }
    boolean withQuota = sharded.outline().rows().hasQuota();
    Strips<MarkedRows> rows =
        sharded
            .shards()
            .map(
                "prove",
                shard ->
                    new MarkedRows(
                        HallViolation.of(false, shard.marginal().steps(1), i -> true, withQuota, 0)
                            .members()));
    return HallViolation.ofShards(rows, violation.weight(), violation.shortfall());
  }

  /** The rows that are stranded, or can take mass from a closed set of nodes. */
  static HallViolation ofRows(
      Sharded sharded,
      Strips<PricedShard> priced,
      boolean[] inside,
      FlowUnits units,
      double lacking) {
    Bounded all = sharded.outline().rows().steps(1);
    boolean withQuota = all.hasQuota() && inside[inside.length - 2];
    try (Strips<Part> parts =
        sharded
            .shards()
            .zip(
                "prove",
                priced,
                (shard, held) -> part(shard, held.flows(), inside, units, withQuota))) {
      double needed =
          parts.reduce("add up", Pass.<Part>sums(1, (sum, part) -> sum[0] += part.needed))[0];
      return HallViolation.ofShards(
          parts.map("mark", part -> part.members), needed + (withQuota ? all.quota() : 0), lacking);
    }
  }

  private static Part part(
      Shard shard, RowFlows flows, boolean[] inside, FlowUnits units, boolean withQuota) {
    Bounded side = shard.marginal().steps(1).apartFromQuota();
    RowFlow row = new RowFlow();
    IntPredicate member =
        i -> {
          flows.read(i, row);
          return row.sum() < units.of(side.levels()[withQuota ? 1 : 0][i])
              || IntStream.range(0, row.length)
                  .anyMatch(k -> row.masses[k] > 0 && inside[row.columns[k]]);
        };
    HallViolation found = HallViolation.of(false, side, member, withQuota, 0);
    return new Part(new MarkedRows(found.members()), found.weight());
  }
}
