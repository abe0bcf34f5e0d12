package io.temperedot.internal.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.temperedot.LocalSpark;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.point.Moments;
import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.cost.stored.DenseCosts;
import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.problem.Observer;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Strength;
import io.temperedot.internal.solver.Session;
import io.temperedot.internal.strip.Threads;
import io.temperedot.internal.write.OneTable;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.correlation.Covariance;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReportTest {
  private static final Space EARTH = new Space(List.of(), true, false);

  private static Sketched plan(int size, IntFunction<double[]> place) {
    return new Sketched(size, Integer::toString, place, Space.NONE);
  }

  @Test
  void theHeaviestLinksAreKeptWithTheirEndsHoweverThePlanIsDivided() {
    Sketched plan = plan(100_000, k -> new double[] {k, k % 7});
    ObjectNode data = (ObjectNode) Page.data(plan.page(1)).path("plan");
    ObjectNode divided = (ObjectNode) Page.data(plan.page(7)).path("plan");
    assertThat(divided.equals(data)).isTrue();

    double[] masses = Page.column(data.at("/links/columns/mass"));
    assertThat(masses)
        .containsExactly(IntStream.range(0, 2000).mapToDouble(k -> 1000 - k / 100).toArray());
    double[] from = Page.column(data.at("/links/columns/source"));
    double[] to = Page.column(data.at("/links/columns/target"));
    for (int k = 0; k < masses.length; k++) {
      int source = data.at("/sources/ids/" + (int) from[k]).asInt();
      assertThat(Sketched.mass(source)).isEqualTo(masses[k]);
      assertThat(data.at("/targets/ids/" + (int) to[k]).asInt()).isEqualTo(99_999 - source);
    }
    assertThat(data.at("/sources/fallingShort").asInt()).isEqualTo(50_000);
    assertThat(data.at("/targets/fill").toString())
        .isEqualTo("[0," + "10000,".repeat(9) + "9900,100]");
  }

  @Test
  void equalLinksAreChosenFromAllOverThePlan() {
    LinkSketch links = new LinkSketch(100_000, 1);
    IntStream.range(0, 100_000).forEach(k -> links.add(k, k, 1e-5 * (1 + 1e-19 * k), 0));
    assertThat(links.heaviest().stream().filter(link -> link.source() < 50_000).count())
        .isBetween(900L, 1100L);
  }

  @Test
  void theSampleOfTiedCostsDoesNotFollowTheOrderOfTheLinks() {
    LinkSketch forwards = new LinkSketch(50, 1);
    LinkSketch backwards = new LinkSketch(50, 1);
    for (int k = 0; k < 50; k++) {
      forwards.add(k / 2, k % 2, 0.02, 1);
      backwards.add((49 - k) / 2, (49 - k) % 2, 0.02, 1);
    }
    assertThat(backwards.sample()).hasSize(50).isEqualTo(forwards.sample());
  }

  @Test
  void theSampleOfCostsStandsForTheWholeMass() {
    Sketched plan = plan(200_000, k -> new double[0]);
    List<Link> sample = plan.input(3).links().sample();
    assertThat(sample).hasSizeBetween(9000, 11_000);
    double light =
        sample.stream().filter(link -> link.cost() % 1000 < 500).mapToDouble(Link::mass).sum();
    assertThat(light / plan.total()).isCloseTo(500.0 * 501 / (1000 * 1001), within(0.02));
  }

  @Test
  void mergedMomentsKeepTheirDigitsFarFromTheOrigin() {
    double[] values = new Random(1).doubles(2000).map(x -> 1e9 + x).toArray();
    Moments moments = new Moments(false);
    Moments later = new Moments(false);
    IntStream.range(0, 1000)
        .forEach(k -> (k < 300 ? moments : later).add(new double[] {values[k]}, 1));
    moments.merge(later);
    assertThat(moments.mean(0)).isCloseTo(StatUtils.mean(values, 0, 1000), within(1e-5));
    assertThat(moments.variance(0)).isCloseTo(StatUtils.variance(values, 0, 1000), within(1e-6));
  }

  @Test
  void thePrincipalComponentsAreTheCovariancesFirstEigenvectors() {
    Random random = new Random(2);
    double[][] points = new double[600][];
    Arrays.setAll(
        points,
        k -> {
          double a = 3 * random.nextGaussian();
          double b = 2 * random.nextGaussian();
          return new double[] {50 + a + b, a - b, 7, a + random.nextGaussian(), -b};
        });
    double[] variances =
        new EigenDecomposition(new Covariance(points).getCovarianceMatrix()).getRealEigenvalues();
    JsonNode data = Page.data(plan(300, k -> points[k]).page(1)).path("plan");
    for (int k = 0; k < 2; k++) {
      String column = "/columns/" + "xy".charAt(k);
      double[] along =
          List.of("/sources", "/targets").stream()
              .flatMapToDouble(side -> Arrays.stream(Page.column(data.at(side + column))))
              .toArray();
      assertThat(StatUtils.variance(along)).isCloseTo(variances[k], within(1e-6));
      assertThat(data.at("/axes/" + k).asText())
          .contains(Math.round(100 * variances[k] / StatUtils.sum(variances)) + "%");
    }
  }

  /** A k stands for a coordinate that varies, and a q for its square. */
  @ParameterizedTest
  @CsvSource({
    "'', '', ids",
    "a b, 3 3, ids",
    "a b, 3 k, line",
    "a b c, k 3 q, plane",
    "a b c, k k k, line",
    "Longitude lat, q k, map",
    "lon lat, k q, plane"
  })
  void thePictureIsChosenByTheData(String names, String values, String kind) {
    IntFunction<double[]> place =
        k ->
            Arrays.stream(values.split(" "))
                .filter(word -> !word.isEmpty())
                .mapToDouble(word -> word.equals("k") ? k : word.equals("q") ? k * k : 3)
                .toArray();
    Space space = new Space(List.of(names.split(" ")), false, false);
    String page = new Sketched(8, Integer::toString, place, space).page(1);
    assertThat(Page.data(page).at("/plan/kind").asText()).isEqualTo(kind);
    assertThat(page.contains("Made with Natural Earth")).isEqualTo(kind.equals("map"));
  }

  @Test
  void idsAndMessagesStayText() {
    List<String> ids = List.of("<b>", "</script><!--", "Zürich & {{data}} $1\\", "007");
    String page = new Sketched(4, ids::get, k -> new double[0], Space.NONE).page(1);
    assertThat(page).contains("Found &lt;it&gt;.", "Used &lt;i&gt;.").doesNotContain("<b>", "<!--");
    assertThat(Page.data(page).at("/plan/sources/ids")).map(JsonNode::asText).isEqualTo(ids);
  }

  @ParameterizedTest
  @CsvSource({"<", "😀"})
  void thePageStaysUnderThreeMegabytes(String letter) {
    String id = letter.repeat(300);
    String map = new Sketched(100_000, k -> id, k -> new double[] {k % 90, k % 170}, EARTH).page(1);
    assertThat(map.getBytes(UTF_8).length).isLessThan(2_900_000);

    ObjectNode row = JsonNodeFactory.instance.objectNode();
    IntStream.range(0, 100).forEach(k -> row.put(k + id, id).put(id + k, -Math.PI * 1e-100));
    Listing listing = new Listing("row", 1, Collections.nCopies(5000, row), 5000);
    assertThat(Report.of(row.objectNode(), "Rows", listing).getBytes(UTF_8).length)
        .isLessThan(2_900_000);
  }

  @Test
  void aLargePlanThatIsNotWrittenIsReadInPart() {
    int size = 1536;
    double[] weights = IntStream.range(0, size).mapToDouble(k -> k < size / 2 ? 1 : 3).toArray();
    double[][] equal = new double[size][];
    Arrays.fill(equal, new double[size]);
    Threads threads = new Threads(2);
    List<CostStrip> strips = List.of(new DenseCosts(0, equal));
    Problem problem = new Problem(weights, weights, new Costs.Stored(threads.of(strips), false));
    Settings settings = Settings.builder().t(1).strength(new Strength.Lambda(1)).build();
    try (Solution solution =
            Session.solveOnce(problem, settings, threads, Optional.empty(), Observer.SILENT);
        SparkWorkers workers = new SparkWorkers(LocalSpark.session())) {
      Plan plan = solution.plan().orElseThrow();
      LinkSketch sketch =
          OneTable.of(workers, plan.strips(), size, plan.nonzeros(), plan.totalMass()).sketchPlan();
      assertThat(sketch.seen()).isEqualTo(size * size / 2);
      // With equal costs the plan is the product of the weights.
      assertThat(sketch.heaviest())
          .allSatisfy(link -> assertThat(link.mass()).isCloseTo(9.0 / 3072, within(1e-9)));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          "optimal_cost": 3, "cost_lower_bound": 3    | 33.3%         | the cheapest plan costs 3
          "cost_lower_bound": 3                       | at most 33.4% | no plan costs under 3
          "optimal_cost": -1, "cost_lower_bound": -1  | 5 per unit    | the cheapest plan costs -1
          "cost_lower_bound": 5, "options": {"maximize": "true"} | at most 20% | no plan scores over 5
          """)
  void theGapIsAFactOnlyWhereTheOptimumIsKnown(String keys, String value, String detail) {
    Figure gap =
        Figure.of(Page.parse("{\"total_cost\": 8, \"expected_cost\": 4, " + keys + "}")).get(1);
    assertThat(gap.value()).isEqualTo(value);
    assertThat(gap.detail()).isEqualTo(detail + " per unit");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "1000|1,000",
        "1234.5|1,234.5",
        "-20000.04|-20,000",
        "1e15|1e+15",
        "0.12345678|0.123457"
      })
  void numbersAreWrittenToBeRead(double value, String text) {
    assertThat(Numerals.readable(value)).isEqualTo(text);
  }
}
