package io.temperedot.internal.read.column;

import io.temperedot.internal.read.table.Quoted;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The part of a table's note that names its coordinates, written and read back. */
public final class CoordinateNames {
  private static final int MOST_NAMED = 64;
  private static final String LEAD = "coordinates from ";
  private static final Pattern CLAUSE =
      Pattern.compile("; " + LEAD + "'(.*?)'(?: and \\d+ more)?(?:; |\\.$)");

  private CoordinateNames() {}

  /** For columns of one number each. */
  static String clause(List<String> names) {
    int more = names.size() - MOST_NAMED;
    return LEAD
        + names.stream().limit(MOST_NAMED).map(Quoted::value).collect(Collectors.joining(", "))
        + (more > 0 ? " and " + more + " more" : "");
  }

  /** The names in the first note that has any. A column of whole points gives its one name. */
  public static List<String> in(List<String> notes) {
    return notes.stream()
        .map(CLAUSE::matcher)
        .filter(Matcher::find)
        .map(found -> List.of(found.group(1).split("', '", -1)))
        .findFirst()
        .orElse(List.of());
  }
}
