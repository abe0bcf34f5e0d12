package io.temperedot.process;

import static io.temperedot.process.Installation.SCRIPT;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class KilledDriverIT {
  /** Many iterations, each a Spark job, so that there is a middle to be killed in. */
  private static final List<String> SLOW =
      Run.words(Outputs.BLOCKS.subList(0, 2), "--t", 1, "--lambda", 1000, "--gather-limit", 0);

  @TempDir Path folder;

  @Test
  @Slow
  void theEarlierResultSurvivesAndTheSameCommandResumes() throws Exception {
    Path output = folder.resolve("out");
    Path checkpoints = Files.createDirectory(folder.resolve("checkpoints"));
    new Run(folder, Map.of(), SCRIPT, "solve", Outputs.PLACES, "--output", output).exits(0);
    Map<String, Double> earlier = Outputs.plan(output);
    List<String> published = names(output);
    List<String> command =
        Run.words(
            SCRIPT, "solve", SLOW, "--checkpoint", checkpoints, "--output", output, "--overwrite");

    try (Run doomed = new Run(folder, Map.of(), command)) {
      // So small a checkpoint is written in one piece, after the first iteration.
      doomed.await(
          () ->
              names(checkpoints).stream()
                  .anyMatch(name -> checkpoints.resolve(name).toFile().length() > 0));
      new Run(folder, Map.of(), "bash", "-c", "kill -STOP " + doomed.pid()).exits(0);
      assertThat(new Run(folder, Map.of(), command).exits(2).err())
          .contains("Another run (process " + doomed.pid());
    }
    assertThat(names(output)).contains("_SUCCESS").anyMatch(name -> name.startsWith("_lock"));
    assertThat(Outputs.plan(output)).isEqualTo(earlier);

    new Run(folder, Map.of(), command).exits(0);
    assertThat(Outputs.summary(output).path("notes").toString()).contains("Resumed from");
    Outputs.assertAsInLocalMode(output, SLOW.subList(0, SLOW.size() - 2));
    assertThat(names(output)).isEqualTo(published);
    assertThat(checkpoints).isEmptyDirectory();
  }

  @Test
  void aRunThatIsToldToEndSaysSoAndUnlocks() throws Exception {
    Path output = folder.resolve("out");
    Path checkpoints = Files.createDirectory(folder.resolve("checkpoints"));
    try (Run run =
        new Run(
            folder,
            Map.of(),
            SCRIPT,
            "solve",
            SLOW,
            "--checkpoint",
            checkpoints,
            "--output",
            output)) {
      run.await(() -> !names(checkpoints).isEmpty());
      ProcessHandle.of(run.pid()).orElseThrow().destroy();
      assertThat(run.exits(143).err())
          .containsOnlyOnce("The run was interrupted")
          .doesNotContain("SparkContext", "\tat ");
    }
    assertThat(names(output)).containsExactly("_FAILED.json");
    assertThat(output.resolve("_FAILED.json")).content().contains("interrupted");
  }

  private static List<String> names(Path folder) throws IOException {
    try (Stream<Path> entries = Files.list(folder)) {
      return entries.map(entry -> entry.getFileName().toString()).sorted().toList();
    }
  }
}
