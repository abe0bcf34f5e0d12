package io.temperedot.internal.run;

import static org.apache.spark.sql.functions.col;

import io.temperedot.internal.kernel.Kernels;
import io.temperedot.internal.option.Option;
import io.temperedot.internal.option.Options;
import io.temperedot.internal.option.Terms;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.problem.Observer;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.read.Group;
import io.temperedot.internal.read.GroupKey;
import io.temperedot.internal.read.Groups;
import io.temperedot.internal.read.Loaded;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.input.Grouping;
import io.temperedot.internal.read.input.Inputs;
import io.temperedot.internal.report.Listing;
import io.temperedot.internal.strip.Threads;
import io.temperedot.internal.write.ResultFrames;
import io.temperedot.internal.write.Status;
import io.temperedot.internal.write.SummaryJson;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;

/**
 * One job for many groups. The small ones are solved inside tasks and never touch the driver; each
 * large one is then solved across the cluster. It keeps one row for each group on the executors'
 * disks, with a small group's tables nested in that row.
 */
final class GroupRun implements AutoCloseable {
  /** A task takes groups of so many points a side; or of few, if all pairs carry mass. */
  private static final int SPARSE_POINTS = 10_000;

  private static final int DENSE_POINTS = 400;
  private static final int NOTES_SHOWN = 5;

  /** Solves one group in a task. It may refuse the group as {@link InvalidInput}. */
  interface InTask extends Serializable {
    GroupOutcome solve(Loaded loaded, Engine engine);
  }

  /** Where a group's problems are solved. */
  interface Engine {
    Solution solve(Problem problem, Settings settings);
  }

  /**
   * What a group's row holds.
   *
   * @param figures the names of its numbers
   * @param tables how many tables are nested in it
   */
  private record Shape(Terms terms, List<String> figures, int tables) implements Serializable {
    Row row(
        GroupKey key, int[] sizes, Supplier<Loaded> reader, Function<Loaded, GroupOutcome> solver) {
      List<String> notes = new ArrayList<>();
      GroupOutcome outcome;
      try {
        Loaded loaded = reader.get();
        sizes[0] = loaded.sourceIds().size();
        sizes[1] = loaded.targetIds().size();
        outcome = solver.apply(loaded.with(terms.apply(loaded, notes::add)));
      } catch (InvalidInput fault) {
        outcome = GroupOutcome.failed(Status.INVALID_INPUT, String.valueOf(fault.getMessage()));
      }
      List<@Nullable Object> values = new ArrayList<>(key.values());
      values.addAll(List.of(outcome.status().toString(), (long) sizes[0], (long) sizes[1]));
      for (String name : figures) {
        double figure = outcome.figures().getOrDefault(name, Double.NaN);
        values.add(Double.isFinite(figure) ? (Object) figure : null);
      }
      values.add(outcome.message());
      values.add(notes.toArray(String[]::new));
      for (int table = 0; table < tables; table++) {
        values.add(outcome.tables().isEmpty() ? new Row[0] : outcome.tables().get(table));
      }
      return RowFactory.create(values.toArray());
    }
  }

  private final Run run;
  private final Groups groups;
  private final StructType keys;
  private final List<String> columns = new ArrayList<>(List.of("status", "sources", "targets"));

  /** The small groups' rows, and all. */
  private @Nullable Dataset<Row> persisted;

  private @Nullable Dataset<Row> rows;

  /** Opens the inputs. */
  GroupRun(Run run, Settings settings, boolean withIds) {
    this.run = run;
    run.phase("read");
    run.summary().put("kernel", Kernels.chosen().name());
    groups = open(run, run.options(), settings.sparse() ? SPARSE_POINTS : DENSE_POINTS, withIds);
    keys = groups.keySchema();
    run.tell(groups.remarks(), groups.holdsScores() && !run.terms().rule().maximize());
  }

  /** Opens the inputs of a result, to be read again. */
  static Groups open(Run run, Options options) {
    return open(run, options, SPARSE_POINTS, true);
  }

  private static Groups open(Run run, Options options, int mostPoints, boolean withIds) {
    Inputs inputs = options.inputs();
    return new Groups(
        run.workers(),
        inputs.with(new Grouping(inputs.grouping().columns(), Optional.empty(), withIds)),
        mostPoints);
  }

