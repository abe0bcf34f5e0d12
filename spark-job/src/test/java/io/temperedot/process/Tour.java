package io.temperedot.process;

import static io.temperedot.process.Outputs.BLOCKS;
import static io.temperedot.process.Outputs.PLACES;
import static io.temperedot.process.Run.words;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.temperedot.LocalSpark;
import io.temperedot.Samples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Every command, and every form of input and output, in one Spark application. */
final class Tour {
  private static final List<String> ENTROPIC = words("--t", 1, "--lambda", 1);

  private Tour() {}

  /** Runs the commands and then the last ones, and checks the plans against local mode. */
  static void run(Path folder, String version, List<String> options, List<List<String>> last)
      throws Exception {
    Path out = Files.createDirectory(folder.resolve(version));
    Path edges =
        Files.writeString(
            out.resolve("edges.csv"), "source,target,cost\na,x,1\na,y,2\nb,x,3\nb,y,1\n");
    Path matrix = Files.writeString(out.resolve("matrix.csv"), ",x,y\na,1,2\nb,3,1\n");
    Path people =
        Files.writeString(
            out.resolve("people.csv"), "id;treated;x\na;1;0,5\nb;1;2\nc;0;1\nd;0;3\n");
    Path json =
        Files.writeString(
            out.resolve("points.json"), "[{\"id\": 1, \"geometry\": \"POINT (1 2)\"}]");
    Path fixtures = Path.of("src/test/resources/tables").toAbsolutePath();
    Map<String, List<String>> compared = new LinkedHashMap<>();
    compared.put("places", PLACES);
    compared.put("matrix", words("--cost", matrix, ENTROPIC));
    compared.put(
        "chosen",
        words(
            "--source",
            people,
            "--source-where",
            "treated = 1",
            "--target",
            people,
            "--target-where",
            "treated = 0",
            ENTROPIC));
    compared.put(
        "formats",
        words("--source", fixtures.resolve("index-levels.parquet"), "--target", json, ENTROPIC));

    LocalSpark.session().sql("SELECT 'a' id, array(1F, 2F) features").write().orc(out + "/orc");
    compared.put(
        "vectors",
        words(
            "--source",
            out.resolve("orc"),
            "--target",
            fixtures.resolve("split-doubles.parquet"),
            ENTROPIC));

    List<List<String>> commands = new ArrayList<>();
    compared.forEach(
        (name, flags) -> commands.add(words("solve", flags, "--output", out.resolve(name))));
    commands.addAll(others(folder, out, edges));
    commands.addAll(optima(out));
    commands.addAll(last);
    Installation.submit(
        folder,
        version,
        words(options, "--conf", "spark.sql.warehouse.dir=" + out.resolve("warehouse")),
        commands);

    assertThat(Outputs.summary(out.resolve("places")).toString()).contains(version);
    compared.forEach((name, flags) -> Outputs.assertAsInLocalMode(out.resolve(name), flags));
    Outputs.assertAsInLocalMode(out.resolve("blocks"), BLOCKS);
    for (String sameCosts : List.of("edges", "parquet", "table")) {
      Outputs.assertAsInLocalMode(out.resolve(sameCosts), compared.get("matrix"));
    }
    assertThat(Files.readAllLines(out.resolve("edges/plan.csv"))).hasSize(5);
    assertThat(
            Samples.parquet(out.resolve("carried"))
                .selectExpr("max(abs(weight / mass - 1))")
                .first()
                .getDouble(0))
        .isLessThan(1e-3);
    assertThat(Outputs.summary(out.resolve("spread")).required("status").asText())
        .isEqualTo("converged");
    assertThat(figure(out, "regions", "total_cost")).isCloseTo(565.5823939897889, within(1e-9));
    assertThat(figure(out, "drawn", "total_mass")).isEqualTo(15);
    assertThat(figure(out, "zones", "nonzeros")).isEqualTo(20);
    assertThat(figure(out, "mean", "points")).isEqualTo(2);
    assertThat(figure(out, "vertex", "expected_cost"))
        .isCloseTo(figure(out, "spread", "cost_lower_bound"), within(1e-12));
  }

  private static double figure(Path out, String result, String key) throws IOException {
    return Outputs.summary(out.resolve(result)).required(key).asDouble();
  }

  /** The simplex, groups, rounding and centres. */
  private static List<List<String>> optima(Path out) {
    Path recipes = Path.of("../examples/matching").toAbsolutePath().normalize();
    List<String> stores =
        words("--source", recipes.resolve("stores.csv"), "--target", recipes.resolve("hubs.csv"));
    List<String> regions =
        words("--by", "region", "--metric", "euclidean", "--target-max", "docks");
    List<String> large = words("--cost", out.resolve("large"), "--gather-limit", 0);
    return List.of(
        words("solve", large, "--solver", "simplex", "--output", out.resolve("vertex")),
        words("verify", out.resolve("vertex"), "--strict"),
        words("match", stores, regions, "--output", out.resolve("regions")),
        words("verify", out.resolve("regions"), "--strict"),
        words("round", out.resolve("regions"), "--output", out.resolve("drawn")),
        words("cluster", PLACES.subList(0, 2), "--clusters", 3, "--output", out.resolve("zones")),
        words(
            "barycenter",
            stores.subList(0, 2),
            "--across",
            "region",
            "--points",
            2,
            "--output",
            out.resolve("mean")));
  }

  private static List<List<String>> others(Path folder, Path out, Path edges) throws IOException {
    List<String> points = PLACES.subList(0, 6);
    // Enough pairs for more strips than cores.
    List<String> clouds =
        words("--source", Outputs.points(folder, 1500), "--target", Outputs.points(folder, 700));
    List<String> large =
        words("--cost", out.resolve("large"), "--solver", "exact", "--lambda", 1000);
    List<String> saved = words("--output-table", "plan");
    return List.of(
        words("solve", BLOCKS, "--gather-limit", 0, "--output", out.resolve("blocks")),
        words("convert", clouds, "--output", out.resolve("large")),
        words("solve", large, "--gather-limit", 0, "--output", out.resolve("spread")),
        words("verify", out.resolve("places")),
        words("verify", out.resolve("spread")),
        words(
            "solve",
            PLACES,
            "--warm-start",
            out.resolve("places"),
            "--checkpoint",
            out.resolve("saved"),
            "--output",
            out.resolve("warm")),
        words(
            "solve",
            "--cost",
            edges,
            ENTROPIC,
            saved,
            "--format",
            "csv",
            "--output",
            out.resolve("edges")),
        words(
            "solve",
            "--cost",
            out.resolve("edges/plan"),
            ENTROPIC,
            saved,
            "--output",
            out.resolve("parquet")),
        words("solve", "--cost", "table:plan", ENTROPIC, "--output", out.resolve("table")),
        words("convert", points, "--output", out.resolve("converted")),
        words("solve", "--cost", out.resolve("converted"), "--output", out.resolve("again")),
        words("apply", out.resolve("places"), "--top-k", 1, "--output", out.resolve("top")),
        words(
            "apply",
            out.resolve("places"),
            PLACES.subList(0, 2),
            "--amounts",
            "weight",
            "--output",
            out.resolve("carried")),
        words("distance", points),
        words("sweep", BLOCKS),
        words("frames"));
  }
}
