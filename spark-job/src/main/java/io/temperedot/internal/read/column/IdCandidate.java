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
import java.util.stream.IntStream;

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
    int named = chosen != NONE ? chosen : find(table, "id", role + "id", role.toString());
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
    IntStream.concat(
            IntStream.of(find(table, "name")),
            IntStream.range(0, names.size())
                .filter(k -> Names.isRowLabels(names.get(k), k))
                .limit(1))
        .filter(k -> k != NONE)
        .forEach(k -> found.add(new IdCandidate(k, Evidence.NAME)));
    if (startsWithLabels(table)) {
      found.add(
          new IdCandidate(
              0, besideCosts && find(table, "index") == NONE ? Evidence.NAME : Evidence.PLACE));
    }
    IntStream.concat(
            IntStream.range(0, names.size()).filter(k -> isKey(table, k)), IntStream.of(index))
        .filter(k -> k != NONE)
        .forEach(k -> found.add(new IdCandidate(k, Evidence.KEY)));
    Set<Integer> seen = new HashSet<>();
    return found.stream().filter(candidate -> seen.add(candidate.column)).toList();
  }

  /** Whether a column is named like a key, or is the first and the only one to hold codes. */
  static boolean isKey(Table table, int position) {
    Column column = table.columns().get(position);
    String word = Names.lastWord(column.name());
    List<String> values =
        table
            .storage()
            .firstValues(position)
            .filter(value -> !DecimalMark.isMissing(value))
            .toList();
    boolean whole =
        column.isIntegral()
            || (column.kind() == Kind.NUMBER
                && column.isText()
                && values.stream().allMatch(value -> value.matches("\\d+")));
    boolean first =
        position == 0
            && table.storage().hasHeader()
            && !Names.isKnown(column.name(), List.of())
            && (FIRST_KEY_WORDS.contains(word)
                || (holdsCodes(table, 0)
                    && IntStream.range(1, table.columns().size())
                        .noneMatch(k -> holdsCodes(table, k))));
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
    if (labels.isEmpty()
        || labels.stream()
            .anyMatch(
                name ->
                    name.matches("(?i)[xyz]")
                        || (Names.isKnown(name, List.of())
                            && !Names.ID.contains(Names.plain(name))))) {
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
        .anyMatch(first -> first.isWords() && !Names.isKnown(first.name(), List.of()));
  }

  private static int find(Table table, String... names) {
    return Names.find(table, List.of(names));
  }
}
