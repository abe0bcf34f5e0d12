package io.temperedot.internal.plan;

import io.temperedot.internal.cost.CostRule;
import io.temperedot.internal.marginal.Bounded;
import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.marginal.Marginals;
import io.temperedot.internal.problem.Layout;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Shard;
import io.temperedot.internal.problem.ShardLayout;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Strip;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Threads;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.List;
import java.util.stream.Stream;

/**
 * A plan whose rows lie in shards, summed up in the user's terms.
 *
 * @param assembly its plan has no points on the rows' side, and its strips count their rows from 0
 * @param margins that side, shard by shard
 */
public record ShardAssembly(Assembly assembly, Strips<Margin> margins, Runnable release) {

  /** One shard's sums. {@code taken} is its part of a quota. */
  private record Part(Margin margin, Totals totals, double error, double penalty, double taken)
      implements Strip {
    @Override
    public long bytes() {
      return margin.bytes() + 16L * totals.columnMasses.length;
    }
  }

  /** All shards' totals, and the sums of their errors, their penalties and what they take. */
  private record Whole(Totals totals, double[] rows) implements Serializable {
    void add(Totals more, double... ofRows) {
      totals.addAll(more);
      Vectors.addInto(rows, ofRows);
    }
  }

  /** Reads the plan once. */
  public static ShardAssembly of(
      RowPlan found, ShardLayout laid, Settings settings, int[] bottleneck) {
    Layout layout = laid.layout();
    Marginal columns = layout.columns().ofMembers();
    Summing summing =
        new Summing(
            columns,
            columns.masked(found.columnPotentials()),
            found.price(),
            found.total(),
            layout.demands().unit(),
            settings.t(),
            layout.rule());
    Strips<Part> parts = laid.sharded().shards().zip("summarise", found.strips(), summing);
    int width = columns.size();
    Whole whole =
        parts.reduce(
            "add up",
            Pass.<Part, Whole>of(
                () -> new Whole(new Totals(width), new double[3]),
                (sum, part) -> sum.add(part.totals, part.error, part.penalty, part.taken),
                (earlier, later) -> earlier.add(later.totals, later.rows)));
    Marginal outline = layout.instance().rows();
    double offQuota =
        outline.hasQuota() ? Math.abs(whole.rows[2] - ((Bounded) outline).quota()) : 0;
    double[] none = {};
    Entries entries = Assembly.entries(found, layout, settings);
    Strips<PlanStrip> strips = found.strips().view(strip -> entries.ofShard(strip));
    Strips<Margin> margins = parts.view(part -> part.margin);
    Assembly.Summed rows =
        new Assembly.Summed(
            new Margin(none, none, none, new int[0]),
            whole.rows[0] + offQuota,
            whole.rows[1],
            outline.total());
    return new ShardAssembly(
        Assembly.of(
            found, layout, settings, bottleneck, whole.totals, rows, found.bound().value(), strips),
        margins,
        () -> Stream.of(strips, margins, parts).forEach(Strips::close));
  }

  private record Summing(
      Marginal columns,
      double[] potentials,
      double price,
      double total,
      double unit,
      double t,
      CostRule rule)
      implements Strips.Zipper<Shard, MassStrip, Part> {

    @Override
    public Part apply(Shard shard, MassStrip masses) {
      Marginal side = shard.marginal().atPrice(price);
      side = side instanceof Bounded steps ? steps.apartFromQuota() : side;
      Totals totals =
          Totals.of(
              new Threads(1).of(List.of(masses)),
              new Marginals(side, columns),
              total,
              t,
              potentials);
      double[] found = totals.byRow(Totals.Rows::potentials);
      Assembly.Sums sums =
          new Assembly.Sums(
              side,
              totals.byRow(Totals.Rows::masses),
              Vectors.of(found.length, i -> Double.isFinite(found[i]) ? found[i] : Double.NaN),
              totals.byRow(Totals.Rows::links));
      totals.forgetRows();
      double taken = side.hasQuota() ? ((Bounded) side).taken(sums.scaled(1 / total)) : 0;
      return new Part(
          sums.margin(shard.weights(), unit / total, rule),
          totals,
          sums.error(total) - taken,
          sums.penalty(total),
          taken);
    }
  }
}
