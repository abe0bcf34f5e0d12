package io.temperedot.internal.sql;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.temperedot.Progress;
import io.temperedot.TransportException;
import io.temperedot.internal.report.Figure;
import io.temperedot.internal.run.Failure;
import io.temperedot.internal.write.Status;
import io.temperedot.internal.write.SummaryJson;
import java.time.Duration;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * A command that runs on a thread of its own, so that its client can watch it and cancel it. The
 * thread inherits the caller's job group and scheduler pool, and adds a tag by which its jobs, and
 * no others, are cancelled.
 */
final class ClientRun implements Progress {
  private static final Duration POLL = Duration.ofMillis(200);

  /** A solver notices that it is cancelled only between iterations, so the wait has a limit. */
  private static final Duration RELEASE = Duration.ofSeconds(3);

  private final SparkContext context;
  private final String tag;
  private final CompletableFuture<Outcome> outcome = new CompletableFuture<>();
  private final CompletableFuture<Boolean> released = new CompletableFuture<>();
  private volatile ObjectNode progress = JsonNodeFactory.instance.objectNode();
  private volatile String detail = "";
  private volatile boolean closed;

  private ClientRun(SparkContext context, String tag) {
    this.context = context;
    this.tag = tag;
  }

  static ClientRun start(SparkSession session, String key, ClientCommand command) {
    ClientRun run = new ClientRun(session.sparkContext(), "tempered-ot-" + key);
    run.inBackground(() -> run.outcome.complete(run.execute(session, command)));
    return run;
  }

  private Outcome execute(SparkSession session, ClientCommand command) {
    try {
      context.addJobTag(tag);
      Host.prepare(session);
      return command.run(this);
    } catch (TransportException failure) {
      return Outcome.of(failure.summary());
    } catch (Throwable thrown) { // Whatever it is, the client must hear of the end.
      return Outcome.of(Failure.of(thrown, new SummaryJson(Status.FAILED, "")).summary());
    }
  }

  @Override
  public void update(String phase, int iteration, double marginalError) {
    if (closed) {
      throw new CancellationException("The run was cancelled.");
    }
    ObjectNode now = JsonNodeFactory.instance.objectNode();
    now.put("phase", phase).put("iteration", iteration);
    progress = Double.isFinite(marginalError) ? now.put("error", marginalError) : now;
  }

  @Override
  public void detail(String text) {
    detail = text;
  }

  /** The summary and the console's words for it, if the run ends at once; else its progress. */
  JsonNode poll() {
    if (!completes(outcome, POLL)) {
      return progress.deepCopy().put("detail", detail);
    }
    JsonNode summary = outcome().summary().tree();
    ObjectNode answer = JsonNodeFactory.instance.objectNode().set("summary", summary);
    ObjectNode figures = answer.putObject("figures");
    if (outcome().result().isPresent()) {
      Figure.of(summary).forEach(figure -> figures.put(figure.name(), figure.row().get(1)));
    }
    return answer.put("advice", Figure.advice(summary).orElse(""));
  }

  Outcome outcome() {
    return outcome.join();
  }

  Dataset<Row> table(String name) {
    return outcome().table(name);
  }

  /** Returns at once. The run may start one more job before it notices, so cancelling repeats. */
  void close() {
    closed = true;
    inBackground(
        () -> {
          try {
            while (!outcome.isDone() && !context.isStopped()) {
              context.cancelJobsWithTag(tag);
              completes(outcome, POLL);
            }
            outcome().close();
          } finally {
            released.complete(true);
          }
        });
  }

  /** Whether all is released after a short wait. */
  boolean awaitRelease() {
    return completes(released, RELEASE);
  }

  private void inBackground(Runnable work) {
    Thread thread = new Thread(work, tag);
    thread.setDaemon(true);
    thread.start();
  }

  private static boolean completes(CompletableFuture<?> future, Duration patience) {
    return future
        .thenApply(any -> true)
        .completeOnTimeout(false, patience.toMillis(), TimeUnit.MILLISECONDS)
        .join();
  }
}
