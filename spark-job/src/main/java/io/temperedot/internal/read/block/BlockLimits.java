package io.temperedot.internal.read.block;

import io.temperedot.internal.problem.InvalidInput;

/** How large a block matrix may be. Each limit is checked before anything that size is made. */
final class BlockLimits {
  /** The longest array that Java, Spark and Arrow can all hold. */
  static final int BLOCK_ENTRIES = Integer.MAX_VALUE - 8;

  /** The most sources, and the most targets, whatever the heap. */
  static final int SIDE = 100_000_000;

  private static final long STORED_PAIRS = 10_000_000_000_000L;
  private static final int DRIVER_BYTES_PER_ITEM = 128;

  private BlockLimits() {}

  static void checkSide(String origin, long count, String side) {
    check(origin, count, side, SIDE, "Check n_rows, n_cols and the blocks' indices");
  }

  static void checkBlocks(String origin, long count) {
    check(origin, count, "blocks", Blocks.MOST_BLOCKS, "Use larger blocks, or an edge list");
  }

  static void checkPairs(String origin, long count) {
    if (count > STORED_PAIRS) {
      throw new InvalidInput(
          "The blocks of %s claim %,d costs, and the limit is %,d. Check n_rows and n_cols, or give"
              + " points in place of costs.",
          origin, count, STORED_PAIRS);
    }
  }

  private static void check(String origin, long count, String items, long most, String remedy) {
    long limit = Math.min(most, Runtime.getRuntime().maxMemory() / DRIVER_BYTES_PER_ITEM);
    if (count > limit) {
      throw new InvalidInput(
          "%s has %,d %s, and the limit is %,d. %s%s.",
          origin, count, items, limit, remedy, count <= most ? ", or raise --driver-memory" : "");
    }
  }
}
