package io.temperedot.internal.cost.point;

import io.temperedot.internal.cost.rule.CostRule;
import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.cost.stored.RowCursor;
import io.temperedot.internal.kernel.Kernels;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Workers;
import java.util.Arrays;

/** Costs between two clouds, computed a tile of rows at a time and never stored. */
public record PointCosts(Cloud rowPoints, Cloud columnPoints, int firstRow, int rows)
    implements CostStrip {
  /** A strip with this many pairs gives a dense seed of 128 MB. */
  private static final long DENSE_PAIRS = 1 << 24;

  private static final int MOST_STRIPS = 4096;

  /** A tile's own points should stay in the L2 cache while the columns' points stream past. */
  private static final int TILE_COORDINATES = 1 << 16;

  private static final int TILE_PAIRS = 1 << 20;

  /** Strips of at most about so many rows, as many as keep all workers equally busy. */
  public static Strips<CostStrip> strips(Cloud rows, Cloud columns, int most, Workers workers) {
    long size = rows.size();
    long wanted = Math.min(MOST_STRIPS, (size + most - 1) / most);
    int lanes = workers.parallelism();
    int count = (int) Math.min(size, (wanted + lanes - 1) / lanes * lanes);
    return workers.generate(
        count,
        k -> {
          int from = (int) (size * k / count);
          return new PointCosts(rows, columns, from, (int) (size * (k + 1) / count) - from);
        });
  }

  /** Any strip of costs between points. */
  public static PointCosts of(CostStrip strip) {
    return strip instanceof PackedPoints packed ? packed.unpacked() : (PointCosts) strip;
  }

  /** How many rows a strip may have if something is stored for each of its pairs. */
  public static int denseRows(int columns) {
    return (int) Math.max(1, DENSE_PAIRS / columns);
  }

  /** This strip's share of the columns, as rows of the transposed costs. It may be empty. */
  public PointCosts transposedShare() {
    long width = columnPoints.size();
    int from = (int) (width * firstRow / rowPoints.size());
    int to = (int) (width * (firstRow + rows) / rowPoints.size());
    return new PointCosts(columnPoints, rowPoints, from, to - from);
  }

  @Override
  public long bytes() {
    return 0;
  }

  @Override
  public RowCursor cursor() {
    int width = columnPoints.size();
    double[][] panels = columnPoints.panels();
    int dimensions = rowPoints.dimensions();
    int fitting = Math.min(Math.min(TILE_COORDINATES / dimensions, TILE_PAIRS / width), rows + 3);
    // With few dimensions there is nothing to reuse, and a small tile stays in cache.
    int groups = Math.max(1, Math.min(fitting, 2 * dimensions) / Kernels.GROUP);
    double[][] tile = new double[groups * Kernels.GROUP][panels.length * Kernels.PANEL];
    double[][] packed = new double[groups][Kernels.GROUP * dimensions];
    Reach reach = columnPoints.reach();
    return new RowCursor(this) {
      private final int[] all = allColumns(width);
      private int[] ofTile = {};

      @Override
      protected void load(int row) {
        int inTile = (row - firstRow) % tile.length;
        if (inTile == 0) {
          ofTile =
              reach.of(rowPoints, row, Math.min(row + tile.length, firstRow + rows), reach.all());
          fill(tile, packed, row, panels, ofTile);
        }
        double[] costs = tile[inTile];
        CostRule rule = columnPoints.rule();
        if (!rule.equals(CostRule.AS_GIVEN)) {
          applyRule(costs, rowPoints.point(row), reach.of(rowPoints, row, row + 1, ofTile));
        } else if (!columnPoints.metric().is(Metric.SQEUCLIDEAN)) {
          for (int j = 0; j < width; j++) {
            costs[j] = columnPoints.metric().costOf(costs[j]);
          }
        }
        show(all, costs, width);
      }
    };
  }

  /** Turns sums into costs within some runs, and forbids all other pairs. */
  private void applyRule(double[] sums, double[] from, int[] runs) {
    int done = 0;
    for (int run = 0; run < runs.length; run += 2) {
      Arrays.fill(sums, done, runs[run], Double.POSITIVE_INFINITY);
      done = runs[run + 1];
      for (int j = runs[run]; j < done; j++) {
        sums[j] =
            columnPoints
                .rule()
                .costOf(columnPoints.metric().costOf(sums[j]), from, columnPoints.point(j));
      }
    }
    Arrays.fill(sums, done, columnPoints.size(), Double.POSITIVE_INFINITY);
  }

  private void fill(double[][] tile, double[][] packed, int from, double[][] panels, int[] runs) {
    int count = Math.min(tile.length, firstRow + rows - from);
    double[][] groups = new double[(count + Kernels.GROUP - 1) / Kernels.GROUP][];
    Arrays.setAll(
        groups, k -> rowPoints.interleave(from + k * Kernels.GROUP, Kernels.GROUP, packed[k]));
    boolean squared = !columnPoints.metric().is(Metric.CITYBLOCK);
    Kernels kernels = Kernels.chosen();
    for (int run = 0; run < runs.length; run += 2) {
      for (int p = runs[run] / Kernels.PANEL; p * Kernels.PANEL < runs[run + 1]; p++) {
        for (int k = 0; k < groups.length; k++) {
          if (columnPoints.metric().is(Metric.DOT)) {
            kernels.products(groups[k], panels[p], tile, k * Kernels.GROUP, p * Kernels.PANEL);
          } else {
            kernels.distances(
                groups[k], panels[p], squared, tile, k * Kernels.GROUP, p * Kernels.PANEL);
          }
        }
      }
    }
  }
}
