package io.temperedot.internal.read.input;

import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Where a table or a cost matrix comes from. */
public sealed interface Origin {
  /** What a location starts with if it names a table of a catalog. */
  String CATALOG_PREFIX = "table:";

  /** What to call it in a message. */
  String name();

  /** What the user typed: a path, or a table of a catalog. */
  static Origin at(String location) {
    return location.startsWith(CATALOG_PREFIX) ? new Catalog(location) : new Stored(location);
  }

  /** A file, a folder or a glob, on any Hadoop file system. */
  record Stored(String name) implements Origin {}

  /** A table or a view that the session knows. */
  record Catalog(String name) implements Origin {
    /** As SQL would name it. */
    public String identifier() {
      return name.substring(CATALOG_PREFIX.length());
    }
  }

  /** A caller's DataFrame. */
  record Frame(String name, Dataset<Row> rows) implements Origin {}

  /**
   * The rows of another origin that meet a condition in Spark SQL.
   *
   * @param option the flag that gave the condition
   */
  record Filtered(Origin whole, String option, String condition) implements Origin {
    @Override
    public String name() {
      return whole.name();
    }
  }
}
