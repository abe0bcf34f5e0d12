package io.temperedot.internal.cost;

import io.temperedot.internal.cost.point.Cloud;
import io.temperedot.internal.cost.stored.SparseBuilder;
import io.temperedot.internal.cost.stored.SparseCosts;
import io.temperedot.internal.strategy.Strategy;
import io.temperedot.internal.strip.Threads;
import io.temperedot.internal.strip.Workers;

/**
 * A problem in which each run of neighbouring points is one point, at their centre of mass. It is
 * one level of a multiscale solve (Mérigot, 2011; Schmitzer, 2016).
 */
public final class Coarsening implements AutoCloseable {
  private static final int RUN = 4;

  private final PointGeometry fine;
  private final PointGeometry coarse;
  private final int columnRun;

  Coarsening(PointGeometry fine, double[] rowWeights, double[] columnWeights) {
    this.fine = fine;
    columnRun = Strategy.coarsensColumns(fine.rows.size(), fine.columns.size()) ? RUN : 1;
    Cloud rows = fine.rows.merged(RUN, rowWeights);
    Workers workers =
        Strategy.solvesLevelOnDriver(rows.size())
            ? new Threads(fine.workers.parallelism())
            : fine.workers;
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

  /** The cost of a fine pair. */
  public double cost(int row, int column) {
    return fine.columns.cost(fine.rows.point(row), column);
  }

  /** All the fine pairs that lie within these coarse ones. */
  public SparseCosts children(SparseCosts pairs) {
    int rows = fine.rows.size();
    SparseBuilder built = new SparseBuilder(0, rows, pairs.values().length * RUN * columnRun);
    for (int i = 0; i < rows; i++) {
      for (int at = pairs.starts()[i / RUN]; at < pairs.starts()[i / RUN + 1]; at++) {
        int first = pairs.columns()[at] * columnRun;
        for (int j = first; j < Math.min(first + columnRun, fine.columns.size()); j++) {
          double cost = cost(i, j);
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
