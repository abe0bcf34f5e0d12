package io.temperedot.internal.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.plan.Remark;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.problem.Settings;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HardInputsTest {
  private static final int SIZE = 450;

  private final Random random = new Random(21);
  private final double[][] from = Case.matrix(random, SIZE, 2);
  private final double[][] to = Case.matrix(random, SIZE, 2);
  private double[] sources = Case.equal(SIZE);
  private double[] targets = Case.equal(SIZE);

  /** Solves from points and from the matrix, which take different ways to one plan. */
  private Solution solveBothWays(Settings.Builder settings) {
    Solution points =
        Case.solve(
            new Problem(sources, targets, new Costs.Points(from, to, Metric.SQEUCLIDEAN)),
            settings);
    Case problem = new Case(sources, targets, Case.squaredDistances(from, to));
    Solution stored = problem.solve(settings);
    assertThat(problem.marginalError(points)).isLessThan(1e-6);
    assertThat(problem.marginalError(stored)).isLessThan(1e-6);
    assertThat(Case.converged(points).expectedCost())
        .isCloseTo(Case.converged(stored).expectedCost(), withinPercentage(0.1));
    return points;
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void oneFarOutlier(boolean source) {
    (source ? from : to)[7][0] = 1e4;
    assertThat(Case.converged(solveBothWays(Settings.builder())).nonzeros())
        .isBetween(7L * SIZE, 9L * SIZE);
    solveBothWays(Case.sinkhorn(1, 50));
  }

  @Test
  void separatedClustersOfUnequalWeight() {
    for (int k = 0; k < SIZE; k++) {
      from[k][0] += k % 10 < 7 ? 0 : 100;
      to[k][0] += k % 10 < 3 ? 0 : 100;
    }
    assertThat(Case.converged(solveBothWays(Settings.builder())).expectedCost())
        .isCloseTo(4000, withinPercentage(2));
    solveBothWays(Case.sinkhorn(1, 5));
  }

  /** Most pairs are near, so the seed does not look sharp. */
  @Test
  void aSmallClusterFarAwayThatLacksMass() {
    for (int k = 0; k < SIZE; k++) {
      from[k][0] += k % 10 < 9 ? 0 : 100;
      to[k][0] += k % 10 < 8 ? 0 : 100;
    }
    assertThat(Case.converged(solveBothWays(Case.sinkhorn(1, 5))).expectedCost())
        .isCloseTo(1000, withinPercentage(2));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void threeFarClustersTakeFewPasses(boolean stored) {
    int size = 750;
    random.setSeed(1);
    double[][] shops = Case.matrix(random, size, 2);
    double[][] depots = Case.matrix(random, size, 2);
    for (int k = 0; k < size; k++) {
      shops[k][0] += k % 10 < 7 ? 0 : k % 10 < 9 ? 100 : 200;
      depots[k][0] += k % 10 < 3 ? 0 : k % 10 < 5 ? 100 : 200;
    }
    Case matrix = Case.uniform(Case.squaredDistances(shops, depots));
    Problem points =
        new Problem(
            matrix.sources(),
            matrix.targets(),
            new Costs.Points(shops, depots, Metric.SQEUCLIDEAN));
    Solution solution = Case.solve(stored ? matrix.problem(2, false) : points, Settings.builder());
    assertThat(matrix.marginalError(solution)).isLessThan(1e-6);
    // Two fifths of the mass go 100, and one fifth goes 200.
    assertThat(Case.converged(solution).expectedCost()).isCloseTo(12_000, withinPercentage(1));
    // A matrix has no coarser problem, so the simplex's passes start from nothing.
    assertThat(solution.costPasses()).isLessThanOrEqualTo(stored ? 25 : 10);
  }

  @Test
  void tiesSetAFloorOrGiveTheVertex() {
    Stream.of(from, to)
        .flatMap(Arrays::stream)
        .forEach(point -> Arrays.setAll(point, k -> Math.floor(4 * point[k])));
    assertThat(solveBothWays(Settings.builder()).remark()).contains(Remark.VERTEX_FOR_TIES);
    Solution tempered = solveBothWays(Settings.builder().solver(Settings.Solver.EXACT));
    assertThat(tempered.remark()).contains(Remark.FEWEST_LINKS);
    assertThat(tempered.solver()).isEqualTo(Settings.Solver.EXACT);
  }

  @Test
  void weightsOverEightDecades() {
    sources = Case.normalized(random.doubles(SIZE).map(x -> Math.pow(1e-8, x)).toArray());
    targets = Case.normalized(random.doubles(SIZE).map(x -> Math.pow(1e-8, x)).toArray());
    solveBothWays(Settings.builder());
    solveBothWays(Case.sinkhorn(1, 200));
  }

  @Test
  void aHugeLambdaGivesATree() {
    sources = Case.weights(random, SIZE);
    targets = Case.weights(random, SIZE);
    Plan plan = Case.converged(solveBothWays(Case.exact(1.5, 1e11)));
    assertThat(plan.nonzeros()).isBetween(2L * SIZE - 5, 2L * SIZE + 5);
    assertThat(plan.costLowerBound().orElseThrow())
        .isCloseTo(plan.expectedCost(), withinPercentage(0.01));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aHundredThousandByFifty(boolean tall) {
    double[][] many = Case.matrix(random, 100_000, 2);
    double[][] few = Case.matrix(random, 50, 2);
    sources = Case.equal(tall ? 100_000 : 50);
    targets = Case.equal(tall ? 50 : 100_000);
    Solution solution =
        Case.solve(
            new Problem(
                sources,
                targets,
                new Costs.Points(tall ? many : few, tall ? few : many, Metric.EUCLIDEAN)),
            Case.links(2));
    assertThat(Case.marginalError(solution, sources, targets)).isLessThan(1e-6);
    assertThat(Case.converged(solution).nonzeros()).isBetween(170_000L, 230_000L);
  }

  /** More than 2³¹ pairs, and so many points that Newton's method is tried first. */
  @Test
  void aVeryLargeCloudIsStretched() {
    int size = 200_001;
    // The stretch is the gradient of a convex function, so no plan is cheaper.
    double[][] cloud = Case.matrix(random, size, 2);
    double[][] moved =
        Arrays.stream(cloud)
            .map(point -> new double[] {point[0] + point[0] * point[0], point[1]})
            .toArray(double[][]::new);
    double least = Arrays.stream(cloud).mapToDouble(point -> Math.pow(point[0], 4)).sum() / size;
    Solution solution =
        Case.solve(
            new Problem(
                Case.equal(size),
                Case.equal(size),
                new Costs.Points(cloud, moved, Metric.SQEUCLIDEAN)),
            Settings.builder());
    assertThat(Case.marginalError(solution, Case.equal(size), Case.equal(size))).isLessThan(1e-6);
    assertThat(Case.converged(solution).expectedCost()).isCloseTo(least, within(2e-5));
  }
}
