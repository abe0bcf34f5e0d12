package io.temperedot.internal.read;

import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.cost.Metric;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.column.EdgeColumns;
import io.temperedot.internal.read.column.Names;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.column.SideColumns;
import io.temperedot.internal.read.input.Grouping;
import io.temperedot.internal.read.input.Inputs;
import io.temperedot.internal.read.input.Origin;
import io.temperedot.internal.read.input.SideTables;
import io.temperedot.internal.read.input.Tables;
import io.temperedot.internal.read.side.AlignedCosts;
import io.temperedot.internal.read.side.SideBatch;
import io.temperedot.internal.read.table.Remarks;
import io.temperedot.internal.read.table.Rows;
import io.temperedot.internal.read.table.Scan;
import io.temperedot.internal.read.table.Selection;
import io.temperedot.internal.read.table.Storage;
import io.temperedot.internal.read.table.Table;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * The inputs of many problems. One reading finds the large groups, which are then read like any
 * problem. All other rows are shuffled once, so that each group lies whole in one task.
 */
public final class Groups {
  /** About so many rows, or so many numbers, go to one task. */
  private static final long ROWS_PER_TASK = 100_000;

  private static final long NUMBERS_PER_TASK = 4_000_000;

  /** A group's edge list may have so many rows for each point that its sides may have. */
  private static final int EDGES_PER_POINT = 100;

  /**
   * One of the three tables.
   *
   * @param keys the positions of the grouping columns
   */
  private record Input(
      int number, Table table, int[] keys, Selection selection, Rows.Packer<SideBatch> packer) {
    Column key(int k) {
      return Table.at(keys[k]);
    }

    Scan scan(SparkWorkers workers, Table rows) {
      int[] ids = IntStream.concat(IntStream.of(selection.ids()), IntStream.of(keys)).toArray();
      return new Scan(
          workers,
          rows.withText(keys),
          new Selection(ids, selection.numbers(), selection.vector()));
    }
  }

  /** Rows of one table on their way to one task. The order is that of the table. */
  private record Packet(int table, long order, SideBatch rows) implements Serializable {}

  private final SparkWorkers workers;
  private final Inputs inputs;
  private final List<Input> tables = new ArrayList<>();
  private final Remarks remarks = new Remarks();
  private final Group.Layout layout;
  private final List<GroupKey> large;
  private boolean scores;

  /**
   * Opens the tables, and finds the large groups.
   *
   * @param mostPoints a group with more on a side is too large for a task
   */
  public Groups(SparkWorkers workers, Inputs inputs, int mostPoints) {
    this.workers = workers;
    this.inputs = inputs;
    Metric metric = inputs.metric().orElse(Metric.SQEUCLIDEAN);
    String[] names = {"", "", ""};
    Boolean[] hasIds = {true, true};
    DataType[] idTypes = new DataType[2];
    inputs
        .cost()
        .map(this::openEdges)
        .ifPresent(
            edges -> {
              names[Group.EDGES] = edges.table().name();
              Stream.of(Role.values())
                  .forEach(role -> idTypes[role.ordinal()] = edges.idType(role));
            });
    new EnumMap<>(SideTables.open(workers, inputs, remarks))
        .forEach(
            (role, side) -> {
              int id = openSide(role, side, metric);
              names[role.ordinal()] = side.table().name();
              hasIds[role.ordinal()] = id != Selection.NONE;
              idTypes[role.ordinal()] =
                  id == Selection.NONE ? DataTypes.LongType : side.table().columns().get(id).type();
            });
    layout = new Group.Layout(List.of(names), List.of(hasIds), List.of(idTypes), metric);
    large = findLarge(mostPoints);
  }

  private EdgeColumns openEdges(Origin origin) {
    ProblemReader.checkStored(inputs);
    Table table =
        inputs
            .grouping()
            .narrowed(Tables.open(workers, origin, inputs.csv(), inputs.grouping().columns()));
    EdgeColumns edges =
        EdgeColumns.of(table)
            .orElseThrow(
                () ->
                    new InvalidInput(
                        "--by needs points or an edge list ('source', 'target', 'cost'), and %s is neither.",
                        table.name()));
    int[] keys = inputs.grouping().in(table);
    scores = edges.holdsScores();
    tables.add(
        new Input(
            Group.EDGES, table, keys, edges.selection(), rows -> packEdges(rows, keys.length)));
    return edges;
  }

