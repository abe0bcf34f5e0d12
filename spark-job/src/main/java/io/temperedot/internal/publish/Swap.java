package io.temperedot.internal.publish;

import static io.temperedot.internal.publish.Publication.FAILED;
import static io.temperedot.internal.publish.Publication.SUCCESS;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;

/**
 * Replaces a result one file at a time, and undoes a replacement that was cut short. The earlier
 * result is moved aside, and deleted only after the new {@code _SUCCESS} stands. Two empty files in
 * the work folder record how far it got, and undoing may itself be cut short and repeated.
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
  void replace(List<String> earlier, Folder staged, Manifest manifest, Lock lock)
      throws IOException {
    manifest.writeTo(staged);
    work.write(BEGUN, new byte[0]);
    if (earlier.contains(SUCCESS)) {
      output.move(SUCCESS, aside);
    }
    for (String name : earlier) {
      if (!name.equals(SUCCESS)) {
        output.move(name, aside);
      }
    }
    output.prune(earlier);
    lock.confirm();
    work.write(CLEARED, new byte[0]);
    staged.move(Manifest.NAME, output);
    for (String name : manifest.names()) {
      staged.move(name, output);
    }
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
      for (String name : manifest.get().names()) {
        output.delete(name);
      }
      output.prune(manifest.get().names());
      output.delete(Manifest.NAME);
    }
    work.delete(CLEARED);
  }

  private void restoreEarlier() throws IOException {
    SortedMap<String, Long> files = aside.files();
    boolean wasComplete = files.remove(SUCCESS) != null;
    for (String name : files.keySet()) {
      // Where a rename is a copy and a delete, a file can be in both places.
      if (!output.has(name)) {
        aside.move(name, output);
      }
    }
    if (wasComplete) {
      output.write(SUCCESS, new byte[0]);
    }
  }
}
