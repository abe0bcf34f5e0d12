package io.temperedot.process;

import static io.temperedot.process.Installation.NEWEST_SPARK;
import static io.temperedot.process.Installation.OLDEST_SPARK;
import static io.temperedot.process.Outputs.BLOCKS;
import static io.temperedot.process.Outputs.PLACES;
import static io.temperedot.process.Run.words;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One jar on the oldest Spark (Scala 2.12) and on the newest (Scala 2.13). */
class SparkVersionsIT {
  @TempDir Path folder;

  @Test
  void everyCommandRunsOnBothAndAPipelineSavedOnOneLoadsOnTheOther() throws Exception {
    Files.writeString(
        folder.resolve("edges.csv"), "source,target,cost\na,x,1\na,y,2\nb,x,3\nb,y,1\n");
    tour(OLDEST_SPARK, List.of(words("pipeline", "save", "old")));
    tour(NEWEST_SPARK, List.of(words("pipeline", "load", "old"), words("pipeline", "save", "new")));
    Installation.submit(folder, OLDEST_SPARK, List.of(), List.of(words("pipeline", "load", "new")));
  }

  @Test
  void theScriptStartsTheNewestSpark() throws Exception {
    Map<String, String> newest = Map.of("TEMPERED_OT_SPARK_VERSION", NEWEST_SPARK);
    Run run =
        new Run(folder, newest, Installation.SCRIPT, "solve", BLOCKS, "--output", "out", "--json");
    assertThat(Outputs.json(run.exits(0).out()).toString()).contains(NEWEST_SPARK, "\"vector\"");
    Outputs.assertAsInLocalMode(folder.resolve("out"), BLOCKS);
  }

  private void tour(String version, List<List<String>> last) throws Exception {
    Path out = folder.resolve(version);
    List<String> points = PLACES.subList(0, 6);
    // Enough pairs for more strips than cores.
    List<String> clouds =
        words("--source", Outputs.points(folder, 1500), "--target", Outputs.points(folder, 700));
    List<String> large =
        words("--cost", out.resolve("large"), "--solver", "exact", "--lambda", 1000);
    List<List<String>> commands =
        new ArrayList<>(
            List.of(
                words("solve", BLOCKS, "--gather-limit", 0, "--output", out.resolve("blocks")),
                words("convert", clouds, "--output", out.resolve("large")),
                words("solve", large, "--gather-limit", 0, "--output", out.resolve("lanes")),
                words("solve", PLACES, "--output", out.resolve("places")),
                words("verify", out.resolve("places")),
                words("verify", out.resolve("lanes")),
                words(
                    "solve",
                    PLACES,
                    "--warm-start",
                    out.resolve("places"),
                    "--output",
                    out.resolve("warm")),
                words("solve", "--cost", "edges.csv", "--output", out.resolve("edges")),
                words("convert", points, "--output", out.resolve("converted")),
                words(
                    "solve", "--cost", out.resolve("converted"), "--output", out.resolve("again")),
                words("apply", out.resolve("places"), "--top-k", 1, "--output", out.resolve("top")),
                words("distance", points),
                words("sweep", BLOCKS)));
    commands.addAll(last);
    Installation.submit(folder, version, List.of(), commands);
    assertThat(Outputs.summary(out.resolve("places")).toString()).contains(version);
    Outputs.assertAsInLocalMode(out.resolve("blocks"), BLOCKS);
    Outputs.assertAsInLocalMode(out.resolve("places"), PLACES);
    assertThat(Outputs.summary(out.resolve("lanes")).required("status").asText())
        .isEqualTo("converged");
  }
}
