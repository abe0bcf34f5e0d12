package io.temperedot.internal.write;

import java.util.Locale;

/** How a run ended: the {@code status} of its summary, and the exit code of its process. */
public enum Status {
  CONVERGED(0),
  /** A command other than a single solve did its work. */
  DONE(0),
  FAILED(1),
  INVALID_INPUT(2),
  INFEASIBLE(3),
  NOT_CONVERGED(4);

  private final int exitCode;

  Status(int exitCode) {
    this.exitCode = exitCode;
  }

  /** The status that a summary spells this way. */
  public static Status of(String word) {
    return valueOf(word.toUpperCase(Locale.ROOT));
  }

  public int exitCode() {
    return exitCode;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
