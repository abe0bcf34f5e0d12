package io.temperedot.internal.read.table;

import io.temperedot.internal.problem.InvalidInput;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** How a table writes numbers as text. A value that could mean two numbers is never guessed. */
public enum DecimalMark {
  /** 1,234.5 */
  POINT,
  /** 1.234,5 */
  COMMA,
  /** No value has shown the mark, but the format suggests a point: 1.234 is read, 1,234 is not. */
  LIKELY_POINT,
  /** Nothing has shown the mark: neither 1.234 nor 1,234 is read. */
  UNKNOWN;

  private static final Set<String> MISSING = Set.of("", "nan", "na", "n/a", "#n/a", "null", "none");
  private static final Pattern INFINITY = Pattern.compile("(?i)[+-]?(inf|infinity|∞)");
  private static final Pattern GROUPED =
      Pattern.compile(
          "([+-]?[1-9]\\d{0,2}([.,'’ \u00a0\u202f\u2009])\\d{3}(?:\\2\\d{3}){0,9})(.*)");

  /** Up to this many digits make a whole number that a double holds exactly. */
  private static final int EXACT_DIGITS = 15;

  /** The mark that a value proves, by being a number under only one of the two. */
  public static Optional<DecimalMark> shownBy(String text) {
    boolean point = !Double.isNaN(parse(text, '.'));
    boolean comma = !Double.isNaN(parse(text, ','));
    return point == comma ? Optional.empty() : Optional.of(point ? POINT : COMMA);
  }

  /** Whether a value is a number under either mark. */
  public static boolean isNumber(String text) {
    return !Double.isNaN(parse(text, '.')) || !Double.isNaN(parse(text, ','));
  }

  /** Whether a value is one of the usual ways to write that there is none. */
  public static boolean isMissing(String text) {
    return MISSING.contains(text.strip().toLowerCase(Locale.ROOT));
  }

  /**
   * The number that a value stands for, or NaN when it is missing.
   *
   * @param place names the cell, should it hold anything else
   */
  public double read(@Nullable String text, Supplier<String> place) {
    if (text == null) {
      return Double.NaN;
    }
    double value = parse(text, this == COMMA ? ',' : '.');
    if (this == UNKNOWN || (this == LIKELY_POINT && text.indexOf(',') >= 0)) {
      double withComma = parse(text, ',');
      if (Double.isNaN(value)) {
        value = this == UNKNOWN ? withComma : value;
      } else if (!Double.isNaN(withComma) && withComma != value) {
        throw new InvalidInput(
            "%s: %s is %s with a decimal point but %s with a decimal comma. Say which, with"
                + " --decimal . or --decimal ,",
            place.get(), Quoted.value(text), value, withComma);
      }
    }
    if (!Double.isNaN(value) || isMissing(text)) {
      return value;
    }
    if (isNumber(text)) {
      throw new InvalidInput(
          "%s: %s is not a number with a decimal %s. Write all numbers in one way, and give the"
              + " mark with --decimal.",
          place.get(), Quoted.value(text), this == COMMA ? "comma" : "point");
    }
    throw new InvalidInput(
        "%s: %s is not a number. Write it like -1234.5, without a unit, or remove the row.",
        place.get(), Quoted.value(text));
  }

  /** NaN when the text is no number under this mark. */
  private static double parse(String text, char mark) {
    double value = plain(text, mark);
    if (!Double.isNaN(value)) {
      return value;
    }
    String tidy = text.strip().replace('\u2212', '-');
    if (INFINITY.matcher(tidy).matches()) {
      return tidy.startsWith("-") ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
    }
    Matcher grouped = GROUPED.matcher(tidy);
    if (grouped.matches()
        && grouped.group(2).charAt(0) != mark
        && (grouped.group(3).isEmpty() || grouped.group(3).charAt(0) == mark)) {
      tidy = grouped.group(1).replace(grouped.group(2), "") + grouped.group(3);
    }
    return plain(tidy, mark);
  }

  /** Sign, digits, mark and exponent only: Java's own parser also takes 1d, 2f and 0x1p3. */
  private static double plain(String text, char mark) {
    int start = afterSign(text, 0);
    int at = start;
    int digits = 0;
    long whole = 0;
    double scale = 1;
    boolean marked = false;
    for (; at < text.length(); at++) {
      char next = text.charAt(at);
      if (isDigit(next)) {
        digits++;
        whole = 10 * whole + (next - '0');
        scale *= marked ? 10 : 1;
      } else if (next == mark && !marked) {
        marked = true;
      } else {
        break;
      }
    }
    if (digits == 0 || (at < text.length() && !isExponent(text, at))) {
      return Double.NaN;
    }
    if (at < text.length() || digits > EXACT_DIGITS) {
      return Double.parseDouble(text.replace(mark, '.'));
    }
    // Both are exact, so the one division rounds correctly.
    return text.charAt(0) == '-' ? -(whole / scale) : whole / scale;
  }

  private static boolean isExponent(String text, int at) {
    int first = afterSign(text, at + 1);
    int end = first;
    while (end < text.length() && isDigit(text.charAt(end))) {
      end++;
    }
    return Character.toLowerCase(text.charAt(at)) == 'e' && end > first && end == text.length();
  }

  private static int afterSign(String text, int at) {
    return text.startsWith("-", at) || text.startsWith("+", at) ? at + 1 : at;
  }

  private static boolean isDigit(char c) {
    return c >= '0' && c <= '9';
  }
}
