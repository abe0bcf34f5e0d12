package io.temperedot.internal.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.temperedot.internal.cost.CostStrip;
import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.DenseCosts;
import io.temperedot.internal.cost.Metric;
import io.temperedot.internal.plan.Links;
import io.temperedot.internal.plan.Margin;
import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.plan.PlanStrip;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.problem.Observer;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Strength;
import io.temperedot.internal.solver.Transport;
import io.temperedot.internal.strip.Threads;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ReportTest {
  private static final String SUMMARY =
      """
      {"solver": "exact", "objective": "expected", "t": 1.5, "notes": ["Used <i>."],
       "message": "Converged <here>.", "seconds": {"read": 1.5, "solve": 0.25}}""";
  private static final String DATA = "<script id=\"data\" type=\"application/json\">";

  /** Some rows of the plan in which source i sends i + 1 to the last target but i. */
  private record Antidiagonal(int size, int from, int to) implements PlanStrip {
    @Override
    public Iterator<Links> links() {
      int[] sources = IntStream.range(from, to).toArray();
      int[] targets = Arrays.stream(sources).map(i -> size - 1 - i).toArray();
      double[] masses = Arrays.stream(sources).mapToDouble(i -> i + 1).toArray();
      return List.of(new Links(sources, targets, masses, masses, masses)).iterator();
    }

    @Override
    public long bytes() {
      return 0;
    }
  }

  @Test
  void binsTheMassAndListsTheHeaviestLinksInOrder() throws IOException {
    String page = page(128, Integer::toString, 3);
    JsonNode plan = data(page).get("plan");
    for (int row = 0; row < 64; row++) {
      for (int column = 0; column < 64; column++) {
        double expected = row + column == 63 ? (4.0 * row + 3) / (128 * 129 / 2) : 0;
        assertThat(plan.get("shares").get(row).get(column).asDouble())
            .isCloseTo(expected, within(1e-8));
      }
    }
    assertThat(plan.get("sources").get(1).toString()).isEqualTo("[\"2\",\"3\"]");
    assertThat(page)
        .containsSubsequence(
            "<td>127</td><td>0</td><td>128</td><td>100.0%</td>", "<td>126</td>", "<td>113</td>")
        .doesNotContain("<td>112</td>", "From a sample");
  }

  @Test
  void showsIdsAndMessagesAsText() throws IOException {
    List<String> ids = List.of("<b>", "</script><!--", "Zürich & {{data}} $1\\", "007");
    String page = page(4, ids::get, 3);
    assertThat(page)
        .contains("<td>&lt;b&gt;</td>", "<td>007</td>", "Zürich &amp; {{data}} $1\\")
        .contains("Converged &lt;here&gt;.", "Used &lt;i&gt;.")
        .doesNotContain("<b>", "<!--");
    assertThat(page.split("</script>", -1)).hasSize(4);
    for (int k = 0; k < ids.size(); k++) {
      assertThat(data(page).at("/plan/sources/" + k + "/0").asText()).isEqualTo(ids.get(k));
    }
  }

  @Test
  void staysSmallAndSelfContainedForALargeRunWithLongIds() throws IOException {
    String page = page(1_000_000, k -> "<".repeat(50_000) + k, 1_000_000);
    assertThat(page.getBytes(StandardCharsets.UTF_8).length).isLessThan(1_000_000);
    assertThat(page).contains("The MIT License").doesNotContain("src=", "href=", "url(", "@import");
    JsonNode iterations = data(page).at("/convergence/iterations");
    assertThat(iterations.get(iterations.size() - 1).asInt()).isEqualTo(1_000_000);
  }

  /** With equal costs the plan is the product of the weights, and so is its picture. */
  @Test
  void samplesALargePlanAndSaysSo() {
    int size = 1536;
    double[] weights = IntStream.range(0, size).mapToDouble(k -> k < size / 2 ? 1 : 3).toArray();
    double[][] equal = new double[size][];
    Arrays.fill(equal, new double[size]);
    Threads threads = new Threads(2);
    List<CostStrip> strips = List.of(new DenseCosts(0, equal));
    Problem problem = new Problem(weights, weights, new Costs.Stored(threads.of(strips), false));
    Settings settings = Settings.builder().t(1).strength(new Strength.Lambda(1)).build();
    try (Solution solution =
        Transport.solve(problem, settings, threads, Optional.empty(), Observer.SILENT)) {
      PlanSketch sketch = PlanSketch.of(solution.plan().orElseThrow());
      assertThat(sketch.masses()[0][0]).isCloseTo(24.0 * 24 / 3072, within(1e-9));
      assertThat(sketch.masses()[63][0]).isCloseTo(72.0 * 24 / 3072, within(1e-9));
      assertThat(Report.html(SUMMARY, solution, sketch, problem))
          .contains("From a sample of 1,179,648 links");
    }
  }

  @Test
  void countsEverySourceInTheHistogram() {
    assertThat(ChartData.linksPerSource(new int[] {2, 5, 2, 3}).toString())
        .isEqualTo("{\"least\":2,\"width\":1,\"counts\":[2,1,0,1]}");
    JsonNode wide = ChartData.linksPerSource(IntStream.range(0, 4000).toArray());
    assertThat(wide.get("counts")).hasSize(40).allMatch(count -> count.asInt() == 100);
  }

  private static JsonNode data(String page) throws IOException {
    int start = page.indexOf(DATA) + DATA.length();
    return new ObjectMapper().readTree(page.substring(start, page.indexOf("</script>", start)));
  }

  private static String page(int size, IntFunction<String> name, int iterations) {
    double[] masses = IntStream.rangeClosed(1, size).asDoubleStream().toArray();
    Margin margin = new Margin(masses, masses, masses, new int[size]);
    List<PlanStrip> strips =
        List.of(new Antidiagonal(size, 0, size - 3), new Antidiagonal(size, size - 3, size));
    Plan plan =
        new Plan(
            new Threads(2).of(strips),
            margin,
            margin,
            size,
            1,
            2,
            2,
            3,
            4,
            5,
            OptionalDouble.of(1),
            Double.NaN,
            new int[0]);
    double[] errors = IntStream.rangeClosed(1, iterations).mapToDouble(k -> 1.0 / k).toArray();
    Solution solution =
        new Solution(
            Settings.Solver.EXACT,
            Optional.empty(),
            10,
            size,
            iterations,
            1,
            1e-7,
            errors,
            Optional.of(plan),
            Optional.empty(),
            () -> {});
    Costs unused = new Costs.Points(new double[0][], new double[0][], Metric.EUCLIDEAN);
    Problem problem = new Problem(masses, masses, unused, name, name);
    return Report.html(SUMMARY, solution, PlanSketch.of(plan), problem);
  }
}
