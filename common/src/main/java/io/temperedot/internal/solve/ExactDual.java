package io.temperedot.internal.solve;

import io.temperedot.internal.cost.CostStrip;
import io.temperedot.internal.cost.RowCursor;
import io.temperedot.internal.dual.Curvature;
import io.temperedot.internal.dual.Dual;
import io.temperedot.internal.dual.Iterate;
import io.temperedot.internal.problem.Marginal;
import io.temperedot.internal.seed.ExactLaw;
import io.temperedot.internal.seed.ExactPlanner;
import io.temperedot.internal.strip.Matrix;
import io.temperedot.internal.strip.Row;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Tally;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The dual of an {@link ExactLaw} on given pairs. */
record ExactDual(Strips<CostStrip> pairs, ExactLaw law, Runnable onPass) implements Dual {
  @Override
  public Marginal columns() {
    return law.sides().columns();
  }

  @Override
  public Iterate at(double[] potentials) {
    onPass.run();
    ExactLaw there = law.at(potentials);
    Tally.Step<CostStrip> step =
        (tally, strip) -> {
          ExactPlanner planner = there.planner();
          Row masses = new Row();
          double[] sums = tally.columns(0);
          double value = 0;
          for (RowCursor costs = strip.cursor(); costs.next(); ) {
            planner.plan(costs, masses);
            value += planner.value();
            for (int k = 0; k < masses.length; k++) {
              sums[masses.columns[k]] += masses.values[k];
            }
          }
          tally.totals()[0] += value;
        };
    Tally tally = pairs.reduce("iterate", Tally.pass(1, potentials.length, 1, step));
    return Iterate.of(columns(), potentials, tally.columns(0), tally.totals()[0]);
  }

  @Override
  public Curvature curvature(Iterate point, Iterate earlier) {
    onPass.run();
    ExactLaw there = law.at(point.potentials());
    ExactLaw before = law.isKinked() && earlier != point ? law.at(earlier.potentials()) : null;
    Strips<Matrix> slopes =
        pairs.map("differentiate", strip -> differentiate(there, before, strip));
    double[] ones = new double[columns().size()];
    Arrays.fill(ones, 1);
    return new Curvature(slopes, ones, new StoredGains(), slopes::close);
  }

  private static Matrix differentiate(ExactLaw law, @Nullable ExactLaw before, CostStrip strip) {
    ExactPlanner earlier = before == null ? null : before.planner();
    ExactPlanner planner = law.planner();
    Matrix.Builder built =
        new Matrix.Builder(strip.firstRow(), strip.rows(), law.sides().columns().size(), false);
    Row row = new Row();
    for (RowCursor costs = strip.cursor(); costs.next(); ) {
      if (earlier != null) {
        earlier.plan(costs, row);
      }
      planner.plan(costs, row);
      double total =
          planner.stiffness()
              + (earlier == null
                  ? planner.differentiate(row)
                  : planner.differentiate(row, earlier));
      built.add(row.columns, row.values, row.length, total > 0 ? 1 / total : 0);
    }
    return built.build();
  }

  private record StoredGains() implements Curvature.Rows {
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
