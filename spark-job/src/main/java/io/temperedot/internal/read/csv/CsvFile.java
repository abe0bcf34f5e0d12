package io.temperedot.internal.read.csv;

import io.temperedot.internal.read.excel.SheetText;
import io.temperedot.internal.store.DataFile;
import io.temperedot.internal.store.ReadFailures;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import java.util.regex.Pattern;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.network.util.LimitedInputStream;

/**
 * The bytes of a CSV file, plain or compressed, or those of a workbook's sheet as CSV.
 *
 * @param name what to call it in a message
 * @param sheet the name of a workbook's sheet; empty for its first
 */
public record CsvFile(String name, Path path, long length, Compression compression, String sheet)
    implements Serializable {
  private static final int BUFFER = 1 << 16;
  private static final Pattern DIGITS = Pattern.compile("\\d+");

  /** Told by a file's first bytes, whatever its name. */
  public enum Compression {
    NONE,
    GZIP,
    BZIP2,
    WORKBOOK;

    static Compression of(byte[] start) {
      if (new String(start, StandardCharsets.ISO_8859_1).startsWith("PK\3\4")) {
        return WORKBOOK;
      }
      if (start.length >= 2 && start[0] == 0x1f && start[1] == (byte) 0x8b) {
        return GZIP;
      }
      boolean bzip2 = start.length >= 5 && start[0] == 'B' && start[1] == 'Z' && start[2] == 'h';
      return bzip2 && start[4] == '1' ? BZIP2 : NONE;
    }
  }

  /** Looks at the first bytes of a file. */
  public static CsvFile open(DataFile file, Configuration hadoop) {
    byte[] start =
        new CsvFile(file.toString(), file.path(), file.length(), Compression.NONE, "")
            .head(hadoop, 5);
    return new CsvFile(file.toString(), file.path(), file.length(), Compression.of(start), "");
  }

  public boolean isWorkbook() {
    return compression == Compression.WORKBOOK;
  }

  CsvFile onSheet(String chosen) {
    return chosen.isEmpty()
        ? this
        : new CsvFile(name + "#" + chosen, path, length, compression, chosen);
  }

  /** Orders part-2 before part-10: the rows of a matrix without ids go by their order. */
  String sortKey() {
    return DIGITS
        .matcher(name)
        .replaceAll(digits -> String.format(Locale.ROOT, "%03d$0", digits.group().length()));
  }

  /** The first bytes, after decompression. */
  public byte[] head(Configuration hadoop, int count) {
    try (InputStream in = whole(hadoop)) {
      return in.readNBytes(count);
    } catch (IOException failure) {
      throw unreadable(failure);
    }
  }

  /** All bytes, after decompression. */
  public InputStream whole(Configuration hadoop) throws IOException {
    return lines(hadoop, 0, length);
  }

  /** The lines that start in a range of bytes. A compressed file can only be read whole. */
  InputStream lines(Configuration hadoop, long from, long to) throws IOException {
    FSDataInputStream in = path.getFileSystem(hadoop).open(path);
    try {
      if (isWorkbook()) {
        return SheetText.open(name, in, sheet);
      }
      if (compression == Compression.GZIP) {
        return new GzipCompressorInputStream(new BufferedInputStream(in, BUFFER), true);
      }
      if (compression == Compression.BZIP2) {
        return new BZip2CompressorInputStream(new BufferedInputStream(in, BUFFER), true);
      }
      long end = lineStart(in, to);
      long start = lineStart(in, from);
      in.seek(start < length ? start : 0);
      return new LimitedInputStream(in, end - start);
    } catch (IOException | RuntimeException failure) {
      in.close();
      throw failure;
    }
  }

  /** How many lines start before a byte. This reads them all, so it is for messages only. */
  long linesBefore(Configuration hadoop, long position) {
    if (position == 0) {
      return 0;
    }
    try (InputStream in = new BufferedInputStream(lines(hadoop, 0, position), BUFFER)) {
      long count = 0;
      int previous = 0;
      for (int next = in.read(); next >= 0; previous = next, next = in.read()) {
        count += next == '\r' || (next == '\n' && previous != '\r') ? 1 : 0;
      }
      return count;
    } catch (IOException failure) {
      throw unreadable(failure);
    }
  }

  /** A damaged file is the user's to mend; a failing file system is not. */
  RuntimeException unreadable(IOException failure) {
    return ReadFailures.explain(
        name, compression == Compression.NONE ? "text" : "compressed text", failure);
  }

  private long lineStart(FSDataInputStream in, long position) throws IOException {
    if (position == 0 || position >= length) {
      return Math.min(position, length);
    }
    in.seek(position - 1);
    InputStream buffered = new BufferedInputStream(in);
    int previous = buffered.read();
    for (long at = position; at < length; at++) {
      int next = buffered.read();
      if (previous == '\n' || (previous == '\r' && next != '\n')) {
        return at;
      }
      previous = next;
    }
    return length;
  }
}
