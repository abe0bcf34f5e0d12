package io.temperedot.internal.cli;

import static io.temperedot.internal.cli.Ran.cli;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.temperedot.LocalSpark;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A table of options, over every way in which rows are held and every form of input. */
class OnePipelineTest {
  private static final int MANY = 240;
  private static final int FEW = 8;

  @TempDir static Path folder;

  /** Where the rows are held. Every table has the column {@code g}, with one value. */
  private enum Rows {
    RESIDENT(false, false),
    SHARDED(false, true),
    GROUPED(true, false),
    LARGE_GROUP(true, true);

    final boolean grouped;
    final boolean large;

    Rows(boolean grouped, boolean large) {
      this.grouped = grouped;
      this.large = large;
    }
  }

  /** The costs between points are also given as an edge list, a matrix and blocks. */
  @BeforeAll
  static void writeInputs() throws IOException {
    Random random = new Random(4);
    List<double[]> many = places(random, MANY);
    List<double[]> few = places(random, FEW);
    table(
        "many",
        "id,g,lat,lon,units,year",
        MANY,
        k -> "m%d,a,%s,%s,%d,2020".formatted(k, many.get(k)[0], many.get(k)[1], 1 + k % 3));
    table(
        "few",
        "id,g,lat,lon,units,year",
        FEW,
        k -> "f%d,a,%s,%s,%d,2020".formatted(k, few.get(k)[0], few.get(k)[1], 60 + k % 2));
    table("bare", "g,lat,lon", MANY, k -> "a,%s,%s".formatted(many.get(k)[0], many.get(k)[1]));
    table(
        "hubs", "id,g,lat,lon", FEW, k -> "f%d,a,%s,%s".formatted(k, few.get(k)[0], few.get(k)[1]));
    IntFunction<String> cost =
        k ->
            Double.toString(
                Math.abs(many.get(k / FEW)[0] - few.get(k % FEW)[0])
                    + Math.abs(many.get(k / FEW)[1] - few.get(k % FEW)[1]));
    table(
        "pairs",
        "source,target,cost,g",
        MANY * FEW,
        k -> "m%d,f%d,%s,a".formatted(k / FEW, k % FEW, cost.apply(k)));
    table(
        "lanes",
        "source,target,cost,g,most",
        MANY * FEW,
        k ->
            "m%d,f%d,%s,a,%s"
                .formatted(k / FEW, k % FEW, cost.apply(k), k % 7 == 0 ? "inf" : k % 3 / 2.0));
    table(
        "scores",
        "source,target,score,g",
        MANY * FEW,
        k -> "m%d,f%d,%s,a".formatted(k / FEW, k % FEW, cost.apply(k)));
    table("closed", "source,target,g", MANY, k -> "m%d,f%d,a".formatted(k + 1, k % 3));
    table("earlier", "source,target,g", MANY, k -> "m%d,f%d,a".formatted(k, k % FEW));
    table(
        "matrix",
        "id," + joined(FEW, k -> "f" + k),
        MANY,
        i -> "m" + i + "," + joined(FEW, j -> cost.apply(i * FEW + j)));
    for (String name : List.of("many", "few", "pairs")) {
      LocalSpark.session()
          .read()
          .option("header", true)
          .option("inferSchema", true)
          .csv(folder + "/" + name + ".csv")
          .repartition(2)
          .write()
          .parquet(folder + "/" + name + ".parquet");
    }
    assertThat(
            cli(
                    "convert --cost ? --output ?",
                    folder.resolve("matrix.csv"),
                    folder.resolve("blocks"))
                .exit())
        .isZero();
  }

  private static List<double[]> places(Random random, int count) {
    return Stream.generate(
            () ->
                new double[] {
                  10 * random.nextInt(3) + random.nextGaussian(), 3 * random.nextGaussian()
                })
        .limit(count)
        .toList();
  }

  private static String joined(int count, IntFunction<String> cell) {
    return IntStream.range(0, count).mapToObj(cell).collect(Collectors.joining(","));
  }

  private static void table(String name, String header, int rows, IntFunction<String> row)
      throws IOException {
    Files.write(
        folder.resolve(name + ".csv"),
        Stream.concat(Stream.of(header), IntStream.range(0, rows).mapToObj(row)).toList());
  }