  /**
   * Whether the options ask for groups. Refuses those that have no meaning with them, or without.
   */
  static boolean isAsked(Options options) {
    options.isAlternative(Option.FAILED_GROUPS);
    if (options.has(Option.FAILED_GROUPS) && !options.has(Option.BY)) {
      throw new InvalidInput(
          "%s needs %s. Give it, or leave both out.", Option.FAILED_GROUPS, Option.BY);
    }
    options.refuse(
        List.of(Option.BY),
        List.of(Option.CHECKPOINT, Option.WARM_START),
        "do not go together, as each group is solved from nothing. Leave out the second");
    return options.has(Option.BY);
  }

  DataType idType(Role role) {
    return groups.idType(role);
  }

  /**
   * Solves all groups, and fails the run if one fails and may not be skipped.
   *
   * @param figures the names of the numbers that outcomes have
   * @param nested the schemas of the tables that outcomes have
   */
  void solve(
      List<String> figures,
      List<StructType> nested,
      InTask small,
      BiFunction<GroupKey, Loaded, GroupOutcome> large) {
    columns.addAll(figures);
    columns.add("message");
    checkNames(nested);
    Shape shape = new Shape(run.terms(), figures, nested.size());
    StructType schema = schema(figures, nested);
    SparkSession session = run.workers().session();
    run.phase("solve");

    JavaRDD<Row> solved = groups.small().map(group -> solveInTask(group, shape, small));
    Dataset<Row> kept = session.createDataFrame(solved, schema).persist(storage(session));
    rows = kept;
    persisted = kept;
    checkFailures(kept);
    List<Row> others =
        groups.large().stream()
            .map(
                key ->
                    shape.row(
                        key,
                        new int[2],
                        () -> groups.read(key),
                        loaded -> large.apply(key, loaded)))
            .toList();
    if (!others.isEmpty()) {
      Dataset<Row> more = session.createDataFrame(others, schema).coalesce(1);
      checkFailures(more);
      rows = kept.union(more);
    }
  }

  /**
   * Spark does not register its own cached batches with Kryo, so a strict one cannot store them.
   */
  private static StorageLevel storage(SparkSession session) {
    return session.sparkContext().getConf().getBoolean("spark.kryo.registrationRequired", false)
        ? StorageLevel.MEMORY_ONLY()
        : StorageLevel.DISK_ONLY();
  }

  private static Row solveInTask(Group group, Shape shape, InTask method) {
    Engine here =
        (problem, settings) ->
            new Explanation(problem, settings)
                .solve(new Threads(1), Optional.empty(), Observer.SILENT);
    int[] sizes = {group.rows(Role.SOURCE), group.rows(Role.TARGET)};
    return shape.row(group.key(), sizes, group::load, loaded -> method.solve(loaded, here));
  }

  private void checkNames(List<StructType> nested) {
    for (String name : keys.fieldNames()) {
      if (Stream.concat(
              columns.stream(), nested.stream().flatMap(table -> Stream.of(table.fieldNames())))
          .anyMatch(name::equalsIgnoreCase)) {
        throw new InvalidInput(
            "The output has a column '%s' of its own, so --by cannot name one. Rename it in the input.",
            name);
      }
    }
  }

  private StructType schema(List<String> figures, List<StructType> nested) {
    StructType schema = new StructType();
    for (int k = 0; k < keys.size(); k++) {
      schema = schema.add("key" + k, DataTypes.StringType);
    }
    schema =
        schema
            .add("status", DataTypes.StringType)
            .add("sources", DataTypes.LongType)
            .add("targets", DataTypes.LongType);
    for (String name : figures) {
      schema = schema.add(name, DataTypes.DoubleType);
    }
    schema =
        schema
            .add("message", DataTypes.StringType)
            .add("notes", DataTypes.createArrayType(DataTypes.StringType));
    for (int table = 0; table < nested.size(); table++) {
      schema = schema.add("table" + table, DataTypes.createArrayType(nested.get(table)));
    }
    return schema;
  }

  private static Column failed() {
    return col("status").isin(Status.CONVERGED.toString(), Status.DONE.toString()).equalTo(false);
  }

  private void checkFailures(Dataset<Row> some) {
    boolean skipping = run.options().isAlternative(Option.FAILED_GROUPS);
    Dataset<Row> failures = some.where(failed());
    long count = run.workers().job("solve the groups", failures::count);
    if (count == 0 || skipping) {
      return;
    }
    Column[] order =
        IntStream.range(0, keys.size()).mapToObj(k -> col("key" + k)).toArray(Column[]::new);
    Row first =
        failures
            .select(with(Stream.of(order), Stream.of("status", "message").map(functions::col)))
            .sort(order)
            .first();
    String others =
        count == 1 ? "" : String.format(Locale.ROOT, " %,d other groups failed too.", count - 1);
    String message =
        "The group %s failed. %s%s Give --failed-groups skip to go on without such groups."
            .formatted(
                GroupKey.of(first, keys.size()).describe(List.of(keys.fieldNames())),
                first.getAs("message"),
                others);
    throw new Failure(run.summary().verdict(Status.of(first.getAs("status")), message), null);
  }

