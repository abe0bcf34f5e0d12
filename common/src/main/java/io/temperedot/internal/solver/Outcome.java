package io.temperedot.internal.solver;

import io.temperedot.internal.plan.LowerBound;
import io.temperedot.internal.plan.MassStrip;
import io.temperedot.internal.plan.NorthWestCorner;
import io.temperedot.internal.plan.Remark;
import io.temperedot.internal.plan.RowPlan;
import io.temperedot.internal.plan.SplitByWeight;
import io.temperedot.internal.problem.Layout;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Workers;
import java.util.Optional;

/**
 * What a method found. Closing it releases the plan's strips, and the pairs that they are made
 * from.
 *
 * @param solver the one whose plan this is
 */
record Outcome(
    Settings.Solver solver, Layout layout, RowPlan plan, Optional<Remark> remark, Runnable release)
    implements AutoCloseable {

  /** The simplex's plan, with repeated points apart again. */
  static Outcome of(Vertex vertex, Layout layout, Workers workers, Optional<Remark> remark) {
    if (!vertex.resolved()) {
      throw new NotConverged(Remark.UNRESOLVED);
    }
    Strips<MassStrip> strips =
        NorthWestCorner.split(vertex.links(), layout, vertex.units())
            .strips(layout.rows().spread(vertex.rowPotentials()), workers.forShortPasses());
    double[] columns = layout.columns().spread(vertex.columnPotentials());
    RowPlan plan =
        new RowPlan(
            strips,
            vertex.units(),
            columns,
            0,
            Double.NaN,
            vertex.marginals().price(),
            vertex.proof());
    return new Outcome(Settings.Solver.SIMPLEX, layout, plan, remark, strips::close);
  }

  /** A tempered plan, with repeated points apart again. */
  static Outcome of(
      PriceSearch.Priced found,
      Settings.Solver solver,
      LowerBound bound,
      Layout layout,
      Runnable release) {
    Fit fit = found.fit();
    Strips<MassStrip> merged = fit.masses();
    boolean repeats = layout.rows().hasRepeats() || layout.columns().hasRepeats();
    Strips<MassStrip> strips = repeats ? merged.view(SplitByWeight.of(layout)) : merged;
    double[] columns =
        layout.columns().spread(layout.instance().columns().masked(fit.potentials()));
    return new Outcome(
        solver,
        layout,
        new RowPlan(strips, 1, columns, fit.rowOffset(), fit.lambda(), found.price(), bound),
        fit.remark(),
        () -> {
          strips.close();
          merged.close();
          release.run();
        });
  }

  @Override
  public void close() {
    release.run();
  }
}
