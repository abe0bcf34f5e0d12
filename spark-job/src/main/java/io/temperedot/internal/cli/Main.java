package io.temperedot.internal.cli;

import io.temperedot.internal.write.Status;
import io.temperedot.internal.write.SummaryJson;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;

/** The jar's entry point. */
public final class Main {
  private Main() {}

  /** Runs one command, and reports its outcome in the way that the cluster manager understands. */
  public static void main(String[] arguments) {
    Status status;
    try (OwnSpark spark = new OwnSpark()) {
      Streams streams =
          new Streams(utf8(FileDescriptor.out), utf8(FileDescriptor.err), Streams.errIsTerminal());
      SummaryJson outcome = new Cli(spark::start, streams).run(arguments);
      status = outcome.status();
      // In YARN's cluster mode any exit, even with 0, marks the run as failed.
      if (OwnSpark.inClusterMode() && System.getProperty("spark.master", "").equals("yarn")) {
        if (status.exitCode() != 0) {
          throw new IllegalStateException(status + ": " + outcome.message());
        }
        return;
      }
    }
    System.exit(status.exitCode());
  }

  /** Java 17 would print an id such as Zürich with a question mark under cron's plain locale. */
  private static PrintStream utf8(FileDescriptor stream) {
    return new PrintStream(new FileOutputStream(stream), true, StandardCharsets.UTF_8);
  }
}
