package io.temperedot.internal.read.table;

import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.table.Column.Kind;
import java.io.Serializable;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF2;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/** Columns of text that stand for numbers or truth values, as SQL and {@code apply} need them. */
public final class TypedText {
  private static final Pattern WHOLE = Pattern.compile("-?\\d{1,18}");

  /** Digits that would not survive as a number, such as a postcode or a long account number. */
  private static final Pattern CODE = Pattern.compile("0\\d+|\\d{19,}");

  /** A double holds every whole number of up to 15 digits. */
  private static final Pattern BEYOND_DOUBLES = Pattern.compile("-?\\d{16,}");

  private static final Pattern DATE =
      Pattern.compile("(\\d{4}[-/]\\d\\d[-/]\\d\\d)(?:[T ](\\d\\d:[\\d:.]+)(Z|[+-][\\d:]+)?)?");

  static final double SECONDS_A_DAY = 86_400;

  /** Each type holds the values of those before it. */
  private enum Type {
    LONG,
    DOUBLE,
    TEXT
  }

  private TypedText() {}

  /** Whether a text is digits that a number would lose, as in 007. */
  public static boolean isCode(String text) {
    return CODE.matcher(text).matches();
  }

  /** Whether a text is a date with the year first, and perhaps a time. */
  public static boolean isDate(String text) {
    return DATE.matcher(text).matches();
  }

  /** The days from 1970 to a date, and NaN for a missing value. A time without a zone is UTC. */
  static double days(String text, Supplier<String> cell) {
    if (DecimalMark.isMissing(text)) {
      return Double.NaN;
    }
    Matcher date = DATE.matcher(text);
    try {
      boolean fits = date.matches();
      LocalDate day = LocalDate.parse(fits ? date.group(1).replace('/', '-') : "");
      LocalTime time = LocalTime.parse(Objects.requireNonNullElse(date.group(2), "00:00"));
      ZoneOffset zone = ZoneOffset.of(Objects.requireNonNullElse(date.group(3), "Z"));
      return (day.toEpochSecond(time, zone) + time.getNano() / 1e9) / SECONDS_A_DAY;
    } catch (DateTimeException malformed) {
      throw new InvalidInput(
          "%s: %s is not a date. Write it like 2024-01-31 or 2024-01-31 17:30.",
          cell.get(), Quoted.value(text));
    }
  }

  /** Whether a text is true or false, in any case. */
  public static boolean isTruth(String text) {
    return text.equalsIgnoreCase("true") || text.equalsIgnoreCase("false");
  }

  /**
   * The table under its own names, with numbers in the types that all of its rows allow. Costs one
   * job if any are stored as text.
   *
   * @param id a column that stays as it is stored
   */
  public static Dataset<Row> frame(SparkWorkers workers, Table table, int id) {
    int[] numbers =
        table.positions(
            k -> k != id && table.kind(k) == Kind.NUMBER && table.columns().get(k).isText());
    org.apache.spark.sql.Column[] fields = new org.apache.spark.sql.Column[table.columns().size()];
    Arrays.setAll(fields, Table::at);
    DecimalMark mark = table.storage().mark(numbers);
    Type[] types = numbers.length == 0 ? new Type[0] : typesOf(workers, table, numbers);
    for (int k = 0; k < numbers.length; k++) {
      fields[numbers[k]] = typed(table, numbers[k], types[k], mark);
    }
    String[] names = new String[fields.length];
    Arrays.setAll(names, k -> table.nameOf(k).isEmpty() ? "_c" + k : table.nameOf(k));
    return table.frame().select(fields).toDF(names);
  }

