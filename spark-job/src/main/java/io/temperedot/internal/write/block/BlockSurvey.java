package io.temperedot.internal.write.block;

import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.cost.stored.RowCursor;
import io.temperedot.internal.cost.stored.SparseCosts;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.block.Blocks;
import io.temperedot.internal.strip.Pass;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Finds how many square blocks of each size the allowed pairs would need. It skips dense strips.
 */
record BlockSurvey(int columns) implements Pass<CostStrip, BlockSurvey.Findings> {
  /** The sides tried are 1, 2, 4 and so on, this many. */
  private static final int SIDES = 9;

  /** What a block costs a reader besides its values, in values. */
  private static final int BLOCK_OVERHEAD = 16;

  private static final int DENSE_HEIGHT = 512;
  private static final int DENSE_WIDTH = 1024;

  /** A task holds a whole band of blocks, of at most this many values. */
  private static final int BAND_ENTRIES = 1 << 22;

  /** The partial result. */
  static final class Findings implements Serializable {
    private static final long serialVersionUID = 1;
    private final ArrayList<Integer> stripRows = new ArrayList<>();
    private final long[] blocks = new long[SIDES];
    private final BitSet reached = new BitSet();
    private boolean sparse;
  }

  @Override
  public Findings start() {
    return new Findings();
  }

  @Override
  public void add(Findings found, CostStrip strip) {
    found.stripRows.add(strip.rows());
    found.sparse |= strip instanceof SparseCosts;
    for (int shift = 0; shift < SIDES; shift++) {
      found.blocks[shift] +=
          strip instanceof SparseCosts sparse
              ? occupied(sparse, shift)
              : (long) parts(strip.rows(), 1 << shift) * parts(columns, 1 << shift);
    }
    if (strip instanceof SparseCosts sparse) {
      IntStream.of(sparse.columns()).forEach(found.reached::set);
    } else {
      found.reached.set(0, columns);
    }
  }

  @Override
  public void merge(Findings earlier, Findings later) {
    earlier.stripRows.addAll(later.stripRows);
    for (int shift = 0; shift < SIDES; shift++) {
      earlier.blocks[shift] += later.blocks[shift];
    }
    earlier.reached.or(later.reached);
    earlier.sparse |= later.sparse;
  }

  /** Large blocks for dense costs; for sparse ones, the squares that are cheapest to read. */
  Tiling choose(Findings found, boolean transposed) {
    int height = Math.max(1, Math.min(DENSE_HEIGHT, BAND_ENTRIES / columns));
    int width = DENSE_WIDTH;
    if (found.sparse) {
      int best =
          IntStream.range(0, SIDES)
              .boxed()
              .min(Comparator.comparing(k -> found.blocks[k] * ((1L << 2 * k) + BLOCK_OVERHEAD)))
              .orElseThrow();
      if (found.blocks[best] > Blocks.MOST_BLOCKS) {
        throw new InvalidInput(
            "These pairs are so scattered that they need %,d blocks, and the limit is %,d. Give"
                + " solve the edge list itself.",
            found.blocks[best], Blocks.MOST_BLOCKS);
      }
      height = 1 << best;
      width = height;
    }
    Map<Integer, Integer> firstBands = new HashMap<>();
    int row = 0;
    int band = 0;
    for (int rows : found.stripRows) {
      firstBands.put(row, band);
      row += rows;
      band += parts(rows, height);
    }
    BitSet unreached = new BitSet();
    unreached.set(0, parts(columns, width));
    int chosenWidth = width;
    found.reached.stream().forEach(column -> unreached.clear(column / chosenWidth));
    return new Tiling(columns, height, width, transposed, found.sparse, firstBands, unreached);
  }

  private long occupied(SparseCosts strip, int shift) {
    int[] seenInBand = new int[parts(columns, 1 << shift)];
    long count = 0;
    for (RowCursor row = strip.cursor(); row.next(); ) {
      int band = 1 + ((row.row() - strip.firstRow()) >> shift);
      for (int k = 0; k < row.length(); k++) {
        int crossing = row.columns()[k] >> shift;
        count += seenInBand[crossing] == band ? 0 : 1;
        seenInBand[crossing] = band;
      }
    }
    return count;
  }

  private static int parts(int length, int size) {
    return (length - 1) / size + 1;
  }
}
