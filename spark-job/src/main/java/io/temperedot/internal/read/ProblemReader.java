package io.temperedot.internal.read;

import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.cost.Metric;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.block.Blocks;
import io.temperedot.internal.read.column.ColumnOption;
import io.temperedot.internal.read.column.CoordinateWarnings;
import io.temperedot.internal.read.column.Coordinates;
import io.temperedot.internal.read.column.EdgeColumns;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.column.SideColumns;
import io.temperedot.internal.read.csv.CsvFiles;
import io.temperedot.internal.read.format.ParquetFiles;
import io.temperedot.internal.read.table.Quoted;
import io.temperedot.internal.read.table.Remarks;
import io.temperedot.internal.read.table.Storage;
import io.temperedot.internal.read.table.Table;
import io.temperedot.internal.store.Listing;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;

/** Reads a whole problem, telling the forms of costs apart by their columns. */
public final class ProblemReader {
  private final SparkWorkers workers;
  private final Inputs inputs;
  private final Metric metric;
  private final Remarks remarks = new Remarks();
  private boolean scores;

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
    AlignedCosts read = inputs.cost().map(reader::stored).orElseGet(reader::points);
    return Loaded.of(read, reader.scores, reader.remarks);
  }

  private AlignedCosts points() {
    Map<Role, SideColumns> sides = SideTables.open(workers, inputs, remarks);
    Coordinates coordinates =
        new Coordinates(
            Objects.requireNonNull(sides.get(Role.SOURCE)),
            Objects.requireNonNull(sides.get(Role.TARGET)));
    SidePoints sources = SideReader.read(workers, coordinates.source(), metric, remarks);
    SidePoints targets = SideReader.read(workers, coordinates.target(), metric, remarks);
    AlignedCosts read = AlignedCosts.between(sources, targets, metric);
    CoordinateWarnings warnings = new CoordinateWarnings(coordinates, remarks);
    if (inputs.metric().isEmpty()) {
      warnings.ofDegrees();
    }
    if (inputs.features().isEmpty() && metric != Metric.HAVERSINE) {
      warnings.ofColumns(
          new int[] {sources.idPosition(), targets.idPosition()},
          sources.points(),
          targets.points());
    }
    return read;
  }

  /** Refuses the options that make costs, beside costs that are given. */
  static void checkStored(Inputs inputs) {
    if (inputs.metric().isPresent() || !inputs.features().isEmpty()) {
      throw new InvalidInput(
          "--metric and --features make costs from points, but --cost already gives them. Leave"
              + " out one or the other.");
    }
  }

  private AlignedCosts stored(Origin origin) {
    checkStored(inputs);
    Storage storage = Tables.storage(workers, origin, inputs.csv(), List.of());
    Map<Role, SidePoints> given = new EnumMap<>(Role.class);
    SideTables.open(workers, inputs, remarks)
        .forEach((role, side) -> given.put(role, SideReader.read(workers, side, metric, remarks)));
    Alignment alignment = new Alignment(origin.name(), given, remarks);
    if (storage instanceof ParquetFiles files && Blocks.recognises(files.storedNames())) {
      return blocks(
          alignment,
          keptSides(files.listing(), alignment),
          gaps -> Blocks.inFiles(workers, files.listing(), () -> files.open().named(), gaps));
    }
    if (storage instanceof CsvFiles files && CsvMatrix.recognises(files)) {
      return new CsvMatrix(workers, files, inputs.csv().header().orElse(false)).read(alignment);
    }
    Table table = inputs.grouping().narrowed(storage.open());
    if (!storage.isSpreadsheet() && Blocks.recognises(table.names())) {
      return blocks(
          alignment, Map.of(), gaps -> Blocks.inFrame(workers, table.name(), table.named(), gaps));
    }
    EdgeColumns edges =
        EdgeColumns.of(table)
            .orElseThrow(
                () ->
                    new InvalidInput(
                        "%s has the columns %s. Costs must be an edge list ('source', 'target', 'cost'), a CSV"
                            + " matrix, or blocks ('block_row', 'block_col', 'n_rows', 'n_cols',"
                            + " 'values'). Rename the columns; points go in --source and --target.",
                        table.name(), Quoted.list(table.names())));
    scores = edges.holdsScores();
    return new EdgeList(workers, edges).read(alignment);
  }

  private AlignedCosts blocks(
      Alignment given, Map<Role, SidePoints> kept, Function<Blocks.Gaps, Blocks> opener) {
    Alignment own = new Alignment(given.costs(), kept, remarks);
    int[] least =
        Stream.of(Role.values())
            .mapToInt(
                role -> own.table(role).or(() -> given.table(role)).map(SidePoints::size).orElse(0))
            .toArray();
    Blocks blocks =
        opener.apply(new Blocks.Gaps(inputs.missingBlocksForbidden(), least[0], least[1]));
    given.checkNotSwapped(blocks.sources(), blocks.targets());
    return new AlignedCosts(
        blockSide(Role.SOURCE, blocks.sources(), given, own),
        blockSide(Role.TARGET, blocks.targets(), given, own),
        blocks.costs());
  }

  /** The ids and weights that {@code convert} kept in a folder of blocks. */
  private Map<Role, SidePoints> keptSides(Listing blocks, Alignment given) {
    Map<Role, SidePoints> kept = new EnumMap<>(Role.class);
    for (Role role : Role.values()) {
      blocks
          .child(role == Role.SOURCE ? Blocks.SOURCES : Blocks.TARGETS, workers.hadoop())
          .ifPresent(
              folder -> {
                Table table =
                    Tables.open(workers, new Origin.Stored(folder), inputs.csv(), List.of());
                SideColumns columns =
                    SideColumns.of(table, role, ColumnOption.UNSET, ColumnOption.UNSET, true);
                kept.put(
                    role,
                    SideReader.read(
                            workers,
                            columns,
                            metric,
                            given.table(role).isEmpty() ? remarks : new Remarks())
                        .asConverted());
              });
    }
    return kept;
  }

  private static SidePoints blockSide(Role role, int size, Alignment given, Alignment kept) {
    boolean indexed = given.table(role).filter(side -> side.index().length > 0).isPresent();
    return kept.table(role).isEmpty() || indexed
        ? given.byPosition(role, size, false)
        : given.byId(role, kept.byPosition(role, size, false));
  }
}
