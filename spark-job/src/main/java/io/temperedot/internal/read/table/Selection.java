package io.temperedot.internal.read.table;

import java.io.Serializable;

/**
 * The columns to read, by position in the table, and what to read them as.
 *
 * @param vector a column of arrays, MLlib vectors or geometries, or {@link #NONE}
 */
public record Selection(int[] ids, int[] numbers, int vector) implements Serializable {
  /** No such column. */
  public static final int NONE = -1;

  /** A selection without a vector. */
  public Selection(int[] ids, int[] numbers) {
    this(ids, numbers, NONE);
  }
}
