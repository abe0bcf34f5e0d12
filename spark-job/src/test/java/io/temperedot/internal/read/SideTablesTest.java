package io.temperedot.internal.read;

import static io.temperedot.internal.read.Given.itself;
import static io.temperedot.internal.read.Stock.row;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.temperedot.LocalSpark;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.read.Stock.Form;
import io.temperedot.internal.read.input.Origin;
import io.temperedot.internal.read.side.Limits;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Date;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SideTablesTest extends WithStock {
  @ParameterizedTest
  @EnumSource
  void idsComeBackExactlyAsGiven(Form form) {
    List<String> ids = List.of("007", "7", "1e5", "NA", "Zürich", "<b>", "9007199254740993", "#1");
    Row[] rows = ids.stream().map(id -> row(id, 1.0)).toArray(Row[]::new);
    Found found = itself(stock.table(form, "id string, x double", rows)).read();
    assertThat(found.sources()).isEqualTo(ids);
    assertThat(found.loaded().sourceIds().type()).isEqualTo(DataTypes.StringType);
    assertThat(found.sourceWeights()).containsOnly(0.125);
  }

  @ParameterizedTest
  @EnumSource(names = {"PARQUET", "FRAME"})
  void idsKeepTheirType(Form form) {
    Map<String, Object> ids =
        Map.of(
            "bigint",
            (1L << 53) + 1,
            "int",
            7,
            "smallint",
            (short) 7,
            "decimal(20,2)",
            new BigDecimal("123456789012345678.90"),
            "date",
            Date.valueOf("2020-02-29"));
    ids.forEach(
        (type, id) -> {
          Found found = itself(stock.table(form, "id " + type + ", x int", row(id, 1))).read();
          assertThat(found.sources()).containsExactly(id);
          assertThat(found.loaded().sourceIds().type().simpleString()).isEqualTo(type);
        });
    itself(stock.table(form, "id binary, x int", row(new byte[] {1}, 1))).isRefused("'id'", "Cast");
  }

  @ParameterizedTest
  @EnumSource
  void everyNumericTypeIsRead(Form form) {
    Origin table =
        stock.table(
            form,
            "id string, weight decimal(25,2), a tinyint, b int, c bigint, d float, e decimal(4,1)",
            row(
                "p",
                new BigDecimal("1.25"),
                (byte) -1,
                2,
                10_000_001L,
                0.5f,
                new BigDecimal("7.5")));
    assertThat(itself(table).read().sourceRows())
        .containsExactly(List.of("p", 1.25, -1.0, 2.0, 10_000_001.0, 0.5, 7.5));
  }

  @ParameterizedTest
  @EnumSource(names = {"PARQUET", "FRAME"})
  void featuresAreArraysOfAnyNumbersOrVectors(Form form) {
    double[][] expected = {{1, 0, 3}, {4, 5, 6}};
    Dataset<Row> arrays =
        Stock.rows("features array<int>", row(List.of(1, 0, 3)), row(List.of(4, 5, 6)));
    Dataset<Row> vectors =
        LocalSpark.session()
            .createDataFrame(
                List.of(
                    row(Vectors.sparse(3, new int[] {0, 2}, new double[] {1, 3})),
                    row(Vectors.dense(4, 5, 6))),
                new StructType().add("features", SQLDataTypes.VectorType()));
    Stream<Dataset<Row>> casts =
        Stream.of("tinyint", "bigint", "float", "double", "decimal(6,2)")
            .map(type -> arrays.selectExpr("cast(features as array<" + type + ">) as features"));
    Stream.concat(casts, Stream.of(vectors))
        .map(rows -> form == Form.FRAME ? Stock.frame(rows) : stock.parquet(rows.coalesce(1)))
        .forEach(table -> assertThat(itself(table).read().points().sources()).isEqualTo(expected));
  }

  @Test
  void vectorsSpanPagesRowGroupsAndFiles() {
    Path path = stock.fresh();
    LocalSpark.session()
        .range(0, 3000, 1, 3)
        .selectExpr(
            "concat('p', id) as id", "transform(sequence(0, 39), k -> id + k / 64d) features")
        .write()
        .option("parquet.block.size", 50_000)
        .option("parquet.page.size", 4_000)
        .parquet(path.toString());
    Found found = itself(new Origin.Stored(path.toString())).read();
    assertThat(found.sources()).isEqualTo(IntStream.range(0, 3000).mapToObj(i -> "p" + i).toList());
    for (int i = 0; i < 3000; i++) {
      int first = i;
      assertThat(found.points().sources()[i])
          .isEqualTo(IntStream.range(0, 40).mapToDouble(k -> first + k / 64.0).toArray());
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"PARQUET", "FRAME"})
  void faultyVectorsAreRefused(Form form) {
    Function<List<Double>, Given> second =
        vector -> {
          Dataset<Row> rows =
              Stock.rows(
                  "id string, features array<double>",
                  row("a", List.of(1.0, 2.0)),
                  row("b", vector));
          return itself(form == Form.FRAME ? Stock.frame(rows) : stock.parquet(rows.coalesce(1)));
        };
    second.apply(List.of(1.0, 2.0, 3.0)).isRefused("differ in length", "'b'");
    second.apply(List.of(1.0, 2.0, 3.0, 4.0)).isRefused("differ in length");
    second.apply(Arrays.asList(1.0, null)).isRefused("'b'", "missing");
    second.apply(null).isRefused("'b'", "missing");
  }

  @ParameterizedTest
  @EnumSource
  void faultyWeightsAndIdsAreNamed(Form form) {
    String schema = "id string, weight double, x int";
    for (Double bad : Arrays.asList(-1.0, Double.NaN, null, Double.POSITIVE_INFINITY)) {
      itself(stock.table(form, schema, row("a", 1.0, 0), row("b", bad, 1)))
          .isRefused("'b'", "weight");
    }
    itself(stock.table(form, schema, row("a", 0.0, 0), row("b", 0.0, 1))).isRefused("All weights");
    itself(stock.table(form, schema, row("a", 1.0, 0), row("a", 1.0, 1)))
        .isRefused("'a'", "more than once");
    itself(stock.table(form, schema, row("a", 1.0, 0), row(null, 1.0, 1)))
        .isRefused("id is missing");
    itself(stock.table(form, schema)).isRefused("no rows");
  }

  @Test
  void columnsAreFoundByLooseNamesAndMatchedBetweenSides() {
    Origin source = stock.csv("ID,Weight ,Latitude,lng,remark\na,2,47,8,x");
    Origin target = stock.csv("LON,lat (deg),Name\n9,46,b");
    for (Metric metric : Arrays.asList(Metric.HAVERSINE, null)) {
      Found found = Given.points(source, target).metric(metric).read();
      assertThat(found.sourceRows()).containsExactly(List.of("a", 2.0, 47.0, 8.0));
      assertThat(found.points().targets()[0]).containsExactly(46, 9);
      assertThat(found.targets()).containsExactly("b");
      assertThat(found.notes())
          .contains("ids from 'ID'", "'Latitude', 'lng'", "not used: 'remark'");
      assertThat(found.warnings().contains("--metric haversine")).isEqualTo(metric == null);
    }
  }

  @Test
  void optionsNameOtherColumns() {
    Origin source = stock.csv("zip,people,x,y,z\n8001,5,1,2,3");
    Origin target = stock.csv("y,x,seats,zip\n4,3,6,1200");
    Found found = Given.points(source, target).columns("zip", "people,seats", "y", "x").read();
    assertThat(found.sourceRows()).containsExactly(List.of("8001", 5.0, 2.0, 1.0));
    assertThat(found.targetWeights()).containsExactly(6);
    assertThat(found.points().targets()[0]).containsExactly(4, 3);

    Given.points(source, target).isRefused("'people'", "'seats'", "--features");
    Given.points(source, target).columns("zap", null).isRefused("'zap'", "--id-column");
    Given.points(source, target)
        .columns(null, "people,seat")
        .isRefused("'seat'", "--weight-column");
    Given.points(source, target).columns(null, null, "x", "z").isRefused("'z'", "--features");
    itself(stock.csv("id,Weight,WEIGHT,x\na,1,2,3")).isRefused("more than one column");
  }

  @Test
  void pointsMustSuitTheMetric() {
    itself(stock.csv("id,x,y\na,1,0\nb,0,0")).metric(Metric.COSINE).isRefused("'b'", "zero vector");
    itself(stock.csv("id,lat,lon\na,120,8")).metric(Metric.HAVERSINE).isRefused("'a'", "120");
    itself(stock.csv("id,x,y\na,1,0")).metric(Metric.HAVERSINE).isRefused("'lat'", "--features");
    itself(stock.csv("id,x\na,1\nb,inf")).isRefused("'b'", "Infinity");
    Given.points(stock.csv("1,2"), stock.csv("1,2,3")).isRefused("2 coordinates", "have 3");
  }

  @ParameterizedTest
  @EnumSource(names = {"PARQUET", "FRAME"})
  void vectorsTooLargeForTheDriverAreRefusedUnread(Form form) {
    Dataset<Row> rows =
        LocalSpark.session()
            .createDataFrame(
                Collections.nCopies(
                    1000, row(Vectors.sparse(9_000_000, new int[0], new double[0]))),
                new StructType().add("features", SQLDataTypes.VectorType()));
    itself(form == Form.FRAME ? Stock.frame(rows) : stock.parquet(rows))
        .isRefused("9,000,000,000 coordinates", "limit", "--driver-memory");
  }

  @Test
  void limitsAreAboveRealUse() {
    Limits.check("ten million places", 10_000_000, 30_000_000, 7L << 30);
    Limits.check("images", 60_000, 60_000 * 784, 2L << 30);
    assertThatThrownBy(() -> Limits.check("t", 100_000_001, 0, 1L << 40))
        .hasMessageContaining("100,000,000");
    assertThatThrownBy(() -> Limits.check("t", 1, Integer.MAX_VALUE, 1L << 40))
        .hasMessageContaining("10,000,000");
  }

  @Test
  void partitionFoldersAreColumns() {
    Path path = stock.fresh();
    Stock.rows("id string, x int, weight int", row("a", 1, 3))
        .write()
        .partitionBy("weight")
        .parquet(path.toString());
    assertThat(itself(new Origin.Stored(path.toString())).read().sourceRows())
        .containsExactly(List.of("a", 3.0, 1.0));
  }

  @Test
  void unreadablePathsAreNamed() throws IOException {
    itself(new Origin.Stored(stock.fresh().toString())).isRefused("table-0");
    itself(new Origin.Stored("nosuchscheme:///data")).isRefused("file system");
    itself(new Origin.Stored("")).isRefused("not a path");
    Origin whole = stock.parquet(Stock.rows("id string, x int", row("a", 1)).coalesce(1));
    try (Stream<Path> files = Files.list(Path.of(whole.name()))) {
      byte[] bytes =
          Files.readAllBytes(files.filter(f -> f.toString().endsWith("parquet")).findAny().get());
      Origin cut = stock.file(Arrays.copyOf(bytes, bytes.length - 20));
      itself(cut).isRefused(cut.name(), "cut off");
    }
  }

  @Test
  void optionsThatContradictAreRefused() {
    Origin table = stock.csv("1,2");
    Given.points(table, null).isRefused("--target");
    Given.cost(table).metric(Metric.COSINE).isRefused("--metric", "--cost");
    Given.cost(table).columns(null, "people").isRefused("--weight-column");
  }
}
