package io.temperedot.internal.read.block.page;

import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.table.Quoted;
import io.temperedot.internal.store.DataFile;
import io.temperedot.internal.store.ReadFailures;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.parquet.HadoopReadOptions;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.Encoding;
import org.apache.parquet.column.ValuesType;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.Util;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.metadata.ColumnChunkMetaData;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.hadoop.metadata.ParquetMetadata;
import org.apache.parquet.hadoop.util.HadoopInputFile;
import org.apache.parquet.io.ParquetDecodingException;

/** A Parquet file: its footer, and its pages. */
public record ParquetFile(DataFile file) implements Serializable {
  /** After the footer come its length and the four letters that mark the format. */
  private static final int TAIL_BYTES = 8;

  /** Work on a file's pages. */
  public interface Reading<T> {
    T from(PageFile pages) throws IOException;
  }

  /** Why Spark cannot decode a column, as the end of a sentence about it, with the remedy. */
  public static Optional<String> whyUnreadable(ColumnChunkMetaData column) {
    String codec = column.getCodec().getHadoopCompressionCodecClassName();
    try {
      if (codec != null) {
        Class.forName(codec, false, Thread.currentThread().getContextClassLoader());
      }
      if (column.getEncodings().contains(Encoding.BYTE_STREAM_SPLIT)) {
        ColumnDescriptor values =
            new ColumnDescriptor(column.getPath().toArray(), column.getPrimitiveType(), 0, 0);
        Encoding.BYTE_STREAM_SPLIT.getValuesReader(values, ValuesType.VALUES);
      }
      return Optional.empty();
    } catch (ClassNotFoundException absent) {
      return Optional.of(
          "is compressed with %s, which this Spark cannot read. Write it with snappy, zstd or gzip."
              .formatted(column.getCodec()));
    } catch (ParquetDecodingException unknown) {
      return Optional.of(
          "has the encoding BYTE_STREAM_SPLIT, which this Spark reads only for floats and doubles. Write it without.");
    }
  }

  /** The footer, as Parquet's own reader gives it. */
  public ParquetMetadata footer(Configuration hadoop) {
    ParquetMetadata footer;
    try (ParquetFileReader reader =
        ParquetFileReader.open(
            HadoopInputFile.fromPath(file.path(), hadoop),
            HadoopReadOptions.builder(hadoop).build())) {
      footer = reader.getFooter();
    } catch (IOException | RuntimeException thrown) {
      Optional<InvalidInput> newer =
          ReadFailures.isOfStore(thrown) ? Optional.empty() : unknownType(hadoop);
      throw newer.isPresent() ? newer.get() : ReadFailures.explain(toString(), "Parquet", thrown);
    }
    Optional<ColumnChunkMetaData> lz4 =
        footer.getBlocks().stream()
            .flatMap(group -> group.getColumns().stream())
            .filter(
                chunk -> chunk.getCodec() == CompressionCodecName.LZ4 && chunk.getValueCount() > 0)
            .findFirst();
    if (lz4.isPresent()
        && !read(hadoop, pages -> pages.hasHadoopFraming(lz4.get().getStartingPos()))) {
      throw new InvalidInput(
          "%s is compressed with LZ4 without Hadoop's framing, which Spark cannot read. Write it with snappy, zstd, gzip or lz4_raw.",
          file);
    }
    return footer;
  }

  /** Opens the file for its pages. Whatever a decoder throws is taken for damage to the file. */
  public <T> T read(Configuration hadoop, Reading<T> reading) {
    try (PageFile pages = new PageFile(file, hadoop)) {
      return reading.from(pages);
    } catch (IOException | RuntimeException thrown) {
      throw ReadFailures.explain(toString(), "Parquet", thrown);
    }
  }

  @Override
  public String toString() {
    return file.toString();
  }

  /** An older Parquet fails on the whole footer for one logical type from a later release. */
  private Optional<InvalidInput> unknownType(Configuration hadoop) {
    try (FSDataInputStream in = file.open(hadoop)) {
      in.seek(file.length() - TAIL_BYTES);
      in.seek(file.length() - TAIL_BYTES - Integer.reverseBytes(in.readInt()));
      List<SchemaElement> elements = Util.readFileMetaData(new BufferedInputStream(in)).getSchema();
      String column = "";
      int nested = 0;
      for (SchemaElement element : elements.subList(1, elements.size())) {
        column = nested == 0 ? element.getName() : column;
        nested = Math.max(0, nested - 1) + element.getNum_children();
        if (element.isSetLogicalType() && !element.getLogicalType().isSet()) {
          // The type's name is lost, but what it is stored as tells.
          boolean bytes = element.getType() == org.apache.parquet.format.Type.BYTE_ARRAY;
          String type =
              bytes ? "GEOMETRY or GEOGRAPHY" : element.isSetType() ? "float16" : "VARIANT";
          String remedy =
              bytes ? "plain WKB, as in GeoParquet 1.1" : element.isSetType() ? "float32" : "text";
          return Optional.of(
              new InvalidInput(
                  "The column %s of %s has a type that this Spark does not know, such as %s, so Spark cannot open the file. Write the column as %s, or leave it out.",
                  Quoted.value(column), file, type, remedy));
        }
      }
      return Optional.empty();
    } catch (IOException | RuntimeException damaged) {
      return Optional.empty();
    }
  }
}
