package io.temperedot.internal.write.parquet;

import io.temperedot.internal.publish.Draft;
import java.io.Closeable;
import java.io.IOException;
import java.util.function.Consumer;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.api.WriteSupport;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.io.api.RecordConsumer;

/** One Parquet file being written, a row at a time. */
public final class ParquetSink implements Closeable {
  private final ParquetWriter<Consumer<RecordConsumer>> writer;

  ParquetSink(Draft draft, Configuration hadoop, ParquetShape layout) throws IOException {
    var builder =
        new DraftWriter<>(draft, hadoop, new Support(layout))
            .withRowGroupSize(layout.rowGroupBytes())
            // By default sizes are first checked after 100 rows, and one row may be a whole block.
            .withMinRowCountForPageSizeCheck(1)
            .withDictionaryEncoding(false)
            .withCompressionCodec(
                layout.compressed()
                    ? CompressionCodecName.SNAPPY
                    : CompressionCodecName.UNCOMPRESSED);
    layout.dictionaryColumns().forEach(column -> builder.withDictionaryEncoding(column, true));
    writer = builder.build();
  }

  /** Adds a row. {@code fields} starts, fills and ends each field that is not null, in order. */
  public void row(Consumer<RecordConsumer> fields) throws IOException {
    writer.write(fields);
  }

  @Override
  public void close() throws IOException {
    writer.close();
  }

  private static final class Support extends WriteSupport<Consumer<RecordConsumer>> {
    private final ParquetShape layout;

    @SuppressWarnings("NullAway.Init") // Parquet calls prepareForWrite before write.
    private RecordConsumer out;

    Support(ParquetShape layout) {
      this.layout = layout;
    }

    @Override
    public WriteContext init(Configuration hadoop) {
      return new WriteContext(layout.schema().get(), layout.metadata());
    }

    @Override
    public void prepareForWrite(RecordConsumer consumer) {
      out = consumer;
    }

    @Override
    public void write(Consumer<RecordConsumer> fields) {
      out.startMessage();
      fields.accept(out);
      out.endMessage();
    }
  }
}
