package io.temperedot.internal.write.parquet;

import java.io.Serializable;
import java.util.List;
import java.util.Map;

/**
 * What a Parquet file looks like.
 *
 * @param schema in Parquet's text form, {@code message name { ... }}
 * @param metadata for the footer, such as a format version
 * @param dictionaryColumns the columns whose values repeat. All others are written plain
 * @param rowGroupBytes about how much a task buffers
 */
public record Layout(
    String schema,
    Map<String, String> metadata,
    List<String> dictionaryColumns,
    boolean compressed,
    long rowGroupBytes)
    implements Serializable {}
