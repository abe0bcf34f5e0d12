package io.temperedot.internal.read.csv;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;

import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.table.DecimalMark;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.StringReader;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.io.IOUtils;
import org.apache.hadoop.conf.Configuration;

/** The first rows of a file, split at the separator that fits them best. */
record Sample(Charset charset, char separator, List<String[]> rows) {
  /** The encoding is found from this many bytes. */
  static final int BYTES = 1 << 18;

  private static final int MAX_BYTES = 1 << 26;
  private static final int MIN_LINES = 4;
  private static final int MAX_ROWS = 1000;

  /** A comma comes last, since files with the others often hold decimal commas. */
  private static final char[] SEPARATORS = {'\t', ';', '|', ','};

  private static final Pattern EXCEL_HINT = Pattern.compile("\uFEFF?\"?sep=([^\"\r\n])\"?[\r\n]");

  /** A line that starts as R's write.table writes one: with a quoted name and a space. */
  private static final Pattern QUOTED_AND_SPACED = Pattern.compile("\uFEFF?\"[^\"]*\" \\S");

  static Sample of(CsvFile file, Configuration hadoop, CsvOptions options) {
    int size = BYTES;
    byte[] head = file.head(hadoop, size);
    Charset charset = Encodings.of(file.name(), head, options.encoding().orElse(null));
    String text = decode(file, head, charset);
    while (head.length == size && text.lines().limit(MIN_LINES + 1).count() <= MIN_LINES) {
      if (size == MAX_BYTES) {
        throw new InvalidInput(
            "%s has lines of over %d MB, the limit for CSV. Write it as Parquet.",
            file.name(), MAX_BYTES / MIN_LINES >> 20);
      }
      size *= 4;
      head = file.head(hadoop, size);
      text = decode(file, head, charset);
    }
    boolean whole = head.length < size;
    String lines =
        whole ? text : text.substring(0, Math.max(text.lastIndexOf('\n'), text.lastIndexOf('\r')));
    char separator =
        file.isWorkbook() ? ',' : options.separator().orElseGet(() -> separatorOf(lines));
    if (separator == '"' || separator == '\n' || separator == '\r') {
      throw new InvalidInput("--separator cannot be a quote or a line end. Give , ; | or a tab.");
    }
    List<String[]> rows = split(file.name(), lines, separator, MIN_LINES);
    if (separator != ',' && hasRowNames(lines, rows)) {
      rows.set(0, Stream.concat(Stream.of(""), Stream.of(rows.get(0))).toArray(String[]::new));
    }
    return new Sample(charset, separator, rows);
  }

  /** R starts each row with its name in quotes, and the header has no cell for those. */
  private static boolean hasRowNames(String text, List<String[]> rows) {
    return rows.size() > 1
        && rows.stream().skip(1).allMatch(row -> row.length == rows.get(0).length + 1)
        && Stream.of(rows.get(0)).noneMatch(String::isEmpty)
        && text.lines()
            .filter(line -> !line.isBlank())
            .limit(2)
            .allMatch(line -> line.startsWith("\"") || line.startsWith("\uFEFF\""))
        && rows.stream().skip(1).map(row -> row[0]).distinct().count() == rows.size() - 1;
  }

  /** The most common number of cells in a row, without the empty ones at its end. */
  int usualWidth() {
    return commonest(rows.stream().map(Records::width).toList()).getKey();
  }

  private static char separatorOf(String text) {
    Matcher hint = EXCEL_HINT.matcher(text);
    if (hint.lookingAt()) {
      return hint.group(1).charAt(0);
    }
    char best = ',';
    long mostRows = 0;
    for (char separator : SEPARATORS) {
      if (text.indexOf(separator) >= 0) {
        Map.Entry<Integer, Long> usual =
            commonest(split("", text, separator, 0).stream().map(row -> row.length).toList());
        if (usual.getKey() > 1 && usual.getValue() > mostRows) {
          best = separator;
          mostRows = usual.getValue();
        }
      }
    }
    boolean quoted =
        text.lines()
            .filter(line -> !line.isBlank())
            .limit(2)
            .anyMatch(line -> QUOTED_AND_SPACED.matcher(line).lookingAt());
    return mostRows == 0 && (quoted || isNumbersAndSpaces(text)) ? ' ' : best;
  }

  /** As NumPy's savetxt writes a matrix. */
  private static boolean isNumbersAndSpaces(String text) {
    List<String[]> rows =
        text.lines()
            .filter(line -> !line.isBlank() && !line.startsWith("#"))
            .limit(MAX_ROWS)
            .map(line -> line.strip().split(" "))
            .toList();
    return !rows.isEmpty()
        && rows.stream().allMatch(row -> row.length > 1 && row.length == rows.get(0).length)
        && Arrays.stream(rows.get(rows.size() - 1)).allMatch(DecimalMark::isNumber);
  }

  /** The most common value, the largest among equals, and how often it occurs. */
  private static Map.Entry<Integer, Long> commonest(List<Integer> values) {
    return values.stream().collect(groupingBy(value -> value, counting())).entrySet().stream()
        .max(Map.Entry.<Integer, Long>comparingByValue().thenComparing(Map.Entry.comparingByKey()))
        .orElse(Map.entry(0, 0L));
  }

  /** A fault after the rows needed just ends the sample: it may only be where the head was cut. */
  private static List<String[]> split(String file, String text, char separator, int needed) {
    int cells = (int) text.chars().filter(c -> c == separator).count() + 2;
    Records records =
        new Records(new StringReader(text), separator, cells, line -> file + ", line " + line);
    List<String[]> rows = new ArrayList<>();
    try {
      for (String[] row = records.next();
          row != null && rows.size() < MAX_ROWS;
          row = records.next()) {
        rows.add(row);
      }
    } catch (InvalidInput fault) {
      if (rows.size() < needed) {
        throw fault;
      }
    }
    return rows;
  }

  private static String decode(CsvFile file, byte[] head, Charset charset) {
    try {
      return IOUtils.toString(Encodings.reader(new ByteArrayInputStream(head), charset));
    } catch (IOException failure) {
      throw file.unreadable(failure);
    }
  }
}
