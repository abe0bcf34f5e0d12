package io.temperedot.internal.read;

import static io.temperedot.internal.read.Given.itself;
import static io.temperedot.internal.read.Stock.row;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.temperedot.LocalSpark;
import io.temperedot.internal.VendorSpark;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.read.Stock.Form;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.column.SideColumns;
import io.temperedot.internal.read.csv.CsvOptions;
import io.temperedot.internal.read.format.Formats;
import io.temperedot.internal.read.format.SparkTables;
import io.temperedot.internal.read.input.Origin;
import io.temperedot.internal.read.input.SideTables;
import io.temperedot.internal.read.table.Remarks;
import io.temperedot.internal.read.table.Scan;
import io.temperedot.internal.read.table.Selection;
import io.temperedot.internal.read.table.Storage;
import io.temperedot.internal.read.table.Table;
import io.temperedot.internal.store.Globs;
import io.temperedot.internal.write.IdColumn;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.format.CompressionCodec;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.Util;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.MessageTypeParser;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Tables as other platforms and writers leave them. */
class PlatformsTest extends WithStock {
  @ParameterizedTest
  @ValueSource(strings = {"", ".parquet"})
  void aPartitionOfAHudiTableIsRefused(String suffix) {
    Path folder = Path.of(stock.table(Form.PARQUET, "x int", row(1)).name());
    Stock.write(folder.resolve(".hoodie_partition_metadata" + suffix), new byte[1]);
    itself(Stock.at(folder)).isRefused("partition of a Hudi table");
    itself(new Origin.Stored(Globs.literal(folder.toString()) + "/*.snappy.parquet"))
        .isRefused("partition of a Hudi table");
  }

  @Test
  void theFolderMarkersOfEmrAreNoData() {
    Path folder = stock.fresh();
    Stock.rows("x int, region string, day string", row(1, "n", "mon"), row(2, "s", "mon"))
        .write()
        .partitionBy("region", "day")
        .parquet(folder.toString());
    for (String marked : List.of("region=n", "region=n/day=mon")) {
      Stock.write(folder.resolve(marked + "_$folder$"), new byte[0]);
    }
    assertThat(itself(Stock.at(folder)).read().points().sources())
        .isEqualTo(new double[][] {{1}, {2}});
  }

  @Test
  void aStringIsAnIdUnderAnyCollation() {
    DataType type =
        DataType.fromDDL(
            LocalSpark.session().version().startsWith("3")
                ? "string"
                : "string collate UTF8_LCASE");
    Found found =
        itself(
                Stock.frame(
                    Stock.rows("id string, x int", row("a", 1), row("A", 2))
                        .withColumn("id", functions.col("id").cast(type))))
            .read();
    assertThat(found.sources()).containsExactly("a", "A");
    assertThat(new IdColumn(found.loaded().sourceIds()).declaration("id"))
        .isEqualTo("required binary id (STRING);");
  }

  @ParameterizedTest
  @ValueSource(ints = {5, 12, 30})
  void decimalsMayBeByteArrays(int precision) throws IOException {
    MessageType schema =
        MessageTypeParser.parseMessageType(
            "message m { required binary x (DECIMAL(%d,2)); }".formatted(precision));
    Path file = stock.fresh();
    try (var writer =
        ExampleParquetWriter.builder(new org.apache.hadoop.fs.Path(file.toString()))
            .withType(schema)
            .build()) {
      for (long cents : new long[] {12_345, -50}) {
        writer.write(
            new SimpleGroup(schema)
                .append(
                    "x", Binary.fromConstantByteArray(BigInteger.valueOf(cents).toByteArray())));
      }
    }
    assertThat(itself(Stock.at(file)).read().points().sources())
        .isEqualTo(new double[][] {{123.45}, {-0.5}});
  }

