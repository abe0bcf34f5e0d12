package io.temperedot.internal.read.table;

import java.util.ArrayList;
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

  /** All names, with a long run such as pixel0, pixel1 and so on given by its ends. */
  public static String names(List<String> names) {
    List<String> shown = new ArrayList<>();
    for (int from = 0, to = 0; from < names.size(); from = to) {
      String stem = names.get(from).replaceAll("\\d+", "0");
      while (to < names.size() && names.get(to).replaceAll("\\d+", "0").equals(stem)) {
        to++;
      }
      shown.add(
          to - from > MAX_VALUES
              ? value(names.get(from)) + " to " + value(names.get(to - 1))
              : list(names.subList(from, to)));
    }
    return String.join(", ", shown);
  }

  /** The first few values. */
  public static String list(List<String> values) {
    String first =
        values.stream().limit(MAX_VALUES).map(Quoted::value).collect(Collectors.joining(", "));
    int more = values.size() - MAX_VALUES;
    return more > 0 ? first + " and " + more + " more" : first;
  }
}
