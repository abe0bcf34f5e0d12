package io.temperedot.internal.publish;

import io.temperedot.internal.store.Requests;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.regex.Pattern;
import org.apache.hadoop.fs.CommonPathCapabilities;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.MultipartUploader;
import org.apache.hadoop.fs.Path;

/**
 * The files of a result that readers cannot see yet. Most file systems hold them in a hidden folder
 * and publish them by renaming. On S3 a rename is a copy, so there a file is uploaded straight to
 * its place in the output and published by completing the upload. The hidden folder then holds only
 * its receipt.
 */
record Staging(Folder output, Folder hidden) {
  private static final String PREFIX = "staged";
  private static final String RECEIPT = ".upload";

  /** Spark's writers leave markers and checksums, and a task that ends late its unfinished file. */
  private static final Pattern LITTER =
      Pattern.compile("(.*/)?(_SUCCESS|\\.[^/]*\\.crc|(" + Draft.ATTEMPTS + "|_temporary)/.*)");

  /** A file that is written in full, under the name that it is to have in the output. */
  record File(String name, long length, Optional<Upload> upload) {}

  /** Each run has its own, since the tasks of a killed driver may still be writing to theirs. */
  static Staging of(Folder output, String run) {
    return new Staging(output, output.child(Swap.WORK).child(PREFIX + run));
  }

  /** The staging that a path lies in, if its files are uploaded. */
  static Optional<Staging> uploading(FileSystem files, Path path) throws IOException {
    for (Path at = files.makeQualified(path); !at.isRoot(); at = at.getParent()) {
      if (at.getName().startsWith(PREFIX) && at.getParent().getName().equals(Swap.WORK)) {
        Staging found =
            new Staging(new Folder(files, at.getParent().getParent()), new Folder(files, at));
        return found.uploads() ? Optional.of(found) : Optional.empty();
      }
    }
    return Optional.empty();
  }

  /** The name of a path in the hidden folder. */
  String nameOf(Path path) {
    return path.toUri().getPath().substring(hidden.path().toUri().getPath().length() + 1);
  }

  /** Uploads a file. It is staged once its receipt is given to {@link #keep}. */
  OutputStream upload(String name, Requests.Action<Upload> whenSent) throws IOException {
    return new UploadStream(uploader(), output.resolve(name), whenSent);
  }

  void keep(String name, Upload receipt) throws IOException {
    hidden.write(name + RECEIPT, receipt.bytes());
  }

  File write(String name, byte[] content) throws IOException {
    if (!uploads()) {
      hidden.write(name, content);
      return new File(name, content.length, Optional.empty());
    }
    try (OutputStream out = upload(name, receipt -> keep(name, receipt))) {
      out.write(content);
    }
    return uploaded(name);
  }

  /** All that is staged. */
  List<File> files() throws IOException {
    SortedMap<String, Long> found = hidden.files();
    found.keySet().removeIf(LITTER.asMatchPredicate());
    return Requests.map(found.entrySet(), this::describe);
  }

  /** Makes a file appear in the output, whole. Its name must be free there. */
  void publish(File file) throws IOException {
    if (file.upload().isEmpty()) {
      hidden.move(file.name(), output);
      return;
    }
    try (MultipartUploader uploader = uploader()) {
      file.upload().get().complete(uploader, output.resolve(file.name()));
    }
  }

  void discard() throws IOException {
    output.child(Swap.WORK).delete(hidden.path().getName());
  }

  /** Frees unpublished uploads, which S3 charges for. Its connector lists only some hundreds. */
  void abortUploads() throws IOException {
    if (uploads()) {
      try (MultipartUploader uploader = uploader()) {
        Requests.await(uploader.abortUploadsUnderPath(output.path()));
      }
    }
  }

  private File describe(Map.Entry<String, Long> found) throws IOException {
    String name = found.getKey();
    return name.endsWith(RECEIPT)
        ? uploaded(name.substring(0, name.length() - RECEIPT.length()))
        : new File(name, found.getValue(), Optional.empty());
  }

  private File uploaded(String name) throws IOException {
    Upload upload = Upload.parse(hidden.read(name + RECEIPT));
    return new File(name, upload.length(), Optional.of(upload));
  }

  /** HDFS has an uploader too, but renames at no cost. Only an object store can abort a stream. */
  private boolean uploads() throws IOException {
    FileSystem files = output.fileSystem();
    return files.hasPathCapability(output.path(), CommonPathCapabilities.FS_MULTIPART_UPLOADER)
        && files.hasPathCapability(output.path(), CommonPathCapabilities.ABORTABLE_STREAM);
  }

  private MultipartUploader uploader() throws IOException {
    return output.fileSystem().createMultipartUploader(output.path()).build();
  }
}
