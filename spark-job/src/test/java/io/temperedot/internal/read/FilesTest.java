package io.temperedot.internal.read;

import static io.temperedot.internal.read.Given.itself;
import static io.temperedot.internal.read.Stock.fixture;
import static io.temperedot.internal.read.Stock.row;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.temperedot.LocalSpark;
import io.temperedot.Samples;
import io.temperedot.TemperedOt;
import io.temperedot.Transfer;
import io.temperedot.TransportException;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.Stock.Form;
import io.temperedot.internal.read.input.Origin;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Timestamp;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TimeZone;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.streaming.Trigger;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Folders, formats and file systems. */
class FilesTest extends WithStock {
  private static final String SCHEMA = "id string, x int";

  private final SparkSession session = LocalSpark.session();

  @ParameterizedTest
  @ValueSource(strings = {"parquet", "orc", "json"})
  void rowsComeInTheOrderOfTheFilesNames(String format) throws IOException {
    Path folder = stock.fresh();
    int[] ends = {0, 2, 500, 510};
    for (int k = 0; k < 3; k++) {
      put(
          session.range(ends[k], ends[k + 1]).toDF("x"),
          format,
          folder.resolve(k == 1 ? "b/deep/data" : k == 0 ? "a" : "c"));
    }
    Files.copy(folder.resolve("a"), folder.resolve("d." + format + "._COPYING_"));
    assertThat(
            Arrays.stream(itself(Stock.at(folder)).read().points().sources())
                .map(point -> (int) point[0]))
        .containsExactlyElementsOf(IntStream.range(0, 510).boxed().toList());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"cast(id as smallint)", "date_add(date '2020-01-01', int(id))", "string(id)"})
  void plainSubfoldersGiveTheSameRowsForEveryTypeOfId(String id) throws IOException {
    Path folder = stock.fresh();
    put(
        session.range(0, 2).selectExpr(id + " as id", "id as x"),
        "parquet",
        folder.resolve("first.parquet"));
    put(
        session.range(2, 5).selectExpr(id + " as id", "id as x"),
        "parquet",
        folder.resolve("more/second.parquet"));
    assertThat(itself(Stock.at(folder)).read().points().sources())
        .isEqualTo(new double[][] {{0}, {1}, {2}, {3}, {4}});
  }

  @ParameterizedTest
  @ValueSource(strings = {"parquet", "orc", "json"})
  void partitionFoldersGiveIdsAsWritten(String format) {
    Path folder = stock.fresh();
    Stock.rows(SCHEMA, row("007", 1), row("07", 2), row("7", 3))
        .write()
        .partitionBy("id")
        .format(format)
        .save(folder.toString());
    assertThat(itself(Stock.at(folder)).read().sources()).containsExactly("007", "07", "7");
    Stock.rows(SCHEMA, row("a/b", 4))
        .write()
        .partitionBy("id")
        .format(format)
        .save(folder + "/late");
    assertThat(itself(Stock.at(folder)).read().sources()).containsExactly("007", "07", "7", "a/b");
  }

  @Test
  void numbersMayDifferInTypeBetweenFilesButNotBeAbsent() throws IOException {
    Path folder = stock.fresh();
    put(Stock.rows("id int, x bigint", row(1, 16_777_217L)), "parquet", folder.resolve("a"));
    put(
        Stock.rows("x float, id bigint, more int", row(0.5f, 2L, 0)),
        "parquet",
        folder.resolve("b"));
    assertThat(itself(Stock.at(folder)).read().sourceRows())
        .containsExactly(List.of(1L, 0.5, 16_777_217.0), List.of(2L, 0.5, 0.5));
    put(Stock.rows("id int, y int", row(3, 1)), "parquet", folder.resolve("c"));
    itself(Stock.at(folder)).isRefused("'x'", folder.resolve("c").toString(), "one schema");
  }

  @Test
  void orcFilesMustAgreeAndBeWhole() throws IOException {
    Path folder = stock.fresh();
    Path first = put(Stock.rows("x int", row(1)), "orc", folder.resolve("a"));
    Path second = put(Stock.rows("x double", row(0.5)), "orc", folder.resolve("b"));
    itself(Stock.at(folder)).isRefused(second.toString(), "one schema");
    Files.write(second, Arrays.copyOf(Files.readAllBytes(first), 60));
    itself(Stock.at(folder)).isRefused(second.toString(), "cut off");
  }

  @Test
  void timesAnHourApartAcrossAChangeOfClocksAreTwoIds() {
    TimeZone usual = TimeZone.getDefault();
    TimeZone.setDefault(TimeZone.getTimeZone("Europe/Berlin"));
    try {
      Timestamp first = Timestamp.from(Instant.parse("2023-10-29T00:30:00Z"));
      Timestamp second = Timestamp.from(Instant.parse("2023-10-29T01:30:00Z"));
      Origin edges =
          stock.table(
              Form.PARQUET,
              "source timestamp, target string, cost int",
              row(first, "x", 1),
              row(second, "x", 2));
      Found found = Given.cost(edges).read();
      assertThat(found.sources()).containsExactly(first, second);
      assertThat(found.costs()).isEqualTo(new double[][] {{1}, {2}});
      Dataset<Row> plan =
          Stock.rows(
              "source timestamp, target timestamp, mass double",
              row(first, second, 1.0),
              row(second, first, 1.0));
      Dataset<Row> table = Stock.rows("id timestamp, n int", row(first, 1), row(second, 2));
      assertThat(Transfer.through(plan).toTargets(table).collectAsList())
          .containsExactlyInAnyOrder(row(second, 1.0, 1.0), row(first, 1.0, 2.0));
    } finally {
      TimeZone.setDefault(usual);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "float16, embedding, float16",
    "nanosecond-ids, id, NANOS",
    "uuid-ids, id, UUID",
    "brotli, x, BROTLI",
    "split-integers, y, BYTE_STREAM_SPLIT"
  })
  void whatSparkCannotReadIsRefusedForItsTrueCause(String file, String column, String cause) {
    assertThatThrownBy(itself(fixture(file))::read)
        .isInstanceOf(InvalidInput.class)
        .hasMessageContainingAll("column '" + column + "'", cause)
        .hasMessageNotContaining("damaged");
  }

  @Test
  void soAreBlocksAndNames() throws IOException {
    Given.cost(fixture("brotli-blocks")).isRefused("compressed with BROTLI");
    Given.cost(fixture("split-integer-blocks")).isRefused("n_rows", "BYTE_STREAM_SPLIT");
    Path folder = stock.fresh();
    Path file = put(Stock.rows(SCHEMA, row("a", 1)), "parquet", folder.resolve("10:30.parquet"));
    itself(Stock.at(folder)).isRefused("10:30.parquet", "colon");
    itself(Stock.at(file)).isRefused("10:30.parquet", "colon");
  }

  @ParameterizedTest
  @ValueSource(strings = {"nanoseconds-unused", "split-doubles"})
  void whatSparkAloneWouldRefuseIsRead(String file) {
    assertThat(itself(fixture(file)).read().points().sources())
        .isEqualTo(new double[][] {{1.5, 4}, {2.5, 6}, {3.5, 5}});
  }

  @Test
  void aPageOfIdsThatFailsItsChecksumIsRefused() throws IOException {
    Dataset<Row> rows =
        Stock.rows(
            "source string, target string, cost int",
            row("a", "x", 1),
            row("middle", "x", 2),
            row("z", "x", 3));
    Path file = put(rows, "parquet", stock.fresh());
    assertThat(Given.cost(Stock.at(file)).read().sources()).contains("middle");
    Files.writeString(
        file, Files.readString(file, ISO_8859_1).replace("middle", "muddle"), ISO_8859_1);
    Given.cost(Stock.at(file)).isRefused(file.toString(), "checksum");
    itself(Stock.at(file)).isRefused(file.toString(), "checksum");
  }

  @Test
  void aFaultInParquetIsNamedByFileAndRow() throws IOException {
    Path folder = stock.fresh();
    put(Stock.rows(SCHEMA, row("a", 1)), "parquet", folder.resolve("a"));
    Path second =
        put(Stock.rows(SCHEMA, row("b", 1), row("c", null)), "parquet", folder.resolve("b"));
    itself(Stock.at(folder)).isRefused(second + ", row 2, id 'c'", "'x'");
  }

  @Test
  void jsonIsReadAsLinesOrAsAnArray() {
    String first = "{\"town\": \"007\", \"y\": 2, \"x\": 0.5}";
    String second = "{\"town\": \"Zürich\",\"x\": 3, \"y\": 4}";
    for (String text :
        List.of(
            first + "\n\n" + second,
            "\uFEFF[\n" + first.replace(",", ",\n") + ",\n" + second + "]")) {
      assertThat(itself(stock.csv(text)).read().sourceRows())
          .containsExactly(List.of("007", 0.5, 2.0, 0.5), List.of("Zürich", 0.5, 4.0, 3.0));
    }
    assertThat(
            Given.cost(stock.csv("{\"source\": 1, \"target\": \"x\", \"cost\": 2}")).read().pairs())
        .isEqualTo(Map.of("1>x", 2.0));
    itself(stock.csv(first + "\n" + second.replace("3", "\"n/a\"")))
        .isRefused("'Zürich'", "'x' is missing");
    itself(stock.csv(first + "\n" + second.replace("}", ""))).isRefused("line 2", "JSON");
    itself(stock.csv("[" + first + ",\n\n" + second.replace(":", "") + "]"))
        .isRefused("line 3", "JSON");
    itself(stock.csv(first + second)).isRefused("line 1", "second value");
    itself(stock.csv("[" + first + "]\n[" + second + "]")).isRefused("line 2", "second value");
    itself(stock.csv("[]")).isRefused("no rows");
  }

  @Test
  void ofAStreamsOutputOnlyCommittedFilesCount() throws Exception {
    Path folder = Files.createDirectories(stock.fresh().getParent()).resolveSibling("stream");
    Stock.rows(SCHEMA, row("a", 1), row("b", 2)).write().parquet(folder + "/in");
    session
        .readStream()
        .schema(SCHEMA)
        .parquet(folder + "/in")
        .writeStream()
        .option("checkpointLocation", folder + "/progress")
        .trigger(Trigger.AvailableNow())
        .format("parquet")
        .start(folder + "/out")
        .awaitTermination();
    put(Stock.rows(SCHEMA, row("uncommitted", 3)), "parquet", folder.resolve("out/part-9.parquet"));
    assertThat(itself(Stock.at(folder.resolve("out"))).read().sources())
        .containsExactlyInAnyOrder("a", "b");
  }

  @Test
  void aHudiTableNeedsItsConnector() throws IOException {
    Path table = stock.fresh();
    put(Stock.rows(SCHEMA, row("a", 1)), "parquet", table.resolve("day=1/a.parquet"));
    Files.createDirectory(table.resolve(".hoodie"));
    itself(Stock.at(table))
        .isRefused("a Hudi table", "--packages org.apache.hudi:hudi-spark3.5-bundle_2.12");
  }

  @Test
  void aMissingConnectorIsNamed() {
    Map<String, String> nowhere =
        Map.of(
            "fs.s3a.endpoint",
            "http://127.0.0.1:1",
            "fs.s3a.access.key",
            "none",
            "fs.s3a.secret.key",
            "none");
    SparkSession own = session.newSession();
    nowhere.forEach(own.conf()::set);
    TemperedOt transport = TemperedOt.on(own).source(Samples.DEPOTS).target(Samples.SHOPS);
    for (TemperedOt run :
        List.of(transport.source("s3a://bucket/in"), transport.output("s3a://bucket/out"))) {
      assertThat(failureOf(run))
          .startsWith("invalid_input")
          .contains("--packages org.apache.hadoop:hadoop-aws:3.3.4");
    }
  }

  /** The file system is known only to the session, and fails at each of its steps in turn. */
  @ParameterizedTest
  @ValueSource(strings = {"parquet", "csv", "gzip", "blocks"})
  void aFailingStoreIsNoInvalidInput(String format) throws IOException {
    Path file = Files.createDirectories(stock.fresh().getParent()).resolveSibling("costs");
    String text = "source,target,cost\na,x,1";
    switch (format) {
      case "csv" -> Files.writeString(file, text);
      case "gzip" -> Files.write(file, Stock.gzip(text.getBytes(UTF_8)));
      case "blocks" ->
          put(
              session.sql("SELECT 0 block_row, 0 block_col, 1 n_rows, 1 n_cols, array(1D) values"),
              "parquet",
              file);
      default -> put(session.sql("SELECT 'a' source, 'x' target, 1 cost"), "parquet", file);
    }
    SparkSession own = session.newSession();
    own.conf().set("fs.flaky.impl", FlakyStore.class.getName());
    own.conf().set("fs.flaky.impl.disable.cache", "true");
    TemperedOt transport = TemperedOt.on(own).cost("flaky:" + file).t(1).lambda(1);
    FlakyStore.failFrom(Integer.MAX_VALUE);
    transport.solve().close();
    int steps = FlakyStore.steps();
    assertThat(steps).isGreaterThan(5);
    for (int step = 0; step < steps; step++) {
      FlakyStore.failFrom(step);
      assertThat(failureOf(transport))
          .as("step %d", step)
          .startsWith("failed")
          .contains(FlakyStore.FAULT);
    }
    FlakyStore.failFrom(0);
    assertThat(failureOf(transport.output("flaky:" + file + "-out"))).startsWith("failed");
  }

  private static String failureOf(TemperedOt transport) {
    return Assertions.assertThrows(TransportException.class, transport::solve).summary().toString();
  }

  /** Writes rows as exactly one file, without compression. */
  private Path put(Dataset<Row> rows, String format, Path file) throws IOException {
    Path scratch = stock.fresh();
    rows.coalesce(1).write().option("compression", "none").format(format).save(scratch.toString());
    Files.createDirectories(file.getParent());
    try (Stream<Path> parts = Files.list(scratch)) {
      return Files.move(
          parts
              .filter(part -> part.getFileName().toString().startsWith("part"))
              .findAny()
              .orElseThrow(),
          file);
    }
  }
}
