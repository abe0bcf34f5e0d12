package io.temperedot.internal.cost.stored;

import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Vectors;
import io.temperedot.internal.strip.Workers;
import java.util.Arrays;
import java.util.List;

/** Turns the columns of stored costs into rows, by a counting sort on the driver. */
public final class Transposition {
  private Transposition() {}

  /** The result needs no closing. */
  public static Strips<CostStrip> of(Strips<CostStrip> strips, int columns, Workers workers) {
    List<CostStrip> all =
        strips.reduce("turn the costs", Pass.<CostStrip, CostStrip>listing(strip -> strip));
    int[] starts = new int[columns + 1];
    for (CostStrip strip : all) {
      for (RowCursor row = strip.cursor(); row.next(); ) {
        Arrays.stream(row.columns(), 0, row.length()).forEach(column -> starts[column + 1]++);
      }
    }
    Vectors.accumulate(starts);
    int[] next = starts.clone();
    int[] rows = new int[starts[columns]];
    double[] values = new double[rows.length];
    double[][] extras =
        new double[all.get(0) instanceof SparseCosts edges ? edges.extras().length : 0]
            [rows.length];
    for (CostStrip strip : all) {
      for (RowCursor row = strip.cursor(); row.next(); ) {
        for (int k = 0; k < row.length(); k++) {
          int at = next[row.columns()[k]]++;
          rows[at] = row.row();
          values[at] = row.costs()[k];
          for (int extra = 0; extra < extras.length; extra++) {
            extras[extra][at] = row.extra(extra, k);
          }
        }
      }
    }
    SparseCosts turned = new SparseCosts(0, starts, rows, values, extras);
    return workers.forShortPasses().generate(1, strip -> turned);
  }
}
