package io.temperedot.internal.plan;

import io.temperedot.internal.cost.CostRule;
import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.marginal.Marginals;
import io.temperedot.internal.problem.Axis;
import io.temperedot.internal.problem.Demands;
import io.temperedot.internal.problem.Layout;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.regularizer.Tempered;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;
import java.util.OptionalDouble;

/**
 * A plan summed up in the user's terms.
 *
 * @param error of both marginals as they are written, over the total mass
 */
public record Assembly(Plan plan, double error) {
  /** Entries that are too small for a double add up to less. */
  private static final double UNDERFLOW = 1e-290;

  /** Reads the plan once. */
  public static Assembly of(RowPlan found, Layout layout, Settings settings, int[] bottleneck) {
    Marginals members =
        new Marginals(layout.rows().ofMembers(), layout.columns().ofMembers())
            .atPrice(found.price());
    double[] masked = members.columns().masked(found.columnPotentials());
    double total = found.total();
    Totals totals = Totals.of(found.strips(), members, total, settings.t(), masked);
    double[] rowPotentials = totals.byRow(Totals.Rows::potentials);
    Sums rows =
        Sums.of(
            layout.rows(),
            found.price(),
            totals.byRow(Totals.Rows::masses),
            Vectors.of(rowPotentials.length, i -> rowPotentials[i] + found.rowOffset()),
            totals.byRow(Totals.Rows::links));
    double bound =
        Double.isNaN(found.bound().value())
            ? ownBound(totals, members, masked)
            : found.bound().value();
    return of(
        found,
        layout,
        settings,
        bottleneck,
        totals,
        rows.summed(layout, false, total),
        bound,
        found.strips().view(entries(found, layout, settings)));
  }

  /**
   * One side of a plan, over the source total.
   *
   * @param weight the total of its weights
   */
  record Summed(Margin margin, double error, double penalty, double weight) {}

  static Entries entries(RowPlan found, Layout layout, Settings settings) {
    return new Entries(
        layout.rows().members(),
        layout.columns().members(),
        layout.transposed(),
        found.total(),
        layout.demands().unit(),
        new Tempered(settings.t()),
        layout.rule());
  }

  /** Completes a plan whose rows are summed. */
  static Assembly of(
      RowPlan found,
      Layout layout,
      Settings settings,
      int[] bottleneck,
      Totals totals,
      Summed rows,
      double bound,
      Strips<PlanStrip> strips) {
    Marginals members = layout.instance().marginals();
    double total = found.total();
    double[] masked = layout.columns().ofMembers().masked(found.columnPotentials());
    Summed columns =
        Sums.of(layout.columns(), found.price(), totals.columnMasses, masked, totals.columnLinks)
            .summed(layout, true, total);

    double mass = totals.mass() / total;
    Tempered tempered = new Tempered(settings.t());
    double reference = rows.weight * columns.weight;
    double divergence =
        totals.divergence / total + (members.balanced() ? 0 : tempered.star() * (reference - mass));
    double penalty = rows.penalty + columns.penalty;
    boolean expected = settings.objective() == Settings.Objective.EXPECTED;
    double objective =
        (expected ? totals.expectedCost : totals.measuredCost) / total
            + (Double.isNaN(found.lambda()) ? 0 : divergence / found.lambda())
            + penalty;
    CostRule rule = layout.rule();
    double unit = layout.demands().unit();
    Plan plan =
        new Plan(
            strips,
            (layout.transposed() ? columns : rows).margin,
            (layout.transposed() ? rows : columns).margin,
            (long) Arrays.stream(totals.columnLinks).sum(),
            totals.mass() * (unit / total),
            rule.shown(totals.expectedCost * (unit / total)),
            rule.shown(totals.expectedCost / total),
            rule.shown(totals.measuredCost / total),
            divergence,
            rule.shown(objective),
            members.relaxed()
                ? OptionalDouble.empty()
                : OptionalDouble.of(rule.shown(bound - penalty)),
            found.bound().isOptimum() && !members.relaxed(),
            rule.shown(found.price()),
            bottleneck);
    double error = rows.error + columns.error;
    return new Assembly(plan, error < (mass == 0 ? 1e-15 : UNDERFLOW) ? 0 : error / mass);
  }

  /** The dual objective at the plan's column potentials, or at 0, which often suits a seed more. */
  private static double ownBound(Totals totals, Marginals marginals, double[] potentials) {
    return Math.max(
        marginals.value(totals.byRow(Totals.Rows::minima), potentials),
        marginals.value(totals.byRow(Totals.Rows::cheapest), new double[potentials.length]));
  }

  /** One side's sums, by the user's positions. */
  record Sums(Marginal marginal, double[] masses, double[] potentials, double[] links) {
    static Sums of(Axis axis, double price, double[] masses, double[] potentials, double[] links) {
      double[] known =
          Arrays.stream(potentials).map(g -> Double.isFinite(g) ? g : Double.NaN).toArray();
      return new Sums(
          axis.given().atPrice(price),
          axis.scatter(masses, 0),
          axis.scatter(known, Double.NaN),
          axis.scatter(links, 0));
    }

    Summed summed(Layout layout, boolean ofColumns, double total) {
      Demands demands = layout.demands();
      double[] weights =
          layout.areTargets(ofColumns) ? demands.targetWeights() : demands.sourceWeights();
      return new Summed(
          margin(weights, demands.unit() / total, layout.rule()),
          error(total),
          penalty(total),
          marginal.total());
    }

    double error(double total) {
      return marginal.error(potentials, scaled(1 / total));
    }

    double penalty(double total) {
      return marginal.penalty(scaled(1 / total));
    }

    Margin margin(double[] weights, double scale, CostRule rule) {
      return new Margin(
          weights,
          scaled(scale),
          Vectors.of(potentials.length, k -> rule.shown(potentials[k])),
          Arrays.stream(links).mapToInt(count -> (int) count).toArray());
    }

    double[] scaled(double factor) {
      return Vectors.of(masses.length, k -> masses[k] * factor);
    }
  }
}
