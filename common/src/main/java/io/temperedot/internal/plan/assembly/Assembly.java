package io.temperedot.internal.plan.assembly;

import io.temperedot.internal.cost.rule.CostRule;
import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.marginal.Marginals;
import io.temperedot.internal.plan.LowerBound;
import io.temperedot.internal.plan.Margin;
import io.temperedot.internal.plan.MassStrip;
import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.problem.Axis;
import io.temperedot.internal.problem.Layout;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Shard;
import io.temperedot.internal.regularizer.Tempered;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Releases;
import io.temperedot.internal.strip.Strip;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Threads;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * A plan summed up in the user's terms, whether its rows are resident or lie in shards.
 *
 * @param error of both marginals as they are written, over the total mass
 */
public record Assembly(Plan plan, double error) {
  /** Entries that are too small for a double add up to less. */
  private static final double UNDERFLOW = 1e-290;

  /** Reads the plan once. The releases take the strips that are made. */
  public static Assembly of(
      RowPlan found, Layout layout, Settings settings, int[] bottleneck, Releases releases) {
    Marginal members = layout.columns().ofMembers().atPrice(found.price());
    double unit = layout.demands().unit();
    double total = found.total();
    CostRule rule = layout.rule();
    double[] g = members.masked(found.columnPotentials());
    Summing summing =
        new Summing(members, g, found.rowOffset(), found.price(), total, unit, settings.t(), rule);
    Optional<Strips<Part>> parts =
        layout
            .sharded()
            .map(
                sharded ->
                    releases.keep(sharded.shards().zip("summarise", found.strips(), summing)));
    Part rows =
        parts
            .map(shards -> Part.sum(shards, members.size()))
            .orElseGet(() -> summing.rows(found.strips(), layout.rows(), weights(layout, false)));
    Totals totals = rows.totals;
    Side columns =
        summing.side(
            layout.columns(), weights(layout, true), totals.columnMasses, g, totals.columnLinks);

    Marginals marginals = layout.instance().marginals();
    double mass = totals.mass() / total;
    Tempered tempered = new Tempered(settings.t());
    double reference =
        (parts.isPresent() ? marginals.rows() : layout.rows().given()).total()
            * layout.columns().given().total();
    double divergence =
        totals.divergence / total
            + (marginals.balanced() ? 0 : tempered.star() * (reference - mass));
    double penalty = rows.side.penalty + columns.penalty;
    boolean expected = settings.objective() == Settings.Objective.EXPECTED;
    double objective =
        (expected ? totals.expectedCost : totals.measuredCost) / total
            + (Double.isNaN(found.lambda()) ? 0 : divergence / found.lambda())
            + penalty;
    LowerBound bound = new LowerBound.None();
    if (!marginals.relaxed()) {
      double least = found.bound().value().orElseGet(() -> summing.ownBound(totals, layout.rows()));
      bound =
          LowerBound.of(rule.shown(least - penalty), found.bound() instanceof LowerBound.Optimum);
    }

    int[] down = layout.rows().members();
    int[] across = layout.columns().members();
    Entries entries = new Entries(down, across, layout.transposed(), total, unit, tempered, rule);
    Plan plan =
        new Plan(
            releases.keep(found.strips().view(parts.isPresent() ? entries::ofShard : entries)),
            (layout.transposed() ? columns : rows.side).margin,
            (layout.transposed() ? rows.side : columns).margin,
            parts.map(shards -> releases.keep(shards.view(part -> part.side.margin))),
            (long) Arrays.stream(totals.columnLinks).sum(),
            totals.mass() * (unit / total),
            rule.shown(totals.expectedCost * (unit / total)),
            rule.shown(totals.expectedCost / total),
            rule.shown(totals.measuredCost / total),
            divergence,
            rule.shown(objective),
            bound,
            rule.shown(found.price()),
            bottleneck);
    double taken = rows.side.taken + columns.taken;
    double offQuota = marginals.quota().map(side -> Math.abs(taken - side.quota())).orElse(0.0);
    double error = rows.side.error + columns.error + offQuota;
    return new Assembly(plan, error < (mass == 0 ? 1e-15 : UNDERFLOW) ? 0 : error / mass);
  }

