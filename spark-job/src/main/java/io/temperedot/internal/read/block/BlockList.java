package io.temperedot.internal.read.block;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;

/** Blocks in the order of the input, packed, since scattered pairs make millions of them. */
final class BlockList implements Serializable {
  private static final long serialVersionUID = 1;
  private static final int FIELDS = 4;

  private int[] fields = {};
  private int size;

  void add(Block block) {
    int at = reserve(1);
    fields[at] = block.blockRow();
    fields[at + 1] = block.blockCol();
    fields[at + 2] = block.rows();
    fields[at + 3] = block.columnMajor() ? -block.columns() : block.columns();
  }

  /** The blocks of several lists, one list after another. */
  static BlockList join(String origin, List<BlockList> parts) {
    long total = parts.stream().mapToLong(BlockList::size).sum();
    BlockLimits.checkBlocks(origin, total);
    BlockList all = new BlockList();
    int at = all.reserve((int) total);
    for (BlockList part : parts) {
      System.arraycopy(part.fields, 0, all.fields, at, FIELDS * part.size);
      at += FIELDS * part.size;
    }
    return all;
  }

  int size() {
    return size;
  }

  Block get(int number) {
    int at = FIELDS * number;
    return new Block(
        fields[at], fields[at + 1], fields[at + 2], Math.abs(fields[at + 3]), fields[at + 3] < 0);
  }

  private int reserve(int more) {
    int at = FIELDS * size;
    size += more;
    if (FIELDS * size > fields.length) {
      fields = Arrays.copyOf(fields, Math.max(FIELDS * size, at + at / 2));
    }
    return at;
  }
}
