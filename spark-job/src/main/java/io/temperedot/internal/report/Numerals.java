package io.temperedot.internal.report;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;

/** Numbers as the messages, the console and the page write them. */
public final class Numerals {
  private static final int READABLE_DIGITS = 6;

  private Numerals() {}

  /** At most so many digits, with an exponent only for the very small and the very large. */
  public static String plain(double value, int digits) {
    if (!Double.isFinite(value)) {
      return Double.toString(value);
    }
    BigDecimal rounded = new BigDecimal(value, new MathContext(digits)).stripTrailingZeros();
    return value == 0 || (Math.abs(value) >= 1e-4 && Math.abs(value) < 1e12)
        ? rounded.toPlainString()
        : rounded.toString().toLowerCase(Locale.ROOT);
  }

  /** Six digits or all the whole ones, with commas between thousands. */
  public static String readable(double value) {
    double size = Math.abs(value);
    if (!(size >= 1000 && size < 1e15)) {
      return plain(value, READABLE_DIGITS);
    }
    String pattern = size < 1e4 ? "%,.2f" : size < 1e5 ? "%,.1f" : "%,.0f";
    return String.format(Locale.ROOT, pattern, value).replaceFirst("\\.0+$|(\\.\\d)0$", "$1");
  }

  /** A count with its noun, as in "1 link" and "1,200 links". */
  public static String count(long count, String noun) {
    return String.format(Locale.ROOT, "%,d %s%s", count, noun, count == 1 ? "" : "s");
  }
}
