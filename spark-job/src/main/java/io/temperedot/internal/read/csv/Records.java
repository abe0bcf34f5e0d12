package io.temperedot.internal.read.csv;

import com.univocity.parsers.common.TextParsingException;
import com.univocity.parsers.csv.CsvParser;
import com.univocity.parsers.csv.CsvParserSettings;
import com.univocity.parsers.csv.UnescapedQuoteHandling;
import io.temperedot.internal.problem.InvalidInput;
import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/** The rows of a text that are not blank, as cells. An empty cell is the empty string. */
final class Records {
  /** The longest value. It bounds what a quote that is never closed can swallow. */
  private static final int MAX_CHARACTERS = 1 << 20;

  /**
   * A line added after the text. The parser closes an open quote at the end without a word; this
   * line then turns up inside a value.
   */
  private static final String END = "\uFFFE";

  private final CsvParser parser;
  private final LongFunction<String> place;
  private long line;
  private boolean ended;

  /**
   * @param place words a line's number for a message
   */
  Records(Reader text, char separator, int maxCells, LongFunction<String> place) {
    CsvParserSettings settings = new CsvParserSettings();
    settings.getFormat().setDelimiter(separator);
    settings.getFormat().setLineSeparator("\n");
    settings.setCommentProcessingEnabled(false);
    settings.setSkipEmptyLines(false);
    settings.setNullValue("");
    settings.setEmptyValue("");
    settings.setMaxColumns(maxCells);
    settings.setMaxCharsPerColumn(MAX_CHARACTERS);
    settings.setInputBufferSize(1 << 16);
    settings.setReadInputOnSeparateThread(false);
    settings.setUnescapedQuoteHandling(UnescapedQuoteHandling.RAISE_ERROR);
    this.place = place;
    parser = new CsvParser(settings);
    parser.beginParsing(new UnixLines(text));
  }

  /** The next row, or null at the end. */
  String @Nullable [] next() {
    while (!ended) {
      String[] cells = parse();
      if (cells == null || (cells.length == 1 && cells[0].equals(END))) {
        ended = true;
      } else if (cells.length > 0 && cells[cells.length - 1].contains(END)) {
        throw new InvalidInput(
            "%s: a quote opens here and is not closed. Close it or remove it. If the value holds a"
                + " line break and the file is large, compress the file with gzip, so that it is"
                + " read in one piece.",
            place());
      } else if (width(cells) > 0) {
        return cells;
      }
    }
    return null;
  }

  /** The number of the line on which the latest row starts. */
  long line() {
    return line;
  }

  /** Where the latest row starts. */
  String place() {
    return place.apply(line);
  }

  /** How many cells a row has, without the empty ones at its end. */
  static int width(String[] cells) {
    int width = cells.length;
    while (width > 0 && cells[width - 1].isEmpty()) {
      width--;
    }
    return width;
  }

  private String @Nullable [] parse() {
    line = parser.getContext().currentLine() + 1;
    try {
      return parser.parseNext();
    } catch (TextParsingException failure) {
      for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
        if (cause instanceof IOException unreadable) {
          throw new UncheckedIOException(unreadable);
        }
      }
      throw new InvalidInput(
          "%s cannot be split into values: it has a stray quote, far more values than the first"
              + " row, or a value of over %,d characters. Put a value that holds a quote or the"
              + " separator in quotes, and double the quotes inside it.",
          place(), MAX_CHARACTERS);
    }
  }

  /** A text with LF for every kind of line end, no byte-order mark, and {@link #END} after it. */
  private static final class UnixLines extends Reader {
    private final Reader text;
    private final Reader end = new StringReader("\n" + END + "\n");
    private char previous = '\n';

    UnixLines(Reader text) {
      this.text = text;
    }

    @Override
    public int read(char[] buffer, int offset, int length) throws IOException {
      int kept = offset;
      while (kept == offset) {
        int count = text.read(buffer, offset, length);
        if (count < 0) {
          return end.read(buffer, offset, length);
        }
        for (int k = offset; k < offset + count; k++) {
          char next = buffer[k];
          if (!(next == '\n' && previous == '\r') && !(next == '\uFEFF' && previous == '\n')) {
            buffer[kept++] = next == '\r' ? '\n' : next;
          }
          previous = next;
        }
      }
      return kept - offset;
    }

    /** The stream is its opener's to close. */
    @Override
    public void close() {}
  }
}
