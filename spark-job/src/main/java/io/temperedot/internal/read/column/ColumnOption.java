package io.temperedot.internal.read.column;

import static io.temperedot.internal.read.table.Selection.NONE;

import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.table.Quoted;
import io.temperedot.internal.read.table.Table;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * An option that names a column of the source and target tables: one name for both, or the source's
 * and the target's with a comma between.
 *
 * @param flag what to call it in a message
 */
public record ColumnOption(String flag, Optional<String> value) {
  /** An option that was not given. */
  public static final ColumnOption UNSET = new ColumnOption("", Optional.empty());

  /** The name that says that a side has no such column, unless its table has one so called. */
  public static final String OFF = "none";

  /** The column that it names in one side's table, or {@code NONE}. */
  public int in(Table table, Role role) {
    return value.map(given -> find(table, nameFor(table, role, given))).orElse(NONE);
  }

  /** Whether it says that this side has no such column. */
  public boolean isOff(Table table, Role role) {
    return value.filter(given -> nameFor(table, role, given).equals(OFF)).isPresent()
        && in(table, role) == NONE;
  }

  /**
   * Refuses a name that its table lacks. Where one name serves both sides, one table may do
   * without, and so may a side whose name is left empty.
   */
  public void check(Map<Role, Table> tables) {
    if (value.orElse(OFF).equals(OFF)) {
      return;
    }
    if (tables.isEmpty()) {
      throw new InvalidInput("%s needs a table. Give --source or --target, or leave it out.", flag);
    }
    String given = value.get();
    if (tables.values().stream()
        .anyMatch(table -> !isPair(table, given) && find(table, given) != NONE)) {
      return;
    }
    tables.forEach((role, table) -> check(table, role, given, tables.get(role.other())));
  }

  private void check(Table table, Role role, String given, @Nullable Table opposite) {
    String name = nameFor(table, role, given);
    if (name.isEmpty() || name.equals(OFF) || find(table, name) != NONE) {
      return;
    }
    String other = nameFor(table, role.other(), given);
    if (find(table, other) != NONE && (opposite == null || find(opposite, name) != NONE)) {
      String swapped = role == Role.SOURCE ? other + "," + name : name + "," + other;
      throw new InvalidInput(
          "%s has no column %s, but has %s, so the names in %s %s look swapped. Give the source's first: %4$s %s.",
          table.name(), Quoted.value(name), Quoted.value(other), flag, given, swapped);
    }
    throw Names.absent(table, name, flag);
  }

  /** Whether one name was given for both sides, and this table lacks it. */
  public boolean passesOver(Table table) {
    return value
        .filter(given -> !given.equals(OFF) && !isPair(table, given) && find(table, given) == NONE)
        .isPresent();
  }

  private static boolean isPair(Table table, String given) {
    return given.contains(",") && !table.names().contains(given);
  }

  private static String nameFor(Table table, Role role, String given) {
    return isPair(table, given) ? given.split(",", 2)[role.ordinal()] : given;
  }

  private static int find(Table table, String name) {
    return name.isEmpty() ? NONE : Names.find(table, name);
  }
}
