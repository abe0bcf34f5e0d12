package io.temperedot.internal.read.csv;

import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.table.DecimalMark;
import io.temperedot.internal.read.table.Quoted;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.apache.commons.io.IOUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.TaskContext;
import org.apache.spark.util.TaskCompletionListener;
import org.jspecify.annotations.Nullable;

/** The rows of a CSV file that start in a range of bytes. */
public record CsvPart(CsvFile file, long from, long to, Dialect dialect) implements Serializable {
  /** Rows may end in this many empty cells, as a spreadsheet's do. */
  private static final int SPARE_CELLS = 1 << 14;

  /**
   * What all files of a table share.
   *
   * @param encoding the user's choice; without one, each file's own is found
   */
  record Dialect(@Nullable String encoding, char separator, Header header)
      implements Serializable {}

  /** Opens the part in a task, whose end closes it. */
  public Cursor open(Configuration hadoop) {
    Charset charset = Encodings.of(file.name(), file.head(hadoop, Sample.BYTES), dialect.encoding);
    try {
      InputStream in = file.lines(hadoop, from, to);
      TaskCompletionListener closer = task -> IOUtils.closeQuietly(in);
      TaskContext.get().addTaskCompletionListener(closer);
      return new Cursor(hadoop, charset, in);
    } catch (IOException failure) {
      throw file.unreadable(failure);
    }
  }

  /** Words a line of this part for a message. It counts the lines before the part, so is slow. */
  String place(Configuration hadoop, long line) {
    return file.name()
        + (file.isWorkbook() ? ", row " : ", line ")
        + (file.linesBefore(hadoop, from) + line);
  }

  /** Walks the rows of data, and holds each to the header. */
  public final class Cursor {
    private final Charset charset;
    private final InputStream in;
    private final Header header = dialect.header;
    private final Supplier<Records> opener;
    private @Nullable Records records;
    private String[] cells = {};
    private int rowsAbove = from == 0 ? header.rows() : 0;
    private boolean ended;

    private Cursor(Configuration hadoop, Charset charset, InputStream in) {
      this.charset = charset;
      this.in = in;
      opener =
          () ->
              new Records(
                  Encodings.reader(in, charset),
                  dialect.separator,
                  header.names().size() + SPARE_CELLS,
                  line -> CsvPart.this.place(hadoop, line));
    }

    /** Steps to the next row, and tells whether there is one. May be called again after the end. */
    public boolean next() {
      while (step()) {
        if (rowsAbove == 0) {
          checkWidth();
          return true;
        }
        if (--rowsAbove == 0 && header.present()) {
          checkHeader();
        } else if (!header.present() && DecimalMark.isNumber(cells[0])) {
          throw new InvalidInput(
              "%s holds numbers where other files of the folder have a title. Give all files the"
                  + " same layout.",
              place());
        }
      }
      return false;
    }

    /** A cell of this row. */
    public String text(int column) {
      String text = cells[column];
      if (text.indexOf(Encodings.MALFORMED) >= 0) {
        throw new InvalidInput(
            "%s: %s is not valid %s. Save the file as UTF-8, or name its encoding, as in"
                + " --encoding windows-1252 or --encoding GBK.",
            place(), Quoted.value(text), charset);
      }
      return text;
    }

    /** Where this row is, for a message. May be slow. */
    public String place() {
      return records == null ? file.name() : records.place();
    }

    /** The row's line, counted from the start of the part. */
    long line() {
      return Objects.requireNonNull(records).line();
    }

    private boolean step() {
      if (ended) {
        return false;
      }
      String[] row;
      try {
        records = records == null ? opener.get() : records;
        row = records.next();
      } catch (UncheckedIOException failure) {
        throw file.unreadable(Objects.requireNonNull(failure.getCause()));
      }
      if (row == null) {
        // A task may read thousands of small files, and must not hold them all.
        ended = true;
        records = null;
        IOUtils.closeQuietly(in);
        return false;
      }
      cells = row;
      return true;
    }

    private void checkHeader() {
      for (int column = 0; column < cells.length; column++) {
        text(column);
      }
      List<String> names = header.names();
      // R leaves out the cell above its row names.
      boolean shifted = names.get(0).isEmpty() && !cells[0].isEmpty();
      if (!Header.cells(cells).equals(names.subList(shifted ? 1 : 0, names.size()))) {
        throw new InvalidInput(
            "%s has the header %s, but another file of the folder has %s. Give all files the same"
                + " columns in the same order.",
            place(), Quoted.list(Header.cells(cells)), Quoted.list(header.names()));
      }
    }

    private void checkWidth() {
      int width = header.names().size();
      if (cells.length < width || Records.width(cells) > width) {
        throw new InvalidInput(
            "%s has %d values (%s), but the first row has %d. Mend or remove the line, put values"
                + " that hold %s in quotes, or give the right --separator.",
            place(),
            Records.width(cells),
            Quoted.list(Header.cells(cells)),
            width,
            CsvFiles.describe(dialect.separator));
      }
    }
  }
}
