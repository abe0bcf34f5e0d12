package io.temperedot.internal.solver.tempered;

import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.cost.stored.RowCursor;
import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.plan.MassStrip;
import io.temperedot.internal.plan.Remark;
import io.temperedot.internal.regularizer.ClosedForm;
import io.temperedot.internal.regularizer.RowPlanner;
import io.temperedot.internal.regularizer.RowSolver;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Row;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Vectors;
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
    return of(((ClosedForm) rule).withLambda(other), other, potentials, Double.NaN, pairs);
  }

  static Fit of(
      ClosedForm form, double lambda, double[] potentials, double error, Strips<CostStrip> pairs) {
    return new Fit(
        lambda, potentials, error, pairs, form.at(potentials), form.rowOffset(), Optional.empty());
  }

  /** The plan's rows. The caller closes them. */
  public Strips<MassStrip> masses() {
    RowPlanner.Rule formula = rule;
    return pairs.view(strip -> MassStrip.of(strip, formula));
  }

  /** Each row's lowest cost − column potential among the pairs. */
  public double[] rowMinima(Marginal columns) {
    double[] masked = columns.masked(potentials);
    return pairs.byRow("row minima", strip -> minima(strip, masked));
  }

  private static double[] minima(CostStrip strip, double[] potentials) {
    double[] minima = Vectors.filled(strip.rows(), Double.POSITIVE_INFINITY);
    for (RowCursor row = strip.cursor(); row.next(); ) {
      int i = row.row() - strip.firstRow();
      for (int k = 0; k < row.length(); k++) {
        minima[i] = Math.min(minima[i], row.costs()[k] - potentials[row.columns()[k]]);
      }
    }
    return minima;
  }

  /** The median over the rows of a closed form, of how far the edge lies above the lowest cost. */
  double band() {
    ClosedForm form = (ClosedForm) rule;
    return Vectors.positiveMedian(pairs.byRow("bands", strip -> bands(strip, form.planner())));
  }

  private static double[] bands(CostStrip strip, RowSolver solver) {
    RowCursor costs = strip.cursor();
    Row masses = new Row();
    return Vectors.of(
        strip.rows(),
        k -> costs.next() && !Double.isNaN(solver.plan(costs, masses)) ? solver.band() : 0);
  }

  /** The sum of each column, or else of each row. */
  public double[] sums(boolean ofColumns) {
    RowPlanner.Rule formula = rule;
    Pass<CostStrip, double[]> adding =
        Pass.sums(potentials.length, (sums, strip) -> read(strip, formula, sums, false));
    return ofColumns ? pairs.reduce("column sums", adding) : byRow(false);
  }

  public double[] rowPotentials() {
    return byRow(true);
  }

  private double[] byRow(boolean ofPotentials) {
    RowPlanner.Rule formula = rule;
    int width = potentials.length;
    return pairs.byRow("read rows", strip -> read(strip, formula, new double[width], ofPotentials));
  }

  /** Adds to the columns' sums, and returns each row's potential, or else its sum. */
  private static double[] read(
      CostStrip strip, RowPlanner.Rule rule, double[] sums, boolean ofPotentials) {
    RowPlanner planner = rule.planner();
    Row masses = new Row();
    double[] found = new double[strip.rows()];
    for (RowCursor costs = rule.narrowed(strip).cursor(); costs.next(); ) {
      double potential = planner.plan(costs, masses);
      masses.addTo(sums);
      found[costs.row() - strip.firstRow()] =
          ofPotentials ? potential : Vectors.sum(masses.length, k -> masses.values[k]);
    }
    return found;
  }
}
