package io.temperedot.internal.write.parquet;

import io.temperedot.internal.publish.Draft;
import java.io.IOException;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.api.WriteSupport;
import org.apache.parquet.hadoop.util.HadoopStreams;
import org.apache.parquet.io.OutputFile;
import org.apache.parquet.io.PositionOutputStream;

/** Builds Parquet's writer for a draft. */
final class DraftWriter<T> extends ParquetWriter.Builder<T, DraftWriter<T>> {
  private final WriteSupport<T> support;

  DraftWriter(Draft draft, Configuration hadoop, WriteSupport<T> support) {
    super(new DraftFile(draft, hadoop));
    this.support = support;
    withConf(hadoop);
  }

  @Override
  protected DraftWriter<T> self() {
    return this;
  }

  @Override
  protected WriteSupport<T> getWriteSupport(Configuration hadoop) {
    return support;
  }

  /** A draft, as the file that Parquet's writer asks for. */
  private record DraftFile(Draft draft, Configuration hadoop) implements OutputFile {
    @Override
    public PositionOutputStream create(long blockSizeHint) throws IOException {
      return HadoopStreams.wrap(new FSDataOutputStream(draft.open(hadoop), null));
    }

    @Override
    public PositionOutputStream createOrOverwrite(long blockSizeHint) throws IOException {
      return create(blockSizeHint);
    }

    @Override
    public boolean supportsBlockSize() {
      return false;
    }

    @Override
    public long defaultBlockSize() {
      return 0;
    }
  }
}
