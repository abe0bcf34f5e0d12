package io.temperedot.internal.read.csv;

import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.table.DecimalMark;
import io.temperedot.internal.read.table.FileTable;
import io.temperedot.internal.read.table.Quoted;
import io.temperedot.internal.read.table.Rows;
import io.temperedot.internal.read.table.Selection;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.util.Objects;
import org.apache.commons.io.IOUtils;
import org.apache.hadoop.conf.Configuration;
import org.jspecify.annotations.Nullable;

/** The rows of a CSV file that start in a range of bytes. */
record CsvPart(CsvFile file, long from, long to, Format format, Selection selection)
    implements FileTable.Part {
  /** Rows may end in this many empty cells, as a spreadsheet's do. */
  private static final int SPARE_CELLS = 1 << 14;

  /**
   * What all files of a table share.
   *
   * @param encoding the user's choice; without one, each file's own is found
   */
  record Format(@Nullable String encoding, char separator, Header header, DecimalMark mark)
      implements Serializable {}

  @Override
  public long bytes() {
    return to - from;
  }

  @Override
  public Rows open(Configuration hadoop) {
    Charset charset = Encodings.of(file.name(), file.head(hadoop, Sample.BYTES), format.encoding);
    try {
      return new Cursor(hadoop, charset, file.lines(hadoop, from, to));
    } catch (IOException failure) {
      throw file.unreadable(failure);
    }
  }

  private final class Cursor implements Rows {
    private final Configuration hadoop;
    private final Charset charset;
    private final InputStream in;
    private final Header header = format.header;
    private @Nullable Records records;
    private String[] cells = {};
    private int rowsAbove = from == 0 ? header.rows() : 0;
    private boolean ended;

    Cursor(Configuration hadoop, Charset charset, InputStream in) {
      this.hadoop = hadoop;
      this.charset = charset;
      this.in = in;
    }

    @Override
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

    @Override
    public @Nullable Object id(int k) {
      String id = text(selection.ids()[k]);
      return id.isEmpty() ? null : id;
    }

    @Override
    public double number(int k) {
      int column = selection.numbers()[k];
      return format.mark.read(
          text(column), () -> place() + ", column " + Quoted.value(header.names().get(column)));
    }

    @Override
    public String place() {
      return records == null ? file.name() : records.place();
    }

    @Override
    public void close() {
      ended = true;
      records = null;
      IOUtils.closeQuietly(in);
    }

    private boolean step() {
      if (ended) {
        return false;
      }
      String[] row;
      try {
        if (records == null) {
          records =
              new Records(
                  Encodings.reader(in, charset),
                  format.separator,
                  header.names().size() + SPARE_CELLS,
                  line -> file.name() + ", line " + (file.linesBefore(hadoop, from) + line));
        }
        row = records.next();
      } catch (UncheckedIOException failure) {
        throw file.unreadable(Objects.requireNonNull(failure.getCause()));
      }
      if (row == null) {
        close();
        return false;
      }
      cells = row;
      return true;
    }

    private String text(int column) {
      String text = cells[column];
      if (text.indexOf(Encodings.MALFORMED) >= 0) {
        throw new InvalidInput(
            "%s: %s is not valid %s. Save the file as UTF-8, or name its encoding, as in"
                + " --encoding windows-1252 or --encoding GBK.",
            place(), Quoted.value(text), charset);
      }
      return text;
    }

    private void checkHeader() {
      for (int column = 0; column < cells.length; column++) {
        text(column);
      }
      if (!Header.cells(cells).equals(header.names())) {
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
            CsvTable.describe(format.separator));
      }
    }
  }
}
