package io.temperedot.internal.problem;

import java.util.Locale;
import java.util.Optional;

/** A fault in the user's options or data. The message gives the place, the value and the remedy. */
public final class InvalidInput extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** Takes a message with {@link String#format} arguments. */
  public InvalidInput(String format, Object... arguments) {
    super(String.format(Locale.ROOT, format, arguments));
  }

  /** The fault behind an exception, however deeply Spark wrapped it. */
  public static Optional<InvalidInput> behind(Throwable thrown) {
    for (Throwable cause = thrown; cause != null; cause = cause.getCause()) {
      if (cause instanceof InvalidInput fault) {
        return Optional.of(fault);
      }
    }
    return Optional.empty();
  }
}
