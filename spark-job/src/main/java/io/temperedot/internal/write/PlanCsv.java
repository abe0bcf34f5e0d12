package io.temperedot.internal.write;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.univocity.parsers.csv.CsvWriter;
import com.univocity.parsers.csv.CsvWriterSettings;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.publish.Draft;
import io.temperedot.internal.read.id.Ids;
import java.io.IOException;
import java.io.OutputStream;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.Iterator;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/** A plan as one CSV file that a spreadsheet opens as it is. */
public final class PlanCsv {
  private static final String FILE = "plan.csv";
  private static final String LINE_END = "\r\n";
  private static final long SPREADSHEET_ROWS = 1 << 20;
  private static final int BYTES_PER_LINK = 100;
  private static final int LINKS_PER_TEXT = 1 << 14;

  /**
   * What a spreadsheet would run as a formula, and the same after apostrophes, so that no two ids
   * meet.
   */
  private static final Pattern FORMULA = Pattern.compile("'*(\\s*[=+\\-@]|[\\t\\r])");

  private PlanCsv() {}

  /** Tasks make the text, and the driver writes it a part at a time. */
  public static void write(
      SparkWorkers workers, Dataset<Row> plan, long links, Path folder, Consumer<String> notes) {
    JavaRDD<String> texts = plan.javaRDD().mapPartitions(PlanCsv::texts);
    Draft draft = new Draft(new Path(folder, FILE), 0);
    try {
      try (OutputStream out = draft.open(workers.hadoop())) {
        // Without the byte-order mark, Excel takes UTF-8 for a code page.
        append(out, "\uFEFF" + String.join(",", plan.columns()) + LINE_END);
        workers.gather("write " + FILE, texts, BYTES_PER_LINK * links, text -> append(out, text));
      }
      draft.accept(workers.hadoop());
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
    if (links >= SPREADSHEET_ROWS) {
      String note = "%s has %,d links, and a spreadsheet shows only %,d rows.";
      notes.accept(String.format(Locale.ROOT, note, FILE, links, SPREADSHEET_ROWS));
    }
  }

  private static Iterator<String> texts(Iterator<Row> rows) {
    return Stream.generate(() -> text(rows)).takeWhile(text -> !text.isEmpty()).iterator();
  }

  /** The next rows; empty at the end. */
  private static String text(Iterator<Row> rows) {
    CsvWriterSettings settings = new CsvWriterSettings();
    settings.getFormat().setLineSeparator(LINE_END);
    settings.setNormalizeLineEndingsWithinQuotes(false);
    settings.setQuoteEscapingEnabled(true);
    settings.setQuotationTriggers('\r', '\n', ';', '\t', ' ');
    settings.trimValues(false);
    StringWriter text = new StringWriter();
    CsvWriter csv = new CsvWriter(text, settings);
    for (int count = 0; count < LINKS_PER_TEXT && rows.hasNext(); count++) {
      Row link = rows.next();
      csv.writeRow(
          IntStream.range(0, link.size()).mapToObj(k -> cell(link.get(k))).toArray(String[]::new));
    }
    csv.close();
    return text.toString();
  }

  private static String cell(@Nullable Object value) {
    return value instanceof String text && FORMULA.matcher(text).lookingAt()
        ? "'" + text
        : value == null ? "" : Ids.textOf(value);
  }

  private static void append(OutputStream out, String text) {
    try {
      out.write(text.getBytes(UTF_8));
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }
}
