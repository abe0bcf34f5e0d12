package io.temperedot;

import static io.temperedot.Samples.file;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DistanceTest {
  private final JsonNode pot = Samples.json(Path.of("src/test/resources/pot/distance.json"));

  @TempDir Path folder;

  @Test
  void atOneItIsWhatPotsPlansGive() {
    assertThat(pot.get("cases")).hasSize(3);
    for (JsonNode expected : pot.get("cases")) {
      TemperedOt entropic =
          between(points("source", 0), points("target", 0))
              .t(1)
              .lambda(expected.get("lambda").asDouble());
      assertThat(entropic.option("tolerance", 1e-11).distance().number("distance"))
          .isCloseTo(expected.get("distance").asDouble(), within(1e-9));
    }
  }

  @Test
  void aSetIsAtExactlyZeroFromItselfInAnyOrder() throws IOException {
    List<String> lines = new ArrayList<>(Files.readAllLines(Path.of(Samples.SHOPS)));
    Collections.reverse(lines.subList(1, lines.size()));
    String reversed = file(folder, "reversed.csv", String.join("\n", lines));
    assertThat(between(Samples.SHOPS, reversed).distance().number("distance")).isZero();
  }

  /** A shift adds one constant to the squared cost of every plan, at any t and λ. */
  @Test
  void aShiftedCopyIsAtTheSquareOfTheShift() {
    TemperedOt shifted =
        between(points("source", 0), points("source", 0.5)).option("tolerance", 1e-10);
    Summary searched = shifted.links(3).distance();
    assertThat(searched.number("distance")).isCloseTo(0.25, within(1e-7));
    assertThat(shifted.lambda(searched.number("lambda")).distance().number("distance"))
        .isCloseTo(0.25, within(1e-7));
  }

  @Test
  void progressNamesEachSolve() {
    List<String> details = new ArrayList<>();
    Progress listener =
        new Progress() {
          @Override
          public void update(String phase, int iteration, double marginalError) {}

          @Override
          public void detail(String text) {
            details.add(text);
          }
        };
    between(points("source", 0), points("target", 0)).links(3).progress(listener).distance();
    assertThat(details)
        .containsSubsequence(
            "between sets", "between sets, sweep 1", "within source", "within target");
  }

  @Test
  void singlePointsAreAtTheirCost() {
    String one = file(folder, "one.csv", "x,y\n0,0\n");
    String other = file(folder, "other.csv", "x,y\n3,4\n");
    assertThat(between(one, other).distance().number("distance")).isCloseTo(25, within(1e-9));
  }

  @Test
  void wassersteinIsTheDistanceItselfUnderAMetricOrItsSquare() {
    TemperedOt apart =
        between(file(folder, "left.csv", "x,y\n-5,1\n"), file(folder, "right.csv", "x,y\n5,1\n"));
    Summary squared = apart.distance();
    assertThat(squared.number("distance")).isCloseTo(100, within(1e-9));
    assertThat(squared.number("wasserstein")).isCloseTo(10, within(1e-9));
    assertThat(squared.toJson()).contains("sqeuclidean");
    assertThat(
            apart
                .option("metric", "euclidean")
                .solver(Solver.SIMPLEX)
                .distance()
                .number("wasserstein"))
        .isEqualTo(10);
    assertThat(apart.option("metric", "cosine").solver(Solver.SIMPLEX).distance().toJson())
        .containsPattern("\"wasserstein\" ?: ?null");
  }

  private static TemperedOt between(String source, String target) {
    return TemperedOt.on(LocalSpark.session()).source(source).target(target);
  }

  private String points(String side, double shift) {
    StringBuilder text = new StringBuilder("weight,x,y\n");
    pot.get(side)
        .forEach(
            point ->
                text.append(
                    point.get(0)
                        + ","
                        + (point.get(1).asDouble() + shift)
                        + ","
                        + point.get(2)
                        + "\n"));
    return file(folder, side + shift + ".csv", text.toString());
  }
}
