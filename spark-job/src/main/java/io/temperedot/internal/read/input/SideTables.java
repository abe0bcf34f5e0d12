package io.temperedot.internal.read.input;

import static io.temperedot.internal.read.table.Selection.NONE;

import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.column.ColumnOption;
import io.temperedot.internal.read.column.Coordinates;
import io.temperedot.internal.read.column.NamedColumn;
import io.temperedot.internal.read.column.NamedColumns;
import io.temperedot.internal.read.column.Names;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.column.SideColumns;
import io.temperedot.internal.read.column.SideLabels;
import io.temperedot.internal.read.table.Quoted;
import io.temperedot.internal.read.table.Remarks;
import io.temperedot.internal.read.table.Table;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/**
 * The source and target tables of a problem, opened and with their roles, before any row is held.
 */
public record SideTables(Map<Role, SideColumns> sides, NamedColumns named) {

  /** The tables that were given. Without costs, both are there and have their coordinates. */
  public static SideTables open(
      SparkWorkers workers, Inputs inputs, Optional<Table> edges, Remarks remarks) {
    if (inputs.cost().isEmpty() && !inputs.costColumns().isEmpty()) {
      throw new InvalidInput(
          "--cost-columns names the columns of an edge list. Give --cost, or leave it out.");
    }
    if (inputs.cost().isEmpty()
        && inputs.centres() == 0
        && (inputs.source().isEmpty() || inputs.target().isEmpty())) {
      throw new InvalidInput("Give --cost, or both --source and --target with coordinates.");
    }
    List<String> chosen = new ArrayList<>(inputs.features());
    chosen.addAll(inputs.grouping().columns());
    chosen.addAll(boundNames(inputs));
    chosen.addAll(inputs.namedNames());
    inputs.idColumn().ifPresent(option -> chosen.addAll(List.of(option.split(","))));
    inputs.weightColumn().ifPresent(option -> chosen.addAll(List.of(option.split(","))));
    Map<Role, Table> tables = new EnumMap<>(Role.class);
    for (Role role : Role.values()) {
      Optional<Origin> origin = role == Role.SOURCE ? inputs.source() : inputs.target();
      List<String> bounds = inputs.bounds().getOrDefault(role, List.of());
      if (origin.isPresent()) {
        tables.put(role, Tables.open(workers, origin.get(), inputs.csv(), chosen).steady(workers));
      } else if (!bounds.isEmpty()) {
        throw new InvalidInput(
            "%s is no number, so it names a column of --%s. Give that table, or a number.",
            Quoted.value(bounds.get(0)), role);
      }
    }
    LeftOutRows.remark(workers, inputs, chosen, remarks);
    ColumnOption id = new ColumnOption("--id-column", inputs.idColumn());
    ColumnOption weight = new ColumnOption("--weight-column", inputs.weightColumn());
    id.check(tables);
    weight.check(tables);
    Map<NamedColumn.Holder, Table> holders = new EnumMap<>(NamedColumn.Holder.class);
    tables.forEach((role, table) -> holders.put(NamedColumn.Holder.of(role), table));
    edges.ifPresent(list -> holders.put(NamedColumn.Holder.EDGE, list));
    NamedColumns named = NamedColumns.find(inputs.named(), holders);
    // What is compared across the sides is a trait of a point, though it be called weight.
    List<String> traits = new ArrayList<>(inputs.features());
    inputs.named().stream()
        .filter(NamedColumn::onBothSides)
        .forEach(column -> traits.add(column.name()));
    Map<Role, SideColumns> sides = new EnumMap<>(Role.class);
    for (Role role : tables.keySet()) {
      Table table = Objects.requireNonNull(tables.get(role));
      SideColumns side = SideColumns.of(table, role, id, weight, traits, inputs.cost().isPresent());
      if (weight.passesOver(table) && side.weight() == NONE) {
        String name = weight.value().orElseThrow();
        String oneSided = role == Role.SOURCE ? "," + name : name + ",";
        remarks.warn(
            "%s has no column %s, so its weights are equal. Name its weights too, or say that it has none with %s %s",
            table.name(), Quoted.value(name), weight.flag(), oneSided);
      }
      sides.put(role, withOtherRoles(side, role, inputs, named));
    }
    if (inputs.cost().isEmpty()) {
      Coordinates found = coordinates(workers, sides, inputs, remarks);
      sides.replaceAll((role, side) -> role == Role.SOURCE ? found.source() : found.target());
    }
    if (inputs.weightColumn().isEmpty()) {
      boolean bounded = !boundNames(inputs).isEmpty();
      boolean besideCosts = inputs.cost().isPresent();
      sides.forEach((role, side) -> side.warnOfUnusedWeights(role, besideCosts, bounded, remarks));
    }
    return new SideTables(sides, named);
  }

  private static Coordinates coordinates(
      SparkWorkers workers, Map<Role, SideColumns> sides, Inputs inputs, Remarks remarks) {
    SideColumns source = Objects.requireNonNull(sides.get(Role.SOURCE));
    SideColumns target = sides.getOrDefault(Role.TARGET, source);
    Metric metric = inputs.metric().orElse(Metric.SQEUCLIDEAN);
    if (!inputs.features().isEmpty() || metric.is(Metric.HAVERSINE)) {
      return Coordinates.find(source, target, inputs.features(), metric, remarks);
    }
    SideColumns from = SideLabels.withoutChosen(workers, source, target);
    SideColumns to = SideLabels.withoutChosen(workers, target, source);
    Coordinates found = Coordinates.find(from, to, List.of(), metric, remarks);
    return sides.size() == 1 ? found : SideLabels.without(workers, found, remarks);
  }

  private static List<String> boundNames(Inputs inputs) {
    return inputs.bounds().values().stream().flatMap(List::stream).toList();
  }

  /** Finds the columns that options name. One side's is no coordinate on the other. */
  private static SideColumns withOtherRoles(
      SideColumns side, Role role, Inputs inputs, NamedColumns named) {
    Table table = side.table();
    String option = "--%s-min or --%1$s-max".formatted(role);
    List<String> own = inputs.bounds().getOrDefault(role, List.of());
    boolean besideCosts = inputs.cost().isPresent();
    SideColumns found = side;
    for (String name : own) {
      found =
          found.reading(Names.required(table, name, option), NamedColumn.Use.BOUND, besideCosts);
    }
    for (NamedColumn.Found column : named.of(NamedColumn.Holder.of(role))) {
      found = found.reading(Names.find(table, column.name()), column.use(), besideCosts);
    }
    List<String> others = new ArrayList<>(boundNames(inputs));
    named.of(NamedColumn.Holder.of(role.other())).forEach(column -> others.add(column.name()));
    for (String name : others) {
      int column = Names.find(table, name);
      found = column == NONE || found.reserved().contains(column) ? found : found.reserving(column);
    }
    Grouping grouping = inputs.grouping();
    return grouping.columns().isEmpty()
        ? found
        : found.inGroups(grouping.in(table), grouping.withIds());
  }
}
