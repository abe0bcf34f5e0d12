package io.temperedot.internal.read.csv;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.temperedot.internal.cluster.Shared;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.table.Column;
import io.temperedot.internal.read.table.Column.Kind;
import io.temperedot.internal.read.table.DecimalMark;
import io.temperedot.internal.read.table.PointReader;
import io.temperedot.internal.read.table.Quoted;
import io.temperedot.internal.read.table.Selection;
import io.temperedot.internal.read.table.Storage;
import io.temperedot.internal.read.table.Table;
import io.temperedot.internal.read.table.TypedText;
import io.temperedot.internal.store.Listing;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.types.DataTypes;

/** CSV files of one dialect. As a table, every column of theirs is text. */
public final class CsvFiles implements Storage {
  /** About how many bytes of a file one task reads. */
  private static final long TASK_BYTES = 32L << 20;

  /** The Hadoop setting for how many bytes of a file one task reads. */
  private static final String SPLIT_SETTING = "mapreduce.input.fileinputformat.split.maxsize";

  /**
   * A number with a unit or in an accountant's form. It marks a column that is meant as numbers.
   */
  private static final Pattern NEARLY_NUMBER =
      Pattern.compile("[(\\p{Sc}]? ?-?\\p{Nd}[\\p{Nd}.,]*([-)%°]|°[NSEW]| ?\\p{Sc}| \\p{L}{1,3})?");

  private final SparkWorkers workers;
  private final String name;
  private final List<CsvFile> files;
  private final CsvOptions options;
  private final boolean workbook;
  private final Sample sample;
  private final Header header;
  private final List<Column> columns;
  private final Shared<List<CsvPart>> parts;

  /**
   * Finds the format from the largest file.
   *
   * @param sheet the name of the sheet to read in workbooks; empty for the first
   * @param known whether a column's name is one that the readers look for
   */
  public CsvFiles(
      SparkWorkers workers,
      Listing listing,
      String sheet,
      CsvOptions options,
      Predicate<String> known) {
    this.workers = workers;

    Configuration hadoop = workers.hadoop();
    this.options = options;
    files =
        listing.files().stream()
            .filter(file -> file.length() > 0)
            .map(file -> CsvFile.open(file, hadoop).onSheet(sheet))
            .sorted(Comparator.comparing(CsvFile::sortKey))
            .toList();
    CsvFile largest =
        files.stream()
            .max(Comparator.comparingLong(CsvFile::length))
            .orElseThrow(() -> empty(listing.name()));
    workbook = largest.isWorkbook();
    name = listing.name() + (!sheet.isEmpty() ? "#" + sheet : workbook ? " (first sheet)" : "");
    sample = Sample.of(largest, hadoop, options);
    if (sample.rows().isEmpty()) {
      throw empty(name);
    }
    header = Header.of(largest.name(), sample, options.header(), known);
    columns =
        IntStream.range(0, header.names().size())
            .mapToObj(k -> new Column(header.names().get(k), kindOf(k), DataTypes.StringType, ""))
            .toList();
    parts = workers.share(split());
  }

  public String name() {
    return name;
  }

  public List<Column> columns() {
    return columns;
  }

  /** The files in parts, in order, on executors. */
  public JavaRDD<CsvPart> parts() {
    Shared<List<CsvPart>> all = parts;
    return partNumbers().map(number -> all.get().get(number));
  }

  @Override
  public Table open() {
    CsvRelation relation = new CsvRelation(workers, columns.size(), parts, partNumbers());
    return Table.of(name, columns, workers.session().baseRelationToDataFrame(relation), this);
  }

  @Override
  public List<String> storedNames() {
    return header.names();
  }

  @Override
  public boolean isSpreadsheet() {
    return true;
  }

  @Override
  public Places places() {
    return CsvRelation.places(parts, workers.sharedHadoop());
  }

  @Override
  public boolean hasHeader() {
    return header.present();
  }

  @Override
  public Stream<String> firstValues(int column) {
    return sample.rows().stream()
        .skip(header.rows())
        .filter(row -> column < row.length)
        .map(row -> row[column]);
  }

