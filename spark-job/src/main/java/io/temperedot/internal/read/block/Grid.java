package io.temperedot.internal.read.block;

import io.temperedot.internal.problem.InvalidInput;
import java.io.Serializable;
import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * Blocks that are known to tile a matrix, and how it is cut into strips. The longer side runs
 * {@link #down}, along the strips' rows, and the other {@link #across}.
 */
final class Grid implements Serializable {
  private static final long serialVersionUID = 1;
  private static final long SMALLEST_STRIP = 1 << 15;
  private static final long LARGEST_STRIP = 12 << 20;
  private static final long LARGEST_BAND = 2 * LARGEST_STRIP;
  private static final int STRIPS_PER_WORKER = 4;

  /** What an empty row weighs, in entries. */
  private static final int ROW_OVERHEAD = 4;

  private final String origin;
  private final BlockList blocks;
  private final GridSide down;
  private final GridSide across;

  /** The blocks' numbers, band after band, and within a band from left to right. */
  private final int[] order;

  private final int[] bandStarts;
  private final int[] storedWidths;
  private final int[] stripStarts;

  /**
   * Checks the layout.
   *
   * @param place the file of the block with a given number
   */
  Grid(
      String origin,
      BlockList blocks,
      IntFunction<String> place,
      Blocks.Gaps gaps,
      int parallelism) {
    if (blocks.size() == 0) {
      throw new InvalidInput("%s has no blocks. Check the job that wrote it.", origin);
    }
    this.origin = origin;
    this.blocks = blocks;
    GridSide sources = GridSide.of(origin, blocks, true, gaps.allowed(), gaps.leastSources());
    GridSide targets = GridSide.of(origin, blocks, false, gaps.allowed(), gaps.leastTargets());
    down = targets.size() > sources.size() ? targets : sources;
    across = down.ofSources() ? targets : sources;
    bandStarts = new int[down.bands() + 1];
    storedWidths = new int[down.bands()];
    order = sortIntoBands();
    for (int band = 0; band < down.bands(); band++) {
      checkBand(band, place, gaps.allowed());
    }
    BlockLimits.checkPairs(origin, storedPairs());
    stripStarts = cut(parallelism);
  }

  String origin() {
    return origin;
  }

  GridSide down() {
    return down;
  }

  GridSide across() {
    return across;
  }

  GridSide sources() {
    return down.ofSources() ? down : across;
  }

  GridSide targets() {
    return down.ofSources() ? across : down;
  }

  int blocks() {
    return blocks.size();
  }

  Block block(int number) {
    return blocks.get(number);
  }

  /** Whether a block's lines are rows of the strips, and not columns. */
  boolean liesAlong(Block block) {
    return block.columnMajor() != down.ofSources();
  }

  int strips() {
    return stripStarts.length - 1;
  }

  int firstRow(int strip) {
    return stripStarts[strip];
  }

  int stripOf(int row) {
    return GridSide.holding(stripStarts, row);
  }

  int bandOf(int row) {
    return GridSide.holding(down.starts(), row);
  }

  /** The numbers of the blocks in some bands, from left to right in each. */
  int[] blocksOfBands(int first, int last) {
    return Arrays.copyOfRange(order, bandStarts[first], bandStarts[last + 1]);
  }

  /** The numbers of the blocks that a strip needs, in the order of the input. */
  int[] blocksOfStrip(int strip) {
    int[] numbers = blocksOfBands(bandOf(firstRow(strip)), bandOf(firstRow(strip + 1) - 1));
    Arrays.sort(numbers);
    return numbers;
  }

  /** The first of a block's lines that a strip needs. */
  int firstLine(Block block, int strip) {
    return liesAlong(block) ? Math.max(0, firstRow(strip) - down.start(block)) : 0;
  }

  /** The line after the last one that a strip needs. */
  int endLine(Block block, int strip) {
    return liesAlong(block)
        ? Math.min(block.lines(), firstRow(strip + 1) - down.start(block))
        : block.lines();
  }

  long storedPairs() {
    return IntStream.range(0, down.bands()).mapToLong(b -> height(b) * storedWidths[b]).sum();
  }

  InvalidInput missing(int blockRow, int blockCol) {
    return new InvalidInput(
        "Block (%d, %d) is missing from %s. Add it, or give --missing-blocks forbidden if its pairs"
            + " are not allowed.",
        blockRow, blockCol, origin);
  }

  /** The fault of an input that gave other blocks when it was read for its values. */
  InvalidInput changed() {
    return new InvalidInput(
        "The blocks of %s changed while they were being read. Cache it, or write it out first.",
        origin);
  }

  /** Refuses a block that has no place in this grid. */
  void checkFits(Block block) {
    for (GridSide side : new GridSide[] {down, across}) {
      int band = side.band(block);
      if (band >= side.bands()
          || side.extent(block) != side.starts()[band + 1] - side.starts()[band]) {
        throw changed();
      }
    }
  }

  private long height(int band) {
    return down.starts()[band + 1] - down.starts()[band];
  }

  private int[] sortIntoBands() {
    for (int k = 0; k < blocks.size(); k++) {
      bandStarts[down.band(blocks.get(k)) + 1]++;
    }
    Arrays.parallelPrefix(bandStarts, Integer::sum);
    int[] next = bandStarts.clone();
    long[] keyed = new long[blocks.size()];
    for (int k = 0; k < blocks.size(); k++) {
      Block block = blocks.get(k);
      keyed[next[down.band(block)]++] = (long) across.band(block) << Integer.SIZE | k;
    }
    for (int band = 0; band < down.bands(); band++) {
      Arrays.sort(keyed, bandStarts[band], bandStarts[band + 1]);
    }
    return Arrays.stream(keyed).mapToInt(key -> (int) key).toArray();
  }

  private void checkBand(int band, IntFunction<String> place, boolean gapsAllowed) {
    int next = 0;
    for (int k = bandStarts[band]; k < bandStarts[band + 1]; k++) {
      Block block = blocks.get(order[k]);
      if (across.band(block) < next) {
        String first = place.apply(order[k - 1]);
        String second = place.apply(order[k]);
        throw new InvalidInput(
            "Block %s is repeated in %s. Keep one; a job that was run again may have added its"
                + " blocks to the old ones.",
            block, first.equals(second) ? first : first + " and " + second);
      }
      if (across.band(block) > next && !gapsAllowed) {
        throw missingFromBand(band, next);
      }
      next = across.band(block) + 1;
      storedWidths[band] += across.extent(block);
    }
    if (next < across.bands() && !gapsAllowed) {
      throw missingFromBand(band, next);
    }
  }

  private InvalidInput missingFromBand(int band, int crossing) {
    return down.ofSources() ? missing(band, crossing) : missing(crossing, band);
  }

  /** Strips end where bands do, so that few blocks are read twice; a heavy band is split evenly. */
  private int[] cut(int parallelism) {
    long total = storedPairs() + (long) ROW_OVERHEAD * down.size();
    // The strips that are being made at one time get an eighth of the heap.
    long roomy = Runtime.getRuntime().maxMemory() / 8 / Double.BYTES;
    int atOnce = Math.min(parallelism, Runtime.getRuntime().availableProcessors());
    long largest = Math.min(LARGEST_STRIP, roomy / atOnce);
    long target =
        Math.max(SMALLEST_STRIP, Math.min(largest, total / STRIPS_PER_WORKER / parallelism));
    // A block is often one page, which each strip that crosses it would read and expand in full.
    long whole =
        Math.max(target, Math.min(Math.min(LARGEST_BAND, roomy / atOnce), total / 2 / parallelism));
    IntStream.Builder starts = IntStream.builder();
    long open = 0;
    for (int band = 0; band < down.bands(); band++) {
      long weight = height(band) * (storedWidths[band] + ROW_OVERHEAD);
      if (band == 0 || open + weight > target) {
        long parts = weight <= whole ? 1 : Math.min(height(band), (weight + target - 1) / target);
        for (long part = 0; part < parts; part++) {
          starts.add((int) (down.starts()[band] + height(band) * part / parts));
        }
        open = 0;
      }
      open += weight;
    }
    return starts.add(down.size()).build().toArray();
  }
}