  /** Returns the column of ids. */
  private int openSide(Role role, SideColumns side, Metric metric) {
    Table table = side.table();
    int[] keys = inputs.grouping().in(table);
    int id = side.ids().isEmpty() ? Selection.NONE : side.ids().get(0).column();
    if (id != Selection.NONE) {
      table.requireIds(id);
    } else if (inputs.grouping().withIds()) {
      // Spark reads several files in order of size, so their rows have no dependable numbers.
      if (table.frame().inputFiles().length > 1) {
        throw Names.absent(table.name(), table.names(), "id", "--id-column");
      }
      remarks.note("%s: each row's id is its position in its group, counted from 0.", table.name());
    }
    remarks.note("%s", side.note(id, keys));
    tables.add(
        new Input(
            role.ordinal(),
            table,
            keys,
            side.selection(),
            new SideBatch.Packer(side, metric, keys.length, null)));
    return id;
  }

  /** An edge list as a side's rows: its two ends are ids, and its costs the weights. */
  private static SideBatch packEdges(Rows rows, int keys) {
    List<List<@Nullable Object>> ids =
        Stream.<List<@Nullable Object>>generate(ArrayList::new).limit(2 + keys).toList();
    DoubleStream.Builder costs = DoubleStream.builder();
    int size = 0;
    for (; size < ROWS_PER_TASK && rows.next(); size++) {
      for (int k = 0; k < ids.size(); k++) {
        ids.get(k).add(rows.id(k));
      }
      if (rows.key(0) == null || rows.key(1) == null) {
        throw new InvalidInput(
            "%s: the source or the target is missing. Fill it in, or remove the row.",
            rows.place());
      }
      costs.add(AlignedCosts.costOfPair(rows));
    }
    Object[][] columns = ids.stream().map(List::toArray).toArray(Object[][]::new);
    return new SideBatch(
        size, 0, columns, costs.build().toArray(), new double[0], new double[0][], new double[0][]);
  }

  /** A group that some table lacks needs no solving, so it is never large. */
  private List<GroupKey> findLarge(int mostPoints) {
    int count = inputs.grouping().columns().size();
    Column[] keys =
        IntStream.range(0, count).mapToObj(k -> functions.col("key" + k)).toArray(Column[]::new);
    Column[] withTable =
        Stream.concat(Stream.of(keys), Stream.of(functions.col("table"))).toArray(Column[]::new);
    Dataset<Row> all =
        tables.stream()
            .map(
                input ->
                    input
                        .table
                        .frame()
                        .select(
                            Stream.concat(
                                    IntStream.range(0, count)
                                        .mapToObj(k -> input.key(k).cast("string").as("key" + k)),
                                    Stream.of(functions.lit(input.number).as("table")))
                                .toArray(Column[]::new)))
            .reduce(Dataset::union)
            .orElseThrow();
    Column most =
        functions
            .when(functions.col("table").equalTo(Group.EDGES), EDGES_PER_POINT)
            .otherwise(1)
            .multiply(mostPoints);
    Dataset<Row> found =
        all.groupBy(withTable).count().where(functions.col("count").gt(most)).select(keys);
    return workers.job("find large groups", found::collectAsList).stream()
        .map(row -> GroupKey.of(row, count))
        .distinct()
        .filter(
            key ->
                tables.stream()
                    .noneMatch(
                        input -> input.table.frame().where(key.matches(input::key)).isEmpty()))
        .sorted(Comparator.comparing(GroupKey::toString))
        .toList();
  }

  /** What the readers chose for the user. */
  public Remarks remarks() {
    return remarks;
  }

  /** Whether the costs' column calls them scores. */
  public boolean holdsScores() {
    return scores;
  }

  /** The grouping columns, with the type that all tables have them in, or else as text. */
  public StructType keySchema() {
    StructType schema = new StructType();
    for (int k = 0; k < inputs.grouping().columns().size(); k++) {
      int column = k;
      List<DataType> types =
          tables.stream()
              .map(input -> input.table.columns().get(input.keys[column]).type())
              .distinct()
              .toList();
      Input first = tables.get(0);
      schema =
          schema.add(
              first.table.names().get(first.keys[k]),
              types.size() == 1 ? types.get(0) : DataTypes.StringType);
    }
    return schema;
  }

  public DataType idType(Role role) {
    return layout.idTypes().get(role.ordinal());
  }

  public List<GroupKey> large() {
    return large;
  }

