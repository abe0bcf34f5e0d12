package io.temperedot.internal.cost;

/**
 * Rows in compressed sparse row form.
 *
 * @param starts the k-th row's entries are those from {@code starts[k]} up to {@code starts[k + 1]}
 * @param columns strictly ascending within a row
 * @param values free of NaN and −∞
 */
public record SparseCosts(int firstRow, int[] starts, int[] columns, double[] values)
    implements CostStrip {
  @Override
  public int rows() {
    return starts.length - 1;
  }

  @Override
  public long bytes() {
    return 4L * starts.length + 12L * values.length;
  }

  @Override
  public RowCursor cursor() {
    return new RowCursor(this) {
      private int[] rowColumns = new int[64];
      private double[] rowCosts = new double[64];

      @Override
      protected void load(int row) {
        int from = starts[row - firstRow];
        int length = starts[row - firstRow + 1] - from;
        if (length > rowCosts.length) {
          rowColumns = new int[2 * length];
          rowCosts = new double[2 * length];
        }
        System.arraycopy(columns, from, rowColumns, 0, length);
        System.arraycopy(values, from, rowCosts, 0, length);
        show(rowColumns, rowCosts, length);
      }
    };
  }
}
