package io.temperedot.internal.publish;

import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.store.ReadFailures;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.ParentNotDirectoryException;
import org.apache.hadoop.fs.Path;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One run's hold on an output folder.
 *
 * <pre>{@code
 * try (Publication publication = Publication.open(hadoop, output, overwrite, inputs)) {
 *   // Write any files and folders under publication.staging(), then:
 *   publication.commit();
 * }
 * }</pre>
 */
public final class Publication implements AutoCloseable {
  /** Written last, and only for a complete result. */
  public static final String SUCCESS = "_SUCCESS";

  /** The summary of the latest run, if that one failed. */
  public static final String FAILED = "_FAILED.json";

  /** The Hadoop setting for how long a lock outlives its last renewal, in seconds. */
  public static final String LEASE_SECONDS = "temperedot.lock.lease.seconds";

  private static final Logger LOG = LoggerFactory.getLogger(Publication.class);
  private static final long DEFAULT_LEASE_SECONDS = 120;

  private final Folder output;
  private final Lock lock;
  private final Swap swap;
  private final Staging staging;

  private Publication(Folder output, Lock lock) {
    this.output = output;
    this.lock = lock;
    this.swap = new Swap(output);
    this.staging = Staging.of(output, lock.name());
  }

  /**
   * Checks and locks an output, and clears up after any killed run. A refusal is an {@link
   * InvalidInput}.
   *
   * @param inputs the locations that the run reads, none of which may overlap the output
   */
  public static Publication open(
      Configuration configuration, String location, boolean overwrite, List<String> inputs) {
    Folder output = Folder.at("--output", location, configuration);
    Publication publication = new Publication(output, lock(output, inputs, configuration));
    try {
      publication.swap.settle();
      if (OutputChecks.earlierResult(output).contains(SUCCESS) && !overwrite) {
        throw new InvalidInput(
            "--output %s already holds a result. Add --overwrite to replace it, or give another"
                + " folder.",
            output);
      }
      return publication;
    } catch (IOException failure) {
      publication.lock.close();
      throw new UncheckedIOException("Could not prepare " + output + ": " + failure, failure);
    } catch (RuntimeException refusal) {
      publication.lock.close();
      throw refusal;
    }
  }

  /**
   * Where to write the result, laid out as it is to appear. The folder does not exist yet. A file
   * that is written as a {@link Draft} is never copied on S3, but cannot be read back from here.
   */
  public Path staging() {
    return staging.hidden().path();
  }

  /** Stages a small text file, such as the summary. */
  public void write(String name, String text) {
    try {
      staging.write(name, text.getBytes(StandardCharsets.UTF_8));
    } catch (IOException failure) {
      throw new UncheckedIOException("Could not write " + name + ": " + failure, failure);
    }
  }

  /** Replaces the earlier result, if any, by what is staged, and writes {@code _SUCCESS}. */
  public void commit() {
    try {
      lock.confirm();
      swap.replace(OutputChecks.earlierResult(output), staging, lock);
    } catch (IOException failure) {
      throw new UncheckedIOException("Could not publish to " + output + ": " + failure, failure);
    }
  }

  /**
   * Writes {@code _FAILED.json}, and leaves an earlier result as it is. Never throws, so that the
   * failure being reported is the one that the user sees.
   */
  public void fail(String summary) {
    try {
      lock.confirm();
      staging.discard(); // On a full disk, that makes room.
      Staging.File report = staging.write(FAILED, summary.getBytes(StandardCharsets.UTF_8));
      output.delete(FAILED);
      staging.publish(report);
    } catch (IOException failure) {
      LOG.warn("Could not write {} in {}: {}", FAILED, output, failure.toString());
    }
  }

  /** Undoes an unfinished commit, removes what is staged, and unlocks. */
  @Override
  public void close() {
    try (lock) {
      lock.confirm();
      swap.settle();
      staging.abortUploads();
    } catch (IOException failure) {
      LOG.warn("The next run will clear up in {}: {}", output, failure.toString());
    }
  }

  private static Lock lock(Folder output, List<String> inputs, Configuration configuration) {
    try {
      OutputChecks.refuseOverlap(output, inputs, configuration);
      List<FileStatus> entries = output.entries();
      if (entries.stream().anyMatch(entry -> entry.getPath().equals(output.path()))) {
        throw new InvalidInput("--output %s is a file. Give a new or empty folder.", output);
      }
      // Not even a lock goes into a folder of the user's. Amid a swap, that is told after settling.
      if (entries.stream().noneMatch(entry -> entry.getPath().getName().equals(Swap.WORK))) {
        OutputChecks.earlierResult(output);
      }
      long lease = configuration.getLong(LEASE_SECONDS, DEFAULT_LEASE_SECONDS);
      return Lock.acquire(output, Duration.ofSeconds(lease));
    } catch (IOException failure) {
      if ((!output.isLocal() || Folder.isFull(failure))
          && !ReadFailures.isDenied(failure)
          && !(failure instanceof ParentNotDirectoryException)) {
        throw new UncheckedIOException("Could not lock " + output + ": " + failure, failure);
      }
      throw new InvalidInput(
          "Cannot write to --output %s (%s). Check the path and its permissions.",
          output, String.valueOf(failure.getMessage()));
    }
  }
}
