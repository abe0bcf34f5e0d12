package io.temperedot.internal.read;

import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.cost.point.Moments;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.batch.Batch;
import io.temperedot.internal.read.batch.KeyColumns;
import io.temperedot.internal.read.column.CoordinateWarnings;
import io.temperedot.internal.read.column.Coordinates;
import io.temperedot.internal.read.column.EdgeColumns;
import io.temperedot.internal.read.column.IdCandidate;
import io.temperedot.internal.read.column.NamedColumns;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.column.SideColumns;
import io.temperedot.internal.read.edge.EdgeInput;
import io.temperedot.internal.read.edge.EdgeList;
import io.temperedot.internal.read.id.IdIndex;
import io.temperedot.internal.read.input.Grouping;
import io.temperedot.internal.read.input.Inputs;
import io.temperedot.internal.read.input.Origin;
import io.temperedot.internal.read.input.SideTables;
import io.temperedot.internal.read.input.Tables;
import io.temperedot.internal.read.matrix.CostReader;
import io.temperedot.internal.read.side.AlignedCosts;
import io.temperedot.internal.read.side.Alignment;
import io.temperedot.internal.read.side.CachedSide;
import io.temperedot.internal.read.side.ColumnChunk;
import io.temperedot.internal.read.side.ListedPairs;
import io.temperedot.internal.read.side.SideFormat;
import io.temperedot.internal.read.side.SideInput;
import io.temperedot.internal.read.side.SideReader;
import io.temperedot.internal.read.table.Quoted;
import io.temperedot.internal.read.table.Remarks;
import io.temperedot.internal.read.table.Selection;
import io.temperedot.internal.read.table.Table;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;

/**
 * Opens a run's inputs, and reads them as one problem or as many. The notes and the warnings are
 * the same either way, wherever the rows are then held.
 */
public final class ProblemReader {
  private final SparkWorkers workers;
  private final Inputs inputs;
  private final Metric metric;
  private final Remarks remarks = new Remarks();
  private final Optional<CostReader.Form> costs;
  private final Optional<EdgeColumns> edges;
  private final NamedColumns named;
  private final Map<Role, SideColumns> sides = new EnumMap<>(Role.class);

  /** The column that proves to hold each side's ids. */
  private final int[] ids = new int[Role.values().length];

  private long pairs;

  /**
   * Opens the tables and gives their columns their roles.
   *
   * @throws InvalidInput naming the place, the value and the remedy, as all methods here do
   */
  public ProblemReader(SparkWorkers workers, Inputs inputs) {
    this.workers = workers;
    this.inputs = inputs;
    metric = inputs.metric().orElse(Metric.SQEUCLIDEAN);
    costs = inputs.cost().map(new CostReader(workers, inputs, remarks)::open);
    Optional<EdgeColumns> listed =
        costs.flatMap(
            form ->
                form instanceof CostReader.Edges list
                    ? Optional.of(list.columns())
                    : Optional.empty());
    SideTables tables = SideTables.open(workers, inputs, listed.map(EdgeColumns::table), remarks);
    sides.putAll(tables.sides());
    named = tables.named();
    edges = listed.map(list -> list.with(named));
    edges.ifPresent(
        list ->
            list.remarkOnOthers(
                inputs.grouping().in(list.table()), !inputs.costColumns().isEmpty(), remarks));
  }

  /** Reads one problem, with both sides on the driver. */
  public static Loaded read(SparkWorkers workers, Inputs inputs) {
    return new ProblemReader(workers, inputs).read(Needs.RESIDENT);
  }

  /** What was chosen for the user. It is complete once the rows are read. */
  public Remarks remarks() {
    return remarks;
  }

  /** Whether the costs' column calls them scores. */
  public boolean holdsScores() {
    return edges.filter(EdgeColumns::holdsScores).isPresent();
  }

  /** The sources' table, which must have been given, with the roles of its columns. */
  public SideColumns sources() {
    return Objects.requireNonNull(sides.get(Role.SOURCE));
  }

  /** Reads one problem. */
  public Loaded read(Needs needs) {
    if (costs.orElse(null) instanceof CostReader.Matrix matrix) {
      Alignment held =
          new Alignment(inputs.cost().orElseThrow().name(), new EnumMap<>(Role.class), remarks);
      sides.forEach(
          (role, side) -> held.given().put(role, SideReader.read(workers, side, metric, remarks)));
      AlignedCosts read = listed(table -> KeyColumns.NONE).on(matrix.reader().apply(held), remarks);
      return new Loaded(
          read.sources(),
          read.targets(),
          read.costs(),
          Optional.empty(),
          List.of(),
          named,
          remarks);
    }
    Map<Role, SideInput> rows = new EnumMap<>(Role.class);
    sides.forEach(
        (role, side) ->
            rows.put(
                role,
                SideInput.of(
                    workers, side, metric, KeyColumns.NONE, id -> ids[role.ordinal()] = id)));
    ProblemInput input =
        new ProblemInput(
            rows,
            edges.map(list -> edgeInput(list, KeyColumns.NONE)),
            metric,
            coordinates(),
            named,
            listed(table -> KeyColumns.NONE),
            inputs.centres());
    Loaded loaded = input.load(needs, remarks);
    describe(role -> loaded.moments(role, false));
    return loaded;
  }

