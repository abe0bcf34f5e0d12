package io.temperedot.internal.cli;

import static io.temperedot.internal.cli.Ran.cli;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.temperedot.LocalSpark;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SimplexCliTest {
  private static final String SOLVE = "solve --source ? --target ? --output ? --overwrite --json ";

  @TempDir Path folder;
  private Path sources;
  private Path targets;
  private Path output;

  private Path file(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text);
  }

  /** On a line the optimum is in order: 3 × 1² + 2 × 3² + 1 × 6² + 4 × 1², which is 61. */
  private Ran solve(String options) throws IOException {
    sources = file("s.csv", "id,x,weight\na,0,5\nb,9,5\n");
    targets = file("t.csv", "id,x,weight\np,1,3\nq,3,3\nr,10,4\n");
    output = folder.resolve("out");
    return cli(SOLVE + options, sources, targets, output);
  }

  @ParameterizedTest
  @ValueSource(strings = {"--solver simplex", "--links 1", "--solver simplex --gather-limit 0"})
  void theOptimumIsWholeAndItsProofIsVerified(String options) throws IOException {
    JsonNode summary = solve(options).json();
    assertThat(summary.get("solver").asText()).isEqualTo("simplex");
    assertThat(summary.get("lambda").isNull()).isTrue();
    assertThat(summary.get("expected_cost").asDouble()).isEqualTo(6.1);
    assertThat(summary.get("cost_lower_bound").asDouble()).isCloseTo(6.1, within(1e-12));
    assertThat(summary.get("message").asText().contains("--solver exact"))
        .isEqualTo(options.contains("links"));
    assertThat(LocalSpark.session().read().parquet(output + "/plan").collectAsList())
        .extracting(link -> link.getString(0) + link.getString(1) + link.getDouble(2))
        .containsExactlyInAnyOrder("ap3.0", "aq2.0", "bq1.0", "br4.0");
    assertThat(cli("verify ? --json", output).json().get("proved_optimal").asBoolean()).isTrue();
    JsonNode again =
        cli("solve --config ? --warm-start ? --json", output.resolve("summary.json"), output)
            .json();
    assertThat(again.get("solver").asText()).isEqualTo("simplex");
  }

  @Test
  void verifyHoldsTheProofAgainstPairsThatThePlanDoesNotUse() throws IOException {
    String edges = "source,target,cost\na,x,1\nb,y,1\nb,x,2\na,y,%s\n";
    Path costs = file("costs.csv", edges.formatted(2));
    Path result = folder.resolve("out");
    assertThat(cli("solve --cost ? --solver simplex --output ?", costs, result).exit()).isZero();
    assertThat(cli("verify ?", result).out()).contains("prove it optimal");

    Ran cheaper = cli("verify ? --cost ?", result, file("other.csv", edges.formatted(-1)));
    assertThat(cheaper.exit()).isEqualTo(1);
    assertThat(cheaper.err()).contains("prove only", "source 'a' to target 'y'");

    Files.delete(costs);
    Ran blind = cli("verify ?", result);
    assertThat(blind.exit()).isZero();
    assertThat(blind.err()).contains("was not checked");
    assertThat(blind.out()).doesNotContain("prove it optimal");
    assertThat(cli("verify ? --strict", result).exit()).isEqualTo(2);
  }

  @Test
  void distanceIsTheWassersteinCostAndOtherCommandsKeepTheirLambda() throws IOException {
    assertThat(solve("--links 1 --solver exact").json().get("lambda").isNumber()).isTrue();
    String both = " --source ? --target ? --json";
    assertThat(
            cli("distance --solver simplex" + both, sources, targets)
                .json()
                .get("distance")
                .asDouble())
        .isCloseTo(6.1, within(1e-12));
    assertThat(cli("distance --links 1" + both, sources, targets).json().get("lambda").isNumber())
        .isTrue();
    assertThat(cli("sweep --links 1,2" + both, sources, targets).json().get("runs"))
        .hasSize(2)
        .allMatch(run -> run.get("lambda").isNumber());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--solver simplex --lambda 2 | 2 | --lambda shapes a tempered plan",
        "--solver simplex --relax-source 2 | 2 | give --solver exact",
        "--lambda 1 --target-capacity | 2 | --solver exact",
        "--solver exact --objective measured --relax-source 1 | 2 | the measured cost",
        "--radius 1e6 | 0 | does not bind",
        "--t 1 --links 2 | 0 | effective links",
        "--links 8 | 0 | There are too few pairs for --links 8",
        "--links 0.5 --solver exact | 0 | set a floor",
        "--links 0.5 --solver sinkhorn | 0 | No sparser seed",
        "--lambda 0.01 | 0 | 100% of all pairs",
        "--lambda 1 | 3 | The seed at λ = 1 holds no plan",
        "--solver exact --objective measured --t 0.5 --lambda 0.001 | 0 | local optimum",
        "--lambda 0.04 --max-iterations 1 | 4 | Raise --max-iterations",
        "--precision single | 0 | --precision single has no effect",
        "--solver exact --lambda 1000 --relax-source 1e-4 --relax-target 1e-4 --t 1 | 0 | too small for a double"
      })
  void everyOutcomeIsExplained(String options, int exit, String words) throws IOException {
    Ran ran = solve(options);
    assertThat(ran.json().toString()).contains(words);
    assertThat(ran.exit()).isEqualTo(exit);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "a,x,1;b,x,1;c,y,1;c,z,1 | --solver simplex | 3 | No plan exists: 2 targets (y, z) weigh",
        "a,x,1;b,y,-0.25 | --lambda 1 | 2 | source b to target y is -0.25",
        "a,x,1;a,y,2;b,x,2;b,y,1;c,x,3;c,y,3;a,z,1e19;b,z,1e19;c,z,1e19 | --t 1 --lambda 9 | 4 | doubles"
      })
  void costsThatGiveNoPlanAreExplained(String edges, String options, int exit, String words)
      throws IOException {
    Path costs = file("costs.csv", "source,target,cost\n" + edges.replace(';', '\n'));
    Ran ran = cli("solve --cost ? --output ? " + options, costs, folder.resolve("out"));
    assertThat(ran.err()).contains(words);
    assertThat(ran.exit()).isEqualTo(exit);
  }
}
