package io.temperedot.internal.read.block;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.MessageTypeParser;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;

/** A row of the {@code values} layout, right or wrong. */
record TestBlock(Long blockRow, long blockCol, long rows, long columns, List<Double> values) {
  private static final Configuration HADOOP = new Configuration();
  private static final MessageType SCHEMA =
      MessageTypeParser.parseMessageType(
          """
          message block {
            optional int64 block_row; required int64 block_col;
            required int64 n_rows; required int64 n_cols;
            optional group values (LIST) { repeated group list { optional double element; } }
          }""");

  static double[][] randomMatrix(Random random, int rows, int columns) {
    double[][] matrix = new double[rows][];
    Arrays.setAll(matrix, i -> random.doubles(columns).toArray());
    return matrix;
  }

  /** A matrix's blocks, row after row. The last ones may be smaller. */
  static List<TestBlock> cut(double[][] matrix, int height, int width) {
    List<TestBlock> blocks = new ArrayList<>();
    for (int top = 0; top < matrix.length; top += height) {
      for (int left = 0; left < matrix[0].length; left += width) {
        int rows = Math.min(height, matrix.length - top);
        int columns = Math.min(width, matrix[0].length - left);
        List<Double> values = new ArrayList<>();
        for (int k = 0; k < rows * columns; k++) {
          values.add(matrix[top + k / columns][left + k % columns]);
        }
        blocks.add(new TestBlock((long) top / height, left / width, rows, columns, values));
      }
    }
    return blocks;
  }

  static Path write(Path file, List<TestBlock> blocks) {
    return write(file, blocks, UnaryOperator.identity());
  }

  static Path write(
      Path file, List<TestBlock> blocks, UnaryOperator<ExampleParquetWriter.Builder> options) {
    ExampleParquetWriter.Builder builder =
        ExampleParquetWriter.builder(new org.apache.hadoop.fs.Path(file.toUri()))
            .withConf(HADOOP)
            .withType(SCHEMA);
    try (ParquetWriter<Group> writer = options.apply(builder).build()) {
      for (TestBlock block : blocks) {
        writer.write(block.group());
      }
    } catch (IOException thrown) {
      throw new UncheckedIOException(thrown);
    }
    return file;
  }

  static Dataset<Row> frame(SparkSession session, List<TestBlock> blocks) {
    return session.createDataFrame(
        blocks.stream().map(TestBlock::row).toList(),
        StructType.fromDDL(
            "block_row long, block_col long, n_rows long, n_cols long, values array<double>"));
  }

  TestBlock at(Long row, long column) {
    return new TestBlock(row, column, rows, columns, values);
  }

  TestBlock shaped(long newRows, long newColumns) {
    return new TestBlock(blockRow, blockCol, newRows, newColumns, values);
  }

  TestBlock holding(List<Double> newValues) {
    return new TestBlock(blockRow, blockCol, rows, columns, newValues);
  }

  private Row row() {
    Double[] array = values == null ? null : values.toArray(Double[]::new);
    return RowFactory.create(blockRow, blockCol, rows, columns, array);
  }

  private Group group() {
    Group group = new SimpleGroup(SCHEMA);
    if (blockRow != null) {
      group.append("block_row", blockRow.longValue());
    }
    group.append("block_col", blockCol).append("n_rows", rows).append("n_cols", columns);
    if (values != null) {
      Group list = group.addGroup("values");
      for (Double value : values) {
        Group element = list.addGroup("list");
        if (value != null) {
          element.append("element", value.doubleValue());
        }
      }
    }
    return group;
  }
}
