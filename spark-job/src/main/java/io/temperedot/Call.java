package io.temperedot;

import io.temperedot.internal.option.Options;
import io.temperedot.internal.problem.Observer;
import io.temperedot.internal.problem.Start;
import io.temperedot.internal.run.Request;
import java.util.List;
import java.util.function.Supplier;
import org.apache.spark.sql.SparkSession;

/** All that a {@link TemperedOt} has been told. */
record Call(SparkSession session, Options options, Progress progress) {
  private static final long NANOS_BETWEEN_UPDATES = 1_000_000_000;

  /** Every option at its default, and no listener. */
  static Call on(SparkSession session) {
    return new Call(session, Options.NONE, (phase, iteration, error) -> {});
  }

  Call with(Options changed) {
    return new Call(session, changed, progress);
  }

  /**
   * The request for one run.
   *
   * @param alsoRead locations that it reads besides those in its options
   */
  Request request(String... alsoRead) {
    Observer observer =
        new Observer() {
          private String phase = "";
          private int done;
          private double error = Double.NaN;
          private long updated;

          @Override
          public void phase(String name) {
            phase = name;
            progress.detail("");
            update();
          }

          @Override
          public void detail(String text) {
            progress.detail(text);
            if (System.nanoTime() - updated > NANOS_BETWEEN_UPDATES) {
              update();
            }
          }

          @Override
          public void iteration(int iteration, double marginalError, Supplier<Start> state) {
            done = iteration;
            error = marginalError;
            phase(phase);
          }

          private void update() {
            updated = System.nanoTime();
            progress.update(phase, done, error);
          }
        };
    return new Request(session, options, observer, List.of(alsoRead));
  }
}
