package io.temperedot.internal.publish;

import static io.temperedot.internal.publish.Results.NEW;
import static io.temperedot.internal.publish.Results.OLD;
import static io.temperedot.internal.publish.Results.everything;
import static io.temperedot.internal.publish.Results.visible;
import static org.assertj.core.api.Assertions.assertThat;

import io.temperedot.internal.problem.InvalidInput;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Fails every step of publishing in turn. A killed run is one whose later steps all fail too. */
class PublicationFaultTest {
  private static final Configuration STORE = ObjectStore.configuration();
  private static final IntPredicate NEVER = step -> false;

  @TempDir Path temp;
  private Path output;
  private int folders;
  private String scheme = "store";

  @ParameterizedTest(name = "{0}, earlier result: {1}, killed: {2}")
  @CsvSource({
    "store,true,true",
    "store,true,false",
    "store,false,true",
    "store,false,false",
    "uploads,true,true",
    "uploads,true,false"
  })
  void aReaderNeverSeesAMixtureAndARerunRecovers(String store, boolean earlier, boolean killed) {
    scheme = store;
    Map<String, String> before = earlier ? OLD : Map.of();
    Set<String> outcomes = new HashSet<>();
    startFrom(before);
    int steps = ObjectStore.run(NEVER, () -> publish(NEW));
    for (int step = 0; step < steps; step++) {
      int first = step;
      startFrom(before);
      boolean succeeded = attempt(k -> killed ? k >= first : k == first, () -> publish(NEW));

      boolean committed = complete() && visible(output).equals(NEW);
      outcomes.add(committed ? "new" : complete() ? "old" : "none");
      assertThat(committed || !succeeded).as("success reported at step %d", step).isTrue();
      if (complete() && !committed) {
        assertThat(visible(output)).as("step %d", step).isEqualTo(OLD);
      }
      if (!killed && !committed) {
        assertWhole(before, "at once after a fault at step " + step);
      }

      openAndClose();
      assertWhole(committed ? NEW : before, "after the run that follows step " + step);
      Results.publish(STORE, location(), earlier || committed, NEW);
      assertWhole(NEW, "after the rerun of step " + step);
      assertThat(everything(output).keySet())
          .filteredOn(name -> name.startsWith("_"))
          .containsExactly("_SUCCESS", "_manifest.json");
      assertThat(UploadingStore.pendingUnder(output)).isEmpty();
    }
    assertThat(outcomes).contains("new", earlier ? "old" : "none");
    assertThat(outcomes.contains("none")).isEqualTo(killed || !earlier);
  }

  @Test
  void recoveryMayItselfBeKilledAtAnyStep() throws IOException {
    startFrom(OLD);
    int steps = ObjectStore.run(NEVER, () -> publish(NEW));
    Set<Set<String>> wrecks = new HashSet<>();
    for (int step = 0; step < steps; step++) {
      int first = step;
      startFrom(OLD);
      attempt(k -> k >= first, () -> publish(NEW));
      Map<String, String> wreck = everything(output);
      if (complete() || !wrecks.add(Set.of(visible(output).toString(), "" + wreck.size()))) {
        continue;
      }
      int recovery = ObjectStore.run(NEVER, this::openAndClose);
      // Every third step, from a start that shifts, keeps the square of the steps affordable.
      for (int later = wrecks.size() % 3; later < recovery; later += 3) {
        int second = later;
        lay(wreck);
        attempt(k -> k >= second, this::openAndClose);
        if (complete()) {
          assertThat(visible(output)).as("steps %d, %d", step, later).isEqualTo(OLD);
        }
        openAndClose();
        assertWhole(OLD, "after steps " + step + " and " + later);
      }
    }
    assertThat(wrecks).hasSizeGreaterThan(10);
  }

  @Test
  void aFailureReportIsWholeOrAbsentAndHarmsNothing() {
    Runnable failingRun =
        () -> {
          try (Publication publication = Publication.open(STORE, location(), true, List.of())) {
            publication.fail("the report");
          }
        };
    startFrom(OLD);
    int steps = ObjectStore.run(NEVER, failingRun);
    assertThat(output.resolve("_FAILED.json")).hasContent("the report");
    for (int step = 0; step < steps; step++) {
      int first = step;
      startFrom(OLD);
      attempt(k -> k >= first, failingRun);
      assertWhole(OLD, "step " + step);
      assertThat(everything(output).get("_FAILED.json")).isIn(null, "the report");
    }
  }

  private void assertWhole(Map<String, String> result, String when) {
    assertThat(visible(output)).as(when).isEqualTo(result);
    assertThat(complete()).as(when).isEqualTo(!result.isEmpty());
  }

  private static boolean attempt(IntPredicate failing, Runnable action) {
    try {
      ObjectStore.run(failing, action);
      return true;
    } catch (UncheckedIOException | InvalidInput failure) {
      assertThat(failure).hasMessageContaining("Injected fault");
      return false;
    }
  }

  private void startFrom(Map<String, String> result) {
    output = temp.resolve("out" + folders++);
    if (!result.isEmpty()) {
      publish(result);
    }
  }

  private void lay(Map<String, String> files) throws IOException {
    startFrom(Map.of());
    for (Map.Entry<String, String> file : files.entrySet()) {
      Files.createDirectories(output.resolve(file.getKey()).getParent());
      Files.writeString(output.resolve(file.getKey()), file.getValue());
    }
  }

  private void publish(Map<String, String> result) {
    Results.publish(STORE, location(), true, result);
  }

  private void openAndClose() {
    Publication.open(STORE, location(), true, List.of()).close();
  }

  private boolean complete() {
    return Files.exists(output.resolve("_SUCCESS"));
  }

  private String location() {
    return scheme + ":" + output;
  }
}
