package io.temperedot.internal.read.batch;

import io.temperedot.internal.read.table.Table;

/**
 * The columns of a table that tell its groups apart.
 *
 * @param asText those that are read as text, since another table has them in other types
 */
public record KeyColumns(int[] positions, int[] asText) {
  public static final KeyColumns NONE = new KeyColumns(new int[0], new int[0]);

  Table in(Table table) {
    return asText.length > 0 ? table.withText(asText) : table;
  }
}
