package io.temperedot.internal.publish;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.temperedot.internal.store.Requests;
import java.io.IOException;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.fs.BBPartHandle;
import org.apache.hadoop.fs.BBUploadHandle;
import org.apache.hadoop.fs.MultipartUploader;
import org.apache.hadoop.fs.PartHandle;
import org.apache.hadoop.fs.Path;

/** The receipt for a file that an object store holds in full, but shows to nobody yet. */
record Upload(long length, byte[] handle, List<byte[]> parts) implements Serializable {
  private static final ObjectMapper JSON = new ObjectMapper();

  /** Reads what {@link #bytes} gave. */
  static Upload parse(byte[] receipt) throws IOException {
    return JSON.readValue(receipt, Upload.class);
  }

  byte[] bytes() throws IOException {
    return JSON.writeValueAsBytes(this);
  }

  /** Makes the file appear. Its parts are numbered from 1. */
  void complete(MultipartUploader uploader, Path file) throws IOException {
    Map<Integer, PartHandle> numbered = new HashMap<>();
    parts.forEach(
        part -> numbered.put(numbered.size() + 1, BBPartHandle.from(ByteBuffer.wrap(part))));
    Requests.await(uploader.complete(BBUploadHandle.from(ByteBuffer.wrap(handle)), file, numbered));
  }
}
