package io.temperedot.internal.read.block.page;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.BitSet;
import org.apache.parquet.column.Encoding;
import org.apache.parquet.format.DataPageHeader;
import org.apache.parquet.format.DataPageHeaderV2;
import org.jspecify.annotations.Nullable;

/**
 * Reads a chunk's slots as doubles, holding one page at a time. It is fastest going forwards.
 * Readers that share a file must take turns: each is done before the next begins.
 */
public final class ChunkReader {
  private final PageFile file;
  private final Chunk chunk;
  private double @Nullable [] dictionary;
  private long pageStart;
  private long pageEnd;
  private int position;
  private BitSet listStarts = new BitSet();
  private BitSet nulls = new BitSet();
  private PageValues values = (into, from, count) -> {};

  public ChunkReader(PageFile file, Chunk chunk) {
    this.file = file;
    this.chunk = chunk;
  }

  /**
   * Reads {@code count} slots into the start of an array. A null becomes NaN.
   *
   * @param listStart the slot at which the list that holds these slots is thought to start
   * @return false if the levels show a list starting elsewhere
   */
  public boolean read(long slot, double[] into, int count, long listStart) throws IOException {
    boolean aligned = true;
    for (int done = 0; done < count; ) {
      moveTo(slot + done);
      int end = (int) Math.min(pageEnd - pageStart, (long) position + count - done);
      boolean first = slot + done == listStart;
      aligned &= listStarts.get(position) == first && next(listStarts, position + 1, end) == end;
      while (position < end) {
        boolean absent = nulls.get(position);
        int stop =
            absent ? Math.min(end, nulls.nextClearBit(position)) : next(nulls, position, end);
        if (absent) {
          Arrays.fill(into, done, done + stop - position, Double.NaN);
        } else {
          values.read(into, done, stop - position);
        }
        done += stop - position;
        position = stop;
      }
    }
    return aligned;
  }

  /** All slots of a column that is not a list. */
  public double[] readAll() throws IOException {
    double[] all = new double[Math.toIntExact(chunk.slots())];
    read(0, all, all.length, -1);
    return all;
  }

  /** The length of the list that starts at a slot. A lone null counts as an empty list. */
  public long listLength(long start) throws IOException {
    moveTo(start);
    boolean absent = nulls.get(position);
    long end = pageStart + next(listStarts, position + 1, (int) (pageEnd - pageStart));
    while (end == pageEnd && end < chunk.slots()) {
      moveTo(end);
      end = pageStart + next(listStarts, 0, (int) (pageEnd - pageStart));
    }
    return absent && end == start + 1 ? 0 : end - start;
  }

  private static int next(BitSet marks, int from, int end) {
    int found = marks.nextSetBit(from);
    return found < 0 ? end : Math.min(found, end);
  }

  private void moveTo(long slot) throws IOException {
    if (slot < pageStart + position || slot >= pageEnd) {
      load(chunk.pageOf(slot));
    }
    int target = (int) (slot - pageStart);
    if (target > position) {
      values.skip(target - position - nulls.get(position, target).cardinality());
      position = target;
    }
  }

  private void load(int number) throws IOException {
    PageFile.Page page = file.page(chunk.offsets()[number]);
    DataPageHeader first = page.header().getData_page_header();
    DataPageHeaderV2 second = page.header().getData_page_header_v2();
    Encoding encoding =
        Encoding.valueOf((first != null ? first.getEncoding() : second.getEncoding()).name());
    double[] entries = encoding.usesDictionary() ? dictionary() : null;
    ByteBuffer bytes = file.content(page, chunk.codec());
    Leaf leaf = chunk.leaf();
    listStarts = new BitSet();
    nulls = new BitSet();
    if (leaf.maxRepetition() > 0) {
      int size = first != null ? bytes.getInt() : second.getRepetition_levels_byte_length();
      listStarts = HybridRuns.levelsBelow(cut(bytes, size), leaf.maxRepetition(), page.slots(), 1);
    }
    if (leaf.maxDefinition() > 0) {
      int size = first != null ? bytes.getInt() : second.getDefinition_levels_byte_length();
      int present = leaf.maxDefinition();
      nulls = HybridRuns.levelsBelow(cut(bytes, size), present, page.slots(), present);
    }
    if (first == null) {
      bytes.position(
          second.getRepetition_levels_byte_length() + second.getDefinition_levels_byte_length());
    }
    values =
        entries != null
            ? PageValues.of(bytes, entries)
            : PageValues.of(bytes, leaf, encoding, page.slots());
    pageStart = chunk.firstSlots()[number];
    pageEnd = chunk.firstSlots()[number + 1];
    position = 0;
  }

  private double[] dictionary() throws IOException {
    if (dictionary == null) {
      PageFile.Page page = file.page(chunk.dictionaryOffset());
      int size = page.header().getDictionary_page_header().getNum_values();
      ByteBuffer bytes = file.content(page, chunk.codec());
      if (size > bytes.remaining()) {
        throw new IOException("a dictionary claims more entries than it has bytes");
      }
      dictionary = new double[size];
      PageValues.of(bytes, chunk.leaf(), Encoding.PLAIN, size).read(dictionary, 0, size);
    }
    return dictionary;
  }

  private static ByteBuffer cut(ByteBuffer bytes, int size) {
    ByteBuffer part = bytes.slice(bytes.position(), size).order(ByteOrder.LITTLE_ENDIAN);
    bytes.position(bytes.position() + size);
    return part;
  }
}
