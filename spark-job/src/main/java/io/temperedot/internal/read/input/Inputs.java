package io.temperedot.internal.read.input;

import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.read.column.NamedColumn;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.csv.CsvOptions;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * What to read, and how. An empty option is found from the data.
 *
 * @param features the coordinate columns; empty to find them
 * @param scaled whether they will be standardised or whitened
 * @param missingBlocksForbidden whether an absent block means forbidden pairs, and not a fault
 * @param bounds the names of the columns that hold each side's minima or maxima
 * @param costColumns the source, target and cost of an edge list; empty to find them
 * @param named any further columns that options name
 * @param forbidden a table of pairs; likewise those of an earlier plan
 * @param centres how many targets are to be found, so that no table has them; otherwise 0
 */
public record Inputs(
    Optional<Origin> cost,
    Optional<Origin> source,
    Optional<Origin> target,
    Optional<Metric> metric,
    Optional<String> idColumn,
    Optional<String> weightColumn,
    List<String> features,
    boolean scaled,
    boolean missingBlocksForbidden,
    CsvOptions csv,
    Map<Role, List<String>> bounds,
    Grouping grouping,
    List<String> costColumns,
    List<NamedColumn> named,
    Optional<Origin> forbidden,
    Optional<Origin> earlier,
    int centres) {

  /** Costs alone, with all else found from the data. */
  public static Inputs ofCost(Origin cost) {
    return new Inputs(
        Optional.of(cost),
        Optional.empty(),
        Optional.empty(),
        Optional.empty(),
        Optional.empty(),
        Optional.empty(),
        List.of(),
        false,
        false,
        CsvOptions.DETECT,
        Map.of(),
        Grouping.NONE,
        List.of(),
        List.of(),
        Optional.empty(),
        Optional.empty(),
        0);
  }

  /** The same, grouped otherwise. */
  public Inputs with(Grouping other) {
    return new Inputs(
        cost,
        source,
        target,
        metric,
        idColumn,
        weightColumn,
        features,
        scaled,
        missingBlocksForbidden,
        csv,
        bounds,
        other,
        costColumns,
        named,
        forbidden,
        earlier,
        centres);
  }

  /** The names that a table may have for those columns. */
  public List<String> namedNames() {
    return named.stream()
        .flatMap(column -> Stream.of(column.name(), column.bareName()))
        .distinct()
        .toList();
  }
}
