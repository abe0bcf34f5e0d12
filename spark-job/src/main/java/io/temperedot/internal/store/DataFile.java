package io.temperedot.internal.store;

import java.io.IOException;
import java.io.Serializable;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.Path;

/** A file of an input, as it was when it was listed. */
public record DataFile(Path path, long length) implements Serializable {

  /** Whether its name marks it as no data. Such a file is read only if it is named by itself. */
  public boolean isHidden() {
    return Listing.isHidden(path().getName());
  }

  /** A location as a user would type it. */
  public static String display(Path path) {
    return "file".equals(path.toUri().getScheme()) ? path.toUri().getPath() : path.toString();
  }

  public FSDataInputStream open(Configuration hadoop) throws IOException {
    return path.getFileSystem(hadoop).open(path);
  }

  @Override
  public String toString() {
    return display(path);
  }
}
