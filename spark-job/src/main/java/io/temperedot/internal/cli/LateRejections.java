package io.temperedot.internal.cli;

import java.io.PrintStream;
import java.util.concurrent.RejectedExecutionException;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.core.LogEvent;
import org.apache.logging.log4j.core.Logger;
import org.apache.logging.log4j.core.filter.AbstractFilter;
import org.apache.logging.log4j.core.filter.Filterable;
import org.jspecify.annotations.Nullable;

/**
 * Spark shuts its thread pools down without waiting for executors that are still starting or
 * working. It then reports each late answer as a {@link RejectedExecutionException}, in its log or
 * straight on standard error. These say nothing about the run, and would bury its message.
 */
final class LateRejections {
  private LateRejections() {}

  /** Hides them, and nothing else, for the rest of this process. */
  static void hide() {
    System.setErr(without(System.err));
    if (LogManager.getRootLogger() instanceof Logger root) {
      for (var appender : root.getAppenders().values()) {
        if (appender instanceof Filterable filterable) {
          filterable.addFilter(new LogFilter());
        }
      }
    }
  }

  /** A stack trace arrives under the stream's lock, as the exception and then indented lines. */
  static PrintStream without(PrintStream stream) {
    return new PrintStream(stream, true) {
      private boolean hiding;

      @Override
      public void println(@Nullable Object line) {
        hiding =
            line instanceof RejectedExecutionException
                || (hiding && String.valueOf(line).startsWith("\t"));
        if (!hiding) {
          super.println(line);
        }
      }
    };
  }

  private static final class LogFilter extends AbstractFilter {
    @Override
    public Result filter(LogEvent event) {
      return event.getThrown() instanceof RejectedExecutionException ? Result.DENY : Result.NEUTRAL;
    }
  }
}
