package io.temperedot.internal.cli;

import static io.temperedot.Samples.SHOPS;
import static io.temperedot.Samples.file;
import static io.temperedot.Samples.parquet;
import static io.temperedot.internal.cli.Ran.cli;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.temperedot.LocalSpark;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.StreamSupport;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The commands {@code cluster} and {@code barycenter}, judged by the files that they write. */
class ClusterCommandTest {
  private static final String LONG_SIDE = "spark.temperedot.longSide";
  private static final String SCORES = "../examples/scores.csv";

  @TempDir Path folder;

  @AfterEach
  void forgetTheThreshold() {
    System.clearProperty(LONG_SIDE);
  }

  @ParameterizedTest
  @ValueSource(strings = {"resident", "sharded"})
  void equalClustersHaveTheirMeansAsCentresWhateverThePartitions(String rows) {
    System.setProperty(LONG_SIDE, rows.equals("sharded") ? "100" : "100000");
    List<Map<Object, Object>> found = new ArrayList<>();
    JsonNode summary = null;
    for (int partitions : new int[] {1, 3}) {
      Path points = folder.resolve("points" + partitions);
      points(403).repartition(partitions).write().parquet(points.toString());
      summary = run("cluster --source ? --clusters 4 --seed 5 --tries 2", points);
      found.add(pairs(table("sources").select("id", "cluster")));
    }
    assertThat(found.get(0)).hasSize(403).isEqualTo(found.get(1));
    assertThat(summary.at("/strategy/rows").asText()).isEqualTo(rows);
    assertThat(summary.path("message").asText())
        .isEqualTo(
            "Found 4 clusters of 100 to 101 points. The centres are a local optimum, and the assignment to them is proved the cheapest.");
    assertThat(
            StreamSupport.stream(summary.path("round_costs").spliterator(), false)
                .map(JsonNode::asDouble))
        .hasSizeGreaterThan(1)
        .isSortedAccordingTo(Comparator.reverseOrder())
        .endsWith(summary.path("total_cost").asDouble());

    List<Row> means =
        points(403)
            .join(table("sources"), "id")
            .groupBy("cluster")
            .avg("x", "y")
            .orderBy("cluster")
            .collectAsList();
    List<Row> centres = table("centers").orderBy("id").select("x", "y").collectAsList();
    for (int k = 0; k < 4; k++) {
      assertThat(centres.get(k).getDouble(0)).isCloseTo(means.get(k).getDouble(1), within(1e-9));
      assertThat(centres.get(k).getDouble(1)).isCloseTo(means.get(k).getDouble(2), within(1e-9));
    }
    assertThat(cli("verify ? --json", out()).json().path("proved_optimal").asBoolean()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(strings = {"100", "100000"})
  void weightedPointsStayWholeWithinTheBounds(String longSide) {
    System.setProperty(LONG_SIDE, longSide);
    Dataset<Row> weighted = points(300).selectExpr("*", "pow(id % 7, 2) AS weight");
    weighted.write().parquet(folder.resolve("points").toString());
    JsonNode summary =
        run(
            "cluster --source ? --clusters 5 --target-min 760 --target-max 790 --tries 1 --rounds 4",
            folder.resolve("points"));
    Dataset<Row> placed =
        weighted.join(table("sources").select("id", "cluster"), "id").where("weight > 0");
    assertThat(pairs(placed.groupBy("cluster").sum("weight")).values())
        .hasSize(5)
        .allSatisfy(size -> assertThat((Double) size).isBetween(760.0, 790.0));
    assertThat(table("plan").count()).isEqualTo(placed.count());
    assertThat(summary.path("cost_lower_bound").asDouble())
        .isPositive()
        .isLessThanOrEqualTo(summary.path("expected_cost").asDouble());
    assertThat(cli("verify ?", out()).exit()).isZero();
  }

  @Test
  void eachGroupHasCentresOfItsOwnInTheUnitsOfTheInput() {
    String points = file(folder, "p.csv", "g,x,y\na,0,0\na,2,0\na,100,7\na,102,7\nb,5,1\nb,9,3\n");
    run("cluster --source ? --by g --clusters 2 --standardize", points);
    assertThat(table("centers").selectExpr("g", "int(round(x))", "int(round(y))").collectAsList())
        .map(Row::toString)
        .containsExactlyInAnyOrder("[a,1,0]", "[a,101,7]", "[b,5,1]", "[b,9,3]");
    assertThat(cli("verify ?", out()).exit()).isZero();
  }

  @Test
  void aGivenStartNumbersTheClustersAndAGeometryStaysOne() {
    String points =
        file(
            folder,
            "p.csv",
            "id,geometry\na,POINT (0 0)\nb,POINT (2 0)\nc,POINT (8 4)\nd,POINT (8 6)\n");
    String start = file(folder, "s.csv", "geometry\nPOINT (9 9)\nPOINT (0 1)\n");
    run("cluster --source ? --clusters 2 --start ?", points, start);
    assertThat(table("centers").orderBy("id").select("geometry").collectAsList())
        .map(row -> row.getString(0).replace(".0", ""))
        .containsExactly("POINT (8 5)", "POINT (1 0)");
  }

  @Test
  void aLimitOnRoundsIsNotCalledAnOptimum() {
    JsonNode summary =
        run("cluster --source ? --weight-column none --clusters 5 --rounds 1", SHOPS);
    assertThat(summary.path("local_optimum").asBoolean()).isFalse();
    assertThat(summary.path("message").asText()).contains("short of a local optimum");
  }

  @Test
  void asManyClustersAsPointsCostNothingThoughPointsRepeat() {
    String points = file(folder, "p.csv", "x,y\n1,1\n1,1\n1,1\n2,5\n");
    JsonNode summary = run("cluster --source ? --clusters 4 --metric cosine", points);
    assertThat(summary.path("total_cost").asDouble()).isCloseTo(0, within(1e-12));
    assertThat(pairs(table("sources").select("cluster", "id"))).hasSize(4);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--clusters 5|2|--clusters is 5, but there are only 4 points with weight",
        "--clusters 2 --target-max 7|2|2 clusters of at most 7 hold only 12, and the weights total 18 in multiples of 2. Raise --target-max to 10",
        "--clusters 2 --target-min 10|2|2 clusters of at least 10 need 20",
        "--clusters 4 --target-max 5.5|2|'d' weighs 6, and no cluster may weigh over 5.5",
        "--clusters 2 --metric cityblock|2|but --metric is cityblock",
        "--clusters 0|2|--clusters must be at least 1",
        "--seed 1|2|cluster needs --clusters K",
        "--clusters 3 --target-max 7|4|No way was found to keep every point whole"
      })
  void badInputIsRefusedWithItsRemedy(String options, int exit, String message) {
    String points = file(folder, "p.csv", "id,x,weight\na,1,4\nb,2,4\nc,3,4\nd,4,6\ne,5,0\n");
    Ran ran = cli("cluster --source ? " + options + " --output ?", points, out());
    assertThat(ran.err().replaceAll("\\s+", " ")).contains(message).doesNotContain("\tat ");
    assertThat(ran.exit()).isEqualTo(exit);
    assertThat(out().resolve("_SUCCESS")).doesNotExist();
  }

  /** With a low threshold the larger set is sharded, and the other is solved in a task. */
  @ParameterizedTest
  @ValueSource(strings = {"100", "100000"})
  void theBarycenterOfUnequalSetsIsTheMeanOfTheirQuantiles(String longSide) {
    System.setProperty(LONG_SIDE, longSide);
    Path sets = folder.resolve("sets");
    Dataset<Row> points =
        points(240)
            .selectExpr(
                "id", "IF(id < 40, 'few', 'many') AS kind", "IF(id < 40, x, 3 * y + 50) AS x");
    points.write().parquet(sets.toString());
    run("barycenter --source ? --across kind --points 8", sets);
    double[] quantiles =
        numbers(
            points
                .selectExpr("*", "ntile(8) OVER (PARTITION BY kind ORDER BY x) AS part")
                .groupBy("kind", "part")
                .agg(functions.avg("x").as("x"))
                .groupBy("part")
                .agg(functions.avg("x").as("x")));
    assertThat(numbers(table("centers"))).hasSize(8).containsExactly(quantiles, within(1e-9));
    assertThat(cli("verify ?", out()).exit()).isZero();
  }

  @Test
  void sqlGivesTheCentres() {
    Dataset<Row> centres =
        LocalSpark.session()
            .read()
            .format("tempered_ot")
            .options(
                Map.of(
                    "command",
                    "barycenter",
                    "table",
                    "centers",
                    "source",
                    SCORES,
                    "across",
                    "school",
                    "points",
                    "1"))
            .load();
    double mean =
        LocalSpark.session()
            .read()
            .option("header", true)
            .csv(SCORES)
            .groupBy("school")
            .agg(functions.avg("score").as("mean"))
            .selectExpr("avg(mean)")
            .first()
            .getDouble(0);
    assertThat(centres.select("score").first().getDouble(0)).isCloseTo(mean, within(1e-9));
  }

  /** Three unequal clumps on a grid, so that points repeat and costs tie. */
  private static Dataset<Row> points(int count) {
    return LocalSpark.session()
        .range(count)
        .selectExpr(
            "id",
            "double(pmod(hash(id), 12) + IF(id % 5 = 0, 30, 0)) AS x",
            "double(pmod(hash(id, 1), 9) + IF(id % 3 = 0, 14, 0)) AS y");
  }

  private static double[] numbers(Dataset<Row> table) {
    return table.select("x").collectAsList().stream()
        .mapToDouble(row -> row.getDouble(0))
        .sorted()
        .toArray();
  }

  private static Map<Object, Object> pairs(Dataset<Row> table) {
    return table.collectAsList().stream()
        .collect(Collectors.toMap(row -> row.get(0), row -> row.get(1)));
  }

  private JsonNode run(String command, Object... values) {
    Ran ran = cli(command + " --json --overwrite --output " + out(), values);
    assertThat(ran.exit()).as(ran.err()).isZero();
    return ran.json();
  }

  private Dataset<Row> table(String name) {
    return parquet(out().resolve(name));
  }

  private Path out() {
    return folder.resolve("out");
  }
}
