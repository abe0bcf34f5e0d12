package io.temperedot.internal.cli;

import static io.temperedot.internal.cli.Ran.cli;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.temperedot.LocalSpark;
import io.temperedot.TemperedOt;
import io.temperedot.TransportResult;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class GroupsCliTest {
  private static final String SOURCES =
      "id,area,x\na,north,0\nb,north,5\na,south,0\na,,3\na,west,1\n";
  private static final String TARGETS =
      "id,area,x\np,south,2\np,north,4\nq,north,1\np,,7\np,east,0\n";
  private static final String BY =
      " --source ? --target ? --output ? --overwrite --json --metric euclidean --by area ";

  @TempDir Path folder;

  private Path file(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text);
  }

  private Ran run(String command, String options) throws IOException {
    return cli(
        command + BY + options,
        file("s.csv", SOURCES),
        file("t.csv", TARGETS),
        folder.resolve("out"));
  }

  private List<String> table(String name, String... columns) {
    return LocalSpark.session()
        .read()
        .parquet(folder + "/out/" + name)
        .selectExpr(columns)
        .collectAsList()
        .stream()
        .map(row -> row.mkString(" "))
        .toList();
  }

  private void assertVerified(boolean proved) {
    Ran ran = cli("verify ? --json", folder.resolve("out"));
    assertThat(ran.exit()).as(ran.err()).isZero();
    assertThat(ran.json().get("proved_optimal").asBoolean()).isEqualTo(proved);
  }

  @Test
  void aGroupOnOneSideFailsTheRunOrIsSkippedOrUnmatched() throws IOException {
    Ran failed = run("match", "");
    assertThat(failed.exit()).isEqualTo(3);
    assertThat(failed.err()).contains("area = 'west'", "no targets", "--failed-groups skip");
    assertThat(run("match", "--target-min 1").err()).contains("area = 'east'", "no sources");

    JsonNode skipped = run("match", "--failed-groups skip").json();
    assertThat(skipped.get("total_cost").asDouble()).isEqualTo(8);
    assertThat(skipped.get("failed_groups").asInt()).isEqualTo(1);
    assertThat(skipped.get("warnings"))
        .singleElement()
        .asString()
        .contains("without a value in 'area'");
    assertThat(table("plan", "area", "source", "target"))
        .containsExactlyInAnyOrder("north a q", "north b p", "south a p", "null a p");
    assertThat(table("groups", "area", "status", "sources", "targets", "total_cost"))
        .containsExactlyInAnyOrder(
            "north converged 2 2 2.0",
            "south converged 1 1 2.0",
            "null converged 1 1 4.0",
            "west infeasible 1 0 null",
            "east converged 0 1 0.0");
    assertVerified(true);

    assertThat(run("match", "--max-cost 3 --unmatched fewest").json().get("unmatched").asDouble())
        .isEqualTo(2);
    assertThat(cli("round ? --output ?", folder.resolve("out"), folder.resolve("drawn")).exit())
        .isZero();
    assertThat(cli("verify ?", folder.resolve("drawn")).exit()).isZero();
    assertThat(table("../drawn/plan", "area", "source", "target"))
        .containsExactlyInAnyOrder("north a q", "north b p", "south a p");
    assertThat(table("sources", "area", "id", "unmatched"))
        .contains("west a 1.0", "null a 1.0", "south a 0.0");
    assertVerified(true);
  }

  @Test
  void applyKeepsToEachGroup() throws IOException {
    assertThat(run("match", "--failed-groups skip").exit()).isZero();
    Path values = file("v.csv", "area,id,v\nsouth,a,30\nnorth,a,10\nnorth,b,20\n,a,40\n");
    Path counted = file("c.csv", "area,x,v\nsouth,0,30\nnorth,0,10\nnorth,5,20\n");
    assertThat(applied("--source " + values, "area", "id", "v"))
        .containsExactlyInAnyOrder("north q 10.0", "north p 20.0", "south p 30.0", "null p 40.0");
    assertThat(applied("--target " + file("shared.csv", "id,v\np,1\nq,2\n"), "area", "id", "v"))
        .containsExactlyInAnyOrder("north a 2.0", "north b 1.0", "south a 1.0", "null a 1.0");
    assertThat(applied("--top-k 1", "area", "source", "target", "share"))
        .containsExactlyInAnyOrder(
            "north a q 1.0", "north b p 1.0", "south a p 1.0", "null a p 1.0");

    assertThat(
            cli(
                    "match" + BY + "--features x",
                    counted,
                    folder.resolve("t.csv"),
                    folder.resolve("out"))
                .exit())
        .isZero();
    assertThat(applied("--averages v --source " + counted, "area", "id", "v"))
        .containsExactlyInAnyOrder("north q 10.0", "north p 20.0", "south p 30.0");
  }

  private List<String> applied(String options, String... columns) {
    Ran ran =
        cli(
            "apply ? --overwrite --output ? " + options,
            folder.resolve("out"),
            folder.resolve("carried"));
    assertThat(ran.exit()).as(ran.err()).isZero();
    return table("../carried", columns);
  }

  @Test
  void aPlanThatIsNotPublishedIsStillWhole() throws IOException {
    try (TransportResult result =
        TemperedOt.on(LocalSpark.session())
            .source(file("s.csv", "id,the day,x\na,1,0\nb,1,5\na,2,0\n").toString())
            .target(file("t.csv", "id,the day,x\np,2,2\np,1,4\nq,1,1\n").toString())
            .option("by", "the day")
            .option("plan", "none")
            .option("output", folder.resolve("out").toString())
            .match()) {
      assertThat(result.plan().select("the day", "source", "target").collectAsList())
          .extracting(row -> row.mkString(" "))
          .containsExactlyInAnyOrder("1 a q", "1 b p", "2 a p");
      assertThat(folder.resolve("out/plan")).doesNotExist();
      assertThat(table("sources", "`the day`", "id"))
          .containsExactlyInAnyOrder("1 a", "1 b", "2 a");
    }
  }

  @Test
  void temperedDistancesShareOneLambda() throws IOException {
    Random random = new Random(1);
    for (String side : List.of("s.csv", "t.csv")) {
      file(
          side,
          IntStream.range(0, 90)
              .mapToObj(k -> k % 3 + "," + (1 + k % 3) * random.nextGaussian() + "\n")
              .collect(Collectors.joining("", "area,x\n", "")));
    }
    Object[] paths = {folder.resolve("s.csv"), folder.resolve("t.csv"), folder.resolve("out")};
    JsonNode summary = cli("distance" + BY, paths).json();
    double lambda = summary.required("lambda").asDouble();
    assertThat(table("groups", "lambda")).hasSize(3).containsOnly(Double.toString(lambda));
    JsonNode alone =
        cli(
                "distance --source ? --target ? --json --metric euclidean --source-where area=2 --target-where area=2 --lambda "
                    + lambda,
                paths)
            .json();
    assertThat(summary.at("/distances/2/distance").asDouble())
        .isCloseTo(alone.required("distance").asDouble(), withinPercentage(0.01));
  }

  @Test
  void distanceIsGivenForEachGroup() throws IOException {
    JsonNode summary = run("distance", "--solver simplex --failed-groups skip").json();
    assertThat(summary.get("distances")).hasSize(5);
    assertThat(table("groups", "area", "distance")).contains("north 1.0", "south 2.0", "west null");
  }

  @Test
  void anEdgeListIsGroupedWithItsTables() throws IOException {
    Path edges =
        file(
            "e.csv",
            "day,source,target,cost\n1,a,x,1\n1,b,x,2\n1,b,y,9\n2,a,x,4\n3,a,x,1\n3,a,x,2\n");
    Path targets = file("t.csv", "day,id,room\n1,x,2\n1,y,1\n2,x,1\n3,x,1\n");
    Ran ran =
        cli(
            "match --cost ? --target ? --target-max room --by day --failed-groups skip --output ?",
            edges,
            targets,
            folder.resolve("out"));
    assertThat(ran.exit()).as(ran.err()).isZero();
    assertThat(table("groups", "day", "status", "total_cost"))
        .containsExactlyInAnyOrder("1 converged 3.0", "2 converged 4.0", "3 invalid_input null");
    assertVerified(true);
  }

  /**
   * A task holds a dense plan of a million pairs at most, so one of these groups is solved across
   * the cluster.
   */
  @Test
  void largeAndSmallGroupsGiveWhatEachGivesAlone() {
    for (String side : List.of("s", "t")) {
      LocalSpark.session()
          .range(0, 1040, 1, 3)
          .selectExpr(
              "id",
              "int(least(id div 10, 3)) as g",
              "rand(" + (int) side.charAt(0) + ") as x",
              "2.5 as weight")
          .write()
          .parquet(folder + "/" + side);
    }
    String solve = "solve --source ? --target ? --output ? --json --t 1 --lambda 50 --features x ";
    Object[] paths = {folder.resolve("s"), folder.resolve("t"), folder.resolve("out")};
    assertThat(cli(solve + "--by g", paths).json().get("nonzeros").asLong())
        .isEqualTo(3 * 100 + 1010 * 1010);
    Map<Integer, Double> costs = new HashMap<>();
    LocalSpark.session()
        .read()
        .parquet(folder + "/out/groups")
        .collectAsList()
        .forEach(row -> costs.put(row.getAs("g"), row.getAs("total_cost")));
    assertVerified(false);
    for (int group : new int[] {1, 3}) {
      JsonNode alone =
          cli(
                  solve + "--overwrite --source-where g=%d --target-where g=%1$d".formatted(group),
                  paths)
              .json();
      assertThat(costs.get(group))
          .isCloseTo(alone.get("total_cost").asDouble(), withinPercentage(1e-3));
    }
  }
}
