package io.temperedot.internal.solver;

import io.temperedot.internal.marginal.Bounded;
import io.temperedot.internal.plan.HallViolation;
import io.temperedot.internal.plan.MarkedRows;
import io.temperedot.internal.problem.Shard;
import io.temperedot.internal.problem.Sharded;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Strip;
import io.temperedot.internal.strip.Strips;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * A violation of Hall's condition in a lopsided problem.
 *
 * @param violation if it is the rows', without its members
 * @param rows in that case the members, shard by shard. The caller closes them
 */
record Shortfall(HallViolation violation, Optional<Strips<MarkedRows>> rows) {

  private record Part(MarkedRows members, double needed) implements Strip {
    @Override
    public long bytes() {
      return members.bytes();
    }
  }

  static Shortfall ofColumns(HallViolation violation) {
    return new Shortfall(violation, Optional.empty());
  }

  /** A violation of the outline's totals, in which all of a side takes part. */
  static Shortfall ofTotals(Sharded sharded, HallViolation violation) {
    if (violation.ofColumns()) {
      return ofColumns(violation);
    }
    boolean withQuota = sharded.outline().rows().hasQuota();
    Strips<MarkedRows> rows =
        sharded
            .shards()
            .view(
                shard ->
                    new MarkedRows(
                        HallViolation.of(false, shard.marginal().steps(1), i -> true, withQuota, 0)
                            .members()));
    return ofRows(violation.weight(), violation.shortfall(), rows);
  }

  /** The rows that are stranded, or can take mass from a closed set of nodes. */
  static Shortfall ofRows(
      Sharded sharded, Strips<Bids> bids, boolean[] inside, FlowUnits units, double lacking) {
    Bounded all = sharded.outline().rows().steps(1);
    boolean withQuota = all.hasQuota() && inside[inside.length - 2];
    Strips<Part> parts =
        sharded
            .shards()
            .zip(
                "prove",
                bids,
                (shard, held) -> part(shard, held.holdings(), inside, units, withQuota));
    double needed =
        parts.reduce("add up", Pass.<Part>sums(1, (sum, part) -> sum[0] += part.needed))[0];
    return ofRows(
        needed + (withQuota ? all.quota() : 0), lacking, parts.view(part -> part.members));
  }

  private static Shortfall ofRows(double needed, double lacking, Strips<MarkedRows> rows) {
    return new Shortfall(
        new HallViolation(false, new int[0], needed, Math.max(0, needed - lacking)),
        Optional.of(rows));
  }

  private static Part part(
      Shard shard, Holdings holdings, boolean[] inside, FlowUnits units, boolean withQuota) {
    Bounded side = shard.marginal().steps(1).apartFromQuota();
    Holding row = new Holding();
    IntPredicate member =
        i -> {
          holdings.read(i, row);
          return row.sum() < units.of(side.levels()[withQuota ? 1 : 0][i])
              || IntStream.range(0, row.length)
                  .anyMatch(k -> row.masses[k] > 0 && inside[row.columns[k]]);
        };
    HallViolation found = HallViolation.of(false, side, member, withQuota, 0);
    return new Part(new MarkedRows(found.members()), found.weight());
  }
}
