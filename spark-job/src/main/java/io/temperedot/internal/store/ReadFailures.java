package io.temperedot.internal.store;

import io.temperedot.internal.problem.InvalidInput;
import java.io.EOFException;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.hadoop.fs.ChecksumException;
import org.apache.hadoop.security.AccessControlException;

/**
 * Tells a damaged file, which its owner must mend, from a failing store, which is worth another
 * try. Decoders and file systems both throw a plain {@link IOException}, so the two are told apart
 * by the code that threw it.
 */
public final class ReadFailures {
  private static final Pattern DECODER =
      Pattern.compile(
          "(shaded|org\\.apache)\\.parquet\\.|org\\.apache\\.(orc|commons\\.compress|hadoop\\.io\\.compress)\\."
              + "|org\\.xerial\\.|com\\.github\\.luben\\.|io\\.airlift\\.|java\\.util\\.zip\\.|com\\.fasterxml\\."
              + "|org\\.apache\\.spark\\.sql\\..*\\.(parquet|orc|json)\\.|io\\.temperedot\\.internal\\.read\\.block\\.");

  private ReadFailures() {}

  /** Whether a file system failed, whatever the file holds. */
  public static boolean isOfStore(Throwable thrown) {
    return ExceptionUtils.getThrowableList(thrown).stream()
        .filter(IOException.class::isInstance)
        .reduce((outer, inner) -> inner)
        .filter(cause -> !(cause instanceof EOFException || cause instanceof ChecksumException))
        .filter(
            cause -> Arrays.stream(cause.getStackTrace()).limit(1).noneMatch(ReadFailures::decodes))
        .isPresent();
  }

  /** Whether a decoder could make no sense of a file's bytes. */
  public static boolean isDamage(Throwable thrown) {
    List<Throwable> causes = ExceptionUtils.getThrowableList(thrown);
    return !isOfStore(thrown)
        && causes.stream().noneMatch(Error.class::isInstance)
        && causes.stream()
            .flatMap(cause -> Arrays.stream(cause.getStackTrace()))
            .anyMatch(ReadFailures::decodes);
  }

  /** Whether the user may not open the place. */
  public static boolean isDenied(Throwable thrown) {
    return ExceptionUtils.getThrowableList(thrown).stream()
        .anyMatch(
            cause ->
                cause instanceof AccessControlException
                    || cause instanceof AccessDeniedException
                    || (cause instanceof FileNotFoundException
                        && reason(cause).endsWith("(Permission denied)")));
  }

  /**
   * What to throw when a file could not be read: {@link InvalidInput}, unless the store failed.
   *
   * @param format what the file was read as
   */
  public static RuntimeException explain(String file, String format, Exception thrown) {
    Optional<InvalidInput> explained = InvalidInput.behind(thrown);
    if (explained.isPresent()) {
      return explained.get();
    }
    if (isDenied(thrown)) {
      return new InvalidInput(
          "%s cannot be opened (%s). Check its permissions.", file, reason(thrown));
    }
    if (isOfStore(thrown)) {
      return new UncheckedIOException(new IOException("Cannot read " + file, thrown));
    }
    return new InvalidInput(
        "%s cannot be read as %s; it may be cut off or damaged (%s). Write or copy it again, or move"
            + " it away if it is not data.",
        file, format, reason(thrown).replace("file:" + file, "it").replace(file, "it"));
  }

  /** The first line of what the innermost cause says. */
  public static String reason(Throwable thrown) {
    String message = ExceptionUtils.getRootCause(thrown).getMessage();
    return message == null ? "it ends too early" : message.strip().lines().findFirst().orElse("");
  }

  private static boolean decodes(StackTraceElement frame) {
    return DECODER.matcher(frame.getClassName()).lookingAt();
  }
}
