package io.temperedot.internal.publish;

import io.temperedot.internal.problem.InvalidInput;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.apache.hadoop.fs.FileStatus;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps all other runs out of a folder, without an atomic create: each run writes a file of its
 * own, and goes ahead only if it then sees no other. Of two that see each other, the later leaves.
 *
 * <p>The holder renews its file many times in a lease. A rival that cannot be proved dead or alive
 * is watched until it renews, or until its lease is over.
 */
final class Lock implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Lock.class);
  private static final int RENEWALS_PER_LEASE = 24;
  private static final long POLL_MILLIS = 100;
  private static final long YIELD_MILLIS = 3_000;

  private final Folder folder;
  private final Claim claim = Claim.begin();
  private final ScheduledExecutorService renewals =
      Executors.newSingleThreadScheduledExecutor(
          task -> {
            Thread thread = new Thread(task, "tempered-ot-lock");
            thread.setDaemon(true);
            return thread;
          });
  private boolean released;

  private Lock(Folder folder) {
    this.folder = folder;
  }

  /** Takes the lock, or refuses as {@link InvalidInput} when another run has it. */
  static Lock acquire(Folder folder, Duration lease) throws IOException {
    Lock lock = new Lock(folder);
    try {
      folder.write(lock.name(), new byte[0]);
      long period = Math.max(1, lease.toMillis() / RENEWALS_PER_LEASE);
      lock.renewals.scheduleWithFixedDelay(lock::renew, period, period, TimeUnit.MILLISECONDS);
      lock.outlastRivals(lease);
      return lock;
    } catch (IOException | RuntimeException refused) {
      lock.close();
      throw refused;
    }
  }

  /** A name that no other run has. */
  String name() {
    return claim.fileName();
  }

  /** Fails if this run stalled for a whole lease, and another took the folder over. */
  synchronized void confirm() throws IOException {
    if (!folder.has(name())) {
      throw new IOException(
          "This run's lock on " + folder + " is gone: it was deleted, or another run took over.");
    }
  }

  @Override
  public synchronized void close() {
    released = true;
    renewals.shutdown();
    try {
      folder.delete(name());
    } catch (IOException left) {
      LOG.warn("The lock on {} stays until the next run: {}", folder, left.toString());
    } finally {
      claim.end();
    }
  }

  private synchronized void renew() {
    try {
      if (!released && folder.has(name())) {
        folder.write(name(), new byte[] {'\n'});
      }
    } catch (IOException missed) {
      LOG.warn("Could not renew the lock on {}: {}", folder, missed.toString());
    }
  }

  private void outlastRivals(Duration lease) throws IOException {
    Map<Claim, Long> first = claims();
    // Ages are taken on the file system's clock, on which our own file has just been written.
    long writtenAt = first.getOrDefault(claim, System.currentTimeMillis());
    long start = System.nanoTime();
    for (Map<Claim, Long> seen = first; ; seen = claims()) {
      long waited = TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start);
      boolean alone = true;
      for (Claim rival : seen.keySet()) {
        if (rival.equals(claim)) {
          continue;
        }
        long renewedAt = seen.get(rival);
        Claim.Owner owner = rival.owner();
        boolean alive =
            owner == Claim.Owner.ALIVE || first.getOrDefault(rival, renewedAt) != renewedAt;
        boolean expired = Math.max(0, writtenAt - renewedAt) + waited > lease.toMillis();
        if (owner == Claim.Owner.DEAD || (expired && !alive)) {
          folder.delete(rival.fileName());
        } else if (alive && (rival.fileName().compareTo(name()) < 0 || waited > YIELD_MILLIS)) {
          throw new InvalidInput(
              "Another run (process %d, since %s) is writing to %s. Wait for it to end, or give"
                  + " another --output.",
              rival.pid(), Instant.ofEpochMilli(rival.millis()), folder);
        } else {
          alone = false;
        }
      }
      if (alone) {
        return;
      }
      if (seen == first) {
        LOG.warn(
            "{} is locked. Waiting at most {} s for a sign of life.", folder, lease.toSeconds());
      }
      pause();
    }
  }

  /** The claims on the folder, each with the time of its last renewal. */
  private Map<Claim, Long> claims() throws IOException {
    Map<Claim, Long> claims = new HashMap<>();
    for (FileStatus entry : folder.entries()) {
      Claim.parse(entry.getPath().getName())
          .ifPresent(found -> claims.put(found, entry.getModificationTime()));
    }
    return claims;
  }

  private static void pause() throws InterruptedIOException {
    try {
      Thread.sleep(POLL_MILLIS);
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("Interrupted while waiting for a lock");
    }
  }
}
