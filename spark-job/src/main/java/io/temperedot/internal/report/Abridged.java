package io.temperedot.internal.report;

import java.util.List;
import java.util.function.UnaryOperator;

/** Keeps the user's texts within the room that the page has for them. */
final class Abridged {
  private static final int SHORTEST = 3;

  private Abridged() {}

  /** Cuts texts to one length: the longest allowed, or else one at which these fit in the bytes. */
  static UnaryOperator<String> toFit(List<String> texts, int longest, long bytes) {
    int length = longest;
    while (length > SHORTEST && size(texts, length) > bytes) {
      length = Math.max(SHORTEST, length * 2 / 3);
    }
    int fitting = length;
    return text -> cut(text, fitting);
  }

  /** Leaves out the middle, since ids often differ only at their ends. */
  static String cut(String text, int most) {
    if (text.length() <= most || text.codePointCount(0, text.length()) <= most) {
      return text;
    }
    return text.substring(0, text.offsetByCodePoints(0, most / 2))
        + "…"
        + text.substring(text.offsetByCodePoints(text.length(), -((most - 1) / 2)));
  }

  /** At most how many bytes the cut texts take, escaped for HTML or for JSON. */
  private static long size(List<String> texts, int length) {
    long bytes = 0;
    for (String text : texts) {
      String cut = cut(text, length);
      for (int k = 0; k < cut.length(); k++) {
        char letter = cut.charAt(k);
        bytes += letter < ' ' || "<>&\"\\".indexOf(letter) >= 0 ? 6 : letter < 128 ? 1 : 3;
      }
    }
    return bytes;
  }
}
