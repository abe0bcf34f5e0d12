package io.temperedot.internal.run;

import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.publish.Folder;
import io.temperedot.internal.store.ReadFailures;
import io.temperedot.internal.write.Status;
import io.temperedot.internal.write.SummaryJson;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.hadoop.util.ShutdownHookManager;
import org.jspecify.annotations.Nullable;

/** A run that ended without a result. */
public final class Failure extends RuntimeException {
  /** The verdict on a run whose process was told to end. */
  public static final String INTERRUPTED =
      "The run was interrupted: its process was told to end. Run it again, which resumes from any --checkpoint.";

  private static final long serialVersionUID = 1;
  private static final Pattern WRITTEN = Pattern.compile("while writing rows to (\\S+)\\.");

  private final SummaryJson summary;

  public Failure(SummaryJson summary, @Nullable Throwable cause) {
    super(summary.message(), cause);
    this.summary = summary;
  }

  /** Words whatever was thrown as the verdict of a summary. */
  public static Failure of(Throwable thrown, SummaryJson summary) {
    if (thrown instanceof Failure failure) {
      return failure;
    }
    Optional<InvalidInput> fault = InvalidInput.behind(thrown);
    if (fault.isPresent()) {
      summary.verdict(Status.INVALID_INPUT, String.valueOf(fault.get().getMessage()));
    } else {
      summary.verdict(Status.FAILED, explain(thrown));
    }
    return new Failure(summary, thrown);
  }

  public SummaryJson summary() {
    return summary;
  }

  /** Spark reports a lost executor's fate as text only, so this reads messages and not types. */
  private static String explain(Throwable thrown) {
    if (ShutdownHookManager.get().isShutdownInProgress()) {
      return INTERRUPTED;
    }
    if (Folder.isFull(thrown)) {
      return fullDisk(thrown);
    }
    Throwable root = thrown;
    for (Throwable cause = thrown; cause != null; cause = cause.getCause()) {
      String text = cause.toString();
      if (text.matches("(?s).*(OutOfMemoryError|OOMKilled|JVM OOM|exceeding.{0,20} memory).*")) {
        return ("Out of memory (the driver's heap is %d MB). Give Spark more, as in --driver-memory 8g"
                + " or --executor-memory 8g before the command, or need less: fewer --links,"
                + " --gather-limit 0, or with Sinkhorn --precision single.")
            .formatted(Runtime.getRuntime().maxMemory() >> 20);
      }
      if (text.contains("spark.driver.maxResultSize")) {
        return "The executors sent the driver more than spark.driver.maxResultSize allows. Raise"
            + " it, as in --conf spark.driver.maxResultSize=4g, or lower --gather-limit.";
      }
      if (text.matches("(?s).*Checkpoint block \\S+ not found.*")) {
        return "An executor was lost with rows of an input that is random or limited, and computing"
            + " them again could give other rows. Run again, or write that input to a table first.";
      }
      root = cause;
    }
    return root.toString().lines().findFirst().orElse("");
  }

  /** Our own writers name the file in the innermost cause, and Spark's further out, if at all. */
  private static String fullDisk(Throwable thrown) {
    String reason = ReadFailures.reason(thrown);
    Matcher written = WRITTEN.matcher(ExceptionUtils.getStackTrace(thrown));
    String place =
        reason.contains("/")
            ? ""
            : written.find() ? written.group(1) + ": " : "in the output or spark.local.dir: ";
    return "The disk is full (%s%s). Make room there, or write elsewhere.".formatted(place, reason);
  }
}
