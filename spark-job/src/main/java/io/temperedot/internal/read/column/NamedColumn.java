package io.temperedot.internal.read.column;

import static io.temperedot.internal.read.table.Selection.NONE;

import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.table.Column;
import io.temperedot.internal.read.table.Quoted;
import io.temperedot.internal.read.table.Table;
import java.io.Serializable;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import org.apache.spark.sql.types.DataType;

/**
 * A column that an option names, before any table is opened. It is no coordinate unless {@code
 * --features} names it too.
 *
 * @param name as typed, perhaps after {@code source.}, {@code target.} or {@code edge.}
 * @param among the tables that may hold it
 * @param onBothSides whether the sources and the targets must both have it
 */
public record NamedColumn(
    String option, String name, Use use, List<Holder> among, boolean onBothSides)
    implements Serializable {
  /** What its values must be. */
  public enum Use {
    /** Finite numbers. */
    NUMBER,
    /** Numbers that are 0 or more, +∞ included. */
    BOUND,
    /** Finite numbers that are 0 or more. */
    SIZE,
    /** Values of any type, which are only compared. An edge list has none. */
    KEY,
    /** Numbers, which may be missing, if the column holds numbers; and otherwise keys. */
    ANY;

    /** What is wrong with a number, and the remedy; empty if nothing is. */
    public Optional<String> flawOf(double value, String column) {
      if (this == BOUND
          ? value >= 0
          : this == ANY
              ? !Double.isInfinite(value)
              : Double.isFinite(value) && (this != SIZE || value >= 0)) {
        return Optional.empty();
      }
      String flaw =
          this == BOUND
              ? "the bound %s is %s. Give a number that is 0 or more, or inf for no maximum"
              : this == SIZE
                  ? "the size in %s is %s. Give a finite number that is 0 or more, or remove the row"
                  : "the value in %s is %s. Give a finite number, or remove the row";
      return Optional.of(
          flaw.formatted(Quoted.value(column), Double.isNaN(value) ? "missing or NaN" : value));
    }
  }

  /** A table that may hold the column. */
  public enum Holder {
    SOURCE,
    TARGET,
    EDGE;

    public static Holder of(Role role) {
      return role == Role.SOURCE ? SOURCE : TARGET;
    }

    /** The side, which this must be. */
    public Role role() {
      return Role.values()[ordinal()];
    }

    String prefix() {
      return name().toLowerCase(Locale.ROOT) + ".";
    }
  }

  /**
   * The column in its table; in the sources', if it is on both sides.
   *
   * @param name as that table spells it
   * @param use {@code ANY} only if it holds numbers
   * @param extra of an edge list, its place among the extras of the pairs
   */
  public record Found(Holder holder, String name, DataType type, Use use, int extra)
      implements Serializable {}

  /** A table's column that is read for an option. */
  public record At(int position, Use use) {}

  /** A column of one of these tables. */
  public static NamedColumn of(String option, String name, Use use, Holder... among) {
    return new NamedColumn(option, name, use, List.of(among), false);
  }

  public static NamedColumn onBothSides(String option, String name, Use use) {
    return new NamedColumn(option, name, use, List.of(Holder.SOURCE, Holder.TARGET), true);
  }

  /** The name without any table in front. */
  public String bareName() {
    return name.replaceFirst("^(source|target|edge)\\.", "");
  }

  /** Finds the one table that is meant, or refuses the name. */
  Found find(Map<Holder, Table> tables, int extra) {
    List<Holder> given = among.stream().filter(tables::containsKey).toList();
    boolean literal =
        given.stream().anyMatch(holder -> table(tables, holder).names().contains(name));
    String wanted = literal ? name : bareName();
    List<Holder> meant =
        among.stream()
            .filter(one -> wanted.equals(name) || (!onBothSides && name.startsWith(one.prefix())))
            .toList();
    List<Holder> open = meant.stream().filter(given::contains).toList();
    if (open.size() < (onBothSides ? 2 : 1)) {
      throw lacksTable(meant);
    }
    List<Holder> having =
        open.stream().filter(one -> Names.find(table(tables, one), wanted) != NONE).toList();
    if (having.size() < (onBothSides ? 2 : 1)) {
      throw absent(
          open.stream()
              .filter(one -> !having.contains(one))
              .map(one -> table(tables, one))
              .toList(),
          wanted);
    }
    if (having.size() > 1 && !onBothSides) {
      throw new InvalidInput(
          "%s names %s, which is a column of more than one table. Say which: %s.",
          option,
          Quoted.value(wanted),
          having.stream().map(one -> one.prefix() + wanted).collect(Collectors.joining(" or ")));
    }
    List<Column> own =
        having.stream()
            .map(one -> table(tables, one))
            .map(table -> table.columns().get(Names.find(table, wanted)))
            .toList();
    boolean numeric = own.stream().allMatch(column -> column.kind() == Column.Kind.NUMBER);
    Use settled = use == Use.ANY && !numeric ? Use.KEY : use;
    return new Found(having.get(0), own.get(0).name(), own.get(0).type(), settled, extra);
  }

  private static Table table(Map<Holder, Table> tables, Holder holder) {
    return Objects.requireNonNull(tables.get(holder));
  }

  private InvalidInput lacksTable(List<Holder> meant) {
    String tables =
        (meant.isEmpty() ? among : meant)
            .stream()
                .map(one -> one == Holder.EDGE ? "an edge list in --cost" : "--" + one.role())
                .collect(Collectors.joining(onBothSides ? " and " : " or "));
    return new InvalidInput(
        "%s names %s, which must be a column of %s. %s",
        option,
        Quoted.value(name),
        tables,
        meant.isEmpty() ? "Leave out what stands before the dot." : "Give that too.");
  }

  private InvalidInput absent(List<Table> lacking, String wanted) {
    if (lacking.size() == 1 || onBothSides) {
      return Names.absent(lacking.get(0), wanted, option);
    }
    return new InvalidInput(
        "No table has a column %s: %s. Name the right one with %s.",
        Quoted.value(wanted),
        lacking.stream()
            .map(table -> table.name() + " has " + Quoted.list(table.names()))
            .collect(Collectors.joining("; ")),
        option);
  }
}
