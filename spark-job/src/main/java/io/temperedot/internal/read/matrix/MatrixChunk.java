package io.temperedot.internal.read.matrix;

import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.cost.stored.DenseCosts;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.csv.CsvPart;
import io.temperedot.internal.read.side.AlignedCosts;
import io.temperedot.internal.read.side.StripCuts;
import io.temperedot.internal.read.table.DecimalMark;
import io.temperedot.internal.read.table.Quoted;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import scala.Tuple2;

/**
 * Consecutive rows of a CSV matrix. They travel to strips in packets: a rectangle's first row,
 * first column and width, then its costs row by row.
 *
 * @param ids empty if the rows have none
 */
record MatrixChunk(List<String> ids, double[][] values) implements Serializable {
  private static final int MAX_COSTS = 1 << 20;

  /** Reads rows of one cost for each label, after an id if they have one. */
  record Parser(boolean hasIds, List<String> labels, DecimalMark mark) implements Serializable {
    /** All chunks, each read when it is asked for. */
    Iterator<MatrixChunk> chunks(CsvPart.Cursor rows) {
      return Stream.generate(() -> next(rows))
          .takeWhile(chunk -> chunk.values.length > 0)
          .iterator();
    }

    private MatrixChunk next(CsvPart.Cursor rows) {
      List<String> ids = new ArrayList<>();
      List<double[]> values = new ArrayList<>();
      while ((long) values.size() * labels.size() < MAX_COSTS && rows.next()) {
        String id = hasIds ? rows.text(0) : "this row";
        if (id.isEmpty()) {
          throw new InvalidInput(
              "%s: the source's id is missing. Fill it in, or remove the row.", rows.place());
        }
        if (hasIds) {
          ids.add(id);
        }
        double[] costs = new double[labels.size()];
        for (int k = 0; k < costs.length; k++) {
          String label = labels.get(k);
          double value =
              mark.read(
                  rows.text(hasIds ? k + 1 : k),
                  () -> rows.place() + ", column " + Quoted.value(label));
          costs[k] = AlignedCosts.cost(value);
          boolean corner =
              k == costs.length - 1
                  && Double.isNaN(value)
                  && CsvMatrix.namesWeights(id)
                  && CsvMatrix.namesWeights(label);
          if (Double.isNaN(costs[k]) && !corner) {
            throw AlignedCosts.noCost(value, rows.place(), id, label);
          }
        }
        values.add(costs);
      }
      return new MatrixChunk(ids, values.toArray(double[][]::new));
    }
  }

  /** One packet for each strip that this chunk has a part of, without any margins of weights. */
  Iterator<Tuple2<Integer, byte[]>> cut(StripCuts cuts, int endSource) {
    int firstSource = endSource - values.length;
    boolean turned = cuts.transposed();
    int firstRow = turned ? 0 : firstSource;
    int sources = Math.min(values.length, (turned ? cuts.columns() : cuts.rows()) - firstSource);
    if (sources == 0) {
      return Collections.emptyIterator();
    }
    int endRow = turned ? cuts.rows() : firstSource + sources;
    int width = turned ? sources : cuts.columns();
    List<Tuple2<Integer, byte[]>> packets = new ArrayList<>();
    for (int strip = cuts.stripOf(firstRow); strip <= cuts.stripOf(endRow - 1); strip++) {
      int from = Math.max(firstRow, cuts.firstRow(strip));
      int to = Math.min(endRow, cuts.firstRow(strip + 1));
      ByteBuffer packet =
          ByteBuffer.allocate(3 * Integer.BYTES + Double.BYTES * (to - from) * width);
      packet.putInt(from).putInt(turned ? firstSource : 0).putInt(width);
      for (int row = from; row < to; row++) {
        for (int k = 0; k < width; k++) {
          packet.putDouble(turned ? values[k][row] : values[row - firstSource][k]);
        }
      }
      packets.add(new Tuple2<>(strip, packet.array()));
    }
    return packets.iterator();
  }

  /** The strip that some packets make up. */
  static CostStrip join(StripCuts cuts, int strip, List<byte[]> packets) {
    int firstRow = cuts.firstRow(strip);
    double[][] rows = new double[cuts.firstRow(strip + 1) - firstRow][cuts.columns()];
    for (byte[] bytes : packets) {
      ByteBuffer packet = ByteBuffer.wrap(bytes);
      int row = packet.getInt() - firstRow;
      int column = packet.getInt();
      int width = packet.getInt();
      for (DoubleBuffer costs = packet.asDoubleBuffer(); costs.hasRemaining(); row++) {
        costs.get(rows[row], column, width);
      }
    }
    return new DenseCosts(firstRow, rows);
  }
}
