package io.temperedot.internal.cli;

import static io.temperedot.internal.cli.Ran.cli;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.temperedot.LocalSpark;
import io.temperedot.TemperedOt;
import io.temperedot.TransportResult;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Sizes, budgets and whole sources, from the command line to the files and back through verify. */
class BudgetCliTest {
  private static final int USERS = 120;
  private static final int OFFERS = 6;

  @TempDir static Path folder;

  @BeforeAll
  static void writeInputs() throws IOException {
    Random random = new Random(3);
    table(
        "users",
        "id,g,x,weight,bulk,tier,tier_cap",
        USERS,
        k ->
            "u%d,a,%s,%d,%d,%d,%d"
                .formatted(
                    k, random.nextDouble(), 1 + k % 4, 1 + k % 5, k % 2, 150 + 10 * (k % 2)));
    table(
        "offers",
        "id,g,x,weight,room,fee,region,quota",
        OFFERS,
        k ->
            "o%d,a,%s,55,70.5,%d,r%d,%d"
                .formatted(k, random.nextDouble(), k, k % 2, 50 + 30 * (k % 2)));
    table(
        "edges",
        "source,target,cost,g,spend",
        USERS * OFFERS,
        k ->
            "u%d,o%d,%d,a,%s"
                .formatted(k / OFFERS, k % OFFERS, random.nextInt(50), random.nextInt(1, 9) / 2.0));
    Files.writeString(
        folder.resolve("three.csv"), "id,weight,k,most\na,3,p,1\nb,3,p,2\nc,3,q,-2\n");
    Files.writeString(folder.resolve("two.csv"), "id,weight,small,fee\nx,4.5,2.5,1\ny,4.5,2.5,2\n");
    Files.writeString(folder.resolve("matrix.csv"), "id,x,y\na,1,2\nb,1,4\nc,1,8\n");
  }

  private static void table(String name, String header, int rows, IntFunction<String> row)
      throws IOException {
    Files.write(
        folder.resolve(name + ".csv"),
        Stream.concat(Stream.of(header), IntStream.range(0, rows).mapToObj(row)).toList());
  }

  /** A word that starts with @ is a file of this test, and a tilde is a space within a word. */
  private static Ran run(String line) {
    String whole =
        line + (line.startsWith("verify") ? "" : " --overwrite --output @out") + " --json";
    Object[] words =
        Stream.of(whole.split(" "))
            .map(word -> word.replace("@", folder + "/").replace('~', ' '))
            .toArray();
    return cli("? ".repeat(words.length).strip(), words);
  }

