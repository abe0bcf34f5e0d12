package io.temperedot.internal.read.table;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.catalyst.InternalRow;

/**
 * Where a table's rows lie, and what that tells of them beyond a DataFrame's schema. The defaults
 * tell nothing.
 */
public interface Storage {
  /** The column that is added for an index of pandas that has no name and is not stored. */
  String UNNAMED_INDEX = "pandas index";

  /** Words a row's place for a message. It may be slow. */
  interface Places extends Serializable {
    /**
     * @param file the file that Spark is reading, or else the table's name
     * @param row the row's value of {@link Table#PLACE}
     */
    String of(String file, long row);
  }

  /**
   * How much a scan holds, at least.
   *
   * @param vectorNumbers the lengths of all vectors, added
   * @param bytes about how much would travel to the driver
   */
  record Size(long rows, long vectorNumbers, long bytes) {
    /** The size of so many rows of a selection. */
    public static Size of(long rows, long vectorNumbers, Selection selection) {
      long rowBytes = 32L * selection.ids().length + 8L * selection.numbers().length;
      return new Size(rows, vectorNumbers, rows * rowBytes + 8 * vectorNumbers);
    }
  }

  /**
   * Describes the table. The first DataFrame in a session starts Spark SQL, which takes a second.
   */
  Table open();

  /**
   * Some columns of all rows and then the place, if they can be had without a DataFrame.
   *
   * @param ids so many of the first fields keep their types. In the others, numbers become doubles
   */
  default Optional<JavaRDD<InternalRow>> unplanned(List<Column> fields, int ids) {
    return Optional.empty();
  }

  /** The names of the columns, if they are known without {@link #open}. */
  default List<String> storedNames() {
    return List.of();
  }

  /** Whether the names are the user's. Otherwise they are 1, 2, 3 and so on. */
  default boolean hasHeader() {
    return true;
  }

  /** Whether people type such tables, and so may have put a row of totals below. */
  default boolean isSpreadsheet() {
    return false;
  }

  /** What Spark reads the files as, if it reads them itself; for a message. */
  default Optional<String> fileFormat() {
    return Optional.empty();
  }

  /** A text column's values in the first rows, where those were looked at. */
  default Stream<String> firstValues(int column) {
    return Stream.empty();
  }

  /** The columns that hold an index of pandas. If it has several levels, the last joins them. */
  default List<String> rowLabels() {
    return List.of();
  }

  /** What a client made a column of ids from, "index" or "positions"; empty if it is the user's. */
  default String addedIds(String column) {
    return column.equals(UNNAMED_INDEX) ? "index" : "";
  }

  /** How these columns write numbers as text. */
  default DecimalMark mark(int[] numbers) {
    return DecimalMark.LIKELY_POINT;
  }

  /** What was found out about the format, where it is not the usual one. */
  default List<String> notes(int[] numbers) {
    return List.of();
  }

  /** The size of a selection, where no job is needed or worth its while to measure it. */
  default Optional<Size> size(List<Column> columns, Selection selection) {
    return Optional.empty();
  }

  /** Settings of the session under which a scan must be planned. */
  default Map<String, String> settings() {
    return Map.of();
  }

  /** How to word a row's place. */
  default Places places() {
    return (file, row) -> row < 0 ? file : file + ", row " + (row + 1);
  }
}