  /**
   * Reads a problem for each group.
   *
   * @param sparse whether a plan has only a few links for each point
   * @param beside further tables with the same keys, whose rows are to go with their groups
   */
  public Groups groups(boolean sparse, List<JavaRDD<Batch>> beside) {
    if (costs.isPresent() && edges.isEmpty()) {
      throw new InvalidInput(
          "--by needs points or an edge list ('source', 'target', 'cost'), and %s is neither.",
          inputs.cost().orElseThrow().name());
    }
    Grouping grouping = inputs.grouping();
    StructType keys =
        grouping.schema(
            Stream.concat(
                    edges.map(EdgeColumns::table).stream(),
                    sides.values().stream().map(SideColumns::table))
                .toList());
    List<JavaRDD<Batch>> tables =
        new ArrayList<>(Collections.nCopies(Group.EDGES + 1, workers.context().emptyRDD()));
    Map<Role, CachedSide> cached = new EnumMap<>(Role.class);
    Map<Role, SideFormat> formats = new EnumMap<>(Role.class);
    sides.forEach(
        (role, side) -> {
          CachedSide table =
              CachedSide.of(
                  workers,
                  SideInput.of(workers, side, metric, grouping.keys(side.table(), keys), id -> {}),
                  false);
          SideFormat format = table.survey().format();
          if ((role == Role.SOURCE || grouping.passesOver(side.table()))
              && table.survey().size() == 0) {
            throw side.table().noRows();
          }
          table.survey().refuseTotalRow(format.ids().isEmpty() ? -1 : 0);
          if (format.ids().isEmpty() && grouping.withIds()) {
            remarks.note(
                "%s: each row's id is its position in its group, counted from 0.", format.table());
          }
          ids[role.ordinal()] = format.idColumn();
          formats.put(role, format);
          cached.put(role, table);
          tables.set(role.ordinal(), table.rows());
        });
    Optional<Role> whole = whole();
    whole.ifPresent(role -> tables.set(role.ordinal(), workers.context().emptyRDD()));
    Optional<EdgeList> list =
        edges.map(
            columns -> EdgeList.parse(edgeInput(columns, grouping.keys(columns.table(), keys))));
    list.ifPresent(all -> tables.set(Group.EDGES, all.chunks().rdd(workers)));
    ListedPairs listed = listed(table -> grouping.keys(table, keys));
    listed.chunks().forEach(pairs -> tables.add(pairs.rdd(workers)));
    tables.addAll(beside);
    describe(role -> Objects.requireNonNull(cached.get(role)).moments());
    return Groups.of(
        workers,
        keys,
        new Group.Formats(
            formats,
            list.map(EdgeList::format).orElse(null),
            metric,
            coordinates(),
            named,
            listed.formats(),
            whole
                .map(role -> new WholeSide(workers, role, Objects.requireNonNull(cached.get(role))))
                .orElse(null),
            inputs.centres()),
        tables,
        sparse,
        () -> {
          whole.ifPresent(cached::remove);
          cached.values().forEach(table -> table.release().run());
          list.ifPresent(all -> all.release().run());
        });
  }

  /**
   * Plans the reading of two tables of points, column by column.
   *
   * @param apart whether each column stands by itself, so that it may have gaps
   */
  public ColumnTables columns(boolean apart) {
    Grouping grouping = inputs.grouping();
    List<SideColumns> both = List.copyOf(sides.values());
    StructType keys = grouping.schema(both.stream().map(SideColumns::table).toList());
    sides.forEach(
        (role, side) -> {
          ids[role.ordinal()] =
              side.ids().stream()
                  .filter(id -> id.evidence() == IdCandidate.Evidence.NAME)
                  .mapToInt(IdCandidate::column)
                  .findFirst()
                  .orElse(Selection.NONE);
          SideReader.note(side, ids[role.ordinal()], grouping.in(side.table()), remarks);
        });
    if (inputs.features().isEmpty()) {
      CoordinateWarnings warnings =
          new CoordinateWarnings(new Coordinates(both.get(0), both.get(1)), remarks);
      if (apart) {
        warnings.ofUnused(ids);
      } else {
        warnings.ofColumns(ids, Optional.empty());
      }
    }
    List<JavaRDD<ColumnChunk>> chunks =
        both.stream()
            .map(
                side ->
                    ColumnChunk.scan(
                        workers, side, grouping.keys(side.table(), keys), metric, apart))
            .toList();
    return new ColumnTables(keys, both, chunks, whole());
  }

