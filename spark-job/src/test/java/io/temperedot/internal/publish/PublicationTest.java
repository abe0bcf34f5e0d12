package io.temperedot.internal.publish;

import static io.temperedot.internal.publish.Results.NEW;
import static io.temperedot.internal.publish.Results.OLD;
import static io.temperedot.internal.publish.Results.everything;
import static io.temperedot.internal.publish.Results.visible;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.temperedot.internal.problem.InvalidInput;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PublicationTest {
  private final Configuration hadoop = new Configuration(false);
  @TempDir Path temp;
  private Path output;

  @BeforeEach
  void nameTheOutput() {
    output = temp.resolve("the 100% [final] plan");
  }

  @Test
  void aResultIsReplacedOnlyWithOverwrite() {
    publish(false, OLD);
    assertThatThrownBy(() -> publish(false, NEW))
        .isInstanceOf(InvalidInput.class)
        .hasMessageContaining("--overwrite");
    assertThat(visible(output)).isEqualTo(OLD);
    publish(true, NEW);
    assertThat(visible(output)).isEqualTo(NEW);
  }

  @Test
  void aFailureAddsOneFileWhichTheNextSuccessRemoves() {
    publish(false, OLD);
    Map<String, String> expected = everything(output);
    expected.put("_FAILED.json", "second");
    for (String report : List.of("first", "second")) {
      try (Publication publication = open()) {
        publication.write("plan/part-0", "half a plan");
        publication.fail(report);
      }
    }
    assertThat(everything(output)).isEqualTo(expected);
    publish(true, NEW);
    assertThat(output.resolve("_FAILED.json")).doesNotExist();
  }

  @Test
  void aRerunAfterAFailureNeedsNoOverwrite() {
    try (Publication publication = open()) {
      publication.fail("report");
    }
    publish(false, NEW);
    assertThat(visible(output)).isEqualTo(NEW);
  }

  @Test
  void markersAndChecksumsOfSparksWritersAreLeftOut() {
    publish(false, Map.of("plan/a", "a", "plan/.a.crc", "", "plan/_SUCCESS", "", "_SUCCESS", ""));
    assertThat(everything(output)).containsOnlyKeys("plan/a", "_SUCCESS", "_manifest.json");
  }

  @ParameterizedTest
  @ValueSource(strings = {"notes.txt", "plan/part-9", "plan/deep/x", ".hidden", "_mine", "a:b"})
  void aFileOfTheUsersBesideOursIsNeverRemoved(String name) throws IOException {
    publish(false, OLD);
    put(output.resolve(name));
    assertRefusedUntouched(name);
  }

  @ParameterizedTest
  @ValueSource(strings = {"summary.json", "plan/part-0", "_SUCCESS", "_manifest.json"})
  void aFileThatOnlyHasOneOfOurNamesIsTheUsers(String name) throws IOException {
    put(output.resolve(name));
    assertRefusedUntouched(name);
  }

  @Test
  void aFileThatArrivesDuringTheRunStopsTheSwap() throws IOException {
    publish(false, OLD);
    try (Publication publication = open()) {
      NEW.forEach(publication::write);
      put(output.resolve("plan/mine"));
      assertThatThrownBy(publication::commit).hasMessageContaining("plan/mine");
    }
    assertThat(visible(output)).containsAllEntriesOf(OLD).containsKey("plan/mine");
  }

  @Test
  void litterOfFileBrowsersAndOfHadoopDoesNotBlock() throws IOException {
    publish(false, OLD);
    put(output.resolve(".DS_Store"));
    put(output.resolve("plan/.part-1.crc"));
    publish(true, NEW);
    assertThat(visible(output)).isEqualTo(NEW);
  }

  @ParameterizedTest
  @CsvSource({
    "data, data, is the input",
    "data/, ./link/../data, is the input",
    "link, data/costs.csv, contains",
    "., data/*.csv, contains",
    "link/out, data, lies inside"
  })
  void anOutputThatOverlapsAnInputIsRefused(String out, String input, String relation)
      throws IOException {
    put(temp.resolve("data/costs.csv"));
    Files.createSymbolicLink(temp.resolve("link"), temp.resolve("data"));
    List<String> inputs = List.of("file:" + temp + "/" + input);
    assertThatThrownBy(() -> Publication.open(hadoop, temp + "/" + out, true, inputs))
        .isInstanceOf(InvalidInput.class)
        .hasMessageContaining(relation);
    assertThat(everything(temp.resolve("data"))).containsOnlyKeys("costs.csv");
  }

  @Test
  void aNameThatMerelyBeginsAlikeIsNoOverlap() {
    try (Publication publication =
        Publication.open(hadoop, output.toString(), false, List.of(output + ".csv"))) {
      publication.commit();
    }
    assertThat(output.resolve("_SUCCESS")).exists();
  }

  @Test
  void theFileOfATaskThatEndsLateIsNotPublished() throws IOException {
    try (Publication publication = Publication.open(hadoop, output.toString(), false, List.of())) {
      for (String name :
          List.of("plan/part-0", "plan/_attempts/attempt-7", "_temporary/0/part-1")) {
        publication.write(name, "rows");
      }
      publication.commit();
    }
    try (Stream<Path> files = Files.walk(output)) {
      assertThat(files.map(file -> output.relativize(file).toString()))
          .containsExactlyInAnyOrder("", "plan", "plan/part-0", "_manifest.json", "_SUCCESS");
    }
  }

  @ParameterizedTest
  @CsvSource({"%s/file, is a file", "%s/file/below, Cannot write", "nofs:/x, no connector"})
  void anUnusableOutputIsInvalidInput(String location, String message) throws IOException {
    put(temp.resolve("file"));
    assertThatThrownBy(() -> Publication.open(hadoop, location.formatted(temp), true, List.of()))
        .isInstanceOf(InvalidInput.class)
        .hasMessageContaining(message);
  }

  @Test
  void theFirstFormatOfTheManifestIsStillOurs() throws IOException {
    put(output.resolve("plan/part-00000.parquet"));
    put(output.resolve("summary.json"));
    Files.copy(
        Path.of("src/test/resources/formats/v1/manifest.json"), output.resolve("_manifest.json"));
    publish(true, NEW);
    assertThat(visible(output)).isEqualTo(NEW);
  }

  @Test
  void aManifestOfALaterReleaseIsRefused() throws IOException {
    publish(false, OLD);
    Path manifest = output.resolve("_manifest.json");
    Files.writeString(manifest, Files.readString(manifest).replace("\" : 1,", "\" : 2,"));
    assertRefusedUntouched("format version 2");
  }

  private void assertRefusedUntouched(String message) {
    Map<String, String> before = everything(output);
    assertThatThrownBy(() -> publish(true, NEW))
        .isInstanceOf(InvalidInput.class)
        .hasMessageContaining(message);
    assertThat(everything(output)).isEqualTo(before);
  }

  private Publication open() {
    return Publication.open(hadoop, output.toString(), true, List.of());
  }

  private void publish(boolean overwrite, Map<String, String> files) {
    Results.publish(hadoop, output.toString(), overwrite, files);
  }

  private static void put(Path file) throws IOException {
    Files.createDirectories(file.getParent());
    Files.writeString(file, "the user's");
  }
}
