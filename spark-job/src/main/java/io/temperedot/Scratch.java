package io.temperedot;

import io.temperedot.internal.cluster.SessionSettings;
import io.temperedot.internal.publish.Folder;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.UUID;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.SparkSession;

/** A folder that the driver and the executors share, and that is deleted on closing. */
record Scratch(Folder folder) implements AutoCloseable {
  /** Nothing is made until something is written there. */
  static Scratch of(SparkSession session) {
    String location = parent(session) + "/tempered-ot-" + UUID.randomUUID();
    return new Scratch(Folder.at("The scratch folder", location, SessionSettings.hadoop(session)));
  }

  private static String parent(SparkSession session) {
    SparkContext context = session.sparkContext();
    if (context.isLocal()) {
      return "file:" + Path.of(System.getProperty("java.io.tmpdir")).toUri().getPath();
    }
    return context.getCheckpointDir().isDefined()
        ? context.getCheckpointDir().get()
        : session.conf().get("spark.sql.warehouse.dir");
  }

  String location() {
    return folder.path().toString();
  }

  @Override
  public void close() {
    try {
      folder.fileSystem().delete(folder.path(), true);
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }
}
