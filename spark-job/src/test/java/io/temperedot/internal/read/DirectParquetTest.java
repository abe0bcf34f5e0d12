package io.temperedot.internal.read;

import static io.temperedot.internal.read.Given.itself;
import static io.temperedot.internal.read.Stock.row;
import static org.assertj.core.api.Assertions.assertThat;

import io.temperedot.internal.cluster.SessionSettings;
import io.temperedot.internal.read.input.Origin;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A plain Parquet table is read without a query, and one with a condition through a query. */
class DirectParquetTest extends WithStock {

  private static List<Origin> bothWays(Origin table) {
    return List.of(table, new Origin.Filtered(table, "--source-where", "true"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"byte", "short", "int", "long", "float", "double"})
  void numbersOfEachTypeAreReadAlike(String type) {
    Dataset<Row> rows =
        Stock.rows("id string, n double", row("a", 3.0), row("b", 100.0))
            .selectExpr(
                "id",
                "cast(n as %s) as weight".formatted(type),
                "cast(array(n, -n) as array<%s>) as features".formatted(type));
    for (Origin table : bothWays(stock.parquet(rows))) {
      assertThat(itself(table).read().sourceRows())
          .containsExactly(List.of("a", 3.0, 3.0, -3.0), List.of("b", 100.0, 100.0, -100.0));
    }
  }

  @Test
  void aGapIsRefusedAtItsRow() {
    Dataset<Row> rows =
        Stock.rows("id int, x float", row(7, 1f), row(8, null))
            .selectExpr("id", "array(x) as features")
            .coalesce(1);
    for (Origin table : bothWays(stock.parquet(rows))) {
      itself(table).isRefused("part-00000", "row 2");
    }
  }

  @Test
  void columnsThatDifferOnlyInCaseAreBothRead() {
    Dataset<Row> rows = Stock.rows("id string, a double, b double", row("p", 1.0, 2.0));
    Origin written =
        SessionSettings.under(
            rows.sparkSession(),
            Map.of("spark.sql.caseSensitive", "true"),
            () -> stock.parquet(rows.toDF("id", "x", "X")));
    for (Origin table : bothWays(written)) {
      assertThat(itself(table).read().points().sources()[0]).containsExactlyInAnyOrder(1, 2);
    }
  }

  @Test
  void aFileWithAHiddenNameIsReadIfItIsNamed() throws IOException {
    Path file = asOneFile(Stock.rows("id string, x double", row("p", 5.0)), "_points.parquet");
    assertThat(itself(Stock.at(file)).read().sourceRows()).containsExactly(List.of("p", 1.0, 5.0));
    itself(bothWays(Stock.at(file)).get(1)).isRefused("_points.parquet", "Rename it");
  }

  @Test
  void aHiddenFileOfDatesAndDecimalsIsReadAsUnderAnyOtherName() throws IOException {
    for (String type : List.of("date", "timestamp", "timestamp_ntz", "decimal(12,0)")) {
      String id = type.startsWith("decimal") ? "7" : "2024-02-29";
      Dataset<Row> rows =
          Stock.rows("id string, x double", row(id, 5.25))
              .selectExpr("cast(id as " + type + ") id", "cast(x as decimal(6,2)) x");
      String name = type.replaceAll("[^a-z]", "") + ".parquet";
      assertThat(itself(Stock.at(asOneFile(rows, "." + name))).read().sourceRows())
          .isEqualTo(itself(Stock.at(asOneFile(rows, name))).read().sourceRows())
          .hasSize(1);
    }
  }

  @Test
  void aHiddenFileOfMllibVectorsAndTruthValuesIsRead() throws IOException {
    Dataset<Row> rows =
        new VectorAssembler()
            .setInputCols(new String[] {"x", "y", "z", "w"})
            .setOutputCol("features")
            .transform(
                Stock.rows(
                    "id boolean, x double, y double, z double, w double",
                    row(false, 1.0, 2.0, 3.0, 4.0),
                    row(true, 0.0, 0.0, 5.0, 0.0)))
            .select("id", "features");
    assertThat(itself(Stock.at(asOneFile(rows, "_vectors.parquet"))).read().sourceRows())
        .containsExactly(
            List.of(false, 0.5, 1.0, 2.0, 3.0, 4.0), List.of(true, 0.5, 0.0, 0.0, 5.0, 0.0));
  }

  private Path asOneFile(Dataset<Row> rows, String name) throws IOException {
    Path folder = stock.fresh();
    rows.coalesce(1).write().parquet(folder.toString());
    try (Stream<Path> parts = Files.list(folder)) {
      Path part =
          parts.filter(path -> path.toString().endsWith(".parquet")).findAny().orElseThrow();
      return Files.copy(part, folder.resolveSibling(name));
    }
  }
}
