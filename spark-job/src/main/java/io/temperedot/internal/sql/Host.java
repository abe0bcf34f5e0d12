package io.temperedot.internal.sql;

import io.temperedot.internal.cluster.Shared;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.problem.InvalidInput;
import org.apache.spark.sql.SparkSession;

/** The JVM that we were loaded into by name, which was not started for us. */
final class Host {
  private static volatile boolean ready;

  private Host() {}

  /** Checks once that the jar was loaded in a way that works. */
  static synchronized void prepare(SparkSession session) {
    if (ready) {
      return;
    }
    ready = true;
    if (session.sparkContext().isLocal() && !isReadyInTasks(session)) {
      ready = false;
      throw new InvalidInput(
          "Tempered OT's jar was added after this local Spark had started, so its tasks and its"
              + " driver have two copies of it. Start Spark with --jars tempered-ot.jar, or with"
              + " the setting spark.jars.");
    }
    try {
      QuietFaults.install();
    } catch (LinkageError otherLogging) {
      // Without Log4j the log keeps its stack traces, and nothing else changes.
    }
  }

  /** In local mode a {@link Shared} value reaches the tasks through a static field, as here. */
  private static boolean isReadyInTasks(SparkSession session) {
    try (SparkWorkers workers = new SparkWorkers(session)) {
      return workers.job("check the jar", () -> workers.numbers(1).map(any -> ready).first());
    }
  }
}
