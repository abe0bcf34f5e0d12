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
import io.temperedot.internal.read.column.SideLabels;
import io.temperedot.internal.read.table.Quoted;
import io.temperedot.internal.read.table.Remarks;
import io.temperedot.internal.read.table.Table;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.stream.Stream;

/**
 * The source and target tables of a problem, opened and with their roles, before any row is held.
 */
public final class SideTables {
  private SideTables() {}

  /** The tables that were given. Without costs, both are there and have their coordinates. */
  public static Map<Role, SideColumns> open(SparkWorkers workers, Inputs inputs, Remarks remarks) {
    if (inputs.cost().isEmpty() && !inputs.costColumns().isEmpty()) {
      throw new InvalidInput(
          "--cost-columns names the columns of an edge list. Give --cost, or leave it out.");
    }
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
    for (Role role : Role.values()) {
      (role == Role.SOURCE ? inputs.source() : inputs.target())
          .ifPresent(
              origin ->
                  tables.put(
                      role,
                      inputs
                          .grouping()
                          .narrowed(
                              Tables.open(workers, origin, inputs.csv(), chosen).steady(workers))));
    }
    LeftOutRows.remark(workers, inputs, chosen, remarks);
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
          SideColumns side =
              SideColumns.of(table, role, id, weight, inputs.features(), inputs.cost().isPresent());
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
    if (inputs.cost().isEmpty()) {
      Coordinates found = coordinates(workers, sides, inputs, remarks);
      sides.putAll(Map.of(Role.SOURCE, found.source(), Role.TARGET, found.target()));
    }
    if (inputs.weightColumn().isEmpty()) {
      sides.forEach(
          (role, side) ->
              side.warnOfUnusedWeights(
                  role, inputs.cost().isPresent(), !boundNames(inputs).isEmpty(), remarks));
    }
    return sides;
  }

  private static Coordinates coordinates(
      SparkWorkers workers, Map<Role, SideColumns> sides, Inputs inputs, Remarks remarks) {
    SideColumns source = Objects.requireNonNull(sides.get(Role.SOURCE));
    SideColumns target = Objects.requireNonNull(sides.get(Role.TARGET));
    Metric metric = inputs.metric().orElse(Metric.SQEUCLIDEAN);
    if (!inputs.features().isEmpty() || metric == Metric.HAVERSINE) {
      return Coordinates.find(source, target, inputs.features(), metric, remarks);
    }
    Coordinates found =
        Coordinates.find(
            SideLabels.withoutChosen(workers, source, target),
            SideLabels.withoutChosen(workers, target, source),
            List.of(),
            metric,
            remarks);
    return SideLabels.without(workers, found, remarks);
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
                    name -> Names.required(table, name, "--%s-min or --%1$s-max".formatted(role)))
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
}
