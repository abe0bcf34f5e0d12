package io.temperedot.internal.solve;

import io.temperedot.internal.algebra.Tempered;
import io.temperedot.internal.plan.Margin;
import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.problem.Marginal;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Sides;
import java.util.Arrays;
import java.util.OptionalDouble;

/** A fit summed up in the user's terms, with the error of both marginals as they are written. */
record Assembly(Plan plan, double error) {
  static Assembly of(Fit fit, Layout layout, Sides sides, Settings settings) {
    Totals totals = Totals.of(fit, sides, settings.t());
    double[] rowPotentials =
        Arrays.stream(totals.rowPotentials()).map(f -> f + fit.rowOffset()).toArray();
    Side rows = new Side(layout, false, totals.rowMasses(), rowPotentials, totals.rowLinks());
    Side columns =
        new Side(
            layout, true, totals.columnMasses(), totals.columnPotentials(), totals.columnLinks());
    Side sources = layout.transposed() ? columns : rows;
    Side targets = layout.transposed() ? rows : columns;
    Tempered tempered = new Tempered(settings.t());
    // Columns that were set aside for having no partner still count in R.
    double setAside =
        layout.sources().total() * layout.targets().total()
            - sides.rows().total() * sides.columns().total();
    double divergence = totals.divergence() + (sides.balanced() ? 0 : tempered.star() * setAside);
    double cost =
        settings.objective() == Settings.Objective.EXPECTED
            ? totals.expectedCost()
            : totals.measuredCost();
    boolean relaxed = layout.sources().relaxed() || layout.targets().relaxed();
    Entries entries =
        new Entries(
            fit.rule(),
            layout.rowPositions(),
            layout.columnPositions(),
            layout.transposed(),
            layout.unit(),
            tempered);
    Plan plan =
        new Plan(
            fit.pairs().view(entries),
            sources.margin(),
            targets.margin(),
            (long) Arrays.stream(totals.columnLinks()).sum(),
            layout.unit() * totals.mass(),
            totals.expectedCost(),
            totals.measuredCost(),
            divergence,
            cost + divergence / fit.lambda() + rows.penalty() + columns.penalty(),
            relaxed
                ? OptionalDouble.empty()
                : OptionalDouble.of(totals.lowerBound(fit.pairs() == layout.scene().costs())));
    double error = rows.error() + columns.error();
    return new Assembly(plan, error == 0 ? 0 : error / totals.mass());
  }

  private record Side(
      Marginal marginal, double unit, double[] masses, double[] potentials, double[] links) {
    Side(Layout layout, boolean ofColumns, double[] masses, double[] potentials, double[] links) {
      this(
          layout.areTargets(ofColumns) ? layout.targets() : layout.sources(),
          layout.unit(),
          layout.scatter(masses, ofColumns, 0),
          layout.scatter(potentials, ofColumns, Double.NaN),
          layout.scatter(links, ofColumns, 0));
    }

    double error() {
      return marginal.error(potentials, masses);
    }

    double penalty() {
      return marginal.penalty(masses);
    }

    Margin margin() {
      return new Margin(
          Arrays.stream(marginal.weights()).map(weight -> weight * unit).toArray(),
          Arrays.stream(masses).map(mass -> mass * unit).toArray(),
          potentials,
          Arrays.stream(links).mapToInt(count -> (int) count).toArray());
    }
  }
}
