package io.temperedot.internal.read.block.page;

import java.io.IOException;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.LongStream;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.hadoop.metadata.ColumnChunkMetaData;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;

/**
 * Where the pages of one column of one row group lie. A <em>slot</em> is what Parquet gives a pair
 * of levels: a value, a null, or a whole list that is null or empty.
 *
 * @param dictionaryOffset negative if there is no dictionary
 * @param offsets of each data page's header in the file
 * @param firstSlots of each data page, and at the end the number of slots
 */
public record Chunk(
    Leaf leaf, CompressionCodecName codec, long dictionaryOffset, long[] offsets, long[] firstSlots)
    implements Serializable {

  /** Walks the page headers, reading no values. */
  public static Chunk locate(PageFile file, Leaf leaf, ColumnChunkMetaData column)
      throws IOException {
    LongStream.Builder offsets = LongStream.builder();
    LongStream.Builder firstSlots = LongStream.builder().add(0);
    long dictionaryOffset = -1;
    long offset = column.getStartingPos();
    long slots = 0;
    while (slots < column.getValueCount()) {
      PageFile.Page page = file.page(offset);
      PageHeader header = page.header();
      if (header.getUncompressed_page_size() > column.getTotalUncompressedSize()) {
        throw new IOException("a page claims to be larger than its column");
      }
      if (header.isSetDictionary_page_header()) {
        dictionaryOffset = offset;
      } else if (page.slots() > 0) {
        slots += page.slots();
        offsets.add(offset);
        firstSlots.add(slots);
      }
      offset = page.end();
    }
    if (slots != column.getValueCount()) {
      throw new IOException("its pages and its footer disagree on the number of values");
    }
    return new Chunk(
        leaf,
        column.getCodec(),
        dictionaryOffset,
        offsets.build().toArray(),
        firstSlots.build().toArray());
  }

  /** How many slots there are. */
  public long slots() {
    return firstSlots[offsets.length];
  }

  /** The page that holds a slot. */
  public int pageOf(long slot) {
    int found = Arrays.binarySearch(firstSlots, slot);
    return found >= 0 ? found : -found - 2;
  }
}
