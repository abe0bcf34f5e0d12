package io.temperedot.internal.read.column;

import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.table.Quoted;
import io.temperedot.internal.read.table.Selection;
import io.temperedot.internal.read.table.Table;
import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.OptionalInt;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds columns by name, whatever the case, spaces, punctuation or a unit in brackets. */
public final class Names {
  // Each list is in order of preference, and in the form that plain() gives.
  public static final List<String> ID = List.of("id", "name");
  public static final List<String> WEIGHT = List.of("weight", "weights");
  public static final List<String> INDEX = List.of("index");
  public static final List<String> FEATURES = List.of("features");
  public static final List<String> LATITUDE = List.of("lat", "latitude");
  public static final List<String> LONGITUDE = List.of("lon", "longitude", "lng", "long");
  public static final List<String> SOURCE = List.of("source", "sourceid", "src", "from", "origin");
  public static final List<String> TARGET =
      List.of("target", "targetid", "dst", "to", "destination");
  public static final List<String> COST = List.of("cost", "costs", "distance");

  public static final List<String> SCORE = List.of("score", "scores");

  private static final Pattern AMOUNTS =
      Pattern.compile("pop(ulation)?|demand|supply|stock|capacity|mass|count|quantity|qty|amount");

  private static final List<String> KNOWN =
      Stream.of(ID, WEIGHT, INDEX, FEATURES, LATITUDE, LONGITUDE, SOURCE, TARGET, COST)
          .flatMap(List::stream)
          .toList();
  private static final Pattern NOISE =
      Pattern.compile("(?<=.)[(\\[][^()\\[\\]]*[)\\]]\\s*$|[^\\p{L}\\p{N}]");
  private static final Pattern WORD_BREAK =
      Pattern.compile("[^\\p{L}\\p{N}]+|(?<=\\p{Ll})(?=\\p{Lu})");
  private static final List<String> UNNAMED = List.of("Unnamed: 0", "__index_level_0__", "_c0");

  private Names() {}

  /** The column that has the first of the wanted names that any has, or {@code NONE}. */
  public static int find(Table table, List<String> wanted) {
    for (String name : wanted) {
      OptionalInt found = named(table.name(), table.names(), name);
      if (found.isPresent()) {
        return found.getAsInt();
      }
    }
    return Selection.NONE;
  }

  public static int find(Table table, String... wanted) {
    return find(table, List.of(wanted));
  }

  /** The column of this name: spelled exactly so, or else nearly so. */
  public static OptionalInt named(String table, List<String> columns, String name) {
    String plain = plain(name);
    int[] found = matching(columns, name::equals);
    if (found.length == 0 && !plain.isEmpty()) {
      found = matching(columns, column -> plain(column).equals(plain));
    }
    if (found.length > 1) {
      throw new InvalidInput(
          "%s has more than one column for %s: %s. Rename or remove all but one.",
          table,
          Quoted.value(name),
          Quoted.list(IntStream.of(found).mapToObj(columns::get).toList()));
    }
    return IntStream.of(found).findFirst();
  }

  /** The column that an option names, which must be there. */
  public static int required(Table table, String name, String option) {
    return named(table.name(), table.names(), name).orElseThrow(() -> absent(table, name, option));
  }

  /** Whether this is what pandas, R or Spark call a column of row labels that has no name. */
  public static boolean isRowLabels(String column, int position) {
    return UNNAMED.contains(column) || (column.isEmpty() && position == 0);
  }

  /** Whether the readers look for this name. */
  public static boolean isKnown(String column) {
    return KNOWN.contains(plain(column));
  }

  /** Whether they do, or the user has given this name. */
  public static boolean isKnown(String column, List<String> chosen) {
    String plain = plain(column);
    return isKnown(column)
        || (!plain.matches("\\d*") && chosen.stream().map(Names::plain).anyMatch(plain::equals));
  }

  /** The last word of a name in lower case: {@code id} for customer_id and for CustomerID. */
  public static String lastWord(String name) {
    String[] words = WORD_BREAK.split(name);
    return words.length == 0 ? "" : words[words.length - 1].toLowerCase(Locale.ROOT);
  }

  /** Whether a name sounds like that of weights. */
  static boolean isAmount(String name) {
    return AMOUNTS.matcher(lastWord(name)).matches();
  }

  /** Whether a name is that of an axis, such as x or lat, or of one of many, such as pixel7. */
  static boolean isAxis(String name) {
    String plain = plain(name);
    return plain.matches("[xyz]|.*\\d") || LATITUDE.contains(plain) || LONGITUDE.contains(plain);
  }

  /** The fault of a table that lacks a column. */
  public static InvalidInput absent(Table table, String name, String option) {
    String hint = Spelling.hint(name, table.names(), Quoted::value);
    return new InvalidInput(
        "%s has no column %s; its columns are %s.%s Name the right one with %s.",
        table.name(), Quoted.value(name), Quoted.list(table.names()), hint, option);
  }

  private static int[] matching(List<String> columns, Predicate<String> test) {
    return IntStream.range(0, columns.size()).filter(k -> test.test(columns.get(k))).toArray();
  }

  /** A name in lower case, with letters and digits only. */
  public static String plain(String name) {
    String composed = Normalizer.normalize(name, Normalizer.Form.NFKC);
    return NOISE.matcher(composed).replaceAll("").toLowerCase(Locale.ROOT);
  }
}
