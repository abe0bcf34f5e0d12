package io.temperedot.internal.read.block;

import io.temperedot.internal.problem.InvalidInput;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * One side of the grid, cut into bands: the block rows, or the block columns.
 *
 * @param starts the first position of each band, and at the end the size of the side
 */
record GridSide(boolean ofSources, int[] starts) implements Serializable {
  /**
   * Takes each band's size from its blocks, which must agree.
   *
   * @param least the side is extended to this size by a band without blocks
   */
  static GridSide of(
      String origin, BlockList blocks, boolean ofSources, boolean gapsAllowed, int least) {
    GridSide side = new GridSide(ofSources, new int[0]);
    int last =
        IntStream.range(0, blocks.size()).map(k -> side.band(blocks.get(k))).max().orElseThrow();
    BlockLimits.checkSide(origin, last + 1L, side.bandName() + "s");
    int[] sizes = new int[last + 1];
    for (int k = 0; k < blocks.size(); k++) {
      Block block = blocks.get(k);
      int known = sizes[side.band(block)];
      if (known != 0 && known != side.extent(block)) {
        throw side.misfit(origin, blocks, block);
      }
      sizes[side.band(block)] = side.extent(block);
    }
    if (gapsAllowed) {
      side.fillGaps(origin, sizes);
    }
    long total = Arrays.stream(sizes).asLongStream().sum();
    BlockLimits.checkSide(origin, total, ofSources ? "sources" : "targets");
    boolean extended = gapsAllowed && least > total;
    int[] starts = new int[sizes.length + (extended ? 2 : 1)];
    for (int band = 0; band < sizes.length; band++) {
      starts[band + 1] = starts[band] + sizes[band];
    }
    starts[starts.length - 1] = extended ? least : (int) total;
    return new GridSide(ofSources, starts);
  }

  int size() {
    return starts[bands()];
  }

  int bands() {
    return starts.length - 1;
  }

  int band(Block block) {
    return ofSources ? block.blockRow() : block.blockCol();
  }

  int extent(Block block) {
    return ofSources ? block.rows() : block.columns();
  }

  int start(Block block) {
    return starts[band(block)];
  }

  /** The last of some strictly ascending starts that is at or before a position. */
  static int holding(int[] starts, int position) {
    int found = Arrays.binarySearch(starts, position);
    return found >= 0 ? found : -found - 2;
  }

  /** A band without blocks has a size only if the grid is regular. */
  private void fillGaps(String origin, int[] sizes) {
    int last = sizes.length - 1;
    int[] usual = Arrays.stream(sizes, 0, last).filter(size -> size > 0).distinct().toArray();
    for (int band = 0; band < last; band++) {
      if (sizes[band] == 0) {
        if (usual.length != 1 || sizes[last] > usual[0]) {
          throw new InvalidInput(
              "%s has no block in %s %d, and the other blocks do not tell its size. Write one"
                  + " block there, filled with infinity.",
              origin, bandName(), band);
        }
        sizes[band] = usual[0];
      }
    }
  }

  private InvalidInput misfit(String origin, BlockList blocks, Block block) {
    Block other =
        IntStream.range(0, blocks.size())
            .mapToObj(blocks::get)
            .filter(candidate -> band(candidate) == band(block))
            .findFirst()
            .orElseThrow();
    return new InvalidInput(
        "Block %s of %s has %d %s, but block %s has %d. All blocks of a %s must agree: correct the"
            + " one that does not fit.",
        block,
        origin,
        extent(block),
        ofSources ? "rows" : "columns",
        other,
        extent(other),
        bandName());
  }

  private String bandName() {
    return ofSources ? "block row" : "block column";
  }
}
