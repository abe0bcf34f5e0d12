package io.temperedot.internal.read;

import java.io.IOException;
import java.net.URI;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FSInputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;

/** The local disk under the scheme {@code flaky}, which fails from a chosen step on. */
public final class FlakyStore extends RawLocalFileSystem {
  static final String FAULT = "Connection reset";

  private static final AtomicInteger STEPS = new AtomicInteger();
  private static volatile int firstFailing;

  static void failFrom(int step) {
    firstFailing = step;
    STEPS.set(0);
  }

  static int steps() {
    return STEPS.get();
  }

  @Override
  public URI getUri() {
    return URI.create("flaky:///");
  }

  @Override
  public FileStatus getFileStatus(Path path) throws IOException {
    step();
    FileStatus status = super.getFileStatus(path);
    return new FileStatus(status.getLen(), status.isDirectory(), 1, 1 << 20, 0, status.getPath());
  }

  @Override
  public FSDataInputStream open(Path path, int buffer) throws IOException {
    FSDataInputStream in = super.open(path, buffer);
    return new FSDataInputStream(
        new FSInputStream() {
          @Override
          public int read() throws IOException {
            return in.read();
          }

          @Override
          public int read(byte[] bytes, int offset, int length) throws IOException {
            step();
            return in.read(bytes, offset, length);
          }

          @Override
          public void seek(long position) throws IOException {
            in.seek(position);
          }

          @Override
          public long getPos() throws IOException {
            return in.getPos();
          }

          @Override
          public boolean seekToNewSource(long position) {
            return false;
          }

          @Override
          public void close() throws IOException {
            in.close();
          }
        });
  }

  private static void step() throws IOException {
    if (STEPS.getAndIncrement() >= firstFailing) {
      throw new IOException(FAULT);
    }
  }
}
