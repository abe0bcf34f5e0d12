package io.temperedot.internal.write.block;

import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.cost.stored.RowCursor;
import io.temperedot.internal.write.parquet.ParquetSink;
import java.io.IOException;
import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Map;
import java.util.TreeMap;
import org.apache.parquet.io.api.RecordConsumer;

/**
 * How strips are cut into blocks. Bands of rows start anew in each strip, so nothing is shuffled.
 * Every block row and block column gets at least one block, which tells a reader its size.
 *
 * @param transposed whether the strips' rows are the targets
 * @param gaps whether blocks may be left out
 * @param firstBands each strip's first band, by its first row
 * @param unreached the bands of columns in which no row has an entry
 */
record Tiling(
    int columns,
    int height,
    int width,
    boolean transposed,
    boolean gaps,
    Map<Integer, Integer> firstBands,
    BitSet unreached)
    implements Serializable {
  static final String SCHEMA =
      """
      message block {
        required int32 block_row; required int32 block_col;
        required int32 n_rows; required int32 n_cols;
        required group values (LIST) { repeated group list { required double element; } }
      }""";

  /** Writes a strip's blocks, and tells how many. */
  long write(CostStrip strip, ParquetSink sink) throws IOException {
    long written = 0;
    RowCursor cursor = strip.cursor();
    for (int top = 0; top < strip.rows(); top += height) {
      int band = firstBands.getOrDefault(strip.firstRow(), 0) + top / height;
      int rows = Math.min(height, strip.rows() - top);
      Map<Integer, double[]> blocks = gather(cursor, rows);
      if (band == 0) {
        unreached.stream().forEach(crossing -> blocks.put(crossing, forbidden(rows, crossing)));
      }
      if (blocks.isEmpty()) {
        blocks.put(0, forbidden(rows, 0));
      }
      for (Map.Entry<Integer, double[]> block : blocks.entrySet()) {
        sink.row(out -> fields(out, band, block.getKey(), rows, block.getValue()));
      }
      written += blocks.size();
    }
    return written;
  }

  /** The next rows' blocks that have an entry, each with sources as its rows. */
  private Map<Integer, double[]> gather(RowCursor cursor, int rows) {
    Map<Integer, double[]> blocks = new TreeMap<>();
    for (int row = 0; row < rows && cursor.next(); row++) {
      int[] present = cursor.columns();
      double[] costs = cursor.costs();
      for (int k = 0; k < cursor.length(); ) {
        int crossing = present[k] / width;
        double[] block = blocks.computeIfAbsent(crossing, key -> forbidden(rows, key));
        int left = crossing * width;
        int extent = widthOf(crossing);
        for (; k < cursor.length() && present[k] < left + extent; k++) {
          int column = present[k] - left;
          block[transposed ? column * rows + row : row * extent + column] = costs[k];
        }
      }
    }
    return blocks;
  }

  private double[] forbidden(int rows, int crossing) {
    double[] block = new double[rows * widthOf(crossing)];
    Arrays.fill(block, Double.POSITIVE_INFINITY);
    return block;
  }

  private int widthOf(int crossing) {
    return Math.min(width, columns - crossing * width);
  }

  private void fields(RecordConsumer out, int band, int crossing, int rows, double[] values) {
    integer(out, "block_row", 0, transposed ? crossing : band);
    integer(out, "block_col", 1, transposed ? band : crossing);
    integer(out, "n_rows", 2, transposed ? widthOf(crossing) : rows);
    integer(out, "n_cols", 3, transposed ? rows : widthOf(crossing));
    out.startField("values", 4);
    out.startGroup();
    out.startField("list", 0);
    for (double value : values) {
      out.startGroup();
      out.startField("element", 0);
      out.addDouble(value);
      out.endField("element", 0);
      out.endGroup();
    }
    out.endField("list", 0);
    out.endGroup();
    out.endField("values", 4);
  }

  private static void integer(RecordConsumer out, String name, int field, int value) {
    out.startField(name, field);
    out.addInteger(value);
    out.endField(name, field);
  }
}
