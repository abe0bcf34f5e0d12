package io.temperedot.internal.publish;

import java.io.IOException;
import java.io.OutputStream;
import java.io.Serializable;
import java.util.Optional;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * One attempt at writing a file, which counts only once it is accepted. A task writes it and sends
 * it to the driver, so a retried, speculative or late attempt cannot touch a finished file.
 */
public final class Draft implements Serializable {
  /** A folder of this name holds what tasks are writing, and is never published. */
  public static final String ATTEMPTS = "_attempts";

  private static final long serialVersionUID = 1;

  private final Path file;
  private final Path attempt;
  private @Nullable Upload upload;

  /** {@code attempt} must differ among all drafts in the file's folder. */
  public Draft(Path file, long attempt) {
    this.file = file;
    this.attempt = new Path(new Path(file.getParent(), ATTEMPTS), "attempt-" + attempt);
  }

  /** Whether drafts at this place are uploaded, where any other writer's files would be copied. */
  public static boolean areUploaded(Path folder, Configuration hadoop) throws IOException {
    return Staging.uploading(Folder.fileSystemOf(folder, hadoop), folder).isPresent();
  }

  /** The stream for the content. It creates the folder if need be. */
  public OutputStream open(Configuration hadoop) throws IOException {
    FileSystem files = Folder.fileSystemOf(file, hadoop);
    Optional<Staging> staging = Staging.uploading(files, file);
    return staging.isPresent()
        ? staging.get().upload(staging.get().nameOf(file), receipt -> upload = receipt)
        : files.create(attempt, false);
  }

  /** Makes this attempt the file. Its stream must be closed. */
  public void accept(Configuration hadoop) throws IOException {
    FileSystem files = Folder.fileSystemOf(file, hadoop);
    Upload receipt = upload;
    if (receipt != null) {
      Staging staging = Staging.uploading(files, file).orElseThrow();
      staging.keep(staging.nameOf(file), receipt);
    } else if (!files.rename(attempt, file)) {
      throw new IOException("The file system refused to create " + file);
    }
  }
}
