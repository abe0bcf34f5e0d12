package io.temperedot.internal.read;

import java.util.List;
import java.util.Locale;

/** One of the two sides of a problem. */
enum Role {
  SOURCE(Names.SOURCE),
  TARGET(Names.TARGET);

  private final List<String> columnNames;

  Role(List<String> columnNames) {
    this.columnNames = columnNames;
  }

  /** What an edge list may call this side's column. */
  List<String> columnNames() {
    return columnNames;
  }

  Role other() {
    return this == SOURCE ? TARGET : SOURCE;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
