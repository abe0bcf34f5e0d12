package io.temperedot;

import static io.temperedot.Samples.file;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DriftTest {
  private static final String LONG_SIDE = "spark.temperedot.longSide";

  private final JsonNode known = Samples.json(Path.of("src/test/resources/pot/drift.json"));

  @TempDir Path folder;

  @AfterEach
  void restore() {
    System.clearProperty(LONG_SIDE);
  }

  /** Only the sides that are named have the column {@code site}. */
  private TemperedOt tables(String sides, boolean weighted) {
    return TemperedOt.on(LocalSpark.session())
        .source(table("source", sides))
        .target(table("target", sides))
        .option("weight-column", weighted ? "load" : "none");
  }

  private String table(String side, String sides) {
    String text = known.get(side).asText();
    boolean grouped = sides.equals("both") || sides.equals(side);
    return file(folder, side + ".csv", grouped ? text : text.replaceAll("(?m)^\\w+,", ""));
  }

  @ParameterizedTest
  @CsvSource({
    "false, 1, none, 8",
    "true, 1, both, 250000",
    "true, 2.5, both, 8",
    "true, 2.5, source, 8",
    "false, 1, target, 8"
  })
  void eachColumnIsWhatScipyAndPotGive(boolean weighted, String power, String sides, String range) {
    System.setProperty(LONG_SIDE, range);
    TemperedOt asked =
        tables(sides, weighted).features("smooth", "tied", "gappy").option("power", power);
    List<Summary.Drift> columns =
        (sides.equals("none") ? asked : asked.by("site")).eachColumn(true).distance().columns();
    JsonNode expected = known.get("columns").get(weighted + " " + power + " " + sides);
    assertThat(columns).hasSize(expected.size());
    for (Summary.Drift found : columns) {
      String name = String.join("", found.group().values()) + found.column();
      assertThat(found.wasserstein())
          .as(name)
          .isCloseTo(expected.get(name).asDouble(), within(1e-9));
      if (name.equals("smooth")) {
        assertThat(found.wasserstein() / found.scaled())
            .isCloseTo(known.get("deviation").asDouble(), within(1e-12));
      }
    }
    assertThat(columns).isSortedAccordingTo((a, b) -> Double.compare(b.scaled(), a.scaled()));
  }

  /** In one dimension the simplex must find what sorting does. */
  @ParameterizedTest
  @CsvSource({"source, 250000", "target, 100"})
  void aPlanForEachGroupMayHaveTheWholeOtherTable(String side, String longSide) {
    System.setProperty(LONG_SIDE, longSide);
    Summary summary =
        tables(side, true)
            .features("smooth")
            .by("site")
            .power(2.5)
            .solver(Solver.SIMPLEX)
            .distance();
    JsonNode expected = known.get("columns").get("true 2.5 " + side);
    assertThat(summary.tree().get("distances"))
        .hasSize(3)
        .allSatisfy(
            group ->
                assertThat(group.get("wasserstein").asDouble())
                    .isCloseTo(
                        expected.get(group.get("site").asText() + "smooth").asDouble(),
                        within(1e-9)));
  }

  @ParameterizedTest
  @CsvSource({"0.5", "3"})
  void aPowerGivesPotsOptimum(String power) {
    double optimum = known.get("powers").get(power).asDouble();
    TemperedOt asked =
        tables("none", true)
            .features("smooth", "tied")
            .option("power", power)
            .solver(Solver.SIMPLEX);
    assertThat(asked.distance().wasserstein())
        .isCloseTo(Math.pow(optimum, 1 / Double.parseDouble(power)), within(1e-9));
  }

  @Test
  void theSlicedDistanceIsPotsWithinItsError() {
    TemperedOt sliced = tables("none", true).features("smooth", "tied").sliced(400);
    Summary summary = sliced.distance();
    double error = summary.number("standard_error");
    assertThat(error).isBetween(0.001, 0.02);
    assertThat(summary.wasserstein()).isCloseTo(known.get("sliced").asDouble(), within(3 * error));
    assertThat(sliced.option("seed", 1).distance().wasserstein())
        .isNotEqualTo(summary.wasserstein())
        .isCloseTo(summary.wasserstein(), within(5 * error));
  }

  @Test
  void gapsConstantsAndNewGroupsAreCountedAndWritten() throws IOException {
    Path output = folder.resolve("out");
    TemperedOt asked =
        TemperedOt.on(LocalSpark.session())
            .source(file(folder, "old.csv", "site,flat,age\na,5,1\na,5,\na,5,3\n"))
            .target(file(folder, "new.csv", "site,flat,age\na,7,3\nb,7,\n"))
            .by("site");
    assertThat(asked.eachColumn(true).option("output", output.toString()).distance().columns())
        .extracting(
            found -> found.group().get("site") + found.column(),
            Summary.Drift::wasserstein,
            Summary.Drift::scaled,
            Summary.Drift::sources,
            Summary.Drift::missingSources,
            Summary.Drift::missingTargets)
        .containsExactly(
            tuple("aflat", 2.0, Double.NaN, 3L, 0L, 0L),
            tuple("aage", 1.0, 1.0, 2L, 1L, 0L),
            tuple("bage", Double.NaN, Double.NaN, 0L, 0L, 1L),
            tuple("bflat", Double.NaN, Double.NaN, 0L, 0L, 0L));
    assertThat(Files.readString(output.resolve("report.html"))).contains("Distances by column");
    Dataset<Row> written = LocalSpark.session().read().parquet(output + "/columns");
    Dataset<Row> bySql =
        LocalSpark.session()
            .read()
            .format("tempered_ot")
            .option("command", "distance")
            .option("table", "columns")
            .option("by", "site")
            .option("source", folder + "/old.csv")
            .option("target", folder + "/new.csv")
            .load();
    assertThat(bySql.collectAsList()).hasSize(4).hasSameElementsAs(written.collectAsList());
    assertThatThrownBy(() -> asked.sliced(2).distance()).hasMessageContaining("is missing");
    assertThatThrownBy(() -> asked.eachColumn(true).power(0.5).distance())
        .hasMessageContaining("Give 1 or more");
  }
}