  /** The side that lacks the grouping columns, if one does. */
  private Optional<Role> whole() {
    for (Map.Entry<Role, SideColumns> side : sides.entrySet()) {
      Table table = side.getValue().table();
      if (inputs.grouping().passesOver(table)) {
        remarks.note(
            "Each group is compared with all of %s, which has no column %s.",
            table.name(), Quoted.list(inputs.grouping().columns()));
        return Optional.of(side.getKey());
      }
    }
    return Optional.empty();
  }

  private ListedPairs listed(Function<Table, KeyColumns> keys) {
    ListedPairs listed = new ListedPairs(new ArrayList<>(), new ArrayList<>());
    for (boolean earlier : new boolean[] {false, true}) {
      for (Origin origin : (earlier ? inputs.earlier() : inputs.forbidden()).stream().toList()) {
        Table table =
            Tables.open(workers, origin, inputs.csv(), inputs.grouping().columns()).steady(workers);
        listed.formats().add(new ListedPairs.Format(table.name(), earlier));
        listed.chunks().add(ListedPairs.scan(workers, table, keys.apply(table)));
      }
    }
    return listed;
  }

  private List<String> coordinates() {
    return costs.isPresent() ? List.of() : sources().coordinateNames();
  }

  /** Notes how the tables were read, and warns of coordinates that may not be the ones meant. */
  private void describe(Function<Role, Moments> moments) {
    sides.forEach(
        (role, side) ->
            SideReader.note(
                side, ids[role.ordinal()], inputs.grouping().in(side.table()), remarks));
    edges.ifPresent(
        list -> {
          remarks.notes().addAll(list.table().storage().notes(list.selection().numbers()));
          remarks.note("%s", list.note(pairs));
        });
    if (costs.isPresent()) {
      return;
    }
    CoordinateWarnings warnings =
        new CoordinateWarnings(
            new Coordinates(sources(), sides.getOrDefault(Role.TARGET, sources())), remarks);
    // Where the targets are yet to be found, the sources stand for both sides.
    UnaryOperator<Role> given = role -> sides.containsKey(role) ? role : Role.SOURCE;
    if (inputs.metric().isEmpty()) {
      warnings.ofDegrees();
    }
    if (inputs.features().isEmpty() && !metric.is(Metric.HAVERSINE)) {
      Supplier<List<Moments>> both =
          () -> Stream.of(Role.values()).map(given).map(moments).toList();
      warnings.ofColumns(
          Stream.of(Role.values()).mapToInt(role -> ids[given.apply(role).ordinal()]).toArray(),
          Optional.of(both).filter(any -> !inputs.scaled()));
    }
  }

  private EdgeInput edgeInput(EdgeColumns list, KeyColumns keys) {
    Set<Role> narrowed =
        sides.keySet().stream().filter(role -> isNarrowed(list, role)).collect(Collectors.toSet());
    return EdgeInput.of(
        workers,
        list,
        keys,
        narrowed,
        count -> {
          if (count == 0) {
            throw new InvalidInput("%s has no rows. Give at least one pair.", list.table().name());
          }
          pairs = count;
        });
  }

  /** Whether a side's table has a condition, and without it would have all the list's ids. */
  private boolean isNarrowed(EdgeColumns list, Role role) {
    SideColumns side = Objects.requireNonNull(sides.get(role));
    if (side.table().condition().isEmpty() || side.ids().isEmpty()) {
      return false;
    }
    Table whole = side.table().storage().open();
    Dataset<Row> listed =
        list.table()
            .frame()
            .select(Table.at(list.selection().ids()[role.ordinal()]).cast("string"))
            .na()
            .drop();
    Dataset<Row> known = whole.frame().select(Table.at(side.ids().get(0).column()).cast("string"));
    List<Row> unknown =
        workers.job("check the " + role + "s", () -> listed.except(known).takeAsList(1));
    if (unknown.isEmpty()) {
      remarks.note(
          "%s: the pairs of %ss that --%2$s-where leaves out are left out too.",
          list.table().name(), role);
    } else if (side.ids().get(0).evidence() == IdCandidate.Evidence.NAME) {
      throw Alignment.unknown(
          list.table().name(),
          role,
          unknown.get(0).getString(0),
          whole.name(),
          new IdIndex(),
          null);
    }
    return unknown.isEmpty();
  }
}
