package io.temperedot.internal.read.block;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.temperedot.LocalSpark;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.input.Origin;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.parquet.column.ParquetProperties.WriterVersion;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class BlockFaultsTest {
  /** Cut into 3 x 2 blocks of 2 x 3. The block with number 3 is (1, 1). */
  private static final double[][] MATRIX = TestBlock.randomMatrix(new Random(1), 6, 6);

  @TempDir Path folder;

  static Stream<Arguments> faults() {
    Consumer<List<TestBlock>> oneShortOneLong =
        change(b -> b.holding(b.values().subList(0, 5)))
            .andThen(all -> all.set(5, all.get(5).holding(Collections.nCopies(7, 1.0))));
    return Stream.of(
        fault(all -> all.remove(3), "Block (1, 1) is missing", "--missing-blocks forbidden"),
        fault(all -> all.remove(5), "Block (2, 1) is missing"),
        fault(all -> all.subList(2, 4).clear(), "Block (1, 0) is missing"),
        fault(List::clear, "has no blocks"),
        fault(all -> all.add(all.get(3)), "Block (1, 1) is repeated"),
        fault(change(b -> b.holding(b.values().subList(0, 5))), "(1, 1)", "5 values", "needs 6"),
        fault(change(b -> b.holding(Collections.nCopies(7, 1.0))), "(1, 1)", "7 values"),
        fault(change(b -> b.holding(List.of())), "(1, 1)", "0 values"),
        fault(change(b -> b.holding(null)), "(1, 1)", "0 values"),
        fault(oneShortOneLong, "(1, 1)", "5 values"),
        fault(change(b -> b.shaped(3, 2)), "(1, 1)", "has 3 rows", "(1, 0) has 2"),
        fault(change(b -> b.shaped(0, 3)), "(1, 1)", "claims 0 rows"),
        fault(change(b -> b.shaped(1L << 31, 1L << 31)), "(1, 1)", "2147483648 rows", "limit"),
        fault(change(b -> b.shaped(50_000, 50_000)), "(1, 1)", "2,147,483,639"),
        fault(change(b -> b.at(1_000_000_000_000L, 1)), "block_row 1000000000000", "limit"),
        fault(change(b -> b.at(90_000_000L, 1)), "90,000,001 block rows", "limit"),
        fault(change(b -> b.at(-1L, 1)), "block_row -1"),
        fault(change(b -> b.at(null, 1)), "block_row null"),
        fault(fifthCost(Double.NaN), "source 3 to target 4", "(1, 1)", "NaN"),
        fault(fifthCost(null), "source 3 to target 4", "null"),
        fault(fifthCost(Double.NEGATIVE_INFINITY), "source 3 to target 4", "-infinity"));
  }

  @ParameterizedTest(name = "{1}")
  @MethodSource("faults")
  void namesTheFaultInFilesAndFrames(Consumer<List<TestBlock>> damage, List<String> words) {
    List<TestBlock> blocks = TestBlock.cut(MATRIX, 2, 3);
    damage.accept(blocks);
    Origin file = new Origin.Stored(TestBlock.write(folder.resolve("a"), blocks).toString());
    Origin frame = new Origin.Frame("my costs", TestBlock.frame(LocalSpark.session(), blocks));
    for (Origin origin : List.of(file, frame)) {
      assertRefused(origin, words.toArray(String[]::new));
    }
  }

  @Test
  void namesCutOffAndEmptyFiles() throws IOException {
    Path whole = TestBlock.write(folder.resolve("whole"), TestBlock.cut(MATRIX, 2, 3));
    byte[] bytes = Files.readAllBytes(whole);
    for (int length : new int[] {0, 4, bytes.length / 2, bytes.length - 1}) {
      Files.write(folder.resolve("cut.parquet"), Arrays.copyOf(bytes, length));
      assertRefused(new Origin.Stored(folder.toString()), "cut.parquet", "cut off");
    }
  }

  @Test
  void namesFaultsInSparseMllibBlocks() throws IOException {
    String query =
        """
        SELECT 0 block_row, 0 block_col, named_struct('type', 0Y, 'numRows', 2, 'numCols', 1,
          'colPtrs', array(0, 1), 'rowIndices', array(%d), 'values', array(1.25D),
          'isTransposed', false) matrix""";
    Dataset<Row> outside = LocalSpark.session().sql(query.formatted(2));
    assertRefused(new Origin.Frame("costs", outside), "Block (0, 0)", "rowIndices");

    Path stored = folder.resolve("sparse");
    Dataset<Row> sound = LocalSpark.session().sql(query.formatted(1));
    sound.write().option("compression", "none").parquet(stored.toString());
    ReadBack.of(stored).assertEquals(new double[][] {{0}, {1.25}});
    try (Stream<Path> files = Files.list(stored)) {
      Path part =
          files.filter(file -> file.toString().endsWith(".parquet")).findAny().orElseThrow();
      String bytes = Files.readString(part, StandardCharsets.ISO_8859_1);
      String endOfTheCost = "\u00f4?";
      Path damaged = folder.resolve("damaged.parquet");
      Files.writeString(damaged, bytes.replace(endOfTheCost, "??"), StandardCharsets.ISO_8859_1);
      assertRefused(new Origin.Stored(damaged.toString()), "checksum");
    }
  }

  @Test
  void refusesAFormatOfALaterRelease() {
    Path file = folder.resolve("later.parquet");
    Map<String, String> footer = Map.of(Blocks.VERSION_KEY, "2");
    TestBlock.write(file, TestBlock.cut(MATRIX, 2, 3), writer -> writer.withExtraMetaData(footer));
    assertRefused(new Origin.Stored(file.toString()), "format version 2");
  }

  @Test
  void namesWrongColumns() {
    Dataset<Row> good = TestBlock.frame(LocalSpark.session(), TestBlock.cut(MATRIX, 2, 3));
    Dataset<Row> text = good.withColumn("values", good.col("values").cast("array<string>"));
    assertRefused(new Origin.Frame("costs", good.drop("n_cols")), "no column n_cols");
    assertRefused(new Origin.Frame("costs", text), "values is of type array<string>");
    text.write().parquet(folder.resolve("text").toString());
    assertRefused(new Origin.Stored(folder.toString()), "values is not a flat list of numbers");
  }

  @Test
  void doesNotGuessTheSizeOfAnAbsentBandInAnUnevenGrid() {
    List<TestBlock> blocks =
        List.of(
            new TestBlock(0L, 0, 1, 1, List.of(1.0)),
            new TestBlock(1L, 0, 2, 1, List.of(1.0, 2.0)),
            new TestBlock(3L, 0, 1, 1, List.of(1.0)));
    Origin file = new Origin.Stored(TestBlock.write(folder.resolve("a"), blocks).toString());
    assertThatThrownBy(() -> ReadBack.of(file, true, 0, 0))
        .isInstanceOf(InvalidInput.class)
        .hasMessageContaining("no block in block row 2");
  }

  static LongStream seeds() {
    return LongStream.range(0, 40);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void mutatedBlocksAreRefusedAndReorderedOnesAreNot(long seed) {
    Random random = new Random(seed * 7919);
    double[][] matrix =
        TestBlock.randomMatrix(random, random.nextInt(6, 20), random.nextInt(6, 20));
    List<TestBlock> blocks = TestBlock.cut(matrix, random.nextInt(1, 4), random.nextInt(2, 4));
    Collections.shuffle(blocks, random);
    ReadBack.of(write("clean", blocks, random)).assertEquals(matrix);

    TestBlock victim = blocks.remove(0);
    List<Double> values = new ArrayList<>(victim.values());
    int any = random.nextInt(values.size());
    long step = (random.nextBoolean() ? 1L : -1L) << random.nextInt(40);
    switch ((int) (seed % 8)) {
      case 0 -> values.remove(any);
      case 1 -> values.add(0.5);
      case 2 -> values.set(any, null);
      case 3 -> victim = victim.at(victim.blockRow() + step, victim.blockCol());
      case 4 -> victim = victim.at(victim.blockRow(), victim.blockCol() + step);
      case 5 -> victim = victim.shaped(victim.rows() + step, victim.columns());
      case 6 -> blocks.add(victim);
      default -> victim = blocks.remove(0);
    }
    blocks.add(random.nextInt(blocks.size()), seed % 8 < 3 ? victim.holding(values) : victim);
    assertRefused(new Origin.Stored(write("mutated", blocks, random).toString()));
  }

  /** Version 1 pages are written with checksums, so no change to a byte may give other costs. */
  @ParameterizedTest
  @MethodSource("seeds")
  void damagedBytesGiveTheRightCostsOrNameTheFile(long seed) throws IOException {
    Random random = new Random(seed * 7919);
    byte[] bytes =
        Files.readAllBytes(
            write("whole", TestBlock.cut(MATRIX, 2, 3), WriterVersion.PARQUET_1_0, random));
    bytes[random.nextInt(bytes.length)] ^= (byte) random.nextInt(1, 256);
    Path damaged = Files.write(folder.resolve("damaged.parquet"), bytes);
    try {
      ReadBack.of(damaged).assertEquals(MATRIX);
    } catch (InvalidInput refused) {
      assertThat(refused).hasMessageContaining("damaged.parquet");
    }
  }

  private Path write(String name, List<TestBlock> blocks, Random random) {
    return write(name, blocks, WriterVersion.values()[random.nextInt(2)], random);
  }

  private Path write(String name, List<TestBlock> blocks, WriterVersion pages, Random random) {
    return TestBlock.write(
        folder.resolve(name),
        blocks,
        writer ->
            writer
                .withWriterVersion(pages)
                .withCompressionCodec(
                    random.nextBoolean() ? CompressionCodecName.SNAPPY : CompressionCodecName.GZIP)
                .withDictionaryEncoding(random.nextBoolean())
                .withMinRowCountForPageSizeCheck(1)
                .withPageSize(random.nextInt(64, 400)));
  }

  private static void assertRefused(Origin origin, String... words) {
    assertThatThrownBy(() -> ReadBack.of(origin))
        .isInstanceOf(InvalidInput.class)
        .hasMessageContaining(origin.name())
        .satisfies(fault -> List.of(words).forEach(assertThat(fault)::hasMessageContaining));
  }

  private static Arguments fault(Consumer<List<TestBlock>> damage, String... words) {
    return arguments(damage, List.of(words));
  }

  private static Consumer<List<TestBlock>> change(UnaryOperator<TestBlock> edit) {
    return all -> all.set(3, edit.apply(all.get(3)));
  }

  private static Consumer<List<TestBlock>> fifthCost(Double cost) {
    return all -> all.get(3).values().set(4, cost);
  }
}
