package io.temperedot.internal.read.column;

import static io.temperedot.internal.read.table.Selection.NONE;

import io.temperedot.internal.read.column.IdCandidate.Evidence;
import io.temperedot.internal.read.table.Column;
import io.temperedot.internal.read.table.Column.Kind;
import io.temperedot.internal.read.table.PointReader;
import io.temperedot.internal.read.table.Quoted;
import io.temperedot.internal.read.table.Remarks;
import io.temperedot.internal.read.table.Selection;
import io.temperedot.internal.read.table.Table;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;

/**
 * A source or target table, and which column holds what. An absent one is {@link Selection#NONE}.
 *
 * @param coordinates columns of one number each
 * @param vector a column that holds a whole point
 * @param reserved columns that have another use, and so are not taken for coordinates
 * @param named the columns that options name, such as minima and maxima
 */
public record SideColumns(
    Table table,
    List<IdCandidate> ids,
    int weight,
    int index,
    int[] coordinates,
    int vector,
    Set<Integer> reserved,
    List<NamedColumn.At> named) {
  private static final String NO_WEIGHTS = "no weight column, so equal weights";
  private static final String UNUSED = "not used: ";

  /**
   * Finds the ids, weight and index. Beside costs, a file without a header is ids and weights.
   *
   * @param features the columns that the user named as coordinates, whose names give them no other
   *     role
   */
  public static SideColumns of(
      Table table,
      Role role,
      ColumnOption idOption,
      ColumnOption weightOption,
      List<String> features,
      boolean besideCosts) {
    List<String> names = table.names();
    int[] given = features.stream().mapToInt(name -> Names.find(table, name)).toArray();
    int chosen = idOption.in(table, role);
    int id = chosen;
    int weight = weightOption.in(table, role);
    if (!table.storage().hasHeader() && besideCosts && weight == NONE && names.size() <= 2) {
      boolean weighted = table.kind(names.size() - 1) == Kind.NUMBER;
      weight = weighted && id != names.size() - 1 ? names.size() - 1 : NONE;
      id = id == NONE && weight != 0 ? 0 : id;
    }
    if (weightOption.isOff(table, role)) {
      weight = NONE;
    } else if (weight == NONE) {
      IntStream usual = Names.WEIGHT.stream().mapToInt(name -> Names.find(table, name));
      weight =
          usual.filter(k -> k != NONE && !ArrayUtils.contains(given, k)).findFirst().orElse(NONE);
    }
    if (weight != NONE) {
      table.requireNumbers(weight);
    }
    int index = Names.find(table, Names.INDEX);
    boolean isIndex = index != NONE && table.kind(index) == Kind.NUMBER;
    List<IdCandidate> ids =
        IdCandidate.of(table, role, id, besideCosts).stream()
            .filter(
                found -> found.column() == chosen || !ArrayUtils.contains(given, found.column()))
            .toList();
    return new SideColumns(
            table, ids, weight, isIndex ? index : NONE, new int[0], NONE, Set.of(), List.of())
        .withoutGuesses(weight);
  }

  /** The same, for a reading that names no row. */
  public SideColumns withoutIds() {
    return new SideColumns(table, List.of(), weight, index, coordinates, vector, reserved, named);
  }

  /** The same, with one more column that is no coordinate. */
  public SideColumns reserving(int column) {
    Set<Integer> more = new HashSet<>(reserved);
    more.add(column);
    return new SideColumns(table, ids, weight, index, coordinates, vector, more, named)
        .withoutGuesses(column);
  }

  /**
   * The same, with one more column that is read for an option. Dates count in days.
   *
   * @param besideCosts whether the costs may know the rows by a key, which then stays a candidate
   */
  public SideColumns reading(int column, NamedColumn.Use use, boolean besideCosts) {
    boolean key = use == NamedColumn.Use.KEY;
    SideColumns read = use == NamedColumn.Use.NUMBER ? Coordinates.inDays(this, column) : this;
    if (key) {
      table.requireIds(column);
    } else {
      read.table.requireNumbers(column);
    }
    SideColumns apart = reserving(column);
    List<NamedColumn.At> more = new ArrayList<>(named);
    more.add(new NamedColumn.At(column, use));
    return new SideColumns(
        read.table,
        key && besideCosts ? ids : apart.ids,
        weight,
        index,
        coordinates,
        vector,
        apart.reserved,
        more);
  }

  /** The named columns that hold keys, or else those that hold numbers. */
  public List<NamedColumn.At> named(boolean keys) {
    return named.stream().filter(at -> (at.use() == NamedColumn.Use.KEY) == keys).toList();
  }

  private int[] positions(Predicate<NamedColumn.Use> uses) {
    return named.stream()
        .filter(at -> uses.test(at.use()))
        .mapToInt(NamedColumn.At::position)
        .distinct()
        .toArray();
  }

  /**
   * The same for rows in groups, where all groups must take their ids from one column: the
   * likeliest that is none of the groups' own.
   */
  public SideColumns inGroups(int[] keys, boolean withIds) {
    List<IdCandidate> first =
        ids.stream()
            .filter(id -> !ArrayUtils.contains(keys, id.column()))
            .limit(1)
            .map(id -> new IdCandidate(id.column(), Evidence.NAME))
            .toList();
    Set<Integer> more = new HashSet<>(reserved);
    IntStream.of(keys).forEach(more::add);
    first.forEach(id -> more.add(id.column()));
    return new SideColumns(
        table, withIds ? first : List.of(), weight, index, coordinates, vector, more, named);
  }

  /**
   * The ids are the candidates, and then the named keys. The numbers are the coordinates, the
   * weight, the index and the named ones.
   */
  public Selection selection() {
    IntStream others =
        IntStream.concat(
            IntStream.of(weight, index).filter(column -> column != NONE),
            named(false).stream().mapToInt(NamedColumn.At::position));
    return new Selection(
        IntStream.concat(
                ids.stream().mapToInt(IdCandidate::column),
                named(true).stream().mapToInt(NamedColumn.At::position))
            .toArray(),
        IntStream.concat(IntStream.of(coordinates), others).toArray(),
        vector);
  }

  boolean isCoordinate(int column) {
    return ArrayUtils.contains(coordinates, column);
  }

  /** The names of the coordinates; none if one column holds the whole point. */
  public List<String> coordinateNames() {
    return IntStream.of(coordinates).mapToObj(this::name).toList();
  }

  public String name(int column) {
    return table.nameOf(column);
  }

  /**
   * A sentence on which columns were used, and which were not.
   *
   * @param id the candidate that proved to hold the ids
   * @param keys the columns that tell the groups apart
   */
  public String note(int id, int... keys) {
    List<String> uses = new ArrayList<>();
    String added = id == NONE ? "positions" : table.storage().addedIds(name(id));
    uses.add(
        switch (added) {
          case "positions" -> "no id column";
          case "index" -> "ids from the index";
          default -> "ids from " + names(id);
        });
    uses.add(weight == NONE ? NO_WEIGHTS : "weights from " + names(weight));
    if (index != NONE) {
      uses.add("positions from " + names(index));
    }
    if (vector != NONE || coordinates.length > 0) {
      uses.add("coordinates from " + (vector != NONE ? names(vector) : names(coordinates)));
    }
    int[] bounds = positions(NamedColumn.Use.BOUND::equals);
    int[] others = positions(use -> use != NamedColumn.Use.BOUND);
    if (bounds.length > 0) {
      uses.add("bounds from " + names(bounds));
    }
    if (others.length > 0) {
      uses.add("the options also read " + names(others));
    }
    if (keys.length > 0) {
      uses.add("groups from " + names(keys));
    }
    BitSet used = new BitSet();
    Stream.of(coordinates, bounds, others, keys, new int[] {id, weight, index, vector})
        .flatMapToInt(IntStream::of)
        .filter(k -> k != NONE)
        .forEach(used::set);
    int[] unused = table.positions(k -> !used.get(k));
    if (unused.length > 0) {
      uses.add(UNUSED + names(unused));
    }
    return table.name() + ": " + String.join("; ", uses) + ".";
  }

  /**
   * Warns of equal weights beside numbers that were probably meant as weights.
   *
   * @param besideCosts whether the table can serve for nothing but ids, weights and bounds
   * @param bounded whether any column holds bounds, which are then in the unit of some weights
   */
  public void warnOfUnusedWeights(
      Role role, boolean besideCosts, boolean bounded, Remarks remarks) {
    boolean anyName = besideCosts && named.isEmpty();
    IntPredicate likely =
        k -> Names.isAmount(name(k)) ? besideCosts || bounded : anyName && !Names.isAxis(name(k));
    IntPredicate free =
        k -> !isCoordinate(k) && !IdCandidate.isKey(table, k) && !table.isChosenBy(k);
    int[] unused = IntStream.of(spare(Kind.NUMBER)).filter(likely.and(free)).toArray();
    if (weight == NONE && unused.length > 0) {
      String pair = role == Role.SOURCE ? "%s,TARGET_COLUMN" : "SOURCE_COLUMN,%s";
      remarks.warn(
          "All %ss weigh the same, though %s has the numbers %s. Name the weights, as in --weight-column %s, or give --weight-column none.",
          role, table.name(), names(unused), pair.formatted(name(unused[0])));
    }
  }

  /** Whether a {@link #note} tells of equal weights beside a column that might have held them. */
  public static boolean passesOverWeights(String note) {
    return note.contains(NO_WEIGHTS) && note.contains(UNUSED);
  }

  SideColumns withCoordinates(int... columns) {
    IntStream.of(columns).forEach(table::requireNumbers);
    return new SideColumns(table, ids, weight, NONE, columns, NONE, reserved, named)
        .withoutGuesses(columns);
  }

  SideColumns withVector(int column) {
    return new SideColumns(table, ids, weight, NONE, new int[0], column, reserved, named)
        .withoutGuesses(column);
  }

  SideColumns withGeometry(int column) {
    return with(column, PointReader.describe(table, column)).withVector(column);
  }

  /** The same, with one column described otherwise. */
  SideColumns with(int position, Column column) {
    return new SideColumns(
        table.with(position, column), ids, weight, index, coordinates, vector, reserved, named);
  }

  /** The columns of a kind that have no role, unless it is that of a key. */
  int[] spare(Kind kind) {
    List<String> labels =
        IdCandidate.pandasIndex(table) == NONE ? List.of() : table.storage().rowLabels();
    return IntStream.of(table.positions(k -> table.kind(k) == kind && k != weight && k != index))
        .filter(k -> !reserved.contains(k) && !ids.contains(new IdCandidate(k, Evidence.NAME)))
        .filter(k -> !Names.isRowLabels(name(k), k) && !labels.contains(name(k)))
        .toArray();
  }

  String names(int... columns) {
    return Quoted.names(Arrays.stream(columns).mapToObj(this::name).toList());
  }

  /** A column that has another role is not guessed to hold the ids. */
  private SideColumns withoutGuesses(int... taken) {
    List<IdCandidate> left = new ArrayList<>(ids);
    left.removeIf(id -> id.evidence() != Evidence.NAME && ArrayUtils.contains(taken, id.column()));
    return new SideColumns(table, left, weight, index, coordinates, vector, reserved, named);
  }
}
