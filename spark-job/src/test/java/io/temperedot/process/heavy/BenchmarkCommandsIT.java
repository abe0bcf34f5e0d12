package io.temperedot.process.heavy;

import static org.assertj.core.api.Assertions.assertThat;

import io.temperedot.Tools;
import io.temperedot.process.Installation;
import io.temperedot.process.Run;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The manual's commands that make its figures, in a clone, since they rewrite files. */
class BenchmarkCommandsIT {
  @TempDir static Path clone;

  @BeforeAll
  static void cloneTheRepository() throws Exception {
    new Run(clone, Map.of(), "git", "clone", "--quiet", Installation.CHECKOUT.toUri(), ".")
        .exits(0);
  }

  @Test
  void thePapersCommandWritesEveryTableAgain() throws Exception {
    Path results = Path.of("benchmarks/paper/results");
    FileUtils.cleanDirectory(clone.resolve(results).toFile());
    follow("paper");
    String[] names = Installation.CHECKOUT.resolve(results).toFile().list();
    assertThat(clone.resolve(results).toFile().list()).containsExactlyInAnyOrder(names);
    for (String name : names) {
      // The last digits depend on the processor's vector width.
      List<String> kept = Files.readAllLines(Installation.CHECKOUT.resolve(results).resolve(name));
      assertThat(Files.readAllLines(clone.resolve(results).resolve(name)))
          .hasSameSizeAs(kept)
          .startsWith(kept.get(0));
    }
  }

  /** The command itself fails if the answer differs from POT's. */
  @Test
  void theSpeedCommandMeasuresARowBesidePot() throws Exception {
    String images =
        System.getenv().getOrDefault("FASHION_MNIST", "/usr/share/datasets/fashion-mnist");
    Tools.require(Files.isDirectory(Path.of(images)), "Fashion-MNIST");
    assertThat(follow("performance")).containsPattern("2,000² .* dist and emd .* cost \\+[01]\\.");
  }

  /** Runs a page's first block of commands, and returns what they printed. */
  private static String follow(String page) throws Exception {
    String commands =
        Files.readString(clone.resolve("docs/" + page + ".md")).split("```(sh)?\n")[1];
    return new Run(clone, Map.of(), "bash", "-ec", commands).exits(0).out();
  }
}
