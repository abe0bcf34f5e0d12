package io.temperedot.internal.option;

import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * A list as one text. An item that holds a comma stands in double quotes, with its own quotes
 * doubled. Any other item stands as it is, quotes included.
 */
final class CommaList {
  private static final String QUOTED = "\"((?:[^\",]|\"\")*+,(?:[^\"]|\"\")*+)\"";
  private static final Pattern ITEM =
      Pattern.compile("\\G,(?:\\s*" + QUOTED + "\\s*(?=,|\\z)|([^,]*))");

  private CommaList() {}

  static String join(List<String> items) {
    return items.stream()
        .map(item -> item.contains(",") ? '"' + item.replace("\"", "\"\"") + '"' : item)
        .collect(Collectors.joining(","));
  }

  static List<String> split(String text) {
    return ITEM.matcher("," + text)
        .results()
        .map(
            item ->
                item.group(1) == null ? item.group(2).strip() : item.group(1).replace("\"\"", "\""))
        .toList();
  }
}
