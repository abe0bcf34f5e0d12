package io.temperedot.internal.cost.stored;

/**
 * Rows with a cost for every column.
 *
 * @param values one array for each row, free of NaN and −∞
 */
public record DenseCosts(int firstRow, double[][] values) implements CostStrip {
  @Override
  public int rows() {
    return values.length;
  }

  @Override
  public long bytes() {
    return (long) Double.BYTES * rows() * width();
  }

  @Override
  public RowCursor cursor() {
    return new RowCursor(this) {
      private final int[] all = allColumns(width());

      @Override
      protected void load(int row) {
        show(all, values[row - firstRow], all.length);
      }
    };
  }

  private int width() {
    return values.length == 0 ? 0 : values[0].length;
  }
}
