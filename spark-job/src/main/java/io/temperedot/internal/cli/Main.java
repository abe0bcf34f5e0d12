package io.temperedot.internal.cli;

import io.temperedot.internal.write.SummaryJson;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.function.Function;
import org.apache.spark.SparkEnv;
import org.apache.spark.sql.SparkSession;

/** The jar's entry point. */
public final class Main {
  private Main() {}

  /**
   * Runs one command, and reports its outcome in the way that the caller understands: as the exit
   * status of a process of its own, and otherwise by returning or throwing.
   */
  public static void main(String[] arguments) {
    if (SparkEnv.get() != null) {
      throwIfFailed(runAsGuest(arguments));
      return;
    }
    SummaryJson outcome;
    try (OwnSpark spark = new OwnSpark();
        Interruption interruption = new Interruption()) {
      Streams streams =
          new Streams(utf8(FileDescriptor.out), utf8(FileDescriptor.err), Streams.errIsTerminal());
      Function<Invocation, SparkSession> start =
          invocation -> {
            SparkSession session = spark.start(invocation);
            interruption.watch(streams.err());
            return session;
          };
      outcome = new Cli(start, streams).run(arguments);
      // In YARN's cluster mode any exit, even with 0, marks the run as failed.
      if (OwnSpark.inClusterMode() && System.getProperty("spark.master", "").equals("yarn")) {
        throwIfFailed(outcome);
        return;
      }
    }
    System.exit(outcome.status().exitCode());
  }

  /**
   * Spark was running before us, as on Databricks or in a notebook. So the session, its settings,
   * the logging and the standard streams are someone else's, and are used as they are.
   */
  private static SummaryJson runAsGuest(String[] arguments) {
    Streams streams = new Streams(System.out, System.err, false);
    return new Cli(invocation -> SparkSession.builder().getOrCreate(), streams).run(arguments);
  }

  private static void throwIfFailed(SummaryJson outcome) {
    if (outcome.status().exitCode() != 0) {
      throw new IllegalStateException(outcome.status() + ": " + outcome.message());
    }
  }

  /** Java 17 would print an id such as Zürich with a question mark under cron's plain locale. */
  private static PrintStream utf8(FileDescriptor stream) {
    return new PrintStream(new FileOutputStream(stream), true, StandardCharsets.UTF_8);
  }
}
