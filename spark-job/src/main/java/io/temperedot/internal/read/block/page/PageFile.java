package io.temperedot.internal.read.block.page;

import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.store.DataFile;
import java.io.ByteArrayInputStream;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.zip.CRC32;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.Path;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.compression.CompressionCodecFactory;
import org.apache.parquet.format.DataPageHeaderV2;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.Util;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.hadoop.util.HadoopCodecs;
import org.xerial.snappy.Snappy;

/** An open Parquet file, as pages. */
public final class PageFile implements Closeable {
  /** The header of a numeric page, with its statistics, is a fraction of this. */
  private static final int HEADER_BYTES = 512;

  /**
   * Java reads a local file through a new buffer of the size asked for, which should stay in cache.
   */
  private static final int READ_BYTES = 1 << 16;

  private final Path path;
  private final long length;
  private final FSDataInputStream in;
  private final CompressionCodecFactory codecs;
  private byte[] stored = {};
  private byte[] expanded = {};

  /** A page's header, and where the bytes after it start. */
  record Page(PageHeader header, long start) {
    long end() {
      return start + header.getCompressed_page_size();
    }

    int slots() {
      if (header.isSetData_page_header()) {
        return header.getData_page_header().getNum_values();
      }
      return header.isSetData_page_header_v2()
          ? header.getData_page_header_v2().getNum_values()
          : 0;
    }
  }

  PageFile(DataFile file, Configuration hadoop) throws IOException {
    path = file.path();
    length = file.length();
    codecs = HadoopCodecs.newFactory(hadoop, 0);
    in = file.open(hadoop);
  }

  Page page(long offset) throws IOException {
    byte[] window = new byte[(int) Math.max(0, Math.min(HEADER_BYTES, length - offset))];
    read(offset, window, window.length);
    ByteArrayInputStream bytes = new ByteArrayInputStream(window);
    PageHeader header = Util.readPageHeader(bytes);
    Page page = new Page(header, offset + window.length - bytes.available());
    if (page.end() < page.start() || page.end() > length) {
      throw new EOFException("a page runs past the end of the file");
    }
    return page;
  }

  /** A page's levels and values, uncompressed. They are lent until the next call. */
  ByteBuffer content(Page page, CompressionCodecName codec) throws IOException {
    PageHeader header = page.header();
    int size = header.getCompressed_page_size();
    stored = atLeast(stored, size);
    read(page.start(), stored, size);
    if (header.isSetCrc()) {
      CRC32 sum = new CRC32();
      sum.update(stored, 0, size);
      if ((int) sum.getValue() != header.getCrc()) {
        throw new IOException("a page does not match its checksum");
      }
    }
    int levels = 0;
    boolean compressed = codec != CompressionCodecName.UNCOMPRESSED;
    if (header.isSetData_page_header_v2()) {
      levels =
          header.getData_page_header_v2().getRepetition_levels_byte_length()
              + header.getData_page_header_v2().getDefinition_levels_byte_length();
      compressed &= header.getData_page_header_v2().isIs_compressed() && size > levels;
    }
    if (!compressed) {
      return ByteBuffer.wrap(stored, 0, size).order(ByteOrder.LITTLE_ENDIAN);
    }
    int full = header.getUncompressed_page_size();
    expanded = atLeast(expanded, full);
    System.arraycopy(stored, 0, expanded, 0, levels);
    expand(codec, levels, size - levels, full - levels);
    return ByteBuffer.wrap(expanded, 0, full).order(ByteOrder.LITTLE_ENDIAN);
  }

  /**
   * Whether a page starts as Hadoop's codecs need: with a block's size, and its compressed size.
   */
  boolean hasHadoopFraming(long offset) throws IOException {
    Page page = page(offset);
    DataPageHeaderV2 second = page.header().getData_page_header_v2();
    long start =
        page.start()
            + (second == null
                ? 0
                : second.getRepetition_levels_byte_length()
                    + second.getDefinition_levels_byte_length());
    if (start == page.end() || (second != null && !second.isIs_compressed())) {
      return true;
    }
    in.seek(start);
    long block = Integer.toUnsignedLong(in.readInt());
    return block == 0
        || (block <= page.header().getUncompressed_page_size()
            && Integer.toUnsignedLong(in.readInt()) <= page.end() - start);
  }

  @Override
  public void close() throws IOException {
    codecs.release();
    in.close();
  }

  private void expand(CompressionCodecName codec, int from, int size, int full) throws IOException {
    if (codec == CompressionCodecName.SNAPPY) {
      // The usual codec goes straight from array to array; Parquet's wrapper copies three times.
      // The native code trusts the length in the stream, so that must be checked first.
      if (Snappy.uncompressedLength(stored, from, size) != full) {
        throw new IOException("a page is not of the size that it claims");
      }
      Snappy.uncompress(stored, from, size, expanded, from);
      return;
    }
    BytesInput bytes =
        codecs.getDecompressor(codec).decompress(BytesInput.from(stored, from, size), full);
    new DataInputStream(bytes.toInputStream()).readFully(expanded, from, full);
  }

  private byte[] atLeast(byte[] buffer, int size) {
    long limit = Runtime.getRuntime().maxMemory() / 3;
    if (size > limit) {
      throw new InvalidInput(
          "%s has a page of %,d bytes, and the limit is %,d, a third of the heap. Write it with"
              + " smaller pages (in Spark, with the option parquet.page.size.row.check.min=1), or"
              + " give Spark more memory.",
          path, size, limit);
    }
    return size <= buffer.length ? buffer : new byte[size];
  }

  private void read(long offset, byte[] into, int size) throws IOException {
    in.seek(offset);
    for (int at = 0; at < size; at += READ_BYTES) {
      in.readFully(into, at, Math.min(READ_BYTES, size - at));
    }
  }
}
