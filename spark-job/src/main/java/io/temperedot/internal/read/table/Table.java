package io.temperedot.internal.read.table;

import io.temperedot.internal.read.table.Rows.Packer;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;

/** Rows in a fixed order, under named columns. */
public interface Table {
  /**
   * How much a selection holds, at least.
   *
   * @param vectorNumbers the lengths of all vectors, added
   */
  record Size(long rows, long vectorNumbers) {}

  /** What to call it in a message. */
  String name();

  List<Column> columns();

  /** The names of the columns. */
  default List<String> names() {
    return columns().stream().map(Column::name).toList();
  }

  /** Whether the names are the user's. Otherwise they are 1, 2, 3 and so on. */
  default boolean hasHeader() {
    return true;
  }

  /** What was found out about the format, where it is not the usual one. */
  default List<String> notes(Selection selection) {
    return List.of();
  }

  /** A table with the same columns that can read this selection. Most often it is this one. */
  default Table serving(Selection selection) {
    return this;
  }

  /** The size, as far as it can be known without holding the rows. */
  Size size(Selection selection);

  /** The rows in batches, in order, on executors. */
  <T> JavaRDD<T> scan(Selection selection, Packer<T> packer);

  /** The rows in batches, in order, on the driver. */
  <T> List<T> collect(Selection selection, Packer<T> packer);
}
