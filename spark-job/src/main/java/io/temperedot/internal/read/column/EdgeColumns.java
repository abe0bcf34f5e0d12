package io.temperedot.internal.read.column;

import static io.temperedot.internal.read.table.Selection.NONE;

import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.table.Quoted;
import io.temperedot.internal.read.table.Remarks;
import io.temperedot.internal.read.table.Selection;
import io.temperedot.internal.read.table.Table;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.spark.sql.types.DataType;

/**
 * A table of allowed pairs, and which columns hold their two ids and their cost.
 *
 * @param extras the columns of numbers that options name
 */
public record EdgeColumns(
    Table table, int source, int target, int cost, List<NamedColumn.At> extras) {
  private static final String OPTION = "--cost-columns";

  /** Names, in plain form, that say how much a pair may or must carry. */
  private static final Pattern LIMIT =
      Pattern.compile(
          ".*(capacity|capacities|limit|quota)|cap|[lu]b|(max|min)(imum)?(flow|load|mass|units|qty|quantity|amount)?|(upper|lower)(bound)?");

  /** Whether columns of these names are meant as an edge list, though they may lack the costs. */
  public static boolean namesBothEnds(List<String> columns) {
    List<String> names = columns.stream().map(Names::plain).toList();
    return !Collections.disjoint(names, Names.SOURCE) && !Collections.disjoint(names, Names.TARGET);
  }

  /**
   * The columns of a table, if it is an edge list. Without a header they are the first three.
   *
   * @param chosen the three that the user named, or numbered from 1; empty to find them
   */
  public static Optional<EdgeColumns> of(Table table, List<String> chosen) {
    int[] found = {0, 1, 2};
    if (!chosen.isEmpty()) {
      found = chosen.stream().mapToInt(name -> named(table, name)).distinct().toArray();
      if (chosen.size() != 3 || found.length != 3) {
        throw new InvalidInput(
            "%s needs three different columns, but has %s. Give SOURCE,TARGET,COST.",
            OPTION, Quoted.list(chosen));
      }
    } else if (table.storage().hasHeader()) {
      if (!namesBothEnds(table.names())) {
        return Optional.empty();
      }
      found[0] = Names.find(table, Names.SOURCE);
      found[1] = Names.find(table, Names.TARGET);
      found[2] = Names.find(table, Names.COST);
      found[2] = found[2] == NONE ? Names.find(table, Names.SCORE) : found[2];
    }
    if (found[2] == NONE) {
      throw new InvalidInput(
          "%s is an edge list without a cost column; its columns are %s. Call the one that holds"
              + " the costs 'cost', or 'score' with --maximize, or give %s SOURCE,TARGET,COST.",
          table.name(), Quoted.list(table.names()), OPTION);
    }
    table.requireIds(found[0]);
    table.requireIds(found[1]);
    table.requireNumbers(found[2]);
    return Optional.of(new EdgeColumns(table, found[0], found[1], found[2], List.of()));
  }

  /** The same, with the columns that options name. */
  public EdgeColumns with(NamedColumns named) {
    List<NamedColumn.At> more =
        named.of(NamedColumn.Holder.EDGE).stream()
            .map(column -> new NamedColumn.At(Names.find(table, column.name()), column.use()))
            .toList();
    more.forEach(at -> table.requireNumbers(at.position()));
    return new EdgeColumns(table, source, target, cost, more);
  }

  /**
   * Notes the columns that are not used.
   *
   * @param keys those that tell the groups apart
   * @param named whether the user chose the columns. If not, one that sounds like a limit is warned
   *     of
   */
  public void remarkOnOthers(int[] keys, boolean named, Remarks remarks) {
    List<String> names = table.names();
    int[] used = ArrayUtils.addAll(ArrayUtils.addAll(keys, source, target), selection().numbers());
    int[] others =
        table.positions(k -> !ArrayUtils.contains(used, k) && !Names.isRowLabels(names.get(k), k));
    List<String> unused =
        IntStream.of(others)
            .filter(k -> table.storage().addedIds(names.get(k)).isEmpty())
            .mapToObj(names::get)
            .toList();
    List<String> limits =
        unused.stream().filter(name -> LIMIT.matcher(Names.plain(name)).matches()).toList();
    if (!unused.isEmpty()) {
      remarks.note("%s: not used: %s.", table.name(), Quoted.names(unused));
    }
    if (!named && !limits.isEmpty()) {
      String three = String.join(",", names.get(source), names.get(target), names.get(cost));
      remarks.warn(
          "The column %s of %s sounds like a limit, but is not used: a pair may carry any mass. If that is meant, give %s %s.",
          Quoted.list(limits), table.name(), OPTION, three);
    }
  }

  /** Whether the values are called scores. */
  public boolean holdsScores() {
    return Names.SCORE.contains(Names.plain(table.names().get(cost)));
  }

  public Selection selection() {
    return new Selection(
        new int[] {source, target},
        IntStream.concat(IntStream.of(cost), extras.stream().mapToInt(NamedColumn.At::position))
            .toArray());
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

  private static int named(Table table, String name) {
    boolean number =
        name.matches("[1-9]\\d{0,8}")
            && !table.names().contains(name)
            && Integer.parseInt(name) <= table.columns().size();
    return number ? Integer.parseInt(name) - 1 : Names.required(table, name, OPTION);
  }
}
