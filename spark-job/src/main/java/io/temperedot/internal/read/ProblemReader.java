package io.temperedot.internal.read;

import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.Metric;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.read.block.Blocks;
import io.temperedot.internal.read.csv.CsvTable;
import io.temperedot.internal.read.table.Quoted;
import io.temperedot.internal.read.table.Table;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Reads a whole problem, telling the forms of costs apart by their columns. */
public final class ProblemReader {
  private final SparkWorkers workers;
  private final Inputs inputs;
  private final Metric metric;
  private final List<String> notes = new ArrayList<>();

  private ProblemReader(SparkWorkers workers, Inputs inputs) {
    this.workers = workers;
    this.inputs = inputs;
    this.metric = inputs.metric().orElse(Metric.SQEUCLIDEAN);
  }

  /**
   * Reads and checks the inputs.
   *
   * @throws InvalidInput naming the place, the value and the remedy
   */
  public static Loaded read(SparkWorkers workers, Inputs inputs) {
    ProblemReader reader = new ProblemReader(workers, inputs);
    Matrix matrix = inputs.cost().map(reader::stored).orElseGet(reader::points);
    Ids sources = matrix.sources().ids();
    Ids targets = matrix.targets().ids();
    Problem problem =
        new Problem(
            matrix.sources().weights(),
            matrix.targets().weights(),
            matrix.costs(),
            sources::text,
            targets::text);
    return new Loaded(problem, sources, targets, List.copyOf(reader.notes));
  }

  private Matrix points() {
    if (inputs.source().isEmpty() || inputs.target().isEmpty()) {
      throw new InvalidInput("Give --cost, or both --source and --target with coordinates.");
    }
    Map<Role, SideColumns> columns = sideColumns();
    Coordinates coordinates =
        Coordinates.find(
            Objects.requireNonNull(columns.get(Role.SOURCE)),
            Objects.requireNonNull(columns.get(Role.TARGET)),
            inputs.features(),
            metric);
    Side sources = SideReader.read(coordinates.source(), metric, notes);
    Side targets = SideReader.read(coordinates.target(), metric, notes);
    if (sources.points()[0].length != targets.points()[0].length) {
      throw new InvalidInput(
          "The points in %s have %d coordinates, and those in %s have %d. Give both the same"
              + " --features.",
          sources.table(), sources.points()[0].length, targets.table(), targets.points()[0].length);
    }
    if (inputs.metric().isEmpty() && coordinates.areDegrees()) {
      notes.add("Costs are squared differences of degrees; --metric haversine gives kilometres.");
    }
    return new Matrix(
        sources, targets, new Costs.Points(sources.points(), targets.points(), metric));
  }

  private Matrix stored(Origin origin) {
    if (inputs.metric().isPresent() || !inputs.features().isEmpty()) {
      throw new InvalidInput(
          "--metric and --features make costs from points, but --cost already gives them. Leave"
              + " out one or the other.");
    }
    Table table = Tables.table(workers, origin, inputs.csv(), List.of());
    Map<Role, Side> given = new EnumMap<>(Role.class);
    sideColumns().forEach((role, side) -> given.put(role, SideReader.read(side, metric, notes)));
    Alignment alignment = new Alignment(origin.name(), given, notes);
    if (!(table instanceof CsvTable) && Blocks.recognises(table.names())) {
      return blocks(origin, alignment);
    }
    Optional<EdgeList> edges = EdgeList.of(workers, Tables.withPartitions(workers, table));
    if (edges.isPresent()) {
      return edges.get().read(alignment);
    }
    if (table instanceof CsvTable csv && !namesAnotherForm(csv.names())) {
      return new CsvMatrix(workers, csv, inputs.csv().header().orElse(false)).read(alignment);
    }
    throw new InvalidInput(
        "%s has the columns %s. Costs must be an edge list ('source', 'target', 'cost'), a CSV"
            + " matrix, or Parquet blocks ('block_row', 'block_col', 'n_rows', 'n_cols',"
            + " 'values'). Rename the columns; points go in --source and --target.",
        table.name(), Quoted.list(table.names()));
  }

  /** Whether a header is that of a faulty edge list, of points or of blocks, and not of ids. */
  private static boolean namesAnotherForm(List<String> header) {
    List<String> names = header.stream().map(Names::plain).toList();
    Predicate<List<String>> has = wanted -> !Collections.disjoint(names, wanted);
    return has.test(List.of("cost", "weight", "blockrow"))
        || (has.test(Names.SOURCE) && has.test(Names.TARGET))
        || (has.test(Names.LATITUDE) && has.test(Names.LONGITUDE));
  }

  private Matrix blocks(Origin origin, Alignment alignment) {
    Map<Role, Side> kept = new EnumMap<>(Role.class);
    for (Role role : Role.values()) {
      Blocks.sideTable(workers, origin, role == Role.SOURCE ? Blocks.SOURCES : Blocks.TARGETS)
          .ifPresent(table -> kept.put(role, keptSide(role, table, alignment)));
    }
    Alignment own = new Alignment(origin.name(), kept, notes);
    int[] least =
        Stream.of(Role.values())
            .mapToInt(
                role -> own.table(role).or(() -> alignment.table(role)).map(Side::size).orElse(0))
            .toArray();
    Blocks blocks =
        Blocks.open(workers, origin, inputs.missingBlocksForbidden(), least[0], least[1]);
    alignment.checkNotSwapped(blocks.sources(), blocks.targets());
    return new Matrix(
        blockSide(Role.SOURCE, blocks.sources(), alignment, own),
        blockSide(Role.TARGET, blocks.targets(), alignment, own),
        blocks.costs());
  }

  /** The ids and weights that {@code convert} kept in a folder of blocks. */
  private Side keptSide(Role role, Origin table, Alignment alignment) {
    SideColumns columns =
        SideColumns.of(open(table), role, Optional.empty(), Optional.empty(), true);
    return SideReader.read(
        columns, metric, alignment.table(role).isEmpty() ? notes : new ArrayList<>());
  }

  private static Side blockSide(Role role, int size, Alignment given, Alignment kept) {
    boolean indexed = given.table(role).filter(side -> side.index().length > 0).isPresent();
    return kept.table(role).isEmpty() || indexed
        ? given.byPosition(role, size, false)
        : given.byId(role, kept.byPosition(role, size, false));
  }

  private Map<Role, SideColumns> sideColumns() {
    Map<Role, Table> tables = new EnumMap<>(Role.class);
    inputs.source().ifPresent(origin -> tables.put(Role.SOURCE, open(origin)));
    inputs.target().ifPresent(origin -> tables.put(Role.TARGET, open(origin)));
    SideColumns.checkChosen(tables.values(), inputs.idColumn(), "--id-column");
    SideColumns.checkChosen(tables.values(), inputs.weightColumn(), "--weight-column");
    Map<Role, SideColumns> columns = new EnumMap<>(Role.class);
    tables.forEach(
        (role, table) ->
            columns.put(
                role,
                SideColumns.of(
                    table,
                    role,
                    inputs.idColumn(),
                    inputs.weightColumn(),
                    inputs.cost().isPresent())));
    return columns;
  }

  private Table open(Origin origin) {
    List<String> chosen =
        Stream.concat(
                Stream.concat(inputs.idColumn().stream(), inputs.weightColumn().stream())
                    .flatMap(option -> Stream.of(option.split(","))),
                inputs.features().stream())
            .toList();
    return Tables.withPartitions(workers, Tables.table(workers, origin, inputs.csv(), chosen));
  }
}
