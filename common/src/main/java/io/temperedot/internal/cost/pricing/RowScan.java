package io.temperedot.internal.cost.pricing;

import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.cost.stored.RowCursor;
import io.temperedot.internal.kernel.Kernels;
import io.temperedot.internal.strip.Row;

/** Pricing by reading every cost of a row. */
public record RowScan(double[] potentials) implements Pricer {
  @Override
  public Cursor open(CostStrip strip) {
    RowCursor row = strip.cursor();
    Kernels kernels = Kernels.chosen();
    return new Cursor() {
      @Override
      public void next() {
        row.next();
      }

      @Override
      public void offerTo(Lowest lowest) {
        int[] columns = row.columns();
        double[] costs = row.costs();
        int end = row.length();
        for (int k = 0; (k = skip(potentials, lowest.bar(), k)) < end; k++) {
          lowest.offer(costs[k] - potentials[columns[k]], columns[k], costs[k]);
        }
      }

      @Override
      public void offerTo(ColumnPicks picks, double rowPotential) {
        int[] columns = row.columns();
        double[] costs = row.costs();
        double[] bars = picks.bars();
        int end = row.length();
        for (int k = 0; (k = skip(bars, rowPotential, k)) < end; k++) {
          picks.offer(columns[k], row.row(), costs[k], costs[k] - rowPotential);
        }
      }

      /** The next entry whose cost less its column's offset is at most the bar. */
      private int skip(double[] offsets, double bar, int from) {
        double[] costs = row.costs();
        int end = row.length();
        if (end == offsets.length) {
          return kernels.nextAtMost(costs, offsets, bar, from, end);
        }
        int[] columns = row.columns();
        int k = from;
        while (k < end && !(costs[k] - offsets[columns[k]] <= bar)) {
          k++;
        }
        return k;
      }

      @Override
      public void addPair(int random, Row into) {
        int k = random % Math.max(1, row.length());
        if (k < row.length() && Double.isFinite(row.costs()[k] - potentials[row.columns()[k]])) {
          into.add(row.columns()[k], row.costs()[k], 0);
        }
      }

      @Override
      public int allowed() {
        int count = 0;
        for (int k = 0; k < row.length(); k++) {
          double reduced = row.costs()[k] - potentials[row.columns()[k]];
          count += reduced < Double.POSITIVE_INFINITY ? 1 : 0;
        }
        return count;
      }
    };
  }
}
