package io.temperedot.internal.read.table;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * What the readers tell the user, a sentence or two each.
 *
 * @param notes what was chosen, such as the columns used
 * @param warnings guesses that may change the answer, each with the way to settle it
 */
public record Remarks(List<String> notes, List<String> warnings) {
  /** None so far. */
  public Remarks() {
    this(new ArrayList<>(), new ArrayList<>());
  }

  public void note(String format, Object... arguments) {
    addOnce(notes, format, arguments);
  }

  public void warn(String format, Object... arguments) {
    addOnce(warnings, format, arguments);
  }

  private static void addOnce(List<String> said, String format, Object... arguments) {
    String sentence = String.format(Locale.ROOT, format, arguments);
    if (!said.contains(sentence)) {
      said.add(sentence);
    }
  }
}
