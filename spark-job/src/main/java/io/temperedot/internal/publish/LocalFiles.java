package io.temperedot.internal.publish;

import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.FileSystemException;
import org.apache.commons.io.output.ProxyOutputStream;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.hadoop.fs.permission.FsPermission;

/** The local disk without Hadoop's checksum files, and without a process forked for each file. */
final class LocalFiles extends RawLocalFileSystem {
  /** Hadoop would run chmod on every new file. The user's umask has already done that job. */
  @Override
  public void setPermission(Path path, FsPermission permission) {}

  /** Hadoop's own stream turns a failed write into an {@link Error} that names no file. */
  @Override
  protected OutputStream createOutputStreamWithMode(
      Path path, boolean append, FsPermission permission) throws IOException {
    File file = pathToFile(path);
    return new ProxyOutputStream(new FileOutputStream(file, append)) {
      @Override
      protected void handleIOException(IOException failure) throws IOException {
        throw new FileSystemException(file.toString(), null, failure.getMessage());
      }
    };
  }
}
