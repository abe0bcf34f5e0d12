package io.temperedot.internal.cli;

import io.temperedot.internal.option.Command;
import io.temperedot.internal.option.Option;
import io.temperedot.internal.option.Options;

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
}