  /** Reads a large group. */
  public Loaded read(GroupKey key) {
    Grouping all = inputs.grouping();
    return ProblemReader.read(
        workers, inputs.with(new Grouping(all.columns(), Optional.of(key), all.withIds())));
  }

  /** The other groups, many to a partition. They cannot be cached, shuffled or collected. */
  public JavaRDD<Group> small() {
    List<Scan> scans = new ArrayList<>();
    long tasks = 0;
    for (Input input : tables) {
      Column isLarge =
          large.stream()
              .map(key -> key.matches(input::key))
              .reduce(functions.lit(false), Column::or);
      scans.add(input.scan(workers, large.isEmpty() ? input.table : input.table.without(isLarge)));
      Storage.Size size = input.scan(workers, input.table).size();
      tasks += size.rows() / ROWS_PER_TASK + size.bytes() / Double.BYTES / NUMBERS_PER_TASK;
    }
    int count = Math.toIntExact((1 + tasks / workers.parallelism()) * workers.parallelism());
    int keys = inputs.grouping().columns().size();
    Group.Layout shared = layout;
    JavaRDD<Tuple2<Integer, Packet>> packets =
        IntStream.range(0, scans.size())
            .mapToObj(
                k ->
                    packets(
                        scans.get(k).batches(tables.get(k).packer),
                        tables.get(k).number,
                        keys,
                        count))
            .reduce((first, second) -> first.union(second))
            .orElseThrow();
    return SparkWorkers.shuffle(packets, count).flatMap(arrived -> assemble(arrived, keys, shared));
  }

  private static JavaRDD<Tuple2<Integer, Packet>> packets(
      JavaRDD<SideBatch> batches, int table, int keys, int count) {
    return batches
        .zipWithUniqueId()
        .flatMap(
            numbered -> {
              SideBatch batch = numbered._1();
              long order = (long) TaskContext.getPartitionId() << 40 | numbered._2();
              Map<Integer, IntStream.Builder> byTask = new TreeMap<>();
              byGroup(batch, keys)
                  .forEach(
                      (key, rows) -> {
                        IntStream.Builder places =
                            byTask.computeIfAbsent(
                                key.partition(count), task -> IntStream.builder());
                        for (int row : rows) {
                          places.add(row);
                          // One object for equal keys, which is then serialised once.
                          for (int k = 0; k < keys; k++) {
                            batch.ids()[batch.ids().length - keys + k][row] = key.values().get(k);
                          }
                        }
                      });
              return byTask.entrySet().stream()
                  .map(
                      task ->
                          new Tuple2<>(
                              task.getKey(),
                              new Packet(
                                  table, order, batch.select(task.getValue().build().toArray()))))
                  .iterator();
            });
  }

  /** The rows of each group, in their order. The last columns of ids hold the keys. */
  private static Map<GroupKey, int[]> byGroup(SideBatch batch, int keys) {
    Map<GroupKey, IntStream.Builder> rows = new LinkedHashMap<>();
    for (int row = 0; row < batch.rows(); row++) {
      @Nullable String[] values = new String[keys];
      for (int k = 0; k < keys; k++) {
        values[k] = (String) batch.ids()[batch.ids().length - keys + k][row];
      }
      rows.computeIfAbsent(new GroupKey(Arrays.asList(values)), key -> IntStream.builder())
          .add(row);
    }
    Map<GroupKey, int[]> built = new LinkedHashMap<>();
    rows.forEach((key, places) -> built.put(key, places.build().toArray()));
    return built;
  }

  private static Iterator<Group> assemble(List<Packet> packets, int keys, Group.Layout layout) {
    packets.sort(Comparator.comparingLong(Packet::order));
    SideBatch[] tables = new SideBatch[layout.tables().size()];
    Map<GroupKey, int[][]> places = new LinkedHashMap<>();
    for (int table = 0; table < tables.length; table++) {
      int number = table;
      List<SideBatch> batches =
          packets.stream().filter(packet -> packet.table == number).map(Packet::rows).toList();
      if (!batches.isEmpty()) {
        tables[table] = SideBatch.joined(batches);
        byGroup(tables[table], keys)
            .forEach(
                (key, rows) ->
                    places.computeIfAbsent(key, absent -> new int[tables.length][0])[number] =
                        rows);
      }
    }
    return places.entrySet().stream()
        .map(group -> new Group(group.getKey(), layout, tables, group.getValue()))
        .iterator();
  }
}
