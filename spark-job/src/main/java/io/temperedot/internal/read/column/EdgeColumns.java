package io.temperedot.internal.read.column;

import static io.temperedot.internal.read.table.Selection.NONE;

import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.table.Quoted;
import io.temperedot.internal.read.table.Selection;
import io.temperedot.internal.read.table.Table;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.types.DataType;

/** A table of allowed pairs, and which columns hold their two ids and their cost. */
public record EdgeColumns(Table table, int source, int target, int cost) {
  /** Whether columns of these names are meant as an edge list, though they may lack the costs. */
  public static boolean namesBothEnds(List<String> columns) {
    List<String> names = columns.stream().map(Names::plain).toList();
    return !Collections.disjoint(names, Names.SOURCE) && !Collections.disjoint(names, Names.TARGET);
  }

  /** The columns of a table, if it is an edge list. Without a header they are the first three. */
  public static Optional<EdgeColumns> of(Table table) {
    boolean headless = !table.storage().hasHeader();
    if (!headless && !namesBothEnds(table.names())) {
      return Optional.empty();
    }
    EdgeColumns found =
        headless
            ? new EdgeColumns(table, 0, 1, 2)
            : new EdgeColumns(
                table,
                find(table, Names.SOURCE),
                find(table, Names.TARGET),
                find(table, Names.COST) == NONE
                    ? find(table, Names.SCORE)
                    : find(table, Names.COST));
    if (found.cost == NONE) {
      throw new InvalidInput(
          "%s is an edge list without a cost column; its columns are %s. Call the one that holds"
              + " the costs 'cost', or 'score' with --maximize.",
          table.name(), Quoted.list(table.names()));
    }
    table.requireIds(found.source);
    table.requireIds(found.target);
    table.requireNumbers(found.cost);
    return Optional.of(found);
  }

  /** Whether the values are called scores. */
  public boolean holdsScores() {
    return Names.SCORE.contains(Names.plain(table.names().get(cost)));
  }

  public Selection selection() {
    return new Selection(new int[] {source, target}, new int[] {cost});
  }

  public DataType idType(Role role) {
    return table.columns().get(role == Role.SOURCE ? source : target).type();
  }

  /** A sentence on which columns were used. */
  public String note(long pairs) {
    List<String> names = table.names();
    return "%s: an edge list of %s pairs from %s to %s, with costs from %s."
        .formatted(
            table.name(),
            pairs,
            Quoted.value(names.get(source)),
            Quoted.value(names.get(target)),
            Quoted.value(names.get(cost)));
  }

  private static int find(Table table, List<String> names) {
    return Names.find(table.name(), table.names(), names).orElse(NONE);
  }
}
