package io.temperedot.internal.read;

import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.cost.Metric;
import io.temperedot.internal.cost.Moments;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.column.CoordinateWarnings;
import io.temperedot.internal.read.column.Coordinates;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.column.SideColumns;
import io.temperedot.internal.read.input.Inputs;
import io.temperedot.internal.read.input.Origin;
import io.temperedot.internal.read.input.SideTables;
import io.temperedot.internal.read.matrix.CostReader;
import io.temperedot.internal.read.side.AlignedCosts;
import io.temperedot.internal.read.side.Alignment;
import io.temperedot.internal.read.side.SidePoints;
import io.temperedot.internal.read.side.SideReader;
import io.temperedot.internal.read.side.SideScan;
import io.temperedot.internal.read.table.Remarks;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;

/** Reads a whole problem, telling the forms of costs apart by their columns. */
public final class ProblemReader {
  private final SparkWorkers workers;
  private final Inputs inputs;
  private final Metric metric;
  private final Remarks remarks = new Remarks();
  private final Sharding sharding;

  private ProblemReader(SparkWorkers workers, Inputs inputs, Sharding sharding) {
    this.sharding = sharding;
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
    return (Loaded) read(workers, inputs, Sharding.NEVER);
  }

  /** The same, but points and edge lists may leave their longer side on the executors. */
  public static Reading read(SparkWorkers workers, Inputs inputs, Sharding sharding) {
    ProblemReader reader = new ProblemReader(workers, inputs, sharding);
    return inputs.cost().map(reader::stored).orElseGet(reader::points);
  }

  private Reading points() {
    Map<Role, SideColumns> sides = SideTables.open(workers, inputs, remarks);
    Coordinates coordinates =
        new Coordinates(
            Objects.requireNonNull(sides.get(Role.SOURCE)),
            Objects.requireNonNull(sides.get(Role.TARGET)));
    SideScan from = scan(coordinates.source());
    SideScan to = scan(coordinates.target());
    for (Role longer : Role.values()) {
      SideScan own = longer == Role.SOURCE ? from : to;
      SideScan other = longer == Role.SOURCE ? to : from;
      if (sharding.keeps(own.size().rows(), 0) && sharding.keeps(own.size().rows(), other.rows())) {
        return longReader()
            .points(longer, own, other, (ids, moments) -> warn(coordinates, ids, () -> moments));
      }
    }
    SidePoints sources = SideReader.read(workers, from, metric, remarks);
    SidePoints targets = SideReader.read(workers, to, metric, remarks);
    AlignedCosts read = AlignedCosts.between(sources, targets, metric);
    warn(
        coordinates,
        new int[] {sources.idPosition(), targets.idPosition()},
        () -> List.of(Moments.of(sources.points(), false), Moments.of(targets.points(), false)));
    return Loaded.of(read, false, coordinates.source().coordinateNames(), remarks);
  }

  private SideScan scan(SideColumns side) {
    return SideScan.of(workers, side).countedFrom(sharding.from());
  }

  private LongReader longReader() {
    return new LongReader(workers, sharding, metric, remarks);
  }

  private void warn(Coordinates coordinates, int[] ids, Supplier<List<Moments>> moments) {
    CoordinateWarnings warnings = new CoordinateWarnings(coordinates, remarks);
    if (inputs.metric().isEmpty()) {
      warnings.ofDegrees();
    }
    if (inputs.features().isEmpty() && metric != Metric.HAVERSINE) {
      warnings.ofColumns(ids, Optional.of(moments).filter(any -> !inputs.scaled()));
    }
  }

  /** Refuses the options that make costs, beside costs that are given. */
  static void checkStored(Inputs inputs) {
    if (inputs.metric().isPresent() || !inputs.features().isEmpty()) {
      throw new InvalidInput(
          "--metric and --features make costs from points, but --cost already gives them. Leave"
              + " out one or the other.");
    }
  }

  /** A table that may prove to be a longer side is read only once the costs' form is known. */
  private Reading stored(Origin origin) {
    CostReader.Form form = new CostReader(workers, inputs, remarks).open(origin);
    Map<Role, SideScan> unread = new EnumMap<>(Role.class);
    SideTables.open(workers, inputs, remarks).forEach((role, side) -> unread.put(role, scan(side)));
    Alignment alignment = new Alignment(origin.name(), new EnumMap<>(Role.class), remarks);
    collect(
        unread,
        alignment,
        role -> !sharding.keeps(Objects.requireNonNull(unread.get(role)).size().rows(), 0));
    if (form instanceof CostReader.Matrix matrix) {
      collect(unread, alignment, role -> true);
      return Loaded.of(matrix.reader().apply(alignment), false, remarks);
    }
    return pairs(EdgeList.parse(workers, ((CostReader.Edges) form).columns()), unread, alignment);
  }

  /** Brings some of the unread tables to the driver. */
  private void collect(Map<Role, SideScan> unread, Alignment alignment, Predicate<Role> which) {
    for (Role role : Role.values()) {
      if (unread.containsKey(role) && which.test(role)) {
        alignment.given().put(role, SideReader.read(workers, unread.remove(role), metric, remarks));
      }
    }
  }

  private Reading pairs(EdgeList edges, Map<Role, SideScan> unread, Alignment alignment) {
    // A table's size is known. Otherwise the chunks bound it, which often spares counting.
    Function<Role, Optional<Long>> listed =
        role ->
            Optional.ofNullable(unread.get(role))
                .map(side -> side.size().rows())
                .or(() -> alignment.table(role).map(side -> (long) side.size()));
    ToLongFunction<Role> size =
        role ->
            listed.apply(role).orElseGet(() -> LongPairs.distinct(workers, edges.chunks(), role));
    for (Role longer : Role.values()) {
      Role shorter = longer.other();
      long most = listed.apply(longer).orElse(edges.idCounts(longer).getSum());
      long fewest = listed.apply(shorter).orElse(edges.idCounts(shorter).getMax());
      long rows = sharding.keeps(most, fewest) ? size.applyAsLong(longer) : 0;
      if (sharding.keeps(rows, fewest) && sharding.keeps(rows, size.applyAsLong(shorter))) {
        collect(unread, alignment, shorter::equals);
        return longReader()
            .pairs(longer, edges, Optional.ofNullable(unread.get(longer)), alignment, rows);
      }
    }
    collect(unread, alignment, role -> true);
    return Loaded.of(edges.read(alignment), edges.columns().holdsScores(), remarks);
  }
}
