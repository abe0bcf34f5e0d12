package io.temperedot.process;

import static io.temperedot.process.Installation.HOME;
import static io.temperedot.process.Installation.SCRIPT;
import static io.temperedot.process.Outputs.BLOCKS;
import static io.temperedot.process.Outputs.PLACES;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The unpacked archive, used from other folders. */
class DistributionIT {
  @TempDir Path folder;

  @Test
  void theJarHoldsNoClassOutsideOurNamespace() throws Exception {
    try (JarFile jar = new JarFile(HOME.resolve("lib/tempered-ot.jar").toFile())) {
      assertThat(jar.stream().map(JarEntry::getName).filter(name -> name.endsWith(".class")))
          .allMatch(name -> name.startsWith("io/temperedot/"))
          .contains("io/temperedot/internal/shaded/picocli/CommandLine.class");
    }
    assertThat(new Run(folder, Map.of(), SCRIPT, "--version").exits(0).out())
        .contains(Installation.VERSION);
  }

  @Test
  void theJarHasANoticeForEachLibraryThatItBundles() throws Exception {
    Pattern library =
        Pattern.compile(
            "(?:io/temperedot/internal/shaded|META-INF/maven/(?!io\\.temperedot)[^/]+)/([^/]+)/.*");
    try (JarFile jar = new JarFile(HOME.resolve("lib/tempered-ot.jar").toFile())) {
      List<String> bundled =
          jar.stream()
              .flatMap(entry -> library.matcher(entry.getName()).results())
              .map(found -> found.group(1))
              .distinct()
              .toList();
      assertThat(bundled).contains("picocli", "d3");
      assertThat(jar.getInputStream(jar.getEntry("META-INF/THIRD-PARTY-NOTICES.txt")))
          .asString(StandardCharsets.UTF_8)
          .contains(bundled);
      assertThat(jar.stream().map(JarEntry::getName)).noneMatch(name -> name.contains("javax.xml"));
    }
  }

  @Test
  @Slow
  void twoFirstRunsAtOnceShareOneSparkAndOneClassArchive() throws Exception {
    Files.createSymbolicLink(folder.resolve("link"), SCRIPT);
    Path link = Files.createSymbolicLink(folder.resolve("tempered-ot"), Path.of("link"));
    Map<String, String> fresh =
        Map.of("TEMPERED_OT_CACHE", "cache", "TEMPERED_OT_CLASS_ARCHIVE", "on");
    Path loaded = folder.resolve("loaded classes");
    List<String> logClasses =
        List.of("--driver-java-options", "'-Xlog:class+load:file=" + loaded + "'");
    try (Run blocks =
            new Run(
                folder, fresh, link, logClasses, "solve", BLOCKS, "--output", "out 1", "--json");
        Run places = new Run(folder, fresh, link, "solve", PLACES, "--output", "out 2", "--json")) {
      for (Run run : List.of(blocks, places)) {
        JsonNode summary = Outputs.json(run.exits(0).out());
        assertThat(summary.path("status").asText()).isEqualTo("converged");
        assertThat(summary.path("kernel").asText()).isEqualTo("vector");
      }
      assertThat(blocks.err() + places.err())
          .containsOnlyOnce("fetching Spark")
          .containsOnlyOnce("preparing a faster start")
          .doesNotContain("INFO", "WARN ");
    }
    assertThat(
            Files.readAllLines(loaded).stream()
                .filter(line -> line.contains(" org.apache.spark.SparkContext ")))
        .singleElement()
        .asString()
        .endsWith("source: shared objects file");
    Outputs.assertAsInLocalMode(folder.resolve("out 1"), BLOCKS);
    Outputs.assertAsInLocalMode(folder.resolve("out 2"), PLACES);
  }

  @Test
  @Slow
  void aClientOfExecutorsStartsFromTheClassArchiveToo() throws Exception {
    Map<String, String> fresh =
        Map.of(
            "TEMPERED_OT_CACHE", "cache",
            "TEMPERED_OT_CLASS_ARCHIVE", "on",
            "SPARK_LOCAL_IP", "127.0.0.1");
    Path loaded = folder.resolve("loaded");
    List<String> submit =
        List.of(
            "--master",
            "local-cluster[2,1,1024]",
            "--driver-java-options",
            "-Xlog:class+load:file=" + loaded);
    Path output = folder.resolve("out");
    new Run(folder, fresh, SCRIPT, submit, "solve", PLACES, "--gather-limit", 0, "--output", output)
        .exits(0);
    assertThat(Files.readAllLines(loaded))
        .anyMatch(line -> line.endsWith(".SparkContext source: shared objects file"));
    Outputs.assertAsInLocalMode(output, PLACES);
  }

  @Test
  void itRunsWithSparkHomeAndPassesOnTheExitStatus() throws Exception {
    Map<String, Path> home = Map.of("SPARK_HOME", Installation.spark(Installation.OLDEST_SPARK));
    Run run = new Run(folder, home, SCRIPT, "solve", BLOCKS, "--output", "out", "--json");
    assertThat(Outputs.json(run.exits(0).out()).path("kernel").asText()).isEqualTo("vector");
    Outputs.assertAsInLocalMode(folder.resolve("out"), BLOCKS);

    assertThat(new Run(folder, home, SCRIPT, "solve", "--t", "high").exits(2).out()).isEmpty();
  }

  @Test
  void aTableWithALogIsRefusedWithoutItsConnector() throws Exception {
    Map<String, String> connectors =
        Map.of(
            "_delta_log/0.json",
            "io.delta:delta-spark_2.12",
            "metadata/v1.metadata.json",
            "iceberg-spark-runtime-3.5_2.12");
    for (String log : connectors.keySet()) {
      Path table = Files.createTempDirectory(folder, "table");
      Files.createDirectory(table.resolve(log).getParent());
      Files.createFile(table.resolve(log));
      Files.copy(HOME.resolve("examples/blocks/part-0.parquet"), table.resolve("part-0.parquet"));
      assertThat(new Run(folder, Map.of(), SCRIPT, "sweep", "--cost", table).exits(2).err())
          .contains("no connector", connectors.get(log));
    }
  }

  @Test
  @Slow
  void theCronExampleDecidesByTheMarkers() throws Exception {
    Path nightly = HOME.resolve("submit-scripts/schedulers/nightly.sh");
    Path broken = Files.writeString(folder.resolve("broken.properties"), "cost = absent.csv");
    assertThat(new Run(HOME, Map.of(), nightly, broken, folder).exits(1).err())
        .contains("No result", "invalid_input");

    new Run(HOME, Map.of(), nightly, "conf/job.properties", folder).exits(0);
    try (Stream<Path> days = Files.list(folder)) {
      Path day =
          days.filter(path -> Files.exists(path.resolve("_SUCCESS"))).findAny().orElseThrow();
      assertThat(day.resolve("_FAILED.json")).doesNotExist();
      Outputs.assertAsInLocalMode(day, PLACES);
    }
  }
}
