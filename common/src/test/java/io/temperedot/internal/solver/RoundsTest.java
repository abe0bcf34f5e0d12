package io.temperedot.internal.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.plan.PlanStrip;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.problem.Observer;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.solver.centre.LocalShards;
import io.temperedot.internal.solver.centre.Rounds;
import io.temperedot.internal.solver.centre.Search;
import io.temperedot.internal.strip.Releases;
import io.temperedot.internal.strip.ThreadStrips;
import io.temperedot.internal.strip.Vectors;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The loop of centres, on clustered, tied and repeated points. */
class RoundsTest {
  private static final Settings SIMPLEX =
      Settings.builder().solver(Settings.Solver.SIMPLEX).build();
  private static final List<Metric> METRICS =
      List.of(Metric.SQEUCLIDEAN, Metric.EUCLIDEAN, Metric.COSINE, Metric.HAVERSINE);

  static IntStream seeds() {
    return IntStream.range(0, 48);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void theCostFallsToTheCheapestPlanOfCentresThatNoNudgeImproves(int seed) {
    Random random = new Random(seed);
    Metric metric = METRICS.get(seed % 4);
    int count = 1 + random.nextInt(5);
    int size = 1 + random.nextInt(6);
    double[][] points =
        points(random, count * size, metric.is(Metric.HAVERSINE) ? 2 : 2 + random.nextInt(3));
    Rounds rounds = rounds(List.<double[][]>of(points), Arrays.copyOf(points, count), metric, 2000);
    assertFalls(rounds);

    double[][] centres = rounds.centres();
    double[][] costs = costs(points, centres, metric);
    BigDecimal[][] masses =
        ExactFlow.of(
                ExactFlow.exactly(Vectors.filled(points.length, 1)),
                ExactFlow.exactly(Vectors.filled(count, size)),
                costs)
            .masses();
    double least = ExactFlow.cost(masses, costs).doubleValue();
    assertThat(rounds.cost() * points.length).isCloseTo(least, within(1e-9 * (1 + least)));

    // Among tied plans the centres need suit only one, so the nudge keeps the solver's own.
    int[] clusters = clusters(points, centres, metric);
    for (int nudge = 0; nudge < 20; nudge++) {
      double[][] nudged = Arrays.stream(centres).map(double[]::clone).toArray(double[][]::new);
      double[] centre = nudged[nudge % count];
      Arrays.setAll(centre, d -> centre[d] + 0.05 * random.nextGaussian());
      double[][] then = costs(points, nudged, metric);
      assertThat(Vectors.sum(points.length, i -> then[i][clusters[i]]))
          .isGreaterThanOrEqualTo(least * (1 - 1e-5) - 1e-9);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3, 4, 5, 6, 7})
  void manyPointsAreExchangedAndStillEndAtTheSimplexsOptimum(int seed) {
    Random random = new Random(seed);
    Metric metric = METRICS.get(seed % 4);
    double[][] points = points(random, 3000, metric.is(Metric.HAVERSINE) ? 2 : 3);
    Arrays.stream(points, 0, 1500).forEach(point -> point[0] += random.nextDouble());
    Rounds rounds =
        rounds(List.<double[][]>of(points), Arrays.copyOf(points, 7 + seed), metric, 3 + 3 * seed);
    assertFalls(rounds);
    assertThat(rounds.count()).isBetween(2, 3 + 3 * seed);
    try (Session cold =
            Session.withMovingTargets(problem(points, rounds.centres(), metric), Case.THREADS);
        Solution solution = cold.solve(SIMPLEX, Optional.empty(), Observer.SILENT)) {
      assertThat(rounds.cost())
          .isCloseTo(solution.plan().orElseThrow().totalCost(), withinPercentage(1e-7));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5, 6, 7, 8})
  void theBarycenterOnALineIsTheMeanOfTheQuantiles(int seed) {
    Random random = new Random(seed);
    int count = 3 * seed;
    List<double[][]> sets =
        IntStream.rangeClosed(1, 3).mapToObj(k -> points(random, k * count, 1)).toList();
    double[] expected = new double[count];
    for (double[][] set : sets) {
      double[] sorted = sorted(set);
      for (int i = 0; i < sorted.length; i++) {
        expected[i * count / sorted.length] += sorted[i] * count / sorted.length / sets.size();
      }
    }
    // The sets' ties may leave the start's points equal.
    Rounds rounds = rounds(sets, sets.get(0), Metric.SQEUCLIDEAN, 100);
    assertFalls(rounds);
    assertThat(sorted(rounds.centres())).containsExactly(expected, within(1e-9));
  }

  private static void assertFalls(Rounds rounds) {
    assertThat(Arrays.stream(rounds.costs()).boxed().toList())
        .isNotEmpty()
        .isSortedAccordingTo(Comparator.reverseOrder());
  }

  private static Rounds rounds(List<double[][]> sets, double[][] start, Metric metric, int most) {
    try (Releases releases = new Releases()) {
      List<Session> sessions =
          sets.stream()
              .map(
                  set -> LocalShards.forRounds(problem(set, start, metric), Case.THREADS, releases))
              .toList();
      Search search = new Search(start.length, 0, 1, most, 1e-13, true);
      return Rounds.take(Rounds.Sets.of(sessions, SIMPLEX), start, metric, search, Observer.SILENT);
    }
  }

  private static int[] clusters(double[][] points, double[][] centres, Metric metric) {
    int[] clusters = new int[points.length];
    try (Session session =
            Session.withMovingTargets(problem(points, centres, metric), Case.THREADS);
        Solution solution = session.solve(SIMPLEX, Optional.empty(), Observer.SILENT)) {
      for (PlanStrip strip :
          ((ThreadStrips<PlanStrip>) solution.plan().orElseThrow().strips()).toList()) {
        strip
            .links()
            .forEachRemaining(
                links ->
                    IntStream.range(0, links.sources().length)
                        .filter(k -> links.masses()[k] > 0.5 / points.length)
                        .forEach(k -> clusters[links.sources()[k]] = links.targets()[k]));
      }
    }
    return clusters;
  }

  private static Problem problem(double[][] points, double[][] centres, Metric metric) {
    return new Problem(
        Vectors.filled(points.length, 1.0 / points.length),
        Vectors.filled(centres.length, 1.0 / centres.length),
        new Costs.Points(points, centres, metric));
  }

  /** Whole coordinates round a few places, so that costs tie and points repeat. */
  private static double[][] points(Random random, int count, int dimensions) {
    double[][] places =
        Stream.generate(() -> random.ints(dimensions, 20, 60).asDoubleStream().toArray())
            .limit(3)
            .toArray(double[][]::new);
    return Stream.generate(
            () ->
                Arrays.stream(places[random.nextInt(3)])
                    .map(x -> x + Math.rint(3 * random.nextGaussian()))
                    .toArray())
        .limit(count)
        .toArray(double[][]::new);
  }

  private static double[] sorted(double[][] line) {
    return Arrays.stream(line).mapToDouble(point -> point[0]).sorted().toArray();
  }

  private static double[][] costs(double[][] points, double[][] centres, Metric metric) {
    return Arrays.stream(points)
        .map(x -> Arrays.stream(centres).mapToDouble(y -> cost(x, y, metric)).toArray())
        .toArray(double[][]::new);
  }

  private static double cost(double[] x, double[] y, Metric metric) {
    if (metric.is(Metric.HAVERSINE)) {
      double north = Math.sin(Math.toRadians(x[0] - y[0]) / 2);
      double east = Math.sin(Math.toRadians(x[1] - y[1]) / 2);
      return 2
          * 6371.0088
          * Math.asin(
              Math.sqrt(
                  north * north
                      + Math.cos(Math.toRadians(x[0]))
                          * Math.cos(Math.toRadians(y[0]))
                          * east
                          * east));
    }
    if (metric.is(Metric.COSINE)) {
      return 1 - dot(x, y) / Math.sqrt(dot(x, x) * dot(y, y));
    }
    double square = Vectors.sum(x.length, d -> (x[d] - y[d]) * (x[d] - y[d]));
    return metric.is(Metric.EUCLIDEAN) ? Math.sqrt(square) : square;
  }

  private static double dot(double[] x, double[] y) {
    return Vectors.sum(x.length, d -> x[d] * y[d]);
  }
}
