package io.temperedot.internal.read.table;

import java.util.List;
import java.util.stream.Collectors;

/** The user's values as a message shows them: short, on one line, and with visible ends. */
public final class Quoted {
  private static final int MAX_CHARACTERS = 60;

  /** A message lists at most so many values. */
  public static final int MAX_VALUES = 8;

  private Quoted() {}

  /** One value. */
  public static String value(Object value) {
    String text = value.toString();
    String cut = text.length() > MAX_CHARACTERS ? text.substring(0, MAX_CHARACTERS) + "..." : text;
    return "'" + cut.replaceAll("[\\p{Cntrl}\uFFFE\uFFFF]", "?") + "'";
  }

  /** The first few values. */
  public static String list(List<String> values) {
    String first =
        values.stream().limit(MAX_VALUES).map(Quoted::value).collect(Collectors.joining(", "));
    int more = values.size() - MAX_VALUES;
    return more > 0 ? first + " and " + more + " more" : first;
  }
}
