package io.temperedot.internal.publish;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.hadoop.fs.BBPartHandle;
import org.apache.hadoop.fs.BBUploadHandle;
import org.apache.hadoop.fs.CommonPathCapabilities;
import org.apache.hadoop.fs.MultipartUploader;
import org.apache.hadoop.fs.MultipartUploaderBuilder;
import org.apache.hadoop.fs.PartHandle;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.PathHandle;
import org.apache.hadoop.fs.RawPathHandle;
import org.apache.hadoop.fs.UploadHandle;
import org.apache.hadoop.fs.impl.MultipartUploaderBuilderImpl;

/** The object store under the scheme {@code uploads}, with S3's uploads in parts. */
public final class UploadingStore extends ObjectStore {
  static final AtomicInteger RENAMES = new AtomicInteger();
  private static final int SMALLEST_PART = 5 << 20;
  private static final Map<String, Pending> PENDING = new ConcurrentHashMap<>();

  private record Pending(Path file, Map<String, byte[]> parts) {}

  /** The files below a folder whose uploads are neither completed nor aborted. */
  static List<Path> pendingUnder(Object folder) {
    return PENDING.values().stream()
        .map(Pending::file)
        .filter(file -> file.toUri().getPath().startsWith(folder + "/"))
        .toList();
  }

  @Override
  public URI getUri() {
    return URI.create("uploads:///");
  }

  @Override
  public boolean rename(Path from, Path to) throws IOException {
    RENAMES.incrementAndGet();
    return super.rename(from, to);
  }

  @Override
  public boolean hasPathCapability(Path path, String capability) {
    return capability.equals(CommonPathCapabilities.FS_MULTIPART_UPLOADER)
        || capability.equals(CommonPathCapabilities.ABORTABLE_STREAM);
  }

  @Override
  public MultipartUploaderBuilder<?, ?> createMultipartUploader(Path base) {
    return new Builder(base);
  }

  private static String text(byte[] handle) {
    return new String(handle, UTF_8);
  }

  private final class Builder extends MultipartUploaderBuilderImpl<Uploader, Builder> {
    Builder(Path base) {
      super(UploadingStore.this, base);
    }

    @Override
    public Builder getThisBuilder() {
      return this;
    }

    @Override
    public Uploader build() {
      return new Uploader();
    }
  }

  private final class Uploader implements MultipartUploader {
    @Override
    public CompletableFuture<UploadHandle> startUpload(Path file) throws IOException {
      step();
      String id = UUID.randomUUID().toString();
      PENDING.put(id, new Pending(file, new ConcurrentHashMap<>()));
      step();
      return completedFuture(BBUploadHandle.from(ByteBuffer.wrap(id.getBytes(UTF_8))));
    }

    @Override
    public CompletableFuture<PartHandle> putPart(
        UploadHandle upload, int number, Path file, InputStream content, long length) {
      try {
        step();
        String tag = UUID.randomUUID().toString();
        pending(upload, file).parts().put(tag, content.readNBytes((int) length));
        return completedFuture(BBPartHandle.from(ByteBuffer.wrap(tag.getBytes(UTF_8))));
      } catch (IOException failure) {
        return CompletableFuture.failedFuture(failure);
      }
    }

    @Override
    public CompletableFuture<PathHandle> complete(
        UploadHandle upload, Path file, Map<Integer, PartHandle> parts) throws IOException {
      step();
      ByteArrayOutputStream whole = new ByteArrayOutputStream();
      for (Map.Entry<Integer, PartHandle> part : new TreeMap<>(parts).entrySet()) {
        byte[] content = pending(upload, file).parts().get(text(part.getValue().toByteArray()));
        if (part.getKey() < parts.size() && content.length < SMALLEST_PART) {
          throw new IOException("Only the last part may be small");
        }
        whole.write(content);
      }
      Files.createDirectories(pathToFile(file.getParent()).toPath());
      Files.write(pathToFile(file).toPath(), whole.toByteArray());
      PENDING.remove(text(upload.toByteArray()));
      step();
      return completedFuture(new RawPathHandle(ByteBuffer.wrap(upload.toByteArray())));
    }

    @Override
    public CompletableFuture<Void> abort(UploadHandle upload, Path file) {
      PENDING.remove(text(upload.toByteArray()));
      return completedFuture(null);
    }

    @Override
    public CompletableFuture<Integer> abortUploadsUnderPath(Path folder) throws IOException {
      step();
      List<Path> files = pendingUnder(folder.toUri().getPath());
      PENDING.values().removeIf(upload -> files.contains(upload.file()));
      return completedFuture(files.size());
    }

    @Override
    public void close() {}

    private Pending pending(UploadHandle upload, Path file) throws IOException {
      Pending found = PENDING.get(text(upload.toByteArray()));
      if (found == null || !found.file().equals(file)) {
        throw new IOException("No such upload to " + file);
      }
      return found;
    }
  }
}
