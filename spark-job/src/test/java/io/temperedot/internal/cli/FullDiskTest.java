package io.temperedot.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertThrows;

import io.temperedot.Samples;
import io.temperedot.TemperedOt;
import io.temperedot.TransportException;
import io.temperedot.TransportResult;
import io.temperedot.internal.run.Failure;
import io.temperedot.internal.write.SummaryJson;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import org.apache.spark.SparkException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** A link to /dev/full stands for a file on a full disk. */
@EnabledOnOs(OS.LINUX)
class FullDiskTest {
  @TempDir Path folder;

  @Test
  void aFullOutputIsOneLineWithThePathAndLeavesASummary() {
    TemperedOt transport =
        Samples.places()
            .output(folder.toString())
            .progress(
                (phase, iteration, error) -> {
                  String lock = folder.toFile().list((in, name) -> name.startsWith("_lock"))[0];
                  fill(folder.resolve("_tempered-ot-v1/staged" + lock + "/summary.json"));
                });
    String message = assertThrows(TransportException.class, transport::solve).getMessage();
    assertThat(message).hasLineCount(1).startsWith("The disk is full (" + folder);
    assertThat(folder.toFile().list()).containsExactly("_FAILED.json");
    assertThat(Samples.json(folder.resolve("_FAILED.json")).get("message").asText())
        .isEqualTo(message);
  }

  @Test
  void aLostCheckpointIsOnlyAWarningEvenUnderStrict() {
    TemperedOt transport =
        Samples.places().t(1).lambda(0.01).strict(true).checkpoint(folder.toString());
    assertThrows(TransportException.class, transport.maxIterations(1)::solve);
    File saved = folder.toFile().listFiles()[0];
    assertThat(saved.delete()).isTrue();
    TemperedOt filling =
        transport.progress(
            (phase, iteration, error) -> {
              if (iteration > 0) {
                fill(saved.toPath());
              }
            });
    try (TransportResult result = filling.solve()) {
      assertThat(result.summary().warnings())
          .singleElement()
          .asString()
          .contains(folder.toString(), "No space left", "--checkpoint");
    }
  }

  @Test
  void aTaskOfSparksOwnWriterIsToldWithItsFolder() {
    Throwable thrown =
        new SparkException(
            "[TASK_WRITE_FAILED] Task failed while writing rows to file:/data/plan.",
            new IOException("No space left on device"));
    assertThat(Failure.of(thrown, SummaryJson.ofSolve()).getMessage())
        .startsWith("The disk is full (file:/data/plan: No space left on device).");
  }

  private static void fill(Path file) {
    try {
      if (!Files.exists(file, LinkOption.NOFOLLOW_LINKS)) {
        Files.createDirectories(file.getParent());
        Files.createSymbolicLink(file, Path.of("/dev/full"));
      }
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }
}
