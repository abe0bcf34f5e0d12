package io.temperedot.internal.read.table;

import io.temperedot.internal.cluster.SessionSettings;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.table.Column.Kind;
import io.temperedot.internal.store.ReadFailures;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.execution.LogicalRDD;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/**
 * A table that has been opened, and of which no row is held.
 *
 * @param name what to call it in a message
 * @param rows gives the {@link #frame}
 * @param condition the SQL that chose its rows, if any did
 */
public record Table(
    String name,
    List<Column> columns,
    Supplier<Dataset<Row>> rows,
    Storage storage,
    Optional<String> condition) {
  /** The column of a long from which the storage can tell a row's place; −1 if it cannot. */
  public static final String PLACE = "temperedot_place";

  /** A DataFrame as a table, with the columns that its schema shows. */
  public static Table of(String name, Dataset<Row> rows, Storage storage) {
    List<Column> columns = Arrays.stream(rows.schema().fields()).map(Column::of).toList();
    return of(name, columns, rows.withColumn(PLACE, functions.lit(-1L)), storage);
  }

  /** A table from a DataFrame that has these columns, and then the places. */
  public static Table of(String name, List<Column> columns, Dataset<Row> rows, Storage storage) {
    Dataset<Row> frame = byPosition(rows, columns.size());
    return new Table(name, columns, () -> frame, storage, Optional.empty());
  }

  /** The same, of all that the storage holds. The DataFrame is made only if it is needed. */
  public static Table deferred(
      String name, List<Column> columns, Supplier<Dataset<Row>> rows, Storage storage) {
    Deferred frame = new Deferred(() -> byPosition(rows.get(), columns.size()));
    return new Table(name, columns, frame, storage, Optional.empty());
  }

  /** Some columns of a DataFrame. */
  public static Dataset<Row> select(Dataset<Row> rows, List<org.apache.spark.sql.Column> fields) {
    return rows.select(fields.toArray(org.apache.spark.sql.Column[]::new));
  }

  private static Dataset<Row> byPosition(Dataset<Row> rows, int columns) {
    return rows.toDF(
        Stream.concat(IntStream.range(0, columns).mapToObj(Table::nameAt), Stream.of(PLACE))
            .toArray(String[]::new));
  }

  private static final class Deferred implements Supplier<Dataset<Row>> {
    private final Supplier<Dataset<Row>> maker;
    private @Nullable Dataset<Row> made;

    Deferred(Supplier<Dataset<Row>> maker) {
      this.maker = maker;
    }

    @Override
    public Dataset<Row> get() {
      made = made == null ? maker.get() : made;
      return made;
    }
  }

  /**
   * The columns by {@link #at position}, since their names may be empty, repeated or full of dots,
   * and then {@link #PLACE}.
   */
  public Dataset<Row> frame() {
    return rows.get();
  }

  /** Whether the rows and the types are still those of a {@link #deferred} table. */
  boolean isAsStored() {
    return rows instanceof Deferred;
  }

  /** The column of {@link #frame} at a position. */
  public static org.apache.spark.sql.Column at(int column) {
    return functions.col(nameAt(column));
  }

  public List<String> names() {
    return columns.stream().map(Column::name).toList();
  }

  public String nameOf(int column) {
    return columns.get(column).name();
  }

  /** The positions of the columns that pass a test. */
  public int[] positions(IntPredicate test) {
    return IntStream.range(0, columns.size()).filter(test).toArray();
  }

  public Kind kind(int column) {
    return columns.get(column).kind();
  }

  /** The same rows, with one column described otherwise. */
  public Table with(int position, Column column) {
    List<Column> changed = new ArrayList<>(columns);
    changed.set(position, column);
    return new Table(name, changed, rows, storage, condition);
  }

  /** Some of a column's first values that are not missing. This may take a small job. */
  public List<Object> firstValues(int column, int count) {
    Stream<?> values =
        storage.isSpreadsheet() && condition.isEmpty()
            ? storage.firstValues(column).limit(count)
            : frame().select(at(column)).takeAsList(count).stream().map(row -> row.get(0));
    return values
        .filter(value -> value != null && !DecimalMark.isMissing(value.toString()))
        .map(Object.class::cast)
        .toList();
  }

  /** The columns under their own names, as they are stored. */
  public Dataset<Row> named() {
    return frame().drop(PLACE).toDF(names().toArray(String[]::new));
  }

  /**
   * The rows that meet a condition in Spark SQL. It sees numbers and truth values in a text file as
   * what they stand for, and codes such as 007 as text.
   *
   * @param option what to call the condition in a message
   */
  public Table where(SparkWorkers workers, String option, String sql) {
    List<org.apache.spark.sql.Column> stored = new ArrayList<>();
    List<org.apache.spark.sql.Column> shown = new ArrayList<>();
    for (int k = 0; k < columns.size(); k++) {
      stored.add(at(k));
      if (mentions(sql, k)) {
        shown.add(TypedText.seenBy(sql, workers, this, k).as(columns.get(k).name()));
      }
    }
    stored.add(functions.col(PLACE));
    shown.addAll(stored);
    try {
      Dataset<Row> kept = select(select(frame(), shown).where(sql), stored);
      return new Table(name + " where " + sql, columns, () -> kept, storage, Optional.of(sql));
    } catch (Exception thrown) { // Scala throws AnalysisException without declaring it.
      if (thrown instanceof AnalysisException) {
        throw new InvalidInput(
            "%s %s is no condition on %s (%s). Its columns are %s. Write Spark SQL, with text in"
                + " single quotes, as in \"region = 'north' AND age > 30\".",
            option,
            Quoted.value(sql),
            name,
            ReadFailures.reason(thrown).replaceFirst("\\.? Did you mean.*", ""),
            Quoted.list(names()));
      }
      throw thrown;
    }
  }

  /** Whether computing the rows again may give other rows, as after rand(), a sample or a limit. */
  public boolean isUnsteady() {
    if (isAsStored()) {
      return false;
    }
    LogicalPlan plan = frame().queryExecution().analyzed();
    return !plan.deterministic()
        || plan.exists(step -> step.nodeName().matches("Sample|GlobalLimit|Offset|Deduplicate"));
  }

  /**
   * The same, but every scan sees the same rows. Unsteady ones are computed now, and kept until the
   * workers are closed. If they are lost the run fails, since others could come in their place.
   */
  public Table steady(SparkWorkers workers) {
    if (!isUnsteady()) {
      return this;
    }
    Dataset<Row> kept =
        SessionSettings.under(
            workers.session(), storage.settings(), () -> frame().localCheckpoint(false));
    workers.own(((LogicalRDD) kept.queryExecution().analyzed()).rdd().toJavaRDD());
    Table table = new Table(name, columns, () -> kept, storage, condition);
    new Scan(workers, table, new Selection(new int[0], new int[0])).measure();
    return table;
  }

  /** The same rows, with some columns cast to text. */
  public Table withText(int... positions) {
    List<Column> changed = new ArrayList<>(columns);
    Dataset<Row> cast = frame();
    for (int k : positions) {
      changed.set(k, new Column(columns.get(k).name(), Kind.TEXT, DataTypes.StringType, ""));
      cast = cast.withColumn(nameAt(k), at(k).cast(DataTypes.StringType));
    }
    Dataset<Row> all = cast;
    return new Table(name, changed, () -> all, storage, condition);
  }

  /** Whether the condition that chose the rows names a column. */
  public boolean isChosenBy(int column) {
    return condition.filter(sql -> mentions(sql, column)).isPresent();
  }

  /** The fault of a table that turns out to be empty. */
  public InvalidInput noRows() {
    return new InvalidInput(
        "%s has no rows. Check the %s.",
        name, condition.isPresent() ? "condition" : "export that wrote it");
  }

  /** Refuses a column that cannot be read at all, for its true cause. */
  public void requireReadable(int position) {
    Column column = columns.get(position);
    if (!column.detail().isEmpty()) {
      throw new InvalidInput(
          "The column %s of %s %s", Quoted.value(column.name()), name, column.detail());
    }
  }

  /** Refuses a column whose type cannot hold a number. */
  public void requireNumbers(int column) {
    require(
        column,
        Set.of(Kind.NUMBER, Kind.BOOLEAN, Kind.DAYS, Kind.EMPTY),
        "one number in each row. Cast it to a double");
  }

  /** Refuses a column whose type cannot be an id. */
  public void requireIds(int column) {
    require(
        column,
        Set.of(Kind.NUMBER, Kind.BOOLEAN, Kind.DATE),
        "text, numbers or dates to serve as ids. Cast it to a string");
  }

  private void require(int position, Set<Kind> kinds, String content) {
    requireReadable(position);
    Column column = columns.get(position);
    if (!column.isText() && !kinds.contains(column.kind())) {
      throw new InvalidInput(
          "The column %s of %s must hold %s.", Quoted.value(column.name()), name, content);
    }
  }

  private boolean mentions(String sql, int column) {
    String word = columns.get(column).name().replace("`", "``");
    boolean found =
        !word.isEmpty()
            && Pattern.compile("(?iu)(?<!\\w)" + Pattern.quote(word) + "(?!\\w)")
                .matcher(sql.replaceAll("'[^'`]*'", "''"))
                .find();
    if (found) {
      requireReadable(column);
    }
    return found;
  }

  private static String nameAt(int column) {
    return "temperedot_" + column;
  }
}
