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

          @Override
          public void phase(String name) {
            phase = name;
            progress.update(phase, done, error);
          }

          @Override
          public void iteration(int iteration, double marginalError, Supplier<Start> state) {
            done = iteration;
            error = marginalError;
            progress.update(phase, done, error);
          }
        };
    return new Request(session, options, observer, List.of(alsoRead));
  }
}
