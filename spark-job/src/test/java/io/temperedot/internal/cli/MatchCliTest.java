package io.temperedot.internal.cli;

import static io.temperedot.internal.cli.Ran.cli;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.temperedot.LocalSpark;
import io.temperedot.Samples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MatchCliTest {
  /** On a line: a, b, c at 0, 2, 10, and p, q, r, s at 1, 4, 6, 20. */
  private static final String SOURCES = "id,x,need\na,0,1\nb,2,2\nc,10,0\n";

  private static final String TARGETS = "id,x,room\np,1,2\nq,4,0\nr,6,1\ns,20,1\n";
  private static final String POINTS =
      " --source ? --target ? --output ? --overwrite --json --metric euclidean ";

  @TempDir Path folder;

  private Path file(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text);
  }

  private Path output() {
    return folder.resolve("out");
  }

  private Ran run(String command, String options) throws IOException {
    String features = options.contains("need") && options.contains("room") ? "" : "--features x ";
    return cli(
        command + POINTS + features + options,
        file("s.csv", SOURCES),
        file("t.csv", TARGETS),
        output());
  }

  private List<Row> table(String name) {
    return LocalSpark.session().read().parquet(output().resolve(name).toString()).collectAsList();
  }

  private String pairs() {
    return table("plan").stream()
        .map(link -> link.getString(0) + link.getString(1))
        .sorted()
        .collect(Collectors.joining(" "));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "                                                   | 7  | ap bq cr          | ",
        "--source-min need --source-max need --target-max room | 6 | ap bp br       | ",
        "--source-min 2 --source-max 2 --target-min 1       | 22 | ap aq bp bq cr cs | ",
        "--maximize --min-score 5 --target-max 3            | 48 | as bs cs          | ",
        "--max-cost 2 --unmatched fewest                    | 3  | ap bq             | 1",
        "--unmatched 3                                      | 3  | ap bq             | 1",
        "--mass 2 --target-max 2                            | 2  | ap bp             | 1"
      })
  void matchGivesTheOptimumAndVerifyProvesIt(
      String options, double cost, String pairs, Double unmatched) throws IOException {
    Ran ran = run("match", options == null ? "" : options);
    assertThat(ran.exit()).as(ran.err()).isZero();
    JsonNode summary = ran.json();
    assertThat(summary.get("total_cost").asDouble()).isEqualTo(cost);
    assertThat(summary.has("unmatched") ? summary.get("unmatched").asDouble() : null)
        .isEqualTo(unmatched);
    assertThat(pairs()).isEqualTo(pairs);
    assertThat(table("plan")).allMatch(link -> link.<Double>getAs("mass") == 1);
    if (unmatched != null) {
      assertThat(table("sources"))
          .filteredOn(row -> row.<Double>getAs("unmatched") > 0)
          .extracting(row -> row.get(0))
          .containsExactly("c");
    }
    Ran verified = cli("verify ? --json", output());
    assertThat(verified.json().get("proved_optimal").asBoolean()).as(verified.err()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--mass 0.5 --links 2",
        "--max-cost 2 --unmatched fewest --solver exact --lambda 1",
        "--source-min 0.1 --source-max 0.5 --maximize --links 3",
        "--unmatched 3 --solver exact --t 1 --lambda 1",
        "--mass 0.5 --solver simplex"
      })
  void solveKeepsTheSameLimits(String options) throws IOException {
    Ran ran = run("solve", options);
    assertThat(ran.exit()).as(ran.err()).isZero();
    assertThat(ran.json().get("total_mass").asDouble())
        .isBetween(0.3, options.contains("maximize") ? 1 + 1e-6 : 0.9);
    Ran verified = cli("verify ?", output());
    assertThat(verified.exit()).as(verified.err()).isZero();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "match | --max-cost 2                     | 3 | --unmatched fewest",
        "match | --target-min 1                   | 3 | Lower --target-min",
        "match | --mass 4                         | 3 | only 3 can be moved",
        "match | --mass 1.5                       | 2 | whole number of pairs",
        "match | --target-max 1.5                 | 2 | match counts whole partners",
        "match | --source-min 2 --source-max 1    | 2 | no higher than --source-max",
        "match | --target-max beds                | 2 | has no column 'beds'",
        "match | --min-score 1                    | 2 | needs --maximize",
        "match | --maximize --max-cost 1          | 2 | Give --min-score",
        "match | --mass 1 --unmatched fewest      | 2 | Give one",
        "match | --source-max 1 --unmatched 1     | 2 | Add --source-min",
        "match | --unmatched some                 | 2 | fewest, or a price",
        "match | --links 3                        | 2 | --links",
        "match | --failed-groups skip             | 2 | needs --by",
        "solve | --mass 0.5 --lambda 1            | 2 | --solver exact",
        "solve | --target-max 1 --target-capacity | 2 | Give one",
        "solve | --source-min 0 --target-min 0 --maximize | 2 | no plan is best"
      })
  void whatHasNoPlanOrNoMeaningSaysWhatToGive(
      String command, String options, int exit, String words) throws IOException {
    Ran ran = run(command, options);
    assertThat(ran.err()).contains(words);
    assertThat(ran.exit()).isEqualTo(exit);
  }

  @Test
  void scoresAreShownAsGivenAndWeightsMustBeWhole() throws IOException {
    Path scores = file("e.csv", "source,target,score\na,x,5\na,y,4\nb,x,3\nb,y,1\n");
    assertThat(cli("match --cost ? --maximize --output ?", scores, output()).out())
        .containsPattern("Total score +7 ");
    assertThat(table("plan"))
        .extracting(link -> link.<Double>getAs("cost"))
        .containsExactlyInAnyOrder(4.0, 3.0);
    assertThat(cli("match --cost ? --strict --output ?", scores, folder.resolve("o")).err())
        .contains("Add --maximize");
    Ran halves =
        cli(
            "match --cost ? --source ? --output ?",
            scores,
            file("w.csv", "id,weight\na,0.5\nb,0.5\n"),
            folder.resolve("o"));
    assertThat(halves.err()).contains("source 'a' has the weight 0.5");
  }

  @Test
  void verifyRefusesAMatchingThatOtherInputsBeat() throws IOException {
    String edges = "source,target,cost\na,x,1\nb,x,2\nb,y,%s\n";
    cli(
        "match --cost ? --target ? --unmatched fewest --output ?",
        file("e.csv", edges.formatted("inf")),
        file("t.csv", "id\nx\ny\n"),
        output());
    assertThat(cli("verify ?", output()).exit()).isZero();
    assertThat(cli("verify ? --cost ?", output(), file("f.csv", edges.formatted(1000))).err())
        .contains("the bottleneck proves only");
  }

  @Test
  void standardizedDistancesIgnoreUnitsAndNoteIdleColumns() throws IOException {
    Path sources = file("s.csv", "id,x,y,same,twice\na,0,0,7,0\n");
    Path targets = file("t.csv", "id,x,y,same,twice\np,1,0,7,2\nq,0,10,7,0\nr,0,100,7,0\n");
    String match = "match --source ? --target ? --output ? --overwrite --features x,y,same,twice ";
    assertThat(cli(match, sources, targets, output()).exit()).isZero();
    assertThat(pairs()).isEqualTo("ap");
    assertThat(cli(match + "--standardize", sources, targets, output()).out())
        .contains("as constant: 'same'");
    assertThat(pairs()).isEqualTo("aq");
    assertThat(cli(match + "--metric mahalanobis", sources, targets, output()).out())
        .contains("earlier ones: 'twice'");
    assertThat(cli("verify ?", output()).out()).contains("prove it optimal");
  }

  @Test
  void aDrawIsWholeAndFollowsOnlyItsSeed() throws IOException {
    String places =
        "solve --source "
            + Samples.DEPOTS
            + " --target "
            + Samples.SHOPS
            + " --metric haversine --links 4 --output ?";
    Path plan = folder.resolve("plan");
    assertThat(cli(places, plan).exit()).isZero();
    String round = "round ? --overwrite --output ? --seed ";
    assertThat(cli(round + 1, plan, output()).exit()).isZero();
    Set<Row> first = new HashSet<>(table("plan"));
    assertThat(first).allMatch(link -> link.<Double>getAs("mass") % 1 == 0);
    assertThat(table("targets"))
        .hasSize(50)
        .allMatch(row -> row.getAs("mass").equals(row.getAs("weight")));
    assertThat(cli("verify ?", output()).exit()).isZero();

    Dataset<Row> stored = LocalSpark.session().read().parquet(plan + "/plan");
    LocalSpark.session()
        .createDataFrame(stored.collectAsList(), stored.schema())
        .repartition(5)
        .write()
        .mode("overwrite")
        .parquet(plan + "/plan");
    cli(round + 1, plan, output());
    assertThat(table("plan")).containsExactlyInAnyOrderElementsOf(first);
    cli(round + 2, plan, output());
    assertThat(new HashSet<>(table("plan"))).isNotEqualTo(first);
  }
}
