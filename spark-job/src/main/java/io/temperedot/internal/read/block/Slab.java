package io.temperedot.internal.read.block;

import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.problem.InvalidInput;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import scala.Tuple2;

/**
 * A rectangle of one block, small enough for a processor's cache, with checked costs.
 *
 * @param firstLine the first of the block's lines that it has
 * @param offset where in each line it starts
 * @param values {@code lines} runs of {@code length} costs; the array may be longer
 * @param finite whether it is known to have no forbidden pair
 */
record Slab(
    Block block, int firstLine, int lines, int offset, int length, double[] values, boolean finite)
    implements Serializable {
  private static final int ENTRIES = 1 << 16;

  /** Eight doubles fill a cache line, which matters when a slab is turned on its side. */
  private static final int LEAST_LINES = 8;

  /** How many of a block's lines make a slab. */
  static int linesOf(Block block) {
    int least = block.lineLength() > 16 * ENTRIES ? 1 : LEAST_LINES;
    return Math.min(block.lines(), Math.max(least, ENTRIES / block.lineLength()));
  }

  /** Takes over whole lines as they were read. Refuses NaN and −∞, and makes huge costs +∞. */
  static Slab checked(
      Grid grid, String place, Block block, int firstLine, int lines, double[] values) {
    int length = block.lineLength();
    boolean finite = true;
    for (int k = 0, end = lines * length; k < end; k++) {
      double cost = values[k];
      if (Math.abs(cost) < CostStrip.FORBIDDEN_FROM) {
        continue;
      }
      if (cost > 0) {
        values[k] = Double.POSITIVE_INFINITY;
        finite = false;
      } else if (!Double.isFinite(cost)) {
        int line = firstLine + k / length;
        throw new InvalidInput(
            "The cost from source %d to target %d (counted from 0), in block %s of %s, is %s. Give"
                + " a number, or +infinity to forbid the pair.",
            grid.sources().start(block) + (block.columnMajor() ? k % length : line),
            grid.targets().start(block) + (block.columnMajor() ? line : k % length),
            block,
            place,
            Double.isNaN(cost) ? "NaN or null" : "-infinity");
      }
    }
    return new Slab(block, firstLine, lines, 0, length, values, finite);
  }

  /** The first row of the strips that it touches. */
  int firstRow(Grid grid) {
    return grid.down().start(block) + (grid.liesAlong(block) ? firstLine : offset);
  }

  int endRow(Grid grid) {
    return firstRow(grid) + (grid.liesAlong(block) ? lines : length);
  }

  /** A copy of each strip's share, under the strip's number. */
  List<Tuple2<Integer, Slab>> byStrip(Grid grid) {
    List<Tuple2<Integer, Slab>> shares = new ArrayList<>();
    int first = firstRow(grid);
    int end = endRow(grid);
    for (int strip = grid.stripOf(first); grid.firstRow(strip) < end; strip++) {
      int from = Math.max(first, grid.firstRow(strip)) - first;
      int count = Math.min(end, grid.firstRow(strip + 1)) - first - from;
      Slab share =
          grid.liesAlong(block) ? copy(from, count, 0, length) : copy(0, lines, from, count);
      shares.add(new Tuple2<>(strip, share));
    }
    return shares;
  }

  /** The same costs in an array of their own. */
  Slab copy() {
    return copy(0, lines, 0, length);
  }

  private Slab copy(int fromLine, int lineCount, int from, int count) {
    double[] part = new double[lineCount * count];
    for (int line = 0; line < lineCount; line++) {
      System.arraycopy(values, (fromLine + line) * length + from, part, line * count, count);
    }
    return new Slab(block, firstLine + fromLine, lineCount, offset + from, count, part, finite);
  }
}
