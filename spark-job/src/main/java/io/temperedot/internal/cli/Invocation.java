package io.temperedot.internal.cli;

import io.temperedot.internal.option.Command;
import io.temperedot.internal.option.Option;
import io.temperedot.internal.option.Options;
import java.util.stream.Stream;

/**
 * A command line, understood.
 *
 * @param result the folder that {@code round}, {@code apply} or {@code verify} reads; otherwise
 *     empty
 */
record Invocation(Command command, String result, Options options, boolean json, boolean verbose) {
  boolean solves() {
    return command.options().contains(Option.MAX_ITERATIONS);
  }

  /** Whether it is likely to. The search among places on the globe needs none. */
  boolean usesKernels() {
    boolean onGlobe = options.text(Option.METRIC).filter("haversine"::equalsIgnoreCase).isPresent();
    return solves() && (readsWholeRows() || !onGlobe);
  }

  /** Whether it is likely to. By default, a solve on points looks at a few pairs of each row. */
  boolean readsWholeRows() {
    return Stream.of(Option.COST, Option.T, Option.LAMBDA, Option.EPSILON, Option.OBJECTIVE)
            .anyMatch(options::has)
        || options.text(Option.SOLVER).filter("sinkhorn"::equalsIgnoreCase).isPresent();
  }
}