  /**
   * A column in the type that a condition is to see. Whole numbers are longs, which takes a job to
   * find out, unless they are only compared with numbers. A value that does not fit is refused.
   */
  static org.apache.spark.sql.Column seenBy(
      String sql, SparkWorkers workers, Table table, int column) {
    Storage storage = table.storage();
    if (!table.columns().get(column).isText()) {
      return Table.at(column);
    }
    if (table.kind(column) == Kind.BOOLEAN) {
      return parsed(table, column, DataTypes.BooleanType, (text, cell) -> truth(text, cell) == 1);
    }
    List<String> first =
        storage.firstValues(column).filter(text -> !DecimalMark.isMissing(text)).toList();
    if (table.kind(column) != Kind.NUMBER || first.stream().anyMatch(TypedText::isCode)) {
      return Table.at(column);
    }
    String word = "(?iu)(?<!\\w)" + Pattern.quote(table.names().get(column)) + "(?!\\w)";
    boolean onlyCompared =
        !Pattern.compile(word + "(?!`?\\s*[<>=!]+\\s*-?\\d)").matcher(sql).find();
    boolean large = first.stream().anyMatch(BEYOND_DOUBLES.asMatchPredicate());
    Type type = large ? Type.TEXT : Type.DOUBLE;
    if ((large || !onlyCompared) && first.stream().allMatch(WHOLE.asMatchPredicate())) {
      type = typesOf(workers, table, new int[] {column})[0];
    }
    int[] showing = ArrayUtils.addFirst(table.positions(k -> table.kind(k) == Kind.NUMBER), column);
    return typed(table, column, type, storage.mark(showing));
  }

  /** 1 for true, 0 for false, and NaN for a missing value. */
  static double truth(String text, Supplier<String> cell) {
    if (DecimalMark.isMissing(text)) {
      return Double.NaN;
    }
    if (!isTruth(text)) {
      throw new InvalidInput(
          "%s: %s is neither true nor false. Write one of the two.",
          cell.get(), Quoted.value(text));
    }
    return text.equalsIgnoreCase("true") ? 1 : 0;
  }

  private static Type[] typesOf(SparkWorkers workers, Table table, int[] numbers) {
    Scan scan = new Scan(workers, table, new Selection(numbers, numbers));
    List<Type[]> seen =
        workers.collect("read " + table.name(), scan.batches(rows -> needed(rows, numbers.length)));
    Type[] types = new Type[numbers.length];
    Arrays.setAll(
        types,
        k -> seen.stream().map(part -> part[k]).max(Comparator.naturalOrder()).orElse(Type.LONG));
    return types;
  }

  private static Type[] needed(TableCursor rows, int columns) {
    Type[] types = new Type[columns];
    Arrays.fill(types, Type.LONG);
    while (rows.next()) {
      for (int k = 0; k < columns; k++) {
        if (types[k] == Type.TEXT || !(rows.id(k) instanceof String text)) {
          continue;
        }
        if (isCode(text)) {
          types[k] = Type.TEXT;
        } else if (!WHOLE.matcher(text).matches() && !Double.isNaN(rows.number(k))) {
          types[k] = Type.DOUBLE;
        }
      }
    }
    return types;
  }

  private static org.apache.spark.sql.Column typed(
      Table table, int column, Type type, DecimalMark mark) {
    return switch (type) {
      case TEXT -> Table.at(column);
      case LONG -> parsed(table, column, DataTypes.LongType, (text, cell) -> Long.valueOf(text));
      case DOUBLE -> parsed(table, column, DataTypes.DoubleType, mark::read);
    };
  }

  private interface Parser extends Serializable {
    Object parse(String text, Supplier<String> cell);
  }

  private static org.apache.spark.sql.Column parsed(
      Table table, int column, DataType type, Parser parser) {
    Storage.Places places = table.storage().places();
    String name = table.name();
    String label = ", column " + Quoted.value(table.names().get(column));
    UDF2<@Nullable String, Long, @Nullable Object> parse =
        (text, row) ->
            text == null || DecimalMark.isMissing(text)
                ? null
                : parser.parse(text, () -> places.of(name, row) + label);
    return functions.udf(parse, type).apply(Table.at(column), functions.col(Table.PLACE));
  }
}
