package io.temperedot.internal.store;

import io.temperedot.internal.problem.InvalidInput;
import java.io.IOException;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.UnsupportedFileSystemException;
import org.apache.hadoop.util.VersionInfo;

/** Opens file systems, and names the package to add when Spark lacks the one for a path. */
public final class Connectors {
  private Connectors() {}

  /** A missing connector is an {@link InvalidInput}. */
  public static FileSystem fileSystemOf(Path path, Configuration hadoop) throws IOException {
    try {
      return path.getFileSystem(hadoop);
    } catch (UnsupportedFileSystemException | NoClassDefFoundError absent) {
      throw missing(path);
    } catch (RuntimeException thrown) {
      throw thrown.getCause() instanceof ClassNotFoundException ? missing(path) : thrown;
    }
  }

  /** Whether this Spark has the classes for Hive's metastore. */
  public static boolean hasHive() {
    return Stream.of(
            "org/apache/spark/sql/hive/HiveSessionStateBuilder.class",
            "org/apache/hadoop/hive/conf/HiveConf.class")
        .allMatch(file -> Thread.currentThread().getContextClassLoader().getResource(file) != null);
  }

  private static InvalidInput missing(Path path) {
    String add = "Add it before the command, with --packages ";
    String version = ":" + VersionInfo.getVersion();
    String remedy =
        switch (String.valueOf(path.toUri().getScheme())) {
          case "s3a" -> add + "org.apache.hadoop:hadoop-aws" + version;
          case "s3", "s3n" ->
              "Write the path as s3a://, and add --packages org.apache.hadoop:hadoop-aws" + version;
          case "abfs", "abfss", "wasb", "wasbs" -> add + "org.apache.hadoop:hadoop-azure" + version;
          case "gs" -> add + "com.google.cloud.bigdataoss:gcs-connector:VERSION";
          default -> "Check the path, or add the connector with --packages";
        };
    return new InvalidInput(
        "%s is on a file system that this Spark has no connector for. %s.", path, remedy);
  }
}