  /**
   * Adds the counts to the summary, and returns these aggregates over the groups that did not fail.
   */
  Row summarise(Column... aggregates) {
    Dataset<Row> all = Objects.requireNonNull(rows);
    Row totals =
        all.withColumn("solved", functions.not(failed()))
            .agg(
                functions.count("*").as("groups"),
                with(
                    Stream.of(
                        functions.count(functions.when(failed(), 1)).as("failed"),
                        functions
                            .array_sort(
                                functions.array_distinct(
                                    functions.flatten(functions.collect_set("notes"))))
                            .as("said"),
                        total("sources").cast("long").as("sources"),
                        total("targets").cast("long").as("targets")),
                    Stream.of(aggregates)))
            .first();
    long count = totals.getAs("groups");
    long failed = totals.getAs("failed");
    if (count == 0) {
      throw new InvalidInput("The inputs have no rows. Check the export that wrote them.");
    }
    totals.<String>getList(totals.fieldIndex("said")).stream()
        .limit(NOTES_SHOWN)
        .forEach(note -> run.note("In some groups: " + note));
    run.summary()
        .put("format_version", SummaryJson.GROUPS_FORMAT_VERSION)
        .putTexts("by", List.of(keys.fieldNames()))
        .put("groups", count)
        .put("failed_groups", failed)
        .put("sources", totals.<Long>getAs("sources"))
        .put("targets", totals.<Long>getAs("targets"));
    return totals;
  }

  /** What the summary says of the counts. */
  String verdict() {
    long count = run.summary().tree().path("groups").asLong();
    long failed = run.summary().tree().path("failed_groups").asLong();
    return failed == 0
        ? count == 1
            ? "Solved the one group."
            : String.format(Locale.ROOT, "Solved all %,d groups.", count)
        : String.format(
            Locale.ROOT,
            "Solved %,d of %,d groups, and skipped the others. Their rows say why.",
            count - failed,
            count);
  }

  /** The sum of a figure over the groups that did not fail. */
  static Column total(String figure) {
    return functions.coalesce(
        functions.sum(functions.when(col("solved"), col(figure))), functions.lit(0.0));
  }

  /** One row for each group. */
  Dataset<Row> table() {
    Stream<Column> own =
        columns.stream().map(name -> name.equals("nonzeros") ? col(name).cast("long") : col(name));
    return Objects.requireNonNull(rows).select(with(keyColumns(k -> col("key" + k)), own));
  }

  /** The first groups, with those that failed before the others. Call it after summarising. */
  Listing listing() {
    Stream<Column> names = Stream.of(keys.fieldNames()).map(ResultFrames::column);
    Dataset<Row> first =
        table().sort(with(Stream.of(failed().desc()), names)).limit(Listing.MOST_ROWS);
    long count = run.summary().tree().path("groups").asLong();
    return new Listing("group", keys.size(), Apply.asJson(first), count);
  }

  /** One of the small groups' tables, beside the groups' columns. */
  Dataset<Row> nested(int table) {
    return Objects.requireNonNull(persisted)
        .select(
            with(
                keyColumns(k -> col("key" + k)),
                Stream.of(functions.inline(col("table" + table)))));
  }

  /** A large group's table, likewise. */
  Dataset<Row> keyed(GroupKey key, Dataset<Row> table) {
    return table.select(
        with(keyColumns(k -> functions.lit(key.values().get(k))), Stream.of(col("*"))));
  }

  private Stream<Column> keyColumns(IntFunction<Column> text) {
    return IntStream.range(0, keys.size())
        .mapToObj(k -> text.apply(k).cast(keys.fields()[k].dataType()).as(keys.fields()[k].name()));
  }

  private static Column[] with(Stream<Column> first, Stream<Column> then) {
    return Stream.concat(first, then).toArray(Column[]::new);
  }

  @Override
  public void close() {
    if (persisted != null && !run.workers().context().sc().isStopped()) {
      persisted.unpersist();
    }
  }
}
