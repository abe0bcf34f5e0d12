package io.temperedot.internal.read.block;

import io.temperedot.internal.problem.InvalidInput;
import java.io.Serializable;
import java.math.BigDecimal;

/**
 * A block's place in the grid and its shape. Its rows are sources and its columns targets.
 *
 * @param columnMajor whether its values come column after column
 */
record Block(int blockRow, int blockCol, int rows, int columns, boolean columnMajor)
    implements Serializable {
  static final String BLOCK_ROW = "block_row";
  static final String BLOCK_COL = "block_col";
  static final String N_ROWS = "n_rows";
  static final String N_COLS = "n_cols";
  static final String VALUES = "values";
  static final String MATRIX = "matrix";

  /** Checks the numbers that a row of the input claims. NaN stands for null. */
  static Block claimed(
      String origin, double blockRow, double blockCol, double rows, double columns, boolean major) {
    if (!isWhole(blockRow, 0) || !isWhole(blockCol, 0)) {
      throw new InvalidInput(
          "%s has a block with block_row %s and block_col %s. Each must be a whole number from 0,"
              + " and below the limit of %,d: number the blocks 0, 1, 2 and so on.",
          origin, text(blockRow), text(blockCol), BlockLimits.SIDE);
    }
    if (!isWhole(rows, 1) || !isWhole(columns, 1) || rows * columns > BlockLimits.BLOCK_ENTRIES) {
      throw new InvalidInput(
          "Block (%s, %s) of %s claims %s rows and %s columns. Each must be a whole number from 1"
              + " and below %,d, and the limit for one block is %,d costs. Correct its shape, or"
              + " split it.",
          text(blockRow),
          text(blockCol),
          origin,
          text(rows),
          text(columns),
          BlockLimits.SIDE,
          BlockLimits.BLOCK_ENTRIES);
    }
    return new Block((int) blockRow, (int) blockCol, (int) rows, (int) columns, major);
  }

  /** The fault of a table that has neither layout. */
  static InvalidInput wrongColumns(String origin, String found) {
    return new InvalidInput(
        "%s is not a block matrix: %s. It needs the numbers block_row, block_col, n_rows and n_cols"
            + " with values (an array of numbers), or block_row and block_col with matrix (MLlib's"
            + " type).",
        origin, found);
  }

  int entries() {
    return rows * columns;
  }

  /** How many values lie side by side: a row's, or a column's. */
  int lineLength() {
    return columnMajor ? rows : columns;
  }

  int lines() {
    return columnMajor ? columns : rows;
  }

  InvalidInput wrongLength(String origin, long found) {
    return new InvalidInput(
        "Block %s of %s has %d values, but its shape of %d x %d needs %d. Correct the shape, or"
            + " write the block again.",
        this, origin, found, rows, columns, entries());
  }

  @Override
  public String toString() {
    return "(" + blockRow + ", " + blockCol + ")";
  }

  private static boolean isWhole(double value, int least) {
    return value >= least && value < BlockLimits.SIDE && value == Math.rint(value);
  }

  private static String text(double value) {
    if (!Double.isFinite(value)) {
      return Double.isNaN(value) ? "null" : Double.toString(value);
    }
    return BigDecimal.valueOf(value).stripTrailingZeros().toPlainString();
  }
}
