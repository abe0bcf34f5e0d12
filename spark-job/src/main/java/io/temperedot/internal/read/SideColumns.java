package io.temperedot.internal.read;

import static io.temperedot.internal.read.table.Selection.NONE;

import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.table.Column.Kind;
import io.temperedot.internal.read.table.Quoted;
import io.temperedot.internal.read.table.Selection;
import io.temperedot.internal.read.table.Table;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Which column of a source or target table holds what. An absent one is {@link Selection#NONE}.
 *
 * @param guessedId whether the id column was not named as one, and is dropped if it does not fit
 * @param coordinates columns of one number each
 */
record SideColumns(
    Table table, int id, boolean guessedId, int weight, int index, int[] coordinates, int vector) {

  /** Finds the id, weight and index. Beside costs, a file without a header is ids and weights. */
  static SideColumns of(
      Table table,
      Role role,
      Optional<String> idOption,
      Optional<String> weightOption,
      boolean besideCosts) {
    List<String> names = table.names();
    int id = chosen(table, role, idOption);
    int weight = chosen(table, role, weightOption);
    if (!table.hasHeader() && besideCosts && weight == NONE && names.size() <= 2) {
      boolean weighted = table.columns().get(names.size() - 1).kind() == Kind.NUMBER;
      weight = weighted && id != names.size() - 1 ? names.size() - 1 : NONE;
      id = id == NONE && weight != 0 ? 0 : id;
    }
    if (weight == NONE) {
      weight = Names.find(table.name(), names, Names.WEIGHT).orElse(NONE);
    }
    if (id == NONE) {
      id = namedId(table, role);
    }
    int index = Names.find(table.name(), names, Names.INDEX).orElse(NONE);
    boolean isIndex = index != NONE && table.columns().get(index).kind() == Kind.NUMBER;
    boolean guessed = false;
    if (id == NONE && startsWithLabels(table) && weight != 0) {
      id = 0;
      guessed = isIndex || !besideCosts; // Costs may need the ids, so then a fault must show.
    }
    if (weight != NONE) {
      requireNumbers(table, weight);
    }
    return new SideColumns(table, id, guessed, weight, isIndex ? index : NONE, new int[0], NONE);
  }

  /** Refuses the name in an option when no table has such a column. One table may do without. */
  static void checkChosen(Collection<Table> tables, Optional<String> option, String flag) {
    if (option.isEmpty()) {
      return;
    }
    if (tables.isEmpty()) {
      throw new InvalidInput("%s needs a table. Give --source or --target, or leave it out.", flag);
    }
    List<String> parts = List.of(option.get().split(",", 2));
    if (tables.stream().noneMatch(table -> has(table, option.get()))) {
      for (String name : parts) {
        if (tables.stream().noneMatch(table -> has(table, name))) {
          Table first = tables.iterator().next();
          throw Names.absent(first.name(), first.names(), name, flag);
        }
      }
    }
  }

  /** Refuses a column whose type cannot hold a number. */
  static void requireNumbers(Table table, int column) {
    Kind kind = table.columns().get(column).kind();
    if (kind != Kind.NUMBER && kind != Kind.TEXT && kind != Kind.EMPTY) {
      throw new InvalidInput(
          "The column %s of %s must hold one number in each row. Cast it to a double.",
          Quoted.value(table.names().get(column)), table.name());
    }
  }

  /** Refuses a column whose type cannot be an id. */
  static void requireIds(Table table, int column) {
    Kind kind = table.columns().get(column).kind();
    if (kind == Kind.VECTOR || kind == Kind.OTHER) {
      throw new InvalidInput(
          "The column %s of %s must hold text, numbers or dates to serve as ids. Cast it to a"
              + " string.",
          Quoted.value(table.names().get(column)), table.name());
    }
  }

  SideColumns withCoordinates(int[] columns) {
    IntStream.of(columns).forEach(column -> requireNumbers(table, column));
    return new SideColumns(table, id, guessedId, weight, NONE, columns, NONE);
  }

  SideColumns withVector(int column) {
    return new SideColumns(table, id, guessedId, weight, NONE, new int[0], column);
  }

  SideColumns withoutId() {
    return new SideColumns(table, NONE, false, weight, index, coordinates, vector);
  }

  /** The columns of a kind that are neither id, weight, index nor row labels. */
  int[] spare(Kind kind) {
    return IntStream.range(0, table.columns().size())
        .filter(k -> k != id && k != weight && k != index)
        .filter(k -> table.columns().get(k).kind() == kind && !Names.isRowLabels(name(k), k))
        .toArray();
  }

  /** The numbers are the coordinates, then the weight, then the index. */
  Selection selection() {
    IntStream others = IntStream.of(weight, index).filter(column -> column != NONE);
    return new Selection(
        id == NONE ? new int[0] : new int[] {id},
        IntStream.concat(IntStream.of(coordinates), others).toArray(),
        vector);
  }

  String name(int column) {
    return table.columns().get(column).name();
  }

  String names(int... columns) {
    return Quoted.list(Arrays.stream(columns).mapToObj(this::name).toList());
  }

  /** A sentence on which columns were used, and which were not. */
  String note() {
    List<String> uses = new ArrayList<>();
    uses.add(id == NONE ? "no id column" : "ids from " + names(id));
    uses.add(
        weight == NONE ? "no weight column, so equal weights" : "weights from " + names(weight));
    if (index != NONE) {
      uses.add("positions from " + names(index));
    }
    if (vector != NONE || coordinates.length > 0) {
      uses.add("coordinates from " + (vector != NONE ? names(vector) : names(coordinates)));
    }
    Set<Integer> used = IntStream.of(coordinates).boxed().collect(Collectors.toSet());
    int[] unused =
        IntStream.range(0, table.columns().size())
            .filter(k -> k != id && k != weight && k != index && k != vector && !used.contains(k))
            .toArray();
    if (unused.length > 0) {
      uses.add("not used: " + names(unused));
    }
    return table.name() + ": " + String.join("; ", uses) + ".";
  }

  /** An option names one column for both tables, or the source's and the target's. */
  private static int chosen(Table table, Role role, Optional<String> option) {
    if (option.isEmpty()) {
      return NONE;
    }
    String[] parts = option.get().split(",", 2);
    boolean each = parts.length == 2 && !table.names().contains(option.get());
    String name = each ? parts[role.ordinal()] : option.get();
    return Names.named(table.name(), table.names(), name).orElse(NONE);
  }

  private static int namedId(Table table, Role role) {
    List<String> wanted = List.of("id", role + "id", role.toString());
    return Names.find(table.name(), table.names(), wanted)
        .orElseGet(
            () -> Names.idColumn(table.name(), table.names(), Optional.empty()).orElse(NONE));
  }

  private static boolean startsWithLabels(Table table) {
    return table.columns().stream()
        .limit(1)
        .anyMatch(first -> first.kind() == Kind.TEXT && !Names.isKnown(first.name(), List.of()));
  }

  private static boolean has(Table table, String name) {
    return Names.named(table.name(), table.names(), name).isPresent();
  }
}
