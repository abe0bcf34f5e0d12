package io.temperedot.internal.read.input;

import static io.temperedot.internal.read.table.Selection.NONE;

import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.cost.Metric;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.column.ColumnOption;
import io.temperedot.internal.read.column.Coordinates;
import io.temperedot.internal.read.column.Names;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.column.SideColumns;
import io.temperedot.internal.read.table.Column.Kind;
import io.temperedot.internal.read.table.Quoted;
import io.temperedot.internal.read.table.Remarks;
import io.temperedot.internal.read.table.Scan;
import io.temperedot.internal.read.table.Selection;
import io.temperedot.internal.read.table.Table;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;

/**
 * The source and target tables of a problem, opened and with their roles, before any row is held.
 */
public final class SideTables {
  private SideTables() {}

  /** The tables that were given. Without costs, both are there and have their coordinates. */
  public static Map<Role, SideColumns> open(SparkWorkers workers, Inputs inputs, Remarks remarks) {
    if (inputs.cost().isEmpty() && (inputs.source().isEmpty() || inputs.target().isEmpty())) {
      throw new InvalidInput("Give --cost, or both --source and --target with coordinates.");
    }
    List<String> chosen =
        Stream.concat(
                Stream.concat(inputs.idColumn().stream(), inputs.weightColumn().stream())
                    .flatMap(option -> Stream.of(option.split(","))),
                Stream.of(inputs.features(), inputs.grouping().columns(), boundNames(inputs))
                    .flatMap(List::stream))
            .toList();
    Map<Role, Table> tables = new EnumMap<>(Role.class);
    inputs
        .source()
        .ifPresent(
            origin -> tables.put(Role.SOURCE, Tables.open(workers, origin, inputs.csv(), chosen)));
    inputs
        .target()
        .ifPresent(
            origin -> tables.put(Role.TARGET, Tables.open(workers, origin, inputs.csv(), chosen)));
    tables.replaceAll((role, table) -> inputs.grouping().narrowed(table));
    inputs
        .bounds()
        .forEach(
            (role, names) -> {
              if (!names.isEmpty() && !tables.containsKey(role)) {
                throw new InvalidInput(
                    "%s is no number, so it names a column of --%s. Give that table, or a number.",
                    Quoted.value(names.get(0)), role);
              }
            });
    ColumnOption id = new ColumnOption("--id-column", inputs.idColumn());
    ColumnOption weight = new ColumnOption("--weight-column", inputs.weightColumn());
    id.check(tables);
    weight.check(tables);
    Map<Role, SideColumns> sides = new EnumMap<>(Role.class);
    tables.forEach(
        (role, table) -> {
          SideColumns side = SideColumns.of(table, role, id, weight, inputs.cost().isPresent());
          if (weight.passesOver(table) && side.weight() == NONE) {
            String name = weight.value().orElseThrow();
            remarks.warn(
                "%s has no column %s, so its weights are equal. Name its weights too, or say that it has none with %s %s",
                table.name(),
                Quoted.value(name),
                weight.flag(),
                role == Role.SOURCE ? "," + name : name + ",");
          }
          sides.put(role, withOtherRoles(side, role, inputs));
        });
    if (inputs.cost().isPresent()) {
      return sides;
    }
    SideColumns source = Objects.requireNonNull(sides.get(Role.SOURCE));
    SideColumns target = Objects.requireNonNull(sides.get(Role.TARGET));
    Coordinates found =
        Coordinates.find(
            withoutSplit(workers, source, target),
            withoutSplit(workers, target, source),
            inputs.features(),
            inputs.metric().orElse(Metric.SQEUCLIDEAN));
    return Map.of(Role.SOURCE, found.source(), Role.TARGET, found.target());
  }

  private static List<String> boundNames(Inputs inputs) {
    return inputs.bounds().values().stream().flatMap(List::stream).toList();
  }

  /** Finds the columns of bounds and groups. One side's bound is no coordinate on the other. */
  private static SideColumns withOtherRoles(SideColumns side, Role role, Inputs inputs) {
    Table table = side.table();
    SideColumns found =
        side.withBounds(
            inputs.bounds().getOrDefault(role, List.of()).stream()
                .mapToInt(
                    name ->
                        Names.named(table.name(), table.names(), name)
                            .orElseThrow(
                                () ->
                                    Names.absent(
                                        table.name(),
                                        table.names(),
                                        name,
                                        "--%s-min or --%1$s-max".formatted(role))))
                .toArray());
    for (String name : boundNames(inputs)) {
      OptionalInt column = Names.named(table.name(), table.names(), name);
      found = column.isPresent() ? found.reserving(column.getAsInt()) : found;
    }
    Grouping grouping = inputs.grouping();
    return grouping.columns().isEmpty()
        ? found
        : found.inGroups(grouping.in(table), grouping.withIds());
  }

  /** A column such as {@code treated}, which only says which side a row is on, is no coordinate. */
  private static SideColumns withoutSplit(
      SparkWorkers workers, SideColumns side, SideColumns other) {
    SideColumns left = side;
    for (int k = 0; k < side.table().columns().size(); k++) {
      if (splits(workers, side.table(), k)) {
        int twin = other.table().names().indexOf(side.name(k));
        left = twin == NONE || splits(workers, other.table(), twin) ? left.reserving(k) : left;
      }
    }
    return left;
  }

  /** Whether the table's condition names a column of numbers, and leaves it one value. */
  private static boolean splits(SparkWorkers workers, Table table, int column) {
    if (table.kind(column) != Kind.NUMBER || !table.isChosenBy(column)) {
      return false;
    }
    Scan scan = new Scan(workers, table, new Selection(new int[0], new int[] {column}));
    JavaRDD<double[]> ranges =
        scan.batches(
            rows -> {
              double[] range = {Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY};
              while (rows.next()) {
                range[0] = Math.min(range[0], rows.number(0));
                range[1] = Math.max(range[1], rows.number(0));
              }
              return range;
            });
    return workers.collect("read " + table.name(), ranges).stream()
            .flatMapToDouble(DoubleStream::of)
            .distinct()
            .count()
        <= 1;
  }
}
