package io.temperedot.internal.publish;

import io.temperedot.internal.store.Requests;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.apache.hadoop.fs.MultipartUploader;
import org.apache.hadoop.fs.PartHandle;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.UploadHandle;

/** Sends a file to an object store in parts, and leaves the upload for someone else to complete. */
final class UploadStream extends OutputStream {
  /** S3 takes 10,000 parts of at least 5 MiB, so this allows a file of 156 GiB. */
  static final int PART_BYTES = 16 << 20;

  /** Spark 4's Hadoop has added a parameter, so one jar can call this only by reflection. */
  private static final Method PUT_PART =
      Arrays.stream(MultipartUploader.class.getMethods())
          .filter(method -> method.getName().equals("putPart"))
          .findFirst()
          .orElseThrow();

  private final MultipartUploader uploader;
  private final Path file;
  private final Requests.Action<Upload> whenSent;
  private final UploadHandle handle;
  private final List<byte[]> parts = new ArrayList<>();
  private final ByteArrayOutputStream buffer = new ByteArrayOutputStream();
  private long length;
  private boolean closed;

  /** Closing the stream gives the receipt to {@code whenSent}, and closes the uploader. */
  UploadStream(MultipartUploader uploader, Path file, Requests.Action<Upload> whenSent)
      throws IOException {
    this.uploader = uploader;
    this.file = file;
    this.whenSent = whenSent;
    handle = Requests.await(uploader.startUpload(file));
  }

  @Override
  public void write(int value) throws IOException {
    write(new byte[] {(byte) value}, 0, 1);
  }

  @Override
  public void write(byte[] bytes, int offset, int count) throws IOException {
    for (int done = 0; done < count; ) {
      if (buffer.size() == PART_BYTES) {
        send(false);
      }
      int piece = Math.min(count - done, PART_BYTES - buffer.size());
      buffer.write(bytes, offset + done, piece);
      done += piece;
    }
  }

  @Override
  public void close() throws IOException {
    if (closed) {
      return;
    }
    closed = true;
    try (uploader) {
      send(true);
      whenSent.run(new Upload(length, handle.toByteArray(), parts));
    }
  }

  private void send(boolean isLast) throws IOException {
    int number = parts.size() + 1;
    InputStream content = new ByteArrayInputStream(buffer.toByteArray());
    long size = buffer.size();
    Object[] arguments =
        PUT_PART.getParameterTypes()[2] == boolean.class
            ? new Object[] {handle, number, isLast, file, content, size}
            : new Object[] {handle, number, file, content, size};
    try {
      CompletableFuture<?> sent = (CompletableFuture<?>) PUT_PART.invoke(uploader, arguments);
      parts.add(((PartHandle) Requests.await(sent)).toByteArray());
    } catch (InvocationTargetException | IllegalAccessException failure) {
      throw new IOException("Could not upload " + file, failure);
    }
    length += size;
    buffer.reset();
  }
}
