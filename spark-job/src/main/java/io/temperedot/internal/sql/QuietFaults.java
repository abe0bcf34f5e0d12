package io.temperedot.internal.sql;

import io.temperedot.internal.problem.InvalidInput;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.core.LogEvent;
import org.apache.logging.log4j.core.LoggerContext;
import org.apache.logging.log4j.core.filter.AbstractFilter;

/**
 * Keeps Spark from logging a stack trace when a task refuses bad input. The caller gets that fault
 * as a message, and all other events pass.
 */
final class QuietFaults extends AbstractFilter {
  private QuietFaults() {}

  static void install() {
    if (LogManager.getContext(false) instanceof LoggerContext logging) {
      logging.getConfiguration().getRootLogger().addFilter(new QuietFaults());
    }
  }

  @Override
  public Result filter(LogEvent event) {
    boolean refusal =
        String.valueOf(event.getLoggerName()).matches(".*\\.(Executor|TaskSetManager)")
            && ((event.getThrown() != null && InvalidInput.behind(event.getThrown()).isPresent())
                || event.getMessage().getFormattedMessage().contains(InvalidInput.class.getName()));
    return refusal ? Result.DENY : Result.NEUTRAL;
  }
}
