package io.temperedot.internal.cli;

import static io.temperedot.Samples.file;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.temperedot.Samples;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The paper's solver from files to files, against plans computed with NumPy. */
class ReferenceCasesTest {
  private static final JsonNode REFERENCE =
      Samples.json(Path.of("../common/src/test/resources/small-cases.json"));

  @TempDir Path folder;

  static IntStream cases() {
    return IntStream.range(0, REFERENCE.get("cases").size());
  }

  @ParameterizedTest
  @MethodSource("cases")
  void givesThePlanOrExitsThreeWithATrueProof(int number) {
    JsonNode expected = REFERENCE.get("cases").get(number);
    Path output = folder.resolve("out");
    Ran ran =
        Ran.cli(
            "solve --cost ? --source ? --target ? --objective ? --t ? --lambda ? --tolerance 1e-12 --json --output ?",
            file(
                folder,
                "cost.csv",
                REFERENCE.get("cost").toString().replace("],", "\n").replaceAll("[\\[\\]]", "")),
            weights("source"),
            weights("target"),
            expected.get("objective").asText(),
            expected.get("t"),
            expected.get("lambda"),
            output);
    if (!expected.has("sinkhorn")) {
      assertThat(ran.exit()).isEqualTo(3);
      checkProof(ran.json().get("proof"), expected.get("seed"));
      return;
    }
    assertThat(ran.exit()).as(ran.err()).isZero();
    JsonNode sinkhorn = expected.get("sinkhorn");
    for (String key : List.of("expected_cost", "measured_cost", "divergence", "objective_value")) {
      assertThat(ran.json().get(key).asDouble())
          .as(key)
          .isCloseTo(sinkhorn.get(key).asDouble(), within(1e-9));
    }
    Map<String, Double> masses = Samples.masses(Samples.parquet(output.resolve("plan")));
    for (int i = 0; i < 4; i++) {
      for (int j = 0; j < 5; j++) {
        assertThat(masses.getOrDefault(i + ">" + j, 0.0))
            .isCloseTo(sinkhorn.get("plan").get(i).get(j).asDouble(), within(1e-9));
      }
    }
  }

  private static void checkProof(JsonNode proof, JsonNode seed) {
    boolean ofTargets = proof.get("side").asText().equals("targets");
    JsonNode own = REFERENCE.get(ofTargets ? "target_weights" : "source_weights");
    JsonNode partners = REFERENCE.get(ofTargets ? "source_weights" : "target_weights");
    List<Integer> ids = new ArrayList<>();
    proof.get("ids").forEach(id -> ids.add(id.asInt()));
    double weight = ids.stream().mapToDouble(id -> own.get(id).asDouble()).sum();
    double reachable =
        IntStream.range(0, partners.size())
            .filter(
                k ->
                    ids.stream()
                        .anyMatch(
                            id ->
                                (ofTargets ? seed.get(k).get(id) : seed.get(id).get(k)).asDouble()
                                    > 0))
            .mapToDouble(k -> partners.get(k).asDouble())
            .sum();
    assertThat(weight).isGreaterThan(reachable);
    assertThat(proof.get("unroutable_mass").asDouble())
        .isCloseTo(weight - reachable, within(1e-12));
  }

  private String weights(String side) {
    StringBuilder text = new StringBuilder("id,weight\n");
    JsonNode weights = REFERENCE.get(side + "_weights");
    IntStream.range(0, weights.size()).forEach(k -> text.append(k + "," + weights.get(k) + "\n"));
    return file(folder, side + ".csv", text.toString());
  }
}