  private static List<Row> read(String name) {
    return LocalSpark.session().read().parquet(folder + "/out/" + name).collectAsList();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          match --cost @edges.csv --size spend --target-max room --weight-column none --budget bulk<=tier_cap~per~tier,mass<=quota~per~region --unmatched 30 | true
          solve --features x --unsplit --budget fee<=700 | false
          solve --features x --target-capacity --budget fee=700,mass>=140~per~region --lambda 50 | false
          """)
  void everyPathKeepsTheLimitsAndProvesItsBound(String line, boolean everyVerified) {
    String all = line + " --source @users.csv --target @offers.csv";
    JsonNode first = null;
    for (String rows : List.of("grouped", "sharded", "resident")) {
      System.setProperty("spark.temperedot.longSide", rows.equals("sharded") ? "100" : "1000");
      try {
        Ran ran = run(all + (rows.equals("grouped") ? " --by g" : ""));
        assertThat(ran.exit()).as(ran.err()).isZero();
        JsonNode found = ran.json();
        first = first == null ? found : first;
        assertThat(found.at("/strategy/rows").asText()).isEqualTo(rows);
        assertThat(found.required("total_cost").asDouble())
            .isCloseTo(first.required("total_cost").asDouble(), withinPercentage(2));
        if (everyVerified || rows.equals("resident")) {
          Ran verified = run("verify @out");
          assertThat(verified.exit()).as(verified.out()).isZero();
          assertThat(verified.json().required("message").asText()).contains("It keeps every limit");
        }
      } finally {
        System.clearProperty("spark.temperedot.longSide");
      }
    }
  }

  @Test
  void verifyFindsABrokenBudgetAndAFalseBound() throws IOException {
    assertThat(run("match --cost @edges.csv --target-max 30 --budget spend<=200").exit()).isZero();
    Path summary = folder.resolve("out/summary.json");
    Files.deleteIfExists(folder.resolve("out/.summary.json.crc"));
    Files.writeString(
        summary, Files.readString(summary).replaceFirst("(\"cost_lower_bound\" : )", "$11"));
    Files.write(
        folder.resolve("dearer.csv"),
        Files.readAllLines(folder.resolve("edges.csv")).stream()
            .map(row -> row.replaceFirst(",a,0.5$", ",a,0.6"))
            .toList());
    assertThat(run("verify @out --cost @dearer.csv").json().required("faults").toString())
        .contains("of the budget on spend, but its limit is 200", "its prices prove only");
  }

  /** Each unit that x takes from c saves 7, from b 3, and from a 1. */
  @Test
  void aBudgetsPriceIsWhatOneMoreUnitSaves() {
    Ran ran =
        run(
            "solve --cost @matrix.csv --source @three.csv --target @two.csv --target-max 9 --budget fee>=14 --solver simplex --gap 0");
    assertThat(ran.json().required("total_cost").asDouble()).isCloseTo(18, within(1e-6));
    assertThat(ran.json().required("optimal_cost").asDouble()).isCloseTo(2, within(1e-6));
    Row budget = read("budgets").get(0);
    assertThat(budget.schema().fieldNames())
        .containsExactly("column", "key", "limit", "used", "price");
    assertThat(budget.isNullAt(1)).isTrue();
    assertThat(budget.getDouble(3)).isCloseTo(14, within(1e-6));
    assertThat(budget.getDouble(4)).isCloseTo(-3, within(1e-6));
  }

  @Test
  void javaAndSqlGiveTheBudgetsAndTheLoads() {
    try (TransportResult result =
        TemperedOt.on(LocalSpark.session())
            .cost(folder + "/edges.csv")
            .size("spend")
            .option("target-max", "40.5")
            .budget("mass<=120", "spend<=230")
            .gap(0.01)
            .match()) {
      double load =
          result.targets().collectAsList().stream()
              .mapToDouble(row -> row.<Double>getAs("used"))
              .sum();
      assertThat(result.budgets().collectAsList())
          .extracting(row -> row.getDouble(3))
          .containsExactly(120.0, load);
      assertThat(result.summary().message()).containsPattern("at most [0-9.]+% above the optimum");
    }
    List<Row> budgets =
        LocalSpark.session()
            .read()
            .format("tempered_ot")
            .option("command", "match")
            .option("table", "budgets")
            .option("cost", folder + "/edges.csv")
            .option("target_max", 30)
            .option("budget", "spend<=230")
            .load()
            .collectAsList();
    assertThat(budgets).extracting(row -> row.getDouble(2)).containsExactly(230.0);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          solve --unsplit | 4 | <= 4.5 is missed by 1.5. 33.4% more room
          solve --unsplit --target-max 4.5 --unmatched fewest | 0 | plan
          match --size source.weight --target-max small --weight-column none | 3 | 3 sources (a, b, c) fit nowhere
          solve --budget fee<=13 | 3 | (the budget fee <= 13; the load of target
          solve --unsplit --links 3 | 2 | --unsplit and --links do not go together
          solve --budget fee<5 | 2 | --budget takes COLUMN<=LIMIT
          solve --budget fee<=most | 2 | add 'per KEY'
          solve --budget fee<=small~per~k | 2 | different tables
          solve --budget fee<=most~per~k | 2 | both the limit 1.0 and 2.0 for the key 'p'
          solve --budget weight<=5 | 2 | source.weight or target.weight
          solve --budget fee<=20 --t 0.5 | 2 | work with --solver simplex
          match --size most | 2 | the size in 'most' is -2.0
          match --gap 0.1 | 2 | --gap needs
          """)
  void saysWhyThereIsNoPlan(String line, int exit, String words) {
    Ran ran = run(line + " --cost @matrix.csv --source @three.csv --target @two.csv");
    assertThat(ran.json().required("message").asText()).contains(words);
    assertThat(ran.exit()).isEqualTo(exit);
  }
}
