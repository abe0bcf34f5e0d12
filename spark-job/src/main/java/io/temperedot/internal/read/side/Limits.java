package io.temperedot.internal.read.side;

import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.batch.Batch;
import java.io.Serializable;

/** How much of one side the driver will hold: its ids, weights and coordinates. */
public final class Limits {
  /** The most sources, and the most targets, whatever the heap. */
  static final int SIDE = 100_000_000;

  /** The most coordinates of one point. */
  static final int DIMENSIONS = 10_000_000;

  /** An id, a weight, the headers of their objects, and their places in an index. */
  private static final int BYTES_PER_ROW = 128;

  /** Each side may take this share of the heap. The rest is for the solver. */
  private static final int HEAP_SHARES = 3;

  /**
   * Counts a side whose size shows only as it is read, against the heap of the JVM that made it.
   */
  static final class RunningCount implements Serializable {
    private static final long serialVersionUID = 1;
    private final String table;
    private final long heap = heap();
    private long rows;
    private long coordinates;

    RunningCount(String table) {
      this.table = table;
    }

    synchronized void add(Batch more) {
      rows += more.size();
      coordinates += more.coordinates().values().length;
      check(table, rows, coordinates, heap);
    }
  }

  private Limits() {}

  /** Refuses a side of at least this many rows, and this many coordinates in all. */
  public static void check(String table, long rows, long coordinates, long heap) {
    if (rows > SIDE) {
      throw new InvalidInput(
          "%s has at least %,d ids, and the limit is %,d a side. Merge or sample them.",
          table, rows, SIDE);
    }
    if (rows > 0 && coordinates / rows > DIMENSIONS) {
      throw new InvalidInput(
          "%s has vectors of %,d numbers, and the limit is %,d. Reduce their dimension, or give"
              + " the costs with --cost.",
          table, coordinates / rows, DIMENSIONS);
    }
    long bytes = BYTES_PER_ROW * rows + Double.BYTES * coordinates;
    if (bytes > heap / HEAP_SHARES) {
      throw new InvalidInput(
          "%s has at least %,d ids and %,d coordinates, which take %,d MB on the driver. The limit"
              + " is a third of its heap, %,d MB. Raise --driver-memory to %dg or more, or reduce"
              + " the data.",
          table, rows, coordinates, bytes >> 20, heap / HEAP_SHARES >> 20, (4 * bytes >> 30) + 1);
    }
  }

  /** The heap of this JVM. Ask on the driver. */
  public static long heap() {
    return Runtime.getRuntime().maxMemory();
  }
}
