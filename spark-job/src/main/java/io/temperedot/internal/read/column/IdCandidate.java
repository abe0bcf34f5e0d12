package io.temperedot.internal.read.column;

import static io.temperedot.internal.read.table.Selection.NONE;

import io.temperedot.internal.read.table.Column;
import io.temperedot.internal.read.table.Column.Kind;
import io.temperedot.internal.read.table.DecimalMark;
import io.temperedot.internal.read.table.Storage;
import io.temperedot.internal.read.table.Table;
import io.temperedot.internal.read.table.TypedText;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * A column that may hold a table's ids. The first candidate with a distinct value in every row
 * does.
 */
public record IdCandidate(int column, Evidence evidence) {
  private static final Set<String> KEY_WORDS = Set.of("id", "key", "uuid");
  private static final Set<String> FIRST_KEY_WORDS = Set.of("no", "nr", "number", "code");

  /** Why a column is taken for ids, which says what follows if it does not fit. */
  public enum Evidence {
    /** Its name says so. If no candidate fits, its fault is the table's. */
    NAME,
    /** It is the first column, and text. If no candidate fits, the rows are counted. */
    PLACE,
    /** It looks like a key. Costs that do not know its values go by the order of the rows. */
    KEY
  }

  /**
   * The candidates, the likeliest first.
   *
   * @param chosen the column that the user named, or {@code NONE}
   * @param besideCosts whether costs may need the ids, so that a fault in them must show
   */
  public static List<IdCandidate> of(Table table, Role role, int chosen, boolean besideCosts) {
    int named = chosen != NONE ? chosen : Names.find(table, "id", role + "id", role.toString());
    if (named != NONE) {
      return List.of(new IdCandidate(named, Evidence.NAME));
    }
    List<String> names = table.names();
    List<IdCandidate> found = new ArrayList<>();
    int index = pandasIndex(table);
    boolean namedIndex =
        index != NONE
            && !names.get(index).equals(Storage.UNNAMED_INDEX)
            && !Names.isRowLabels(names.get(index), index);
    // Costs may know the points by a column beside the index.
    if (namedIndex && !besideCosts) {
      found.add(new IdCandidate(index, Evidence.KEY));
    }
    found.add(new IdCandidate(Names.find(table, "name"), Evidence.NAME));
    found.add(new IdCandidate(rowLabels(table), Evidence.NAME));
    if (startsWithLabels(table)) {
      boolean needed = besideCosts && Names.find(table, "index") == NONE;
      found.add(new IdCandidate(0, needed ? Evidence.NAME : Evidence.PLACE));
    }
    for (int key : table.positions(k -> isKey(table, k))) {
      found.add(new IdCandidate(key, Evidence.KEY));
    }
    found.add(new IdCandidate(index, Evidence.KEY));
    Set<Integer> seen = new HashSet<>(Set.of(NONE));
    return found.stream().filter(candidate -> seen.add(candidate.column)).toList();
  }

  /** The column of row labels that pandas, R or Spark left without a name, or {@code NONE}. */
  public static int rowLabels(Table table) {
    int[] found = table.positions(k -> Names.isRowLabels(table.nameOf(k), k));
    return found.length > 0 ? found[0] : NONE;
  }

  /** Whether a column is named like a key, or is the first and the only one to hold codes. */
  static boolean isKey(Table table, int position) {
    Column column = table.columns().get(position);
    String word = Names.lastWord(column.name());
    Stream<String> values =
        table.storage().firstValues(position).filter(value -> !DecimalMark.isMissing(value));
    boolean whole =
        column.isIntegral()
            || (column.kind() == Kind.NUMBER
                && column.isText()
                && values.allMatch(value -> value.matches("\\d+")));
    boolean onlyCodes =
        position == 0
            && holdsCodes(table, 0)
            && table.positions(k -> holdsCodes(table, k)).length == 1;
    boolean mayBeFirst =
        position == 0 && table.storage().hasHeader() && !Names.isKnown(column.name());
    boolean first = mayBeFirst && (FIRST_KEY_WORDS.contains(word) || onlyCodes);
    return (whole || column.kind() == Kind.TEXT) && (KEY_WORDS.contains(word) || first);
  }

  /** Whether the first rows of a text file have a value such as 007 in a column. */
  static boolean holdsCodes(Table table, int column) {
    return table
        .storage()
        .firstValues(column)
        .anyMatch(value -> value.length() > 2 && TypedText.isCode(value));
  }

  /** The column of a pandas index, unless its levels are named as data, such as lat and lon. */
  static int pandasIndex(Table table) {
    List<String> labels = table.storage().rowLabels();
    Predicate<String> namesData =
        name ->
            name.matches("(?i)[xyz]")
                || (Names.isKnown(name) && !Names.ID.contains(Names.plain(name)));
    if (labels.isEmpty() || labels.stream().anyMatch(namesData)) {
      return NONE;
    }
    int column = table.names().indexOf(labels.get(labels.size() - 1));
    return column != NONE && Set.of(Kind.NUMBER, Kind.TEXT, Kind.DATE).contains(table.kind(column))
        ? column
        : NONE;
  }

  private static boolean startsWithLabels(Table table) {
    return table.columns().stream()
        .limit(1)
        .anyMatch(first -> first.isWords() && !Names.isKnown(first.name()));
  }
}
