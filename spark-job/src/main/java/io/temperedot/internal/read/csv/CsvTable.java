package io.temperedot.internal.read.csv;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.Inputs;
import io.temperedot.internal.read.table.Column;
import io.temperedot.internal.read.table.Column.Kind;
import io.temperedot.internal.read.table.DecimalMark;
import io.temperedot.internal.read.table.FileTable;
import io.temperedot.internal.read.table.Quoted;
import io.temperedot.internal.read.table.Selection;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.types.DataTypes;

/** CSV files of one layout as a table. Every id is text. */
public final class CsvTable extends FileTable {
  /** The Hadoop setting for how many bytes of a file one task reads. */
  private static final String SPLIT_SETTING = "mapreduce.input.fileinputformat.split.maxsize";

  /**
   * A number with a unit or in an accountant's form. It marks a column that is meant as numbers.
   */
  private static final Pattern NEARLY_NUMBER =
      Pattern.compile("[(\\p{Sc}]? ?-?\\p{Nd}[\\p{Nd}.,]*([-)%°]|°[NSEW]| ?\\p{Sc}| \\p{L}{1,3})?");

  private final List<CsvFile> files;
  private final Inputs.Csv options;
  private final Sample sample;
  private final Header header;
  private final List<Column> columns;

  /**
   * Finds the format from the largest file.
   *
   * @param known whether a column's name is one that the readers look for
   */
  public CsvTable(
      SparkWorkers workers,
      String name,
      List<CsvFile> found,
      Inputs.Csv options,
      Predicate<String> known) {
    super(workers, name);
    Configuration hadoop = workers.context().hadoopConfiguration();
    this.options = options;
    files =
        found.stream()
            .filter(file -> file.length() > 0)
            .sorted(Comparator.comparing(CsvFile::sortKey))
            .toList();
    CsvFile largest =
        files.stream().max(Comparator.comparingLong(CsvFile::length)).orElseThrow(this::empty);
    sample = Sample.of(largest, hadoop, options);
    if (sample.rows().isEmpty()) {
      throw empty();
    }
    header = Header.of(largest.name(), sample, options.header(), known);
    columns =
        IntStream.range(0, header.names().size())
            .mapToObj(k -> new Column(header.names().get(k), kindOf(k), DataTypes.StringType))
            .toList();
  }

  @Override
  public List<Column> columns() {
    return columns;
  }

  @Override
  public boolean hasHeader() {
    return header.present();
  }

  /** A column's values in the first rows. */
  public Stream<String> firstValues(int column) {
    return sample.rows().stream()
        .skip(header.rows())
        .filter(row -> column < row.length)
        .map(row -> row[column]);
  }

  /** Only reading the rows would tell. */
  @Override
  public Size size(Selection selection) {
    return new Size(0, 0);
  }

  @Override
  public List<String> notes(Selection selection) {
    List<String> found = new ArrayList<>();
    if (!sample.charset().equals(UTF_8)) {
      found.add("the encoding " + sample.charset());
    }
    if (sample.separator() != ',') {
      found.add(describe(sample.separator()) + " between values");
      DecimalMark mark = mark(selection.numbers());
      if (mark != DecimalMark.UNKNOWN) {
        found.add(mark == DecimalMark.COMMA ? "decimal commas" : "decimal points");
      }
    } else if (mark(selection.numbers()) == DecimalMark.COMMA) {
      found.add("decimal commas");
    }
    if (!header.present()) {
      found.add("no header");
    }
    if (header.titles() > 0) {
      found.add(header.titles() + " row(s) above the table left out");
    }
    return found.isEmpty()
        ? List.of()
        : List.of("%s: read with %s.".formatted(name(), String.join(", ", found)));
  }

  @Override
  protected List<Part> parts(Selection selection) {
    CsvPart.Format format =
        new CsvPart.Format(
            options.encoding().orElse(null), sample.separator(), header, mark(selection.numbers()));
    boolean splittable =
        Encodings.splitsAtLines(sample.charset())
            && sample.rows().stream().flatMap(Arrays::stream).noneMatch(v -> v.contains("\n"));
    // The rows above the data must all fall in the first part.
    long bytes =
        Math.max(
            header.titles() > 0 ? Sample.BYTES : 1,
            workers.context().hadoopConfiguration().getLong(SPLIT_SETTING, TASK_BYTES));
    List<Part> parts = new ArrayList<>();
    for (CsvFile file : files) {
      boolean split = splittable && file.compression() == CsvFile.Compression.NONE;
      long count = split ? 1 + (file.length() - 1) / bytes : 1;
      long step = 1 + (file.length() - 1) / count;
      for (long from = 0; from < file.length(); from += step) {
        parts.add(new CsvPart(file, from, Math.min(file.length(), from + step), format, selection));
      }
    }
    return parts;
  }

  /** The decimal mark. Only columns of numbers count: 1.10 as an id proves nothing. */
  DecimalMark mark(int[] numbers) {
    if (options.decimal().isPresent()) {
      return switch (options.decimal().get()) {
        case '.' -> DecimalMark.POINT;
        case ',' -> DecimalMark.COMMA;
        default ->
            throw new InvalidInput(
                "--decimal %s is no decimal mark. Give . or ,", options.decimal().get());
      };
    }
    // Spreadsheets, which also write 1.234 for 1234, choose semicolons, or tabs without UTF-8.
    boolean spreadsheet =
        sample.separator() == ';' || (sample.separator() != ',' && !sample.charset().equals(UTF_8));
    return Arrays.stream(numbers)
        .boxed()
        .flatMap(this::firstValues)
        .flatMap(value -> DecimalMark.shownBy(value).stream())
        .findFirst()
        .orElse(spreadsheet ? DecimalMark.UNKNOWN : DecimalMark.LIKELY_POINT);
  }

  static String describe(char separator) {
    return separator == '\t' ? "tabs" : Quoted.value(separator);
  }

  /** Half of the values suffice, so that a mistyped one is refused and its column not dropped. */
  private Kind kindOf(int column) {
    List<String> values = firstValues(column).filter(v -> !DecimalMark.isMissing(v)).toList();
    long numbers =
        values.stream()
            .filter(value -> DecimalMark.isNumber(value) || NEARLY_NUMBER.matcher(value).matches())
            .count();
    return values.isEmpty() ? Kind.EMPTY : 2 * numbers >= values.size() ? Kind.NUMBER : Kind.TEXT;
  }

  private InvalidInput empty() {
    return new InvalidInput("%s is empty. Check the export that wrote it.", name());
  }
}
