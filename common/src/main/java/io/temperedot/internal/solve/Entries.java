package io.temperedot.internal.solve;

import io.temperedot.internal.algebra.Tempered;
import io.temperedot.internal.cost.CostStrip;
import io.temperedot.internal.cost.RowCursor;
import io.temperedot.internal.plan.Links;
import io.temperedot.internal.plan.PlanStrip;
import io.temperedot.internal.seed.RowPlanner;
import io.temperedot.internal.strip.Row;
import io.temperedot.internal.strip.Strips;
import java.util.Arrays;
import java.util.Iterator;
import java.util.NoSuchElementException;

/**
 * Computes a plan's entries from a strip of pairs, in the user's terms.
 *
 * @param unit the total source weight
 */
record Entries(
    RowPlanner.Rule rule,
    int[] rowPositions,
    int[] columnPositions,
    boolean transposed,
    double unit,
    Tempered tempered)
    implements Strips.Mapper<CostStrip, PlanStrip> {
  private static final int BATCH = 8192;

  @Override
  public PlanStrip apply(CostStrip pairs) {
    return new Part(this, pairs);
  }

  private record Part(Entries entries, CostStrip pairs) implements PlanStrip {
    @Override
    public long bytes() {
      return pairs.bytes();
    }

    @Override
    public Iterator<Links> links() {
      return links(1);
    }

    @Override
    public Iterator<Links> links(int stride) {
      return entries.new Batches(pairs.cursor(), stride);
    }
  }

  private final class Batches implements Iterator<Links> {
    private final RowCursor costs;
    private final int stride;
    private final RowPlanner planner = rule.planner();
    private final Row row = new Row();
    private int taken;

    Batches(RowCursor costs, int stride) {
      this.costs = costs;
      this.stride = stride;
    }

    @Override
    public boolean hasNext() {
      while (taken == row.length && costs.next()) {
        if (costs.row() % stride == 0) {
          planner.plan(costs, row);
          taken = 0;
        }
      }
      return taken < row.length;
    }

    @Override
    public Links next() {
      if (!hasNext()) {
        throw new NoSuchElementException();
      }
      int[] rows = new int[BATCH];
      int[] columns = new int[BATCH];
      double[] masses = new double[BATCH];
      double[] rowCosts = new double[BATCH];
      int size = 0;
      for (; size < BATCH && hasNext(); size++, taken++) {
        rows[size] = rowPositions[costs.row()];
        columns[size] = columnPositions[row.columns[taken]];
        masses[size] = row.values[taken];
        rowCosts[size] = row.costs[taken];
      }
      return new Links(
          Arrays.copyOf(transposed ? columns : rows, size),
          Arrays.copyOf(transposed ? rows : columns, size),
          Arrays.stream(masses, 0, size).map(mass -> mass * unit).toArray(),
          Arrays.stream(masses, 0, size).map(tempered::toCoSimplex).toArray(),
          Arrays.copyOf(rowCosts, size));
    }
  }
}
