package io.temperedot.internal.read.table;

import org.apache.spark.sql.types.DataType;

/**
 * A column of a table.
 *
 * @param type the type of its values when they are read as ids
 */
public record Column(String name, Kind kind, DataType type) {
  /** What a column holds. */
  public enum Kind {
    NUMBER,
    TEXT,
    /** An array of numbers, or an MLlib vector. */
    VECTOR,
    /** Single values that can only be ids, such as dates. */
    LABEL,
    /** No value in the first rows of a text file. */
    EMPTY,
    /** Nothing that a problem can be made of. */
    OTHER
  }
}
