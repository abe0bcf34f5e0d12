package io.temperedot.internal.read.column;

import java.util.Locale;

/** One of the two sides of a problem. */
public enum Role {
  SOURCE,
  TARGET;

  public Role other() {
    return this == SOURCE ? TARGET : SOURCE;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
