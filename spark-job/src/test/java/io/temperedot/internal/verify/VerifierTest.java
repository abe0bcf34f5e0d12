package io.temperedot.internal.verify;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.temperedot.LocalSpark;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.publish.Publication;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * A result worked out on paper, at t = 1.5. Sources a and b hold 1 and 3. The shares of the three
 * entries are ¼, ¼ and ½, at costs 2, 4 and 8.
 */
class VerifierTest {
  private static final String FIRST_ENTRY = "('a', 'x', 1d, 0.0625d, 2d)";
  private static final String OTHER_ENTRIES =
      ", ('b', 'x', 1d, 0.0625d, 4d), ('b', 'y', 2d, 0.25d, 8d)";
  private static final Map<String, String> COLUMNS =
      Map.of(
          "plan", "source, target, mass, tempered_mass, cost",
          "sources", "id, weight, mass, potential",
          "targets", "id, weight, mass, potential");

  private final Map<String, String> tables =
      new TreeMap<>(
          Map.of(
              "plan", FIRST_ENTRY + OTHER_ENTRIES,
              "sources", "('a', 1d, 1d, 0d), ('b', 3d, 3d, 0d), ('idle', 0d, 0d, null)",
              "targets", "('x', 2d, 2d, 0d), ('y', 2d, 2d, 0d)"));
  private String options = "";
  private double expectedCost = 5.5;
  @TempDir Path temp;

  @Test
  void aSoundResultPassesAndACutOffFileIsNamed() throws IOException {
    Verdict verdict = publishAndVerify();
    assertThat(verdict).isEqualTo(new Verdict(List.of(), 3, 0, 5.5));

    try (var parts = Files.list(output().resolve("plan"))) {
      Path part = parts.findFirst().orElseThrow();
      Files.writeString(part, "PAR1");
      assertThat(verify().message()).contains("cannot be read", "plan/" + part.getFileName());
    }
  }

  @Test
  void massAtTheWrongTargetFails() {
    tables.put("plan", FIRST_ENTRY.replace("'x'", "'z'") + OTHER_ENTRIES);
    Verdict verdict = publishAndVerify();
    assertThat(verdict.marginalError()).isEqualTo(0.25);
    assertThat(verdict.message())
        .contains("target 'x' is furthest off", "target 'z', which targets/ lacks", "mass column");
  }

  @Test
  void wrongFiguresFailThoughTheMarginalsHold() {
    tables.put(
        "plan",
        FIRST_ENTRY.replace("0.0625d", "0.25d") + OTHER_ENTRIES + ", ('a', 'y', 0d, 0d, 1d)");
    expectedCost = 5.5001;
    Verdict verdict = publishAndVerify();
    assertThat(verdict.marginalError()).isZero();
    assertThat(verdict.message())
        .contains(
            "expected_cost as 5.5001, but the files give 5.5",
            "measured_cost",
            "nonzeros as 3",
            "tempered_mass",
            "positive, finite mass");
  }

  @Test
  void onlySpareCapacityWithAPriceAndOverflowCount() {
    options = "\"target-capacity\": \"true\"";
    tables.put("targets", "('x', 1.5d, 2d, 0d), ('y', 9d, 2d, 0d), ('z', 0.25d, 0d, -1d)");
    assertThat(publishAndVerify().marginalError()).isEqualTo((0.5 + 0 + 0.25) / 4);
  }

  @Test
  void aRelaxedMarginalIsHeldAgainstItsPotentials() {
    options = "\"relax-target\": \"3.0\"";
    tables.put("targets", "('x', 4d, 2d, 3 * ln(2d)), ('y', 1d, 2d, -3 * ln(2.5d))");
    assertThat(publishAndVerify().marginalError()).isCloseTo((0 + 0.5) / 4, within(1e-15));
  }

  @Test
  void aSmallSourceThatIsDroppedBesideHugeOnesFails() {
    tables.put("sources", "('a', 1d, 1d, 0d), ('b', 3d, 3d, 0d), ('small', 1e-10d, 0d, 0d)");
    assertThat(publishAndVerify().faults())
        .containsExactly("The plan gives source 'small' no mass, though it must have some.");
  }

  @Test
  void aFolderWithoutAPlanIsInvalidInput() {
    assertThatThrownBy(this::verify)
        .isInstanceOf(InvalidInput.class)
        .hasMessageContaining("_SUCCESS");
    tables.clear();
    options = "\"plan\": \"none\"";
    assertThatThrownBy(this::publishAndVerify)
        .isInstanceOf(InvalidInput.class)
        .hasMessageContaining("--plan none");
  }

  private Verdict publishAndVerify() {
    try (Publication publication =
        Publication.open(new Configuration(false), output().toString(), false, List.of())) {
      tables.forEach(
          (name, rows) ->
              LocalSpark.session()
                  .sql("select * from values %s as t(%s)".formatted(rows, COLUMNS.get(name)))
                  .coalesce(1)
                  .write()
                  .parquet(publication.staging() + "/" + name));
      publication.write(
          "summary.json",
          """
          {"format_version": 1, "t": 1.5, "tolerance": 1e-6, "sources": 3, "targets": 2,
           "nonzeros": 3, "total_mass": 4, "expected_cost": %s, "measured_cost": 2.375,
           "options": {%s}}
          """
              .formatted(expectedCost, options));
      publication.commit();
    }
    return verify();
  }

  private Verdict verify() {
    return Verifier.verify(LocalSpark.session(), output().toString());
  }

  private Path output() {
    return temp.resolve("plan [1]");
  }
}
