package io.temperedot.internal.read.block;

import io.temperedot.internal.problem.InvalidInput;
import java.util.Iterator;
import java.util.stream.IntStream;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.util.ArrayData;

/** The slabs of the block in one row of a DataFrame. Spark reuses the row once they are taken. */
final class RowBlock implements Iterator<Slab> {
  private static final int COLUMN_MAJOR = 4;
  private static final int VALUES = 5;
  private static final int SPARSE = 6;
  private static final int POINTERS = 7;
  private static final int INDICES = 8;

  private final Grid grid;
  private final Block block;
  private final ArrayData values;
  private final boolean sparse;
  private final int[] pointers;
  private final int[] indices;
  private int line;

  RowBlock(Grid grid, InternalRow row) {
    this.grid = grid;
    block = shape(grid.origin(), row);
    grid.checkFits(block);
    if (row.isNullAt(VALUES)) {
      throw block.wrongLength(grid.origin(), 0);
    }
    values = row.getArray(VALUES);
    sparse = flag(row, SPARSE);
    pointers = integers(row, POINTERS);
    indices = integers(row, INDICES);
    if (sparse) {
      checkCompressed();
    } else if (values.numElements() != block.entries()) {
      throw block.wrongLength(grid.origin(), values.numElements());
    }
  }

  /** The block that a row's first five fields claim. */
  static Block shape(String origin, InternalRow row) {
    return Block.claimed(
        origin,
        number(row, 0),
        number(row, 1),
        number(row, 2),
        number(row, 3),
        flag(row, COLUMN_MAJOR));
  }

  @Override
  public boolean hasNext() {
    return line < block.lines();
  }

  /** What a sparse matrix does not store is 0, as everywhere in MLlib. */
  @Override
  public Slab next() {
    int first = line;
    int length = block.lineLength();
    line = Math.min(block.lines(), first + Slab.linesOf(block));
    double[] costs = new double[(line - first) * length];
    if (sparse) {
      for (int at = first; at < line; at++) {
        for (int k = pointers[at]; k < pointers[at + 1]; k++) {
          costs[(at - first) * length + indices[k]] = value(k);
        }
      }
    } else {
      for (int k = 0; k < costs.length; k++) {
        costs[k] = value(first * length + k);
      }
    }
    return Slab.checked(grid, grid.origin(), block, first, line - first, costs);
  }

  private double value(int position) {
    return values.isNullAt(position) ? Double.NaN : values.getDouble(position);
  }

  private void checkCompressed() {
    boolean sound =
        pointers.length == block.lines() + 1
            && pointers[0] == 0
            && pointers[block.lines()] == indices.length
            && indices.length == values.numElements()
            && IntStream.range(0, block.lines()).allMatch(k -> pointers[k] <= pointers[k + 1])
            && IntStream.of(indices).allMatch(index -> index >= 0 && index < block.lineLength());
    if (!sound) {
      throw new InvalidInput(
          "Block %s of %s is a sparse matrix whose colPtrs, rowIndices and %d values do not fit its"
              + " shape of %d x %d. Write the block again.",
          block, grid.origin(), values.numElements(), block.rows(), block.columns());
    }
  }

  private int[] integers(InternalRow row, int field) {
    return sparse && !row.isNullAt(field) ? row.getArray(field).toIntArray() : new int[0];
  }

  private static double number(InternalRow row, int field) {
    return row.isNullAt(field) ? Double.NaN : row.getDouble(field);
  }

  private static boolean flag(InternalRow row, int field) {
    return !row.isNullAt(field) && row.getBoolean(field);
  }
}
