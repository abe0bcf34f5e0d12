package io.temperedot.internal.solver.tempered;

import io.temperedot.internal.cost.pricing.Lowest;
import io.temperedot.internal.cost.pricing.Pricer;
import io.temperedot.internal.plan.MassStrip;
import io.temperedot.internal.problem.Shard;
import io.temperedot.internal.regularizer.ClosedForm;
import io.temperedot.internal.regularizer.RowSolver;
import io.temperedot.internal.strip.Row;

/**
 * Reads a shard's rows of a sparse tempered plan. Each row is solved on its lowest reduced costs
 * among all pairs, which are searched anew at each reading, so nothing is stored for a pair.
 */
final class TemperedShard implements MassStrip.Cursor {
  /** A row looks at so many pairs beyond its edge at least, for the secants of Newton's method. */
  private static final int SPARE = 2;

  final RowSolver solver;

  /** The pairs that the last row was solved on. */
  final Row near = new Row();

  private final ClosedForm form;
  private final Pricer.Cursor pairs;
  private final Lowest lowest = new Lowest();
  private int next;

  /** Neighbours have about as many links, and a search is quickest if the count stays. */
  private int count = 4 * SPARE;

  /** The pricer is at the form's potentials. */
  TemperedShard(Shard shard, Pricer pricer, ClosedForm form) {
    this.form = form;
    solver = form.forRows(shard.marginal()).planner();
    pairs = pricer.open(shard.costs());
  }

  @Override
  public double read(int row, Row masses) {
    int width = form.marginals().columns().size();
    for (; next <= row; next++) {
      pairs.next();
    }
    while (true) {
      lowest.reset(Math.min(count, width));
      pairs.offerTo(lowest);
      lowest.copyTo(near, 0);
      double potential = solver.plan(row, near.columns, near.costs, near.length, masses);
      if (!lowest.full() || count >= width || !(lowest.bar() <= form.edge(potential))) {
        int wanted = masses.length + masses.length / 8 + SPARE;
        count = wanted > count || wanted + wanted / 4 < count ? wanted : count;
        return potential;
      }
      count *= 2;
    }
  }
}
