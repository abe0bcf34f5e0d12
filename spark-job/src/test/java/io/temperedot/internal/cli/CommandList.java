package io.temperedot.internal.cli;

import io.temperedot.FramesSmoke;
import io.temperedot.internal.write.SummaryJson;
import io.temperedot.ml.PipelineSmoke;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerExecutorRemoved;
import org.apache.spark.scheduler.SparkListenerJobStart;
import org.apache.spark.sql.SparkSession;

/**
 * A main class for spark-submit that runs the lines of a file, with tabs between the words, and so
 * pays for Spark's start only once. Besides our commands it knows {@code pipeline ARGUMENTS},
 * {@code frames}, and {@code kill-executor N}, which ends one of its own executors at the next
 * command's Nth iteration.
 */
public final class CommandList {
  private CommandList() {}

  public static void main(String[] arguments) throws Exception {
    SparkSession spark = SparkSession.builder().getOrCreate();
    ExecutorKiller killer = new ExecutorKiller();
    spark.sparkContext().addSparkListener(killer);
    Cli cli = new Cli(invocation -> spark, new Streams(System.out, System.err, false));
    try {
      for (String line : Files.readAllLines(Path.of(arguments[0]))) {
        String[] words = line.split("\t");
        switch (words[0]) {
          case "kill-executor" -> killer.iterationsLeft.set(Integer.parseInt(words[1]));
          case "frames" -> FramesSmoke.run(spark);
          case "pipeline" -> PipelineSmoke.main(Arrays.copyOfRange(words, 1, words.length));
          default -> {
            SummaryJson outcome = cli.run(words);
            if (outcome.status().exitCode() != 0) {
              throw new IllegalStateException(line + " gave " + outcome);
            }
            if (killer.lost.getAndSet(0) > 0) {
              System.out.println("Lost an executor during " + line);
            }
          }
        }
      }
    } finally {
      spark.stop();
    }
  }

  /** In local-cluster mode the executors are children of the driver. */
  private static final class ExecutorKiller extends SparkListener {
    private final AtomicInteger iterationsLeft = new AtomicInteger();
    private final AtomicInteger lost = new AtomicInteger();

    @Override
    public void onJobStart(SparkListenerJobStart job) {
      if (job.properties()
              .getProperty("spark.job.description", "")
              .matches(".*(iterate|: exchange)")
          && iterationsLeft.decrementAndGet() == 0) {
        // The oldest is the one that surely holds strips.
        ProcessHandle.current()
            .children()
            .filter(child -> child.info().command().orElse("").endsWith("java"))
            .min(Comparator.comparing(child -> child.info().startInstant().orElseThrow()))
            .ifPresent(ProcessHandle::destroyForcibly);
      }
    }

    @Override
    public void onExecutorRemoved(SparkListenerExecutorRemoved removed) {
      lost.incrementAndGet();
    }
  }
}