  @Test
  void lz4IsReadWithHadoopsFramingAndRefusedWithout() throws IOException {
    Path framed = stock.fresh();
    Stock.rows("x double", row(1.5))
        .coalesce(1)
        .write()
        .option("compression", "lz4")
        .parquet(framed.toString());
    assertThat(itself(Stock.at(framed)).read().points().sources()[0]).containsExactly(1.5);
    // Older writers stored bare blocks, as LZ4_RAW does, under the name LZ4.
    byte[] raw = Files.readAllBytes(Path.of("src/test/resources/blocks/pyarrow/lz4-plain.parquet"));
    int length = Integer.reverseBytes(ByteBuffer.wrap(raw).getInt(raw.length - 8));
    int start = raw.length - 8 - length;
    FileMetaData footer = Util.readFileMetaData(new ByteArrayInputStream(raw, start, length));
    footer
        .getRow_groups()
        .forEach(
            group ->
                group
                    .getColumns()
                    .forEach(column -> column.getMeta_data().setCodec(CompressionCodec.LZ4)));
    ByteArrayOutputStream bare = new ByteArrayOutputStream();
    bare.write(raw, 0, start);
    Util.writeFileMetaData(footer, bare);
    bare.write(
        ByteBuffer.allocate(8)
            .putInt(Integer.reverseBytes(bare.size() - start))
            .put("PAR1".getBytes(UTF_8))
            .array());
    Given.cost(stock.file(bare.toByteArray())).isRefused("LZ4 without Hadoop's framing");
  }

  @Test
  void sparksPublicReaderTakesOverFromInternalClassesThatDiffer()
      throws ReflectiveOperationException {
    Origin file = stock.table(Form.PARQUET, "x double", row(1.5));
    VendorSpark vendor = new VendorSpark(Formats.class);
    try (SparkWorkers workers = new SparkWorkers(LocalSpark.session())) {
      Predicate<String> known = name -> false;
      Table table =
          ((Storage) vendor.call("at", workers, file.name(), CsvOptions.DETECT, known)).open();
      Scan scan = new Scan(workers, table, new Selection(new int[0], new int[] {0}));
      assertThat(workers.collect("test", scan.batches(rows -> rows.next() ? rows.number(0) : 0)))
          .containsExactly(1.5);
    }
    assertThat(vendor.missed())
        .contains("ParquetToSparkSchemaConverter", "VectorizedParquetRecordReader");
  }

  @Test
  void rowsThatCouldChangeAreComputedOnceAndNeverAgain() {
    JavaSparkContext context =
        JavaSparkContext.fromSparkContext(LocalSpark.session().sparkContext());
    Set<Integer> before = Set.copyOf(context.getPersistentRDDs().keySet());
    Dataset<Row> random =
        LocalSpark.session()
            .range(0, 20, 1, 2)
            .selectExpr("id", "double(reflect('java.lang.Math', 'random')) + rand() AS x");
    try (SparkWorkers workers = new SparkWorkers(LocalSpark.session())) {
      Map<Role, SideColumns> sides =
          SideTables.open(
                  workers,
                  itself(Stock.frame(random)).columns(null, null, "x").inputs(),
                  Optional.empty(),
                  new Remarks())
              .sides();
      Dataset<Row> rows = sides.get(Role.SOURCE).table().frame();
      assertThat(rows.select("*").collectAsList())
          .hasSize(20)
          .isEqualTo(rows.select("*").collectAsList());
      Map.copyOf(context.getPersistentRDDs())
          .forEach(
              (id, rdd) -> {
                if (!before.contains(id)) {
                  rdd.unpersist(true);
                }
              });
      assertThatThrownBy(rows::collectAsList).hasMessageContaining("Checkpoint block");
    }
    for (Dataset<Row> rows :
        List.of(
            LocalSpark.session().range(9).toDF("x").sample(0.9, 1),
            LocalSpark.session().range(9).toDF("x").limit(3))) {
      assertThat(SparkTables.frame("it", rows).open().isUnsteady()).isTrue();
      itself(Stock.frame(rows)).read();
    }
    assertThat(before).containsAll(context.getPersistentRDDs().keySet());
  }
}