  /** Measuring would parse everything twice, so the rows are counted as they are read. */
  @Override
  public Optional<Size> size(List<Column> all, Selection selection) {
    // A number takes at least two characters, and text shrinks to about a quarter when compressed.
    long bytes =
        files.stream()
            .mapToLong(
                file -> file.length() * (file.compression() == CsvFile.Compression.NONE ? 4 : 16))
            .sum();
    return Optional.of(new Size(0, 0, bytes));
  }

  @Override
  public List<String> notes(int[] numbers) {
    List<String> found = new ArrayList<>();

    if (!sample.charset().equals(UTF_8)) {
      found.add("the encoding " + sample.charset());
    }
    if (sample.separator() != ',') {
      found.add(describe(sample.separator()) + " between values");
      DecimalMark mark = mark(numbers);
      if (mark != DecimalMark.UNKNOWN) {
        found.add(mark == DecimalMark.COMMA ? "decimal commas" : "decimal points");
      }
    } else if (mark(numbers) == DecimalMark.COMMA) {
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

  private JavaRDD<Integer> partNumbers() {
    long bytes = files.stream().mapToLong(CsvFile::length).sum();
    List<Integer> numbers = IntStream.range(0, parts.get().size()).boxed().toList();
    return workers.distribute(
        numbers, (int) Math.max(workers.parallelism(), 1 + bytes / TASK_BYTES));
  }

  private List<CsvPart> split() {
    CsvPart.Dialect dialect =
        new CsvPart.Dialect(options.encoding().orElse(null), sample.separator(), header);
    boolean splittable =
        Encodings.splitsAtLines(sample.charset())
            && sample.rows().stream().flatMap(Arrays::stream).noneMatch(v -> v.contains("\n"));
    // The rows above the data must all fall in the first part.
    long bytes =
        Math.max(
            header.titles() > 0 ? Sample.BYTES : 1,
            workers.hadoop().getLong(SPLIT_SETTING, TASK_BYTES));
    List<CsvPart> all = new ArrayList<>();
    for (CsvFile file : files) {
      boolean split = splittable && file.compression() == CsvFile.Compression.NONE;
      long count = split ? 1 + (file.length() - 1) / bytes : 1;
      long step = 1 + (file.length() - 1) / count;
      for (long from = 0; from < file.length(); from += step) {
        all.add(new CsvPart(file, from, Math.min(file.length(), from + step), dialect));
      }
    }
    return all;
  }

  /** The decimal mark. Only columns of numbers count: 1.10 as an id proves nothing. */
  @Override
  public DecimalMark mark(int[] numbers) {
    Optional<DecimalMark> shown =
        Arrays.stream(numbers)
            .boxed()
            .flatMap(this::firstValues)
            .flatMap(value -> DecimalMark.shownBy(value).stream())
            .findFirst();
    // In a workbook the option is only for numbers that are stored as text.
    if (options.decimal().isPresent() && !(workbook && shown.isPresent())) {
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
    return shown.orElse(spreadsheet ? DecimalMark.UNKNOWN : DecimalMark.LIKELY_POINT);
  }

  static String describe(char separator) {
    return separator == '\t' ? "tabs" : Quoted.value(separator);
  }

  /** Half of the values suffice, so that a mistyped one is refused and its column not dropped. */
  private Kind kindOf(int column) {
    List<String> values = firstValues(column).filter(v -> !DecimalMark.isMissing(v)).toList();
    if (values.isEmpty()) {
      return Kind.EMPTY;
    }
    if (values.stream().allMatch(TypedText::isTruth)) {
      return Kind.BOOLEAN;
    }
    if (2 * values.stream().filter(PointReader::isPoint).count() >= values.size()) {
      return Kind.POINT;
    }
    long numbers =
        values.stream()
            .filter(value -> DecimalMark.isNumber(value) || NEARLY_NUMBER.matcher(value).matches())
            .count();
    return 2 * numbers >= values.size() ? Kind.NUMBER : Kind.TEXT;
  }

  private static InvalidInput empty(String name) {
    return new InvalidInput("%s is empty. Check the export that wrote it.", name);
  }
}
