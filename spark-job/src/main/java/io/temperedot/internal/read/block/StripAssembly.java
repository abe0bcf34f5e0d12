package io.temperedot.internal.read.block;

import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.cost.stored.DenseCosts;
import io.temperedot.internal.cost.stored.SparseBuilder;
import java.util.Arrays;

/**
 * Puts one strip together from slabs, in any order. A row has room only for the blocks that are
 * present, so block-sparse costs never take the memory of a full matrix.
 */
final class StripAssembly {
  private final Grid grid;
  private final int firstRow;
  private final int firstBand;
  private final Band[] bands;
  private final double[][] rows;
  private final long stored;
  private long received;
  private boolean finite = true;

  /**
   * The blocks of one band.
   *
   * @param crossings the bands across that have a block, ascending
   * @param offsets where each starts in a stored row, and at the end the row's length
   */
  private record Band(int[] crossings, int[] offsets) {
    int width() {
      return offsets[crossings.length];
    }
  }

  StripAssembly(Grid grid, int strip) {
    this.grid = grid;
    firstRow = grid.firstRow(strip);
    rows = new double[grid.firstRow(strip + 1) - firstRow][];
    firstBand = grid.bandOf(firstRow);
    bands = new Band[grid.bandOf(firstRow + rows.length - 1) - firstBand + 1];
    Arrays.setAll(bands, k -> band(grid, firstBand + k));
    Arrays.setAll(rows, k -> new double[bandOfRow(k).width()]);
    stored = Arrays.stream(rows).mapToLong(row -> row.length).sum();
  }

  /** Copies the part of a slab that lies in this strip. */
  void add(Slab slab) {
    Block block = slab.block();
    Band band = bands[grid.down().band(block) - firstBand];
    int found = Arrays.binarySearch(band.crossings(), grid.across().band(block));
    if (found < 0) {
      throw grid.changed();
    }
    boolean along = grid.liesAlong(block);
    int column = band.offsets()[found] + (along ? slab.offset() : slab.firstLine());
    int top = slab.firstRow(grid) - firstRow;
    int end = Math.min(rows.length, slab.endRow(grid) - firstRow);
    double[] values = slab.values();
    int length = slab.length();
    int lines = slab.lines();
    for (int k = Math.max(0, top); k < end; k++) {
      double[] row = rows[k];
      if (along) {
        System.arraycopy(values, (k - top) * length, row, column, length);
      } else {
        for (int line = 0; line < lines; line++) {
          row[column + line] = values[line * length + k - top];
        }
      }
      received += along ? length : lines;
    }
    finite &= slab.finite();
  }

  /** Dense if no block is absent and at least half the pairs are allowed; otherwise sparse. */
  CostStrip finish() {
    if (received != stored) {
      throw grid.changed();
    }
    long allowed = finite ? stored : Arrays.stream(rows).mapToLong(StripAssembly::allowed).sum();
    if (stored == (long) rows.length * grid.across().size() && 2 * allowed >= stored) {
      return new DenseCosts(firstRow, rows);
    }
    SparseBuilder sparse = new SparseBuilder(firstRow, rows.length, Math.toIntExact(allowed));
    for (int k = 0; k < rows.length; k++) {
      Band band = bandOfRow(k);
      for (int block = 0; block < band.crossings().length; block++) {
        int shift = grid.across().starts()[band.crossings()[block]] - band.offsets()[block];
        for (int at = band.offsets()[block]; at < band.offsets()[block + 1]; at++) {
          if (rows[k][at] != Double.POSITIVE_INFINITY) {
            sparse.add(at + shift, rows[k][at]);
          }
        }
      }
      sparse.endRow();
    }
    return sparse.build();
  }

  private Band bandOfRow(int row) {
    return bands[grid.bandOf(firstRow + row) - firstBand];
  }

  private static Band band(Grid grid, int band) {
    int[] numbers = grid.blocksOfBands(band, band);
    int[] crossings = new int[numbers.length];
    int[] offsets = new int[numbers.length + 1];
    for (int k = 0; k < numbers.length; k++) {
      Block block = grid.block(numbers[k]);
      crossings[k] = grid.across().band(block);
      offsets[k + 1] = offsets[k] + grid.across().extent(block);
    }
    return new Band(crossings, offsets);
  }

  private static long allowed(double[] row) {
    int count = 0;
    for (double cost : row) {
      count += cost != Double.POSITIVE_INFINITY ? 1 : 0;
    }
    return count;
  }
}
