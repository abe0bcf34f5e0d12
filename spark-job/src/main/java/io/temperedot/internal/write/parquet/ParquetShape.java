package io.temperedot.internal.write.parquet;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.MessageTypeParser;

/**
 * What a Parquet file looks like.
 *
 * @param metadata for the footer, such as a format version
 * @param dictionaryColumns the columns whose values repeat. All others are written plain
 * @param rowGroupBytes about how much a task buffers
 */
public record ParquetShape(
    Schema schema,
    Map<String, String> metadata,
    List<String> dictionaryColumns,
    boolean compressed,
    long rowGroupBytes)
    implements Serializable {
  /** Makes the schema in a task, since Parquet's own cannot travel there. */
  public interface Schema extends Serializable {
    MessageType get();
  }

  /** With the schema in Parquet's text form, {@code message name { ... }}. */
  public ParquetShape(
      String schema,
      Map<String, String> metadata,
      List<String> dictionaryColumns,
      boolean compressed,
      long rowGroupBytes) {
    this(
        () -> MessageTypeParser.parseMessageType(schema),
        metadata,
        dictionaryColumns,
        compressed,
        rowGroupBytes);
  }
}
