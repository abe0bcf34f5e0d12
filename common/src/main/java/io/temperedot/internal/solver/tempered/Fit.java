package io.temperedot.internal.solver.tempered;

import io.temperedot.internal.cost.CostStrip;
import io.temperedot.internal.cost.Lowest;
import io.temperedot.internal.cost.Pricer;
import io.temperedot.internal.cost.RowCursor;
import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.plan.MassStrip;
import io.temperedot.internal.plan.Remark;
import io.temperedot.internal.regularizer.ClosedForm;
import io.temperedot.internal.regularizer.RowPlanner;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Row;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Optional;

/**
 * A tempered plan, as a rule on the pairs that it may use.
 *
 * @param potentials the columns'
 * @param rowOffset added to the rule's row potentials when they are reported
 */
public record Fit(
    double lambda,
    double[] potentials,
    double error,
    Strips<CostStrip> pairs,
    RowPlanner.Rule rule,
    double rowOffset,
    Optional<Remark> remark) {

  /** Solves at one λ after another, on fixed pairs. */
  public interface Solver {
    /**
     * Iterates from the given column potentials towards the tolerance, and returns the last point.
     *
     * @throws HallViolation if these pairs hold no plan
     */
    Fit solve(double lambda, double[] from, double tolerance);
  }

  public Fit with(Optional<Remark> other) {
    return new Fit(lambda, potentials, error, pairs, rule, rowOffset, other);
  }

  /** A closed form at the same potentials and another λ. Its error is unknown. */
  Fit unsolvedAt(double other) {
    ClosedForm form = ((ClosedForm) rule).withLambda(other);
    return new Fit(other, potentials, Double.NaN, pairs, form, form.rowOffset(), Optional.empty());
  }

  /** The plan's rows. The caller closes them. */
  public Strips<MassStrip> masses() {
    RowPlanner.Rule formula = rule;
    return pairs.view(strip -> MassStrip.of(strip, formula));
  }

  /** Each row's lowest cost − column potential among the pairs. */
  public double[] rowMinima(Marginal columns) {
    Pricer pricer = Pricer.scanning(columns.masked(potentials));
    return pairs.byRow(
        "row minima",
        strip -> {
          Pricer.Cursor cursor = pricer.open(strip);
          Lowest lowest = new Lowest();
          return Vectors.of(
              strip.rows(),
              k -> {
                cursor.next();
                lowest.reset(1);
                cursor.offerTo(lowest);
                return lowest.least();
              });
        });
  }

  /** The sum of each column, or else of each row. */
  public double[] sums(boolean ofColumns) {
    RowPlanner.Rule formula = rule;
    if (!ofColumns) {
      return byRow((potential, masses) -> Arrays.stream(masses.values, 0, masses.length).sum());
    }
    Pass.Adder<double[], CostStrip> adder =
        (sums, strip) -> {
          RowPlanner planner = formula.planner();
          Row masses = new Row();
          for (RowCursor costs = strip.cursor(); costs.next(); ) {
            planner.plan(costs, masses);
            masses.addTo(sums);
          }
        };
    return pairs.reduce("column sums", Pass.sums(potentials.length, adder));
  }

  public double[] rowPotentials() {
    return byRow((potential, masses) -> potential);
  }

  private interface RowReader extends Serializable {
    double read(double potential, Row masses);
  }

  private double[] byRow(RowReader reader) {
    RowPlanner.Rule formula = rule;
    return pairs.byRow(
        "read rows",
        strip -> {
          MassStrip.Cursor cursor = MassStrip.of(strip, formula).cursor();
          Row masses = new Row();
          return Vectors.of(
              strip.rows(), k -> reader.read(cursor.read(strip.firstRow() + k, masses), masses));
        });
  }
}
