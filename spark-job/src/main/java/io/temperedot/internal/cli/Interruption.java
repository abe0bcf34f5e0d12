package io.temperedot.internal.cli;

import io.temperedot.internal.run.Failure;
import io.temperedot.internal.write.Status;
import io.temperedot.internal.write.SummaryJson;
import java.io.PrintStream;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.apache.hadoop.util.ShutdownHookManager;

/**
 * Keeps a process that was told to end, as by SIGTERM or Ctrl-C, alive for a moment. The run can
 * then say so, write {@code _FAILED.json} and unlock its output.
 */
final class Interruption implements AutoCloseable {
  /** Hadoop runs its hooks from the highest priority down: Spark's has 40, the file systems' 10. */
  private static final int AFTER_SPARK_STOPS = 20;

  private static final long PATIENCE_SECONDS = 5;

  private final CompletableFuture<Boolean> ended = new CompletableFuture<>();

  /** Ends a solver that works on the driver, and so does not notice that Spark has stopped. */
  static void check() {
    if (ShutdownHookManager.get().isShutdownInProgress()) {
      throw new CancellationException();
    }
  }

  /** Tells of the interruption itself, if the run does not get round to it. */
  void watch(PrintStream err) {
    Runnable hook =
        () -> {
          if (!ended.completeOnTimeout(false, PATIENCE_SECONDS, TimeUnit.SECONDS).join()) {
            err.print(Wording.failure(new SummaryJson(Status.FAILED, Failure.INTERRUPTED)));
          }
        };
    ShutdownHookManager.get()
        .addShutdownHook(hook, AFTER_SPARK_STOPS, 2 * PATIENCE_SECONDS, TimeUnit.SECONDS);
  }

  @Override
  public void close() {
    ended.complete(true);
  }
}