  /** A word that starts with @ is a file of this test. */
  private static Ran run(String line, Rows rows) {
    if (rows.large) {
      System.setProperty("spark.temperedot.longSide", "100");
    }
    try {
      String output = line.matches("(solve|match).*") ? " --overwrite --output @out" : "";
      return cli(
          (line
                  + output
                  + " --json"
                  + (rows.grouped && !line.startsWith("verify") ? " --by g" : ""))
              .replace("@", folder + "/"));
    } finally {
      System.clearProperty("spark.temperedot.longSide");
    }
  }

  /** Without what is said of the column {@code g}, which has a role only in groups. */
  private static List<String> said(JsonNode summary, String key) {
    List<String> texts = new ArrayList<>();
    summary
        .required(key)
        .forEach(
            text ->
                texts.add(
                    text.asText().replaceAll("(; (groups from|not used:) 'g'(?=[;.])|'g', )", "")));
    return texts.stream()
        .filter(text -> !text.matches(".*(position in its group|not used[^.]*'g').*"))
        .toList();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          solve --source @many.csv --target @few.csv --features lat,lon --metric euclidean --weight-column units --normalize --solver exact --lambda 20 | 0 |
          solve --source @few.parquet --target @many.parquet --features lat,year,lon --metric mahalanobis --solver simplex | 0 |
          match --source @many.parquet --target @few.csv --features lat,lon --metric cityblock --weight-column units --max-cost 3 --unmatched fewest | 0 |
          match --source @bare.csv --target @hubs.csv --target-max 40 | 0 | --metric haversine
          match --source @bare.csv --target @hubs.csv --target-max 40 --strict | 2 | --metric haversine
          match --source @many.csv --target @few.csv --features lat,lon --metric haversine --target-max 2 | 3 |
          match --source @many.csv --target @few.csv --features lat,lon --metric haversine --weight-column units --source-min 1 --source-max 1 | 0 | --weight-column none
          match --cost @pairs.csv --target-max 20 --unmatched 4 | 0 |
          match --cost @pairs.parquet --source @many.parquet --target @few.csv --target-where id<>'f0' --weight-column units --maximize --mass 300 | 0 |
          match --source @many.parquet --target @few.csv --features lat,lon --metric cityblock --caliper lon=4,year=0 --target-cost units --forbid @closed.csv --previous @earlier.csv --move-cost 2 --target-max 40 --unmatched fewest | 0 |
          solve --source @few.csv --target @many.csv --cost-columns target,source,cost --cost @pairs.csv --weight-column none --source-cost lat --caliper lon=10 --solver exact --lambda 20 | 0 |
          solve --cost @lanes.csv --source @many.parquet --target @few.csv --weight-column units --pair-max most --unmatched fewest | 0 |
          match --source @few.parquet --target @many.csv --features lat,lon --metric euclidean --caliper lat=0.3 --ratio 9 --balance units | 0 |
          match --source @many.parquet --target @few.csv --features lat,lon --metric euclidean --max-cost 3 --full | 0 |
          match --cost @scores.csv --source-max 2 | 0 | --source-min
          """)
  void everyPathGivesTheSame(String line, int exit, String warning) {
    Ran first = run(line, Rows.RESIDENT);
    JsonNode expected = first.json();
    assertThat(first.exit()).as(first.err()).isEqualTo(exit);
    assertThat(expected.at("/strategy/rows").asText()).isEqualTo(exit == 2 ? "" : "resident");
    if (warning == null) {
      assertThat(said(expected, "warnings")).isEmpty();
    } else {
      assertThat(said(expected, "warnings")).anyMatch(text -> text.contains(warning));
    }
    // A large group is the slowest path, and a short edge list alone never makes one.
    boolean all = line.contains("--source @many");
    for (Rows rows : EnumSet.range(Rows.SHARDED, all ? Rows.LARGE_GROUP : Rows.GROUPED)) {
      Ran ran = run(line, rows);
      JsonNode found = ran.json();
      assertThat(ran.exit()).as("%s: %s", rows, ran.err()).isEqualTo(exit);
      assertThat(said(found, "warnings")).as("%s", rows).isEqualTo(said(expected, "warnings"));
      assertThat(said(found, "notes"))
          .as("%s", rows)
          .containsExactlyInAnyOrderElementsOf(said(expected, "notes"));
      if (exit == 0) {
        for (String key :
            List.of(
                "sources",
                "targets",
                "total_mass",
                "total_cost",
                "unmatched",
                "moved",
                "subclasses",
                "matched_targets")) {
          assertThat(found.path(key).asDouble(-1))
              .as("%s %s", rows, key)
              .isCloseTo(expected.path(key).asDouble(-1), withinPercentage(1e-3));
        }
        for (String figure : List.of("/balance/0/smd_after", "/balance/0/variance_ratio_after")) {
          assertThat(found.at(figure).asDouble())
              .as("%s %s", rows, figure)
              .isCloseTo(expected.at(figure).asDouble(), withinPercentage(1e-3));
        }
        assertThat(found.at("/strategy/rows").asText())
            .isEqualTo(rows.large ? "sharded" : "grouped");
        assertThat(found.has("long_side")).isEqualTo(rows == Rows.SHARDED);
      }
      // Verifying takes longer than solving, and a large group's proof is that of its shards.
      boolean repeats = rows == Rows.LARGE_GROUP && !line.contains("--forbid");
      if (exit == 0 && line.contains(".parquet") && !repeats) {
        Ran verified = run("verify @out", rows);
        assertThat(verified.json().required("proved_optimal").asBoolean())
            .as("%s: %s", rows, verified.out())
            .isTrue();
      }
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "match --weight-column units --max-cost 6 --unmatched fewest",
        "solve --weight-column units --normalize --t 1 --lambda 2 --max-cost 25"
      })
  void everyFormGivesTheSame(String line) {
    String sides = " --source @many.csv --target @few.parquet ";
    Ran points = run(line + sides + "--features lat,lon --metric cityblock", Rows.RESIDENT);
    assertThat(points.exit()).as(points.err()).isZero();
    for (String costs : List.of("pairs.csv", "pairs.parquet", "matrix.csv", "blocks")) {
      JsonNode found = run(line + sides + "--cost @" + costs, Rows.RESIDENT).json();
      assertThat(found.required("total_cost").asDouble())
          .as(costs)
          .isCloseTo(points.json().required("total_cost").asDouble(), withinPercentage(1e-3));
      assertThat(said(found, "warnings")).isEmpty();
    }
  }

  @Test
  void distanceAndSweepLeaveALongSideInShards() {
    String tables = " --source @many.csv --target @few.csv --features lat,lon --metric cityblock ";
    double cheapest =
        run("solve --solver simplex" + tables, Rows.RESIDENT)
            .json()
            .required("expected_cost")
            .asDouble();
    JsonNode distance = run("distance --solver simplex" + tables, Rows.SHARDED).json();
    assertThat(distance.required("long_side").asText()).isEqualTo("sources");
    assertThat(distance.required("wasserstein").asDouble())
        .isCloseTo(cheapest, withinPercentage(1e-7));

    JsonNode alone =
        run("solve --solver exact --lambda 4 --max-cost 25" + tables, Rows.RESIDENT).json();
    JsonNode swept =
        run("sweep --solver exact --lambda 2,4 --max-cost 25" + tables, Rows.SHARDED).json();
    assertThat(swept.required("long_side").asText()).isEqualTo("sources");
    assertThat(swept.at("/runs/1/total_cost").asDouble())
        .isCloseTo(alone.required("total_cost").asDouble(), withinPercentage(1e-3));
  }

  @Test
  void aProofFailsAgainstOtherWeightsOrPointsOnEveryPath() throws IOException {
    List<String> lines = Files.readAllLines(folder.resolve("many.csv"));
    Files.write(
        folder.resolve("heavier.csv"),
        lines.stream().map(row -> row.replaceFirst("^(m7,.*),2,2020", "$1,3,2020")).toList());
    Files.write(
        folder.resolve("moved.csv"),
        lines.stream().map(row -> row.replaceFirst("^m7,a,[^,]*", "m7,a,55")).toList());
    Files.write(
        folder.resolve("renamed.csv"),
        lines.stream().map(row -> row.replaceFirst("^m7,", "x7,")).toList());
    String line =
        "match --source @many.csv --target @few.csv --features lat,lon --metric cityblock --weight-column units";
    for (Rows rows : List.of(Rows.SHARDED, Rows.GROUPED)) {
      assertThat(run(line, rows).exit()).isZero();
      Map.of("heavier", "other weights", "moved", "another cost", "renamed", "other sources")
          .forEach(
              (table, fault) ->
                  assertThat(
                          run("verify @out --source @" + table + ".csv", rows)
                              .json()
                              .required("faults")
                              .toString())
                      .contains(fault));
    }
  }
}
