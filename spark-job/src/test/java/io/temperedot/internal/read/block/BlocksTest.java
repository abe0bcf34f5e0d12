package io.temperedot.internal.read.block;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.temperedot.LocalSpark;
import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.cost.stored.DenseCosts;
import io.temperedot.internal.cost.stored.RowCursor;
import io.temperedot.internal.cost.stored.SparseCosts;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.input.Matrices;
import io.temperedot.internal.read.input.Origin;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.parquet.column.ParquetProperties.WriterVersion;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.mllib.linalg.DenseMatrix;
import org.apache.spark.mllib.linalg.Matrix;
import org.apache.spark.mllib.linalg.distributed.BlockMatrix;
import org.apache.spark.mllib.linalg.distributed.CoordinateMatrix;
import org.apache.spark.mllib.linalg.distributed.MatrixEntry;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import scala.Tuple2;

class BlocksTest {
  private static final double INF = Double.POSITIVE_INFINITY;

  private final SparkSession session = LocalSpark.session();
  private final Random random = new Random(7);
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "defaults.parquet",
        "dictionary-then-plain.parquet",
        "lz4-plain.parquet",
        "zstd-v2.parquet",
        "large-list-float-gzip.parquet",
        "decimal.parquet",
        "uint8.parquet",
        "byte-stream-split.parquet",
        "delta.parquet",
        "partitioned",
        "partitioned/*/*.parquet"
      })
  void readsWhatPyarrowWrites(String name) {
    double[][] expected = new double[13][];
    Arrays.setAll(
        expected, i -> IntStream.range(0, 9).mapToDouble(j -> (7 * i + 3 * j) % 23).toArray());
    ReadBack.of(Path.of("src/test/resources/blocks/pyarrow", name)).assertEquals(expected);
  }

  @ParameterizedTest
  @CsvSource({
    "1, 1, 1, 1, PARQUET_1_0, UNCOMPRESSED",
    "1, 40, 1, 7, PARQUET_2_0, SNAPPY",
    "30, 20, 1, 1, PARQUET_2_0, GZIP",
    "500, 300, 500, 300, PARQUET_1_0, SNAPPY",
    "300, 500, 300, 500, PARQUET_2_0, ZSTD",
    "500, 300, 37, 111, PARQUET_2_0, SNAPPY",
    "300, 500, 37, 111, PARQUET_1_0, ZSTD"
  })
  void readsAnyShapeInAnyOrderAndFiles(
      int rows,
      int columns,
      int height,
      int width,
      WriterVersion pages,
      CompressionCodecName codec) {
    double[][] matrix = TestBlock.randomMatrix(random, rows, columns);
    List<TestBlock> blocks = TestBlock.cut(matrix, height, width);
    Collections.shuffle(blocks, random);
    for (int file = 0; file < 3; file++) {
      TestBlock.write(
          folder.resolve("part-" + file),
          blocks.subList(blocks.size() * file / 3, blocks.size() * (file + 1) / 3),
          writer ->
              writer
                  .withWriterVersion(pages)
                  .withCompressionCodec(codec)
                  .withMinRowCountForPageSizeCheck(1)
                  .withPageSize(50_000)
                  .withRowGroupSize(200_000L));
    }
    ReadBack fromFiles = ReadBack.of(folder);
    fromFiles.assertEquals(matrix);
    assertThat(fromFiles.shuffled()).isFalse();
    assertThat(fromFiles.transposed()).isEqualTo(columns > rows);
    assertThat(fromFiles.strips()).hasOnlyElementsOfType(DenseCosts.class);
    assertThat(fromFiles.strips().size()).isBetween(rows > 100 ? 2 : 1, rows > 100 ? 16 : 1);
    ReadBack.of(new Origin.Frame("costs", session.read().parquet(folder.toString())))
        .assertEquals(matrix);
  }

  @Test
  void shufflesWhenEveryStripWouldReadEverything() {
    double[][] matrix = new double[1500][3000];
    for (int i = 0; i < matrix.length; i++) {
      int row = i;
      Arrays.setAll(matrix[i], j -> (31 * row + j) % 1009);
    }
    List<TestBlock> wide = TestBlock.cut(matrix, 100, 3000);
    ReadBack read =
        ReadBack.of(
            TestBlock.write(
                folder.resolve("wide"), wide, writer -> writer.withMinRowCountForPageSizeCheck(1)));
    assertThat(read.shuffled()).isTrue();
    read.assertEquals(matrix);
  }

  @Test
  void hugeCostsAreForbiddenAndMostlyForbiddenStripsAreSparse() {
    double[][] given = {{1, 1e32, INF}, {1e30, -2, INF}, {INF, INF, 9e29}};
    ReadBack read = ReadBack.of(TestBlock.write(folder.resolve("a"), TestBlock.cut(given, 2, 2)));
    read.assertEquals(new double[][] {{1, INF, INF}, {INF, -2, INF}, {INF, INF, 9e29}});
    assertThat(read.strips()).hasOnlyElementsOfType(SparseCosts.class);
  }

  @Test
  void absentBlocksCanBeForbiddenEvenWholeBandsAndLastOnes() {
    double[][] matrix = TestBlock.randomMatrix(random, 9, 11);
    List<TestBlock> blocks = TestBlock.cut(matrix, 2, 3);
    blocks.removeIf(b -> b.blockRow() == 1 || b.blockRow() == 4 || b.blockCol() % 3 == 0);
    for (int i = 0; i < 9; i++) {
      for (int j = 0; j < 11; j++) {
        matrix[i][j] = i / 2 == 1 || i / 2 == 4 || j / 3 % 3 == 0 ? INF : matrix[i][j];
      }
    }
    Origin file = new Origin.Stored(TestBlock.write(folder.resolve("a"), blocks).toString());
    ReadBack.of(file, true, 9, 11).assertEquals(matrix);
    ReadBack.of(new Origin.Frame("costs", TestBlock.frame(session, blocks)), true, 9, 11)
        .assertEquals(matrix);
  }

  @Test
  void readsMoreThanTwoBillionPairs() {
    List<TestBlock> diagonal =
        LongStream.range(0, 35_000)
            .mapToObj(k -> new TestBlock(k, k, 2, 2, List.of(2.0 * k, INF, INF, 2.0 * k + 1)))
            .toList();
    Origin file = new Origin.Stored(TestBlock.write(folder.resolve("a"), diagonal).toString());
    ReadBack read = ReadBack.of(file, true, 0, 0);
    assertThat((long) read.sources() * read.targets()).isEqualTo(4_900_000_000L);
    int right = 0;
    for (CostStrip strip : read.strips()) {
      for (RowCursor row = strip.cursor(); row.next(); ) {
        boolean only = row.length() == 1 && row.columns()[0] == row.row();
        right += only && row.costs()[0] == row.row() ? 1 : 0;
      }
    }
    assertThat(right).isEqualTo(70_000);
  }

  @ParameterizedTest
  @CsvSource({"7, 5, false", "5, 7, false", "7, 5, true", "5, 7, true"})
  void readsMllibBlocksOfEveryKind(int rows, int columns, boolean someSparse) {
    double[][] matrix = TestBlock.randomMatrix(random, rows, columns);
    matrix[1][2] = 0;
    matrix[4][1] = 0;
    Origin.Frame frame = mllib(TestBlock.cut(matrix, 3, 2), rows, columns, someSparse);
    ReadBack.of(frame).assertEquals(matrix);
    Path stored = folder.resolve("mllib");
    frame.rows().write().partitionBy("block_col").parquet(stored.toString());
    ReadBack.of(stored).assertEquals(matrix);
  }

  @Test
  void blockMatrixWithoutItsLastBlocksIsNeitherZerosNorSmaller() {
    double[][] matrix = {{1, 2}, {3, 4}, {5, 6}};
    Origin frame = mllib(TestBlock.cut(matrix, 3, 2), 4, 2, false);
    assertThatThrownBy(() -> ReadBack.of(frame))
        .isInstanceOf(InvalidInput.class)
        .hasMessageContaining("Block (1, 0) is missing");
    ReadBack.of(frame, true, 0, 0)
        .assertEquals(new double[][] {{1, 2}, {3, 4}, {5, 6}, {INF, INF}});
  }

  @Test
  void coordinateMatrixBecomesAnEdgeList() {
    List<MatrixEntry> entries = List.of(new MatrixEntry(0, 3, 0), new MatrixEntry(2, 1, 4.5));
    CoordinateMatrix matrix = new CoordinateMatrix(context().parallelize(entries).rdd());
    assertThat(
            Matrices.of(session, matrix).rows().select("source", "target", "cost").collectAsList())
        .containsExactly(RowFactory.create(0L, 3L, 0.0), RowFactory.create(2L, 1L, 4.5));
  }

  @Test
  void leavesTheSessionsSettingsAsTheyWere() {
    String key = "spark.sql.parquet.columnarReaderBatchSize";
    Origin frame = mllib(TestBlock.cut(new double[][] {{1}}, 3, 2), 1, 1, false);
    ReadBack.of(frame);
    assertThat(session.conf().get(key, "0")).isEqualTo("0");
    session.conf().set(key, "77");
    try {
      ReadBack.of(frame);
      assertThat(session.conf().get(key)).isEqualTo("77");
    } finally {
      session.conf().unset(key);
    }
  }

  @Test
  void tellsBlocksFromEdgeLists() {
    assertThat(Blocks.recognises(List.of("Block_Row", "block_col", "matrix"))).isTrue();
    assertThat(Blocks.recognises(List.of("n_rows", "n_cols", "values"))).isTrue();
    assertThat(Blocks.recognises(List.of("source", "target", "cost", "matrix"))).isFalse();
  }

  /** Blocks take turns at being row-major and column-major and, if asked, sparse. */
  private Origin.Frame mllib(List<TestBlock> blocks, int rows, int columns, boolean someSparse) {
    List<Tuple2<Tuple2<Object, Object>, Matrix>> keyed = new ArrayList<>();
    for (TestBlock block : blocks) {
      int height = (int) block.rows();
      int width = (int) block.columns();
      double[] values = block.values().stream().mapToDouble(Double::doubleValue).toArray();
      DenseMatrix byRow = new DenseMatrix(height, width, values, true);
      DenseMatrix byColumn = new DenseMatrix(height, width, byRow.toArray());
      DenseMatrix flipped = new DenseMatrix(width, height, values);
      List<Matrix> forms =
          List.of(byRow, byColumn, byColumn.toSparse(), flipped.toSparse().transpose());
      keyed.add(
          new Tuple2<>(
              new Tuple2<>(block.blockRow().intValue(), (int) block.blockCol()),
              forms.get((keyed.size() + 1) % (someSparse ? 4 : 2))));
    }
    return Matrices.of(
        session, new BlockMatrix(context().parallelize(keyed).rdd(), 3, 2, rows, columns));
  }

  private JavaSparkContext context() {
    return JavaSparkContext.fromSparkContext(session.sparkContext());
  }
}
