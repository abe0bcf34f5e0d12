package io.temperedot.internal.publish;

import java.io.Serializable;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.fs.BBPartHandle;
import org.apache.hadoop.fs.BBUploadHandle;
import org.apache.hadoop.fs.PartHandle;
import org.apache.hadoop.fs.UploadHandle;

/**
 * The receipt for a file that an object store holds in full, but shows to nobody yet. The handles
 * of the upload and of its parts are in Base64.
 */
record Upload(long length, String handle, List<String> parts) implements Serializable {

  static Upload of(long length, UploadHandle handle, List<PartHandle> parts) {
    Base64.Encoder base64 = Base64.getEncoder();
    return new Upload(
        length,
        base64.encodeToString(handle.toByteArray()),
        parts.stream().map(part -> base64.encodeToString(part.toByteArray())).toList());
  }

  /** Reads what {@link #bytes} gave. */
  static Upload parse(byte[] receipt) {
    List<String> lines = new String(receipt, StandardCharsets.US_ASCII).lines().toList();
    return new Upload(Long.parseLong(lines.get(0)), lines.get(1), lines.subList(2, lines.size()));
  }

  byte[] bytes() {
    return (length + "\n" + handle + "\n" + String.join("\n", parts))
        .getBytes(StandardCharsets.US_ASCII);
  }

  UploadHandle uploadHandle() {
    return BBUploadHandle.from(decode(handle));
  }

  /** The parts by their numbers, which start at 1. */
  Map<Integer, PartHandle> partHandles() {
    Map<Integer, PartHandle> numbered = new HashMap<>();
    parts.forEach(part -> numbered.put(numbered.size() + 1, BBPartHandle.from(decode(part))));
    return numbered;
  }

  private static ByteBuffer decode(String handle) {
    return ByteBuffer.wrap(Base64.getDecoder().decode(handle));
  }
}