  private static double[] weights(Layout layout, boolean ofColumns) {
    boolean ofTargets = layout.areTargets(ofColumns);
    return layout.demands().reported(ofTargets, layout.problem().weights(ofTargets));
  }

  /**
   * Some points of a side. The amounts are over the source total, and {@code taken} is of a quota.
   */
  private record Side(Margin margin, double error, double penalty, double taken)
      implements Serializable {}

  /** Some rows, and what they add up to. */
  private record Part(Side side, Totals totals) implements Strip {
    @Override
    public long bytes() {
      return side.margin.bytes() + 16L * totals.columnMasses.length;
    }

    /** All shards as one part without points. */
    static Part sum(Strips<Part> parts, int width) {
      record Sum(Totals totals, double[] amounts) implements Serializable {
        void add(Totals more, double... others) {
          totals.addAll(more);
          Vectors.addInto(amounts, others);
        }
      }
      Sum all =
          parts.reduce(
              "add up",
              Pass.<Part, Sum>of(
                  () -> new Sum(new Totals(width), new double[3]),
                  (sum, part) ->
                      sum.add(part.totals, part.side.error, part.side.penalty, part.side.taken),
                  (earlier, later) -> earlier.add(later.totals, later.amounts)));
      double[] none = {};
      Margin empty = new Margin(none, none, none, new int[0]);
      return new Part(new Side(empty, all.amounts[0], all.amounts[1], all.amounts[2]), all.totals);
    }
  }

  /** Sums rows against the columns' members, whose potentials are −∞ where there is no weight. */
  private record Summing(
      Marginal columns,
      double[] potentials,
      double rowOffset,
      double price,
      double total,
      double unit,
      double t,
      CostRule rule)
      implements Strips.Zipper<Shard, MassStrip, Part> {
    @Override
    public Part apply(Shard shard, MassStrip masses) {
      Part part = rows(new Threads(1).of(List.of(masses)), shard.inRuns(1), shard.weights());
      part.totals.forgetRows();
      return part;
    }

    Part rows(Strips<MassStrip> strips, Axis axis, double[] weights) {
      Totals totals =
          Totals.of(strips, new Marginals(axis.ofMembers(), columns), total, t, potentials);
      double[] f = totals.byRow(Totals.ByRow::potentials);
      Arrays.setAll(f, i -> f[i] + rowOffset);
      double[] masses = totals.byRow(Totals.ByRow::masses);
      return new Part(side(axis, weights, masses, f, totals.byRow(Totals.ByRow::links)), totals);
    }

    /** From vectors over an axis's members. */
    Side side(Axis axis, double[] weights, double[] masses, double[] own, double[] links) {
      Marginal marginal = axis.given().atPrice(price);
      double[] sums = axis.scatter(masses, 0);
      double[] shares = Vectors.of(sums.length, k -> sums[k] * (1 / total));
      double[] known =
          axis.scatter(
              Vectors.of(own.length, k -> Double.isFinite(own[k]) ? own[k] : Double.NaN),
              Double.NaN);
      Margin margin =
          new Margin(
              weights,
              Vectors.of(sums.length, k -> sums[k] * (unit / total)),
              Vectors.of(known.length, k -> rule.shown(known[k])),
              Arrays.stream(axis.scatter(links, 0)).mapToInt(count -> (int) count).toArray());
      return new Side(
          margin, marginal.error(known, shares), marginal.penalty(shares), marginal.taken(shares));
    }

    /**
     * The dual objective at the plan's column potentials, or at 0, which often suits a seed more.
     */
    double ownBound(Totals totals, Axis rows) {
      Marginals both = new Marginals(rows.ofMembers().atPrice(price), columns);
      double own = both.value(totals.byRow(Totals.ByRow::minima), potentials);
      double[] cheapest = totals.byRow(Totals.ByRow::cheapest);
      return Arrays.stream(cheapest).anyMatch(Double::isNaN)
          ? own
          : Math.max(own, both.value(cheapest, new double[potentials.length]));
    }
  }
}
