package io.temperedot.internal.checkpoint;

import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.problem.Observer;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Start;
import io.temperedot.internal.publish.Folder;
import io.temperedot.internal.store.ReadFailures;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The checkpoints of one solve. Two files take turns, so that a torn write leaves the one before.
 * Their names hold the fingerprint, so different jobs may share a folder.
 *
 * <p>The first and the last permitted iteration are saved. In between, the gap is a tenth of the
 * time so far, within a second and a minute, and long enough that saving costs at most 5%.
 */
public final class Checkpoints implements Observer {
  private static final Logger LOG = LoggerFactory.getLogger(Checkpoints.class);
  private static final String SUFFIX = ".checkpoint";
  private static final int SLOTS = 2;
  private static final long SHORTEST_GAP = TimeUnit.SECONDS.toNanos(1);
  private static final long LONGEST_GAP = TimeUnit.MINUTES.toNanos(1);

  private final Folder folder;
  private final CheckpointFile format;
  private final int maxIterations;
  private final LongSupplier clock;
  private final List<String> notes = new ArrayList<>();
  private final long began;
  private Optional<Start> start = Optional.empty();
  private Optional<String> warning = Optional.empty();
  private int nextSlot;
  private long due;

  Checkpoints(
      Folder folder, long fingerprint, Problem problem, Settings settings, LongSupplier clock) {
    this.folder = folder;
    this.format =
        new CheckpointFile(
            fingerprint, problem.sourceWeights().length, problem.targetWeights().length);
    this.maxIterations = settings.maxIterations();
    this.clock = clock;
    this.began = clock.getAsLong();
    try {
      if (!folder.fileSystem().mkdirs(folder.path())) {
        throw new IOException("the folder cannot be created");
      }
      load();
    } catch (IOException unusable) {
      if (!Folder.isFull(unusable)) {
        throw new InvalidInput(
            "Cannot use --checkpoint %s (%s). Give a folder that this run may write to.",
            folder, String.valueOf(unusable.getMessage()));
      }
      lose(unusable);
    }
  }

  /** Opens or creates a checkpoint folder. Stored costs are read once, for the fingerprint. */
  public static Checkpoints open(
      SparkWorkers workers, String location, Problem problem, Settings settings) {
    Folder folder = Folder.at("--checkpoint", location, workers.hadoop());
    return new Checkpoints(
        folder, Fingerprint.of(problem, settings), problem, settings, System::nanoTime);
  }

  /** Where an earlier run of the same problem and settings had got to. */
  public Optional<Start> start() {
    return start;
  }

  /** What was found in the folder, a sentence each. */
  public List<String> notes() {
    return List.copyOf(notes);
  }

  /** That a checkpoint could not be saved, if one could not. It does not bear on the answer. */
  public Optional<String> warning() {
    return warning;
  }

  /** A checkpoint that cannot be saved is a {@link #warning}, and the solve goes on. */
  @Override
  public void iteration(int iteration, double marginalError, Supplier<Start> state) {
    long before = clock.getAsLong() - began;
    // The count goes on from a resumed checkpoint, while the limit is on this run alone.
    int ofThisRun = iteration - start.map(Start::iterations).orElse(0);
    if (before < due && ofThisRun != maxIterations) {
      return;
    }
    try {
      save(state.get());
    } catch (IOException failure) {
      lose(failure);
    }
    long after = clock.getAsLong() - began;
    long gap = Math.max(SHORTEST_GAP, Math.min(LONGEST_GAP, after / 10));
    due = after + Math.max(gap, 20 * (after - before));
  }

  /** Removes this solve's checkpoints, once its result is published. */
  public void discard() {
    try {
      for (int slot = 0; slot < SLOTS; slot++) {
        folder.delete(name(slot));
      }
    } catch (IOException failure) {
      LOG.warn("Could not remove the checkpoints in {}: {}", folder, failure.toString());
    }
  }

  private void lose(IOException failure) {
    warning =
        Optional.of(
            "Could not save a checkpoint in %s (%s), so a killed run may have to start again. Make room there, or give another --checkpoint."
                .formatted(folder, ReadFailures.reason(failure)));
  }

  private void save(Start state) throws IOException {
    try (OutputStream out = folder.fileSystem().create(folder.resolve(name(nextSlot)), true)) {
      format.write(state, out);
    }
    nextSlot = (nextSlot + 1) % SLOTS;
  }

  private void load() throws IOException {
    List<String> found = folder.entries().stream().map(entry -> entry.getPath().getName()).toList();
    for (int slot = 0; slot < SLOTS; slot++) {
      Optional<Start> saved = found.contains(name(slot)) ? read(slot) : Optional.empty();
      if (saved.isPresent() && saved.get().iterations() > start.map(Start::iterations).orElse(-1)) {
        start = saved;
        nextSlot = (slot + 1) % SLOTS;
      }
    }
    if (start.isPresent()) {
      notes.add("Resumed from the checkpoint of iteration " + start.get().iterations() + ".");
    } else if (notes.isEmpty() && found.stream().anyMatch(name -> name.endsWith(SUFFIX))) {
      notes.add("The checkpoints in " + folder + " are of other data or settings, and not used.");
    }
  }

  private Optional<Start> read(int slot) {
    Optional<Start> saved = Optional.empty();
    try (InputStream in = folder.fileSystem().open(folder.resolve(name(slot)))) {
      saved = format.read(in);
    } catch (IOException unreadable) {
      // HDFS refuses to read a file whose writer was killed, until its lease is recovered.
      LOG.warn("Could not read {}: {}", folder.child(name(slot)), unreadable.toString());
    }
    if (saved.isEmpty()) {
      notes.add(folder.child(name(slot)) + " is incomplete or of another release, and not used.");
    }
    return saved;
  }

  private String name(int slot) {
    return HexFormat.of().toHexDigits(format.fingerprint()) + "-" + slot + SUFFIX;
  }
}
