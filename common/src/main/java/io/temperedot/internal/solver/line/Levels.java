package io.temperedot.internal.solver.line;

import io.temperedot.internal.cost.point.Line;
import java.util.stream.IntStream;

/**
 * Finds the amounts from a coarser problem's, and so on down. A shot that has gone wrong soon
 * leaves a narrow band round the coarser path, so each level takes about linear time.
 *
 * @param cap no point's amount reaches this
 */
record Levels(Line line, Steps rows, Steps columns, long cap) {
  /** A coarser level has a point for about so many. */
  private static final int RUN = 4;

  /** The band reaches so many coarser points beyond the path. */
  private static final int MARGIN = 2;

  /** A plan that is cheaper by a smaller share of the cost differs only by rounding. */
  private static final double ROUNDING = 1e-14;

  Shooting.Amounts solve() {
    Band all = Band.of(line);
    int n = line.rows().length;
    int m = line.columns().length;
    if (Math.max(n, m) <= RUN * RUN * MARGIN) {
      return Shooting.solve(line, rows, columns, all);
    }
    int[] rowRuns = rows.runs(line.rows(), Math.max(n, m) / RUN);
    int[] columnRuns = columns.runs(line.columns(), Math.max(n, m) / RUN);
    Levels coarse =
        new Levels(
            line.between(
                rows.centres(line.rows(), rowRuns), columns.centres(line.columns(), columnRuns)),
            rows.merged(rowRuns, cap),
            columns.merged(columnRuns, cap),
            cap);
    Band band = all.around(coarse.solve().path(), rowRuns, columnRuns, MARGIN);
    Shooting.Amounts best = Shooting.solve(line, rows, columns, band);
    for (int margin = RUN * MARGIN; band.confines(best.path(), all); margin *= 2) {
      band = all.around(best.path(), singly(n), singly(m), margin);
      Shooting.Amounts last = best;
      best = Shooting.solve(line, rows, columns, band);
      if (!improves(best, last)) {
        break;
      }
    }
    return best;
  }

  private static int[] singly(int size) {
    return IntStream.rangeClosed(0, size).toArray();
  }

  private boolean improves(Shooting.Amounts next, Shooting.Amounts last) {
    double cost = Staircase.of(line, last).cost();
    double gain =
        rows.gain(next.rows(), last.rows()) + columns.gain(next.columns(), last.columns());
    return cost - Staircase.of(line, next).cost() + gain > ROUNDING * cost;
  }
}
