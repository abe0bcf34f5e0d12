package io.temperedot.internal.publish;

import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.hadoop.fs.permission.FsPermission;

/** The local disk without Hadoop's checksum files, and without a process forked for each file. */
final class LocalFiles extends RawLocalFileSystem {
  /** Hadoop would run chmod on every new file. The user's umask has already done that job. */
  @Override
  public void setPermission(Path path, FsPermission permission) {}
}
