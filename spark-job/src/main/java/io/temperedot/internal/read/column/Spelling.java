package io.temperedot.internal.read.column;

import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.function.UnaryOperator;
import org.apache.commons.text.similarity.LevenshteinDistance;

/** Guesses which name a misspelt one was meant to be. */
public final class Spelling {
  /** One letter in so many may be wrong, and a word of so many may be the start of a name. */
  private static final int LETTERS = 3;

  private Spelling() {}

  /**
   * A question with a space before it, such as " Did you mean 'lat'?"; empty if no name is near.
   */
  public static String hint(String typed, Collection<String> names, UnaryOperator<String> shown) {
    String word = Names.plain(typed);
    return names.stream()
        .filter(name -> isNear(word, Names.plain(name)))
        .min(Comparator.comparingInt(name -> edits(word, Names.plain(name))))
        .map(name -> " Did you mean " + shown.apply(name) + "?")
        .orElse("");
  }

  private static boolean isNear(String word, String name) {
    int shorter = Math.min(word.length(), name.length());
    return edits(word, name) <= Math.max(word.length(), name.length()) / LETTERS
        || (shorter >= LETTERS && (name.startsWith(word) || word.startsWith(name)));
  }

  /** Two letters that changed places count as one slip. */
  private static int edits(String word, String name) {
    int edits = LevenshteinDistance.getDefaultInstance().apply(word, name);
    boolean sameLetters =
        Arrays.equals(word.chars().sorted().toArray(), name.chars().sorted().toArray());
    return edits == 2 && sameLetters ? 1 : edits;
  }
}
