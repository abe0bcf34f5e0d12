package io.temperedot.internal.solver.tempered;

import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.cost.stored.RowCursor;
import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.optim.Hessian;
import io.temperedot.internal.regularizer.ClosedForm;
import io.temperedot.internal.regularizer.RowSlopes;
import io.temperedot.internal.regularizer.RowSolver;
import io.temperedot.internal.strip.Matrix;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Row;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Vectors;
import org.jspecify.annotations.Nullable;

/** The dual of a {@link ClosedForm} on given pairs. */
record ExactDual(Strips<CostStrip> pairs, ClosedForm form, Runnable onPass) implements Dual {
  @Override
  public Marginal columns() {
    return form.marginals().columns();
  }

  @Override
  public DualPoint at(double[] potentials) {
    onPass.run();
    ClosedForm there = form.at(potentials);
    Pass.Adder<DualPoint.Sums, CostStrip> step =
        (found, strip) -> {
          RowSolver planner = there.planner();
          Row masses = new Row();
          double[] sums = found.columns;
          double[] roots = new double[there.isSteep() ? strip.rows() : 0];
          found.roots.add(roots);
          double value = 0;
          for (RowCursor costs = strip.cursor(); costs.next(); ) {
            double root = planner.replan(costs, masses, Double.NaN);
            if (roots.length > 0) {
              roots[costs.row() - strip.firstRow()] = root;
            }
            value += planner.value();
            masses.addTo(sums);
          }
          found.rowValue += value;
        };
    return DualPoint.of(
        columns(),
        potentials,
        pairs.reduce("iterate", DualPoint.Sums.pass(potentials.length, step)));
  }

  @Override
  public Hessian hessian(DualPoint point, DualPoint earlier) {
    onPass.run();
    ClosedForm there = form.at(point.position());
    ClosedForm before = form.isKinked() && earlier != point ? form.at(earlier.position()) : null;
    double[] roots = point.roots();
    double[] earlierRoots = earlier.roots();
    Strips<Matrix> slopes =
        pairs.map(
            "differentiate", strip -> differentiate(there, roots, before, earlierRoots, strip));
    double[] ones = Vectors.filled(columns().size(), 1);
    return new DualHessian(columns(), point, slopes, ones, new StoredGains(), slopes::close);
  }

  private static Matrix differentiate(
      ClosedForm form,
      double[] roots,
      @Nullable ClosedForm before,
      double[] earlierRoots,
      CostStrip strip) {
    RowSolver earlier = before == null ? null : before.planner();
    RowSolver planner = form.planner();
    Matrix.Builder built =
        new Matrix.Builder(
            strip.firstRow(), strip.rows(), form.marginals().columns().size(), false);
    Row row = new Row();
    for (RowCursor costs = strip.cursor(); costs.next(); ) {
      if (earlier != null) {
        earlier.replan(costs, row, roots.length > 0 ? earlierRoots[costs.row()] : Double.NaN);
      }
      planner.replan(costs, row, roots.length > 0 ? roots[costs.row()] : Double.NaN);
      double total = planner.stiffness() + RowSlopes.of(planner, row, earlier);
      built.add(row.columns, row.values, row.length, total > 0 ? 1 / total : 0);
    }
    return built.build();
  }

  private record StoredGains() implements DualHessian.RowFactors {
    @Override
    public double scale(Matrix strip, int k) {
      return 1;
    }

    @Override
    public double gain(Matrix strip, int k) {
      return strip.rowNumber(k);
    }
  }
}
