package io.temperedot.internal.read.matrix;

import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.block.Blocks;
import io.temperedot.internal.read.column.ColumnOption;
import io.temperedot.internal.read.column.EdgeColumns;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.column.SideColumns;
import io.temperedot.internal.read.csv.CsvFiles;
import io.temperedot.internal.read.format.ParquetFiles;
import io.temperedot.internal.read.input.Inputs;
import io.temperedot.internal.read.input.Origin;
import io.temperedot.internal.read.input.Tables;
import io.temperedot.internal.read.side.AlignedCosts;
import io.temperedot.internal.read.side.Alignment;
import io.temperedot.internal.read.side.SidePoints;
import io.temperedot.internal.read.side.SideReader;
import io.temperedot.internal.read.table.Quoted;
import io.temperedot.internal.read.table.Remarks;
import io.temperedot.internal.read.table.Storage;
import io.temperedot.internal.read.table.Table;
import io.temperedot.internal.store.Listing;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/** Opens the table that --cost names, and tells the forms of costs apart by their columns. */
public record CostReader(SparkWorkers workers, Inputs inputs, Remarks remarks) {
  /** Costs of which no row is read yet. */
  public sealed interface Form {}

  /** A table of allowed pairs. */
  public record Edges(EdgeColumns columns) implements Form {}

  /** A CSV matrix or blocks, which are read once the sides' tables are on the driver. */
  public record Matrix(Function<Alignment, AlignedCosts> reader) implements Form {}

  public Form open(Origin origin) {
    if (inputs.metric().isPresent() || !inputs.features().isEmpty()) {
      throw new InvalidInput(
          "--metric, --power and --features make costs from points, but --cost already gives them. Leave"
              + " out one or the other.");
    }
    List<String> chosen =
        Stream.of(inputs.grouping().columns(), inputs.costColumns(), inputs.namedNames())
            .flatMap(List::stream)
            .toList();
    Storage storage = Tables.storage(workers, origin, inputs.csv(), chosen);
    boolean named = !inputs.costColumns().isEmpty();
    if (!named && storage instanceof ParquetFiles files && Blocks.recognises(files.storedNames())) {
      Function<Blocks.Gaps, Blocks> opener =
          gaps -> Blocks.inFiles(workers, files.listing(), () -> files.open().named(), gaps);
      return new Matrix(sides -> blocks(sides, keptSides(files.listing(), sides), opener));
    }
    if (!named && storage instanceof CsvFiles files && CsvMatrix.recognises(files)) {
      return new Matrix(sides -> new CsvMatrix(workers, files, inputs).read(sides));
    }
    Table table = storage.open().steady(workers);

    if (!named && !storage.isSpreadsheet() && Blocks.recognises(table.names())) {
      Function<Blocks.Gaps, Blocks> opener =
          gaps -> Blocks.inFrame(workers, table.name(), table.named(), gaps);
      return new Matrix(sides -> blocks(sides, Map.of(), opener));
    }
    Optional<EdgeColumns> edges = EdgeColumns.of(table, inputs.costColumns());
    if (edges.isEmpty()) {
      throw new InvalidInput(
          "%s has the columns %s. Costs must be an edge list ('source', 'target', 'cost'), a CSV"
              + " matrix, or blocks ('block_row', 'block_col', 'n_rows', 'n_cols', 'values'). Name"
              + " an edge list's with --cost-columns; points go in --source and --target.",
          table.name(), Quoted.list(table.names()));
    }

    return new Edges(edges.get());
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
      Optional<String> folder =
          blocks.child(role == Role.SOURCE ? Blocks.SOURCES : Blocks.TARGETS, workers.hadoop());
      if (folder.isPresent()) {
        Table table =
            Tables.open(workers, new Origin.Stored(folder.get()), inputs.csv(), List.of());
        SideColumns columns =
            SideColumns.of(table, role, ColumnOption.UNSET, ColumnOption.UNSET, List.of(), true);
        Remarks told = given.table(role).isEmpty() ? remarks : new Remarks();
        kept.put(role, SideReader.read(workers, columns, Metric.SQEUCLIDEAN, told).asConverted());
      }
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
