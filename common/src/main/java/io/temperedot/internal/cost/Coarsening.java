package io.temperedot.internal.cost;

import io.temperedot.internal.strip.Threads;
import io.temperedot.internal.strip.Workers;

/**
 * A problem in which each run of neighbouring points is one point, at their centre of mass. It is
 * one level of a multiscale solve (Mérigot, 2011; Schmitzer, 2016).
 */
public final class Coarsening implements AutoCloseable {
  private static final int RUN = 4;

  /** A level with no more rows is solved on the driver's threads, wherever the finer one is. */
  private static final int ON_THREADS = 50_000;

  private final PointGeometry fine;
  private final PointGeometry coarse;
  private final int columnRun;

  /** Much fewer columns than rows stay as they are, since the rows are what takes the time. */
  Coarsening(PointGeometry fine, double[] rowWeights, double[] columnWeights) {
    this.fine = fine;
    columnRun = fine.rows.size() > RUN * RUN * (long) fine.columns.size() ? 1 : RUN;
    Cloud rows = fine.rows.merged(RUN, rowWeights);
    Workers workers =
        rows.size() <= ON_THREADS ? new Threads(fine.workers.parallelism()) : fine.workers;
    coarse = PointGeometry.sparse(rows, fine.columns.merged(columnRun, columnWeights), workers);
  }

  public Geometry coarse() {
    return coarse;
  }

  /** How many rows, or else columns, are merged into one. */
  public int run(boolean ofColumns) {
    return ofColumns ? columnRun : RUN;
  }

  /** The costs with the fine columns as rows, and the coarse rows as columns. Close it. */
  public Geometry fromFineColumns() {
    return PointGeometry.sparse(fine.columns, coarse.rows, fine.workers);
  }

  /** All the fine pairs that lie within these coarse ones. */
  public SparseCosts children(SparseCosts pairs) {
    int rows = fine.rows.size();
    SparseBuilder built = new SparseBuilder(0, rows, pairs.values().length * RUN * columnRun);
    for (int i = 0; i < rows; i++) {
      for (int at = pairs.starts()[i / RUN]; at < pairs.starts()[i / RUN + 1]; at++) {
        int first = pairs.columns()[at] * columnRun;
        for (int j = first; j < Math.min(first + columnRun, fine.columns.size()); j++) {
          double cost = fine.columns.cost(fine.rows.point(i), j);
          if (Double.isFinite(cost)) {
            built.add(j, cost);
          }
        }
      }
      built.endRow();
    }
    return built.build();
  }

  @Override
  public void close() {
    coarse.close();
  }
}
