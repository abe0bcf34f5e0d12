package io.temperedot.internal.publish;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntPredicate;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.util.Progressable;

/**
 * The local disk under the scheme {@code store}, with an object store's habits: a rename is a copy
 * and then a delete, and folders are renamed and deleted file by file. Any step can be made to
 * fail, before or after it has had its effect.
 */
public class ObjectStore extends RawLocalFileSystem {
  private static final AtomicInteger STEPS = new AtomicInteger();
  private static volatile IntPredicate failing = step -> false;

  /** A configuration that knows this file system and {@link UploadingStore}. */
  static Configuration configuration() {
    Configuration configuration = new Configuration(false);
    configuration.set("fs.store.impl", ObjectStore.class.getName());
    configuration.set("fs.uploads.impl", UploadingStore.class.getName());
    return configuration;
  }

  /** Runs an action with the chosen steps failing, and tells how many steps it took. */
  static int run(IntPredicate failingSteps, Runnable action) {
    failing = failingSteps;
    STEPS.set(0);
    try {
      action.run();
      return STEPS.get();
    } finally {
      failing = step -> false;
    }
  }

  @Override
  public URI getUri() {
    return URI.create("store:///");
  }

  @Override
  public void setPermission(Path path, FsPermission permission) {}

  @Override
  public FSDataInputStream open(Path path, int buffer) throws IOException {
    step();
    return super.open(path, buffer);
  }

  @Override
  public FSDataOutputStream create(
      Path path, boolean overwrite, int buffer, short copies, long block, Progressable progress)
      throws IOException {
    step();
    FSDataOutputStream file = super.create(path, overwrite, buffer, copies, block, progress);
    return new FSDataOutputStream(file, null) {
      @Override
      public long getPos() {
        return file.getPos();
      }

      @Override
      public void write(byte[] bytes, int offset, int length) throws IOException {
        file.write(bytes, offset, length / 2);
        step();
        file.write(bytes, offset + length / 2, length - length / 2);
      }

      @Override
      public void close() throws IOException {
        file.close();
        step();
      }
    };
  }

  @Override
  public boolean rename(Path from, Path to) throws IOException {
    step();
    if (pathToFile(to).exists()) {
      return false;
    }
    if (pathToFile(from).isDirectory()) {
      mkdirs(to);
      for (FileStatus entry : listStatus(from)) {
        rename(entry.getPath(), new Path(to, entry.getPath().getName()));
      }
    } else {
      Files.copy(pathToFile(from).toPath(), pathToFile(to).toPath());
    }
    return delete(from, false);
  }

  @Override
  public boolean delete(Path path, boolean recursive) throws IOException {
    step();
    if (recursive && pathToFile(path).isDirectory()) {
      for (FileStatus entry : listStatus(path)) {
        delete(entry.getPath(), true);
      }
    }
    boolean deleted = Files.deleteIfExists(pathToFile(path).toPath());
    step();
    return deleted;
  }

  @Override
  public boolean mkdirs(Path path) throws IOException {
    step();
    Files.createDirectories(pathToFile(path).toPath());
    return true;
  }

  @Override
  public boolean exists(Path path) throws IOException {
    step();
    return pathToFile(path).exists();
  }

  @Override
  public FileStatus[] listStatus(Path path) throws IOException {
    step();
    return super.listStatus(path);
  }

  static void step() throws IOException {
    if (failing.test(STEPS.getAndIncrement())) {
      throw new IOException("Injected fault");
    }
  }
}
