package io.temperedot.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Runs the recipes as the manual prints them. The expected totals are SciPy's. */
class RecipesTest {
  private static final Pattern WORD = Pattern.compile("\"([^\"]*)\"|([^\\s\\\\]+)");

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "Controls within a caliper, 6, 2.3792689122594854",
    "Reviewers with loads, 12, 88",
    "Stores by region, 15, 565.5823939897889"
  })
  void aRecipeGivesTheOptimum(String heading, long pairs, double total) throws IOException {
    String manual = Files.readString(Path.of("../docs/matching.md"));
    String block = manual.split("## " + heading + "\n\n```sh\ntempered-ot ")[1].split("```")[0];

    List<JsonNode> summaries =
        Pattern.compile("tempered-ot ").splitAsStream(block).map(this::run).toList();

    assertThat(summaries.get(0).path("nonzeros").asLong()).isEqualTo(pairs);
    assertThat(summaries.get(0).path("total_cost").asDouble()).isCloseTo(total, within(1e-9));
  }

  private JsonNode run(String command) {
    Object[] words =
        WORD.matcher(command)
            .results()
            .map(word -> word.group(1) == null ? word.group(2) : word.group(1))
            .map(word -> word.startsWith("examples/") ? "../" + word : word)
            .map(word -> word.startsWith("out/") ? folder.resolve(word) : word)
            .toArray();
    Ran ran = Ran.cli("? ".repeat(words.length) + "--json", words);
    assertThat(ran.exit()).as(ran.err()).isZero();
    return ran.json();
  }
}
