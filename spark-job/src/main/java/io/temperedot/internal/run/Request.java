package io.temperedot.internal.run;

import io.temperedot.internal.option.Options;
import io.temperedot.internal.problem.Observer;
import java.util.List;
import org.apache.spark.sql.SparkSession;

/**
 * All that a caller gives a run.
 *
 * @param alsoRead locations that the run reads besides those in its options
 */
public record Request(
    SparkSession session, Options options, Observer observer, List<String> alsoRead) {

  /** A request that reads only what its options name. */
  public Request(SparkSession session, Options options, Observer observer) {
    this(session, options, observer, List.of());
  }
}
