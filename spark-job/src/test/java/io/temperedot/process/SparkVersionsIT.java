package io.temperedot.process;

import static io.temperedot.process.Installation.NEWEST_SPARK;
import static io.temperedot.process.Installation.OLDEST_SPARK;
import static io.temperedot.process.Outputs.BLOCKS;
import static io.temperedot.process.Run.words;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One jar on the oldest Spark (Scala 2.12) and on the newest (Scala 2.13), there under Kryo. */
class SparkVersionsIT {
  @TempDir Path folder;

  @Test
  void everyCommandRunsOnTheNewestAndAPipelineSavedOnOneLoadsOnTheOther() throws Exception {
    // The other tests run on the oldest.
    Installation.submit(folder, OLDEST_SPARK, List.of(), List.of(words("pipeline", "save", "old")));
    Tour.run(
        folder,
        NEWEST_SPARK,
        KryoIT.KRYO,
        List.of(words("pipeline", "load", "old"), words("pipeline", "save", "new")));
    Installation.submit(folder, OLDEST_SPARK, List.of(), List.of(words("pipeline", "load", "new")));
  }

  @Test
  void aPlainSubmitToTheNewestRefusesBadInputWithoutSparksLog() throws Exception {
    Files.writeString(folder.resolve("places.csv"), "id,lat,lon\nfirst,47,8\nsecond,147,9\n");
    Run run =
        Installation.sparkClass(
            folder,
            NEWEST_SPARK,
            "org.apache.spark.deploy.SparkSubmit",
            Installation.HOME.resolve("lib/tempered-ot.jar").toUri(),
            List.of(
                "distance --source places.csv --target places.csv --metric haversine".split(" ")));
    assertThat(run.exits(2).err()).contains("line 3").doesNotContain("INFO", "\tat ", "log4j");
  }

  @Test
  @Slow
  void theScriptStartsTheNewestSpark() throws Exception {
    Map<String, String> newest = Map.of("TEMPERED_OT_SPARK_VERSION", NEWEST_SPARK);
    Run run =
        new Run(folder, newest, Installation.SCRIPT, "solve", BLOCKS, "--output", "out", "--json");
    assertThat(Outputs.json(run.exits(0).out()).toString()).contains(NEWEST_SPARK, "\"vector\"");
    Outputs.assertAsInLocalMode(folder.resolve("out"), BLOCKS);
    // This Spark opens the file, so only we can keep its other column from being solved on.
    Path halves = Path.of("src/test/resources/tables/float16.parquet").toAbsolutePath();
    Run refused =
        new Run(
            folder,
            newest,
            Installation.SCRIPT,
            "distance",
            "--source",
            halves,
            "--target",
            halves);
    assertThat(refused.exits(2).err()).contains("'embedding'", "FLOAT16");
  }
}
