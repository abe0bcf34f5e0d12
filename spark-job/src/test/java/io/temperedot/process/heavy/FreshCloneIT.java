package io.temperedot.process.heavy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.temperedot.process.Installation;
import io.temperedot.process.Run;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What is committed, cloned into a path with spaces and built there. */
class FreshCloneIT {
  @TempDir static Path folder;
  private static Path clone;

  @BeforeAll
  static void cloneTheRepository() throws Exception {
    clone = folder.resolve("a fresh clone");
    new Run(folder, Map.of(), "git", "clone", "--quiet", Installation.CHECKOUT.toUri(), clone)
        .exits(0);
  }

  @Test
  void theReadmesFirstCommandPrintsWhatTheReadmeShows() throws Exception {
    String[] blocks = Files.readString(clone.resolve("README.md")).split("```(sh|text)?\n");
    Run run = new Run(clone, Map.of(), "bash", "-ec", blocks[1].replace("mvn verify", ""));
    assertThat(run.exits(0).out()).isEqualTo(blocks[3]);
    assertThat(run.err().lines())
        .anyMatch(line -> line.contains("building the jar"))
        .allMatch(line -> line.matches("tempered-ot: .*; later runs skip this| *\\d+ s  step .*"));
    assertThat(new Run(clone, Map.of(), "git", "status", "--porcelain").exits(0).out()).isEmpty();
  }

  /** This installs the library into the local Maven repository, as its users do. */
  @Test
  void aSeparateMavenProjectUsesTheInstalledLibrary() throws Exception {
    new Run(clone, Map.of(), "mvn", "-B", "-q", "install", "-Dmaven.test.skip=true").exits(0);
    Path project = folder.resolve("another project");
    FileUtils.copyDirectory(new File("src/test/resources/consumer"), project.toFile());
    new Run(
            project,
            Map.of(),
            "mvn",
            "-B",
            "-q",
            "package",
            "-Dtempered-ot.version=" + Installation.VERSION)
        .exits(0);

    // Only what the project's build found is submitted.
    Path library = project.resolve("target/dependency/tempered-ot.jar");
    assertThat(library.getParent().toFile().list()).containsExactly("tempered-ot.jar");
    Run run =
        Installation.sparkClass(
            project,
            Installation.OLDEST_SPARK,
            "org.apache.spark.deploy.SparkSubmit",
            Run.words("--master", "local[2]", "--conf", "spark.ui.enabled=false"),
            Run.words(
                "--jars", library.toUri(), "--class", "example.Consumer", "target/consumer-1.jar"));
    // The marginals force a quarter of the mass across, at a cost of 8.
    assertThat(Double.parseDouble(run.exits(0).out().strip())).isCloseTo(2, within(1e-4));
  }
}
