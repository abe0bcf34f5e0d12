package io.temperedot;

import io.temperedot.internal.run.Failure;
import io.temperedot.internal.write.Status;
import io.temperedot.internal.write.SummaryJson;
import java.util.function.Supplier;
import org.apache.hadoop.fs.FSError;

/** A run ended without a result. Its summary tells bad input from an infeasible problem, say. */
public final class TransportException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final Summary summary;

  private TransportException(Failure failure) {
    super(failure.getMessage(), failure.getCause());
    summary = new Summary(failure.summary().tree());
  }

  /** The status, the message, how far the run got, and any proof of infeasibility. */
  public Summary summary() {
    return summary;
  }

  /** Lets no other exception out of the public API. */
  static <T> T guard(Supplier<T> work) {
    try {
      return work.get();
    } catch (Exception | FSError thrown) { // Scala throws checked exceptions undeclared.
      throw new TransportException(Failure.of(thrown, new SummaryJson(Status.FAILED, "")));
    }
  }
}
