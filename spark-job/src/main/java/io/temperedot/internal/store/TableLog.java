package io.temperedot.internal.store;

import java.io.IOException;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Predicate;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/**
 * The logs that say which files of a folder make up a table. Without its log, a table is misread.
 */
public enum TableLog {
  DELTA("_delta_log", "a Delta table"),
  HUDI(".hoodie", "a Hudi table"),
  ICEBERG("metadata", "an Iceberg table"),
  STREAM("_spark_metadata", "the output of a Spark stream");

  private final String folder;
  private final String description;

  TableLog(String folder, String description) {
    this.folder = folder;
    this.description = description;
  }

  /** The log that a folder has, given a test for the names directly in it. */
  static Optional<TableLog> of(FileSystem files, Path table, Predicate<String> mayHold)
      throws IOException {
    for (TableLog log : values()) {
      Path path = new Path(table, log.folder);
      if (mayHold.test(log.folder)
          && files.exists(path)
          && (log != ICEBERG
              || Arrays.stream(files.listStatus(path))
                  .anyMatch(entry -> isIcebergVersion(entry.getPath())))) {
        return Optional.of(log);
      }
    }
    return Optional.empty();
  }

  static boolean isIcebergVersion(Path file) {
    return file.getName().matches(".*\\.metadata\\.json(\\.gz)?");
  }

  @Override
  public String toString() {
    return description;
  }
}
