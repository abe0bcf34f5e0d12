package io.temperedot.internal.publish;

import static io.temperedot.internal.publish.Publication.FAILED;
import static io.temperedot.internal.publish.Publication.SUCCESS;

import io.temperedot.internal.store.Requests;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * Replaces a result file by file, and undoes a replacement that was cut short. The earlier result
 * is moved aside, and deleted only after the new {@code _SUCCESS} stands. Two empty files in the
 * work folder record how far it got, and undoing may itself be cut short and repeated.
 */
final class Swap {
  /** The folder inside an output that belongs to whoever holds the lock. */
  static final String WORK = "_tempered-ot-v1";

  /** From now on, part of the earlier result may be aside. */
  private static final String BEGUN = "swap-begun";

  /** All of the earlier result is aside, so any result files in the output are new. */
  private static final String CLEARED = "output-cleared";

  private final Folder output;
  private final Folder work;
  private final Folder aside;

  Swap(Folder output) {
    this.output = output;
    this.work = output.child(WORK);
    this.aside = work.child("earlier");
  }

  /** Puts the staged files in place of the given files of the output. */
  void replace(List<String> earlier, Staging staging, Lock lock) throws IOException {
    List<Staging.File> files = staging.files();
    SortedMap<String, Long> lengths = new TreeMap<>();
    files.forEach(file -> lengths.put(file.name(), file.length()));
    Staging.File manifest = staging.write(Manifest.NAME, new Manifest(lengths).bytes());
    work.write(BEGUN, new byte[0]);
    if (earlier.contains(SUCCESS)) {
      output.move(SUCCESS, aside);
    }
    Requests.forEach(
        earlier.stream().filter(name -> !name.equals(SUCCESS)).toList(),
        name -> output.move(name, aside));
    output.prune(earlier);
    lock.confirm();
    work.write(CLEARED, new byte[0]);
    // First, so that undoing knows which files are new.
    staging.publish(manifest);
    Requests.forEach(files, staging::publish);
    lock.confirm();
    output.delete(FAILED);
    output.write(SUCCESS, new byte[0]);
  }

  /** Brings the earlier result back if a swap is unfinished, and removes the work folder. */
  void settle() throws IOException {
    if (work.has(BEGUN)) {
      if (!output.has(SUCCESS)) {
        if (work.has(CLEARED)) {
          removeNew();
        }
        restoreEarlier();
      }
      work.delete(BEGUN);
    }
    output.delete(WORK);
  }

  private void removeNew() throws IOException {
    Optional<Manifest> manifest = Manifest.of(output);
    if (manifest.isPresent()) {
      Requests.forEach(manifest.get().names(), output::delete);
      output.prune(manifest.get().names());
      output.delete(Manifest.NAME);
    }
    work.delete(CLEARED);
  }

  private void restoreEarlier() throws IOException {
    SortedMap<String, Long> files = aside.files();
    boolean wasComplete = files.remove(SUCCESS) != null;
    Requests.forEach(
        files.keySet(),
        name -> {
          // Where a rename is a copy and a delete, a file can be in both places.
          if (!output.has(name)) {
            aside.move(name, output);
          }
        });
    if (wasComplete) {
      output.write(SUCCESS, new byte[0]);
    }
  }
}
