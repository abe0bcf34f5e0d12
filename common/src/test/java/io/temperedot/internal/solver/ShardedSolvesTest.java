package io.temperedot.internal.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.problem.Observer;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.solver.exchange.DriverLimits;
import io.temperedot.internal.strip.Vectors;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Problems that are long enough for samples, bundles and settled rows, against the driver's solver.
 */
class ShardedSolvesTest {
  private static final int ROWS = 6000;
  private static final int COLUMNS = 40;

  /** In five clusters. On a coarse grid, most points repeat. */
  private static double[][] points(Random random, int size, double grid) {
    return Stream.generate(
            () ->
                Vectors.of(
                    2,
                    axis ->
                        grid
                            * Math.rint(
                                (7 * random.nextInt(2 + axis) + random.nextGaussian()) / grid)))
        .limit(size)
        .toArray(double[][]::new);
  }

  private static Solution inShards(Problem problem, Settings.Builder settings, int shards) {
    return InShards.of(problem, shards)
        .solve(
            settings.build(),
            Optional.empty(),
            Observer.SILENT,
            columns -> new DriverLimits(60 * columns, 8 * columns, 3 * columns));
  }

  /** Towns of very different sizes, each far smaller than the gaps between them. */
  private static double[][] inTowns(Random random, double[][] towns, int size) {
    return Stream.generate(() -> towns[(int) (towns.length * Math.pow(random.nextDouble(), 3))])
        .map(town -> Vectors.of(2, axis -> town[axis] + 0.002 * random.nextGaussian()))
        .limit(size)
        .toArray(double[][]::new);
  }

  /** A few potentials must move far here. If all may, they run away from the optimum. */
  @Test
  void remoteTownsTakeFewRounds() {
    Random random = new Random(2);
    double[][] towns = Case.matrix(random, 60, 2);
    Problem problem =
        new Problem(
            Vectors.filled(30_000, 1),
            Vectors.filled(1000, 30),
            new Costs.Points(
                inTowns(random, towns, 30_000), inTowns(random, towns, 1000), Metric.EUCLIDEAN));
    Settings.Builder simplex = Settings.builder().solver(Settings.Solver.SIMPLEX);
    Solution solution = inShards(problem, simplex, 8);

    assertThat(Case.converged(solution).expectedCost())
        .isCloseTo(
            Case.converged(Case.solve(problem, simplex)).expectedCost(), withinPercentage(1e-7));
    assertThat(solution.costPasses()).isLessThan(25);
  }

  /** Nearly all pairs in the direction of the shift tie, so prices alone cannot place a row. */
  @ParameterizedTest
  @CsvSource({"false, false", "false, true", "true, false"})
  void aShiftAlongALineTakesFewRounds(boolean fractional, boolean capacity) {
    Random random = new Random(3);
    double[] sources = fractional ? Case.weights(random, ROWS) : Vectors.filled(ROWS, 1);
    double share = Vectors.sum(ROWS, i -> sources[i]) / 200;
    Problem problem =
        new Problem(
            sources,
            Vectors.filled(200, capacity ? share + 3 : share),
            new Costs.Points(onALine(random, ROWS, 0), onALine(random, 200, 1), Metric.EUCLIDEAN));
    Settings.Builder simplex =
        Settings.builder().solver(Settings.Solver.SIMPLEX).targetCapacity(capacity);
    Solution solution = inShards(problem, simplex, 4);

    assertThat(Case.converged(solution).expectedCost())
        .isCloseTo(
            Case.converged(Case.solve(problem, simplex)).expectedCost(), withinPercentage(1e-7));
    assertThat(solution.costPasses()).isLessThan(12);
  }

  private static double[][] onALine(Random random, int size, double mean) {
    return Stream.generate(() -> new double[] {mean + random.nextGaussian()})
        .limit(size)
        .toArray(double[][]::new);
  }

  @ParameterizedTest
  @CsvSource({
    "EUCLIDEAN, 1, 1e-9",
    "SQEUCLIDEAN, 1, 0.5",
    "CITYBLOCK, 1, 1e-9",
    "HAVERSINE, 1, 2",
    "EUCLIDEAN, 1.5, 1e-9"
  })
  void bothSolversAgreeWithThoseThatHoldAllRows(Metric.Kind kind, double power, double grid) {
    Metric metric = new Metric(kind, power);
    Random random = new Random(kind.ordinal());
    Problem problem =
        new Problem(
            Vectors.of(ROWS, i -> Math.exp(2 * random.nextGaussian())),
            Case.weights(random, COLUMNS),
            new Costs.Points(points(random, ROWS, grid), points(random, COLUMNS, grid), metric));
    Settings.Builder simplex = Settings.builder().normalize(true).solver(Settings.Solver.SIMPLEX);
    double optimum = Case.converged(Case.solve(problem, simplex)).expectedCost();

    Plan vertex = Case.converged(inShards(problem, simplex, 4));
    assertThat(vertex.expectedCost()).isCloseTo(optimum, withinPercentage(1e-7));
    assertThat(vertex.nonzeros()).isLessThan(ROWS + COLUMNS);

    Solution tempered =
        inShards(problem, Case.links(6).normalize(true).solver(Settings.Solver.EXACT), 5);
    Plan plan = Case.converged(tempered);
    assertThat(plan.costLowerBound().orElseThrow()).isBetween(0.99 * optimum, (1 + 1e-9) * optimum);
    // Repeated targets set a floor under the links, which the driver's solver must meet too.
    Solution resident =
        Case.solve(problem, Case.links(6).normalize(true).solver(Settings.Solver.EXACT));
    assertThat(tempered.remark()).isEqualTo(resident.remark());
    assertThat((double) plan.nonzeros())
        .isCloseTo(
            resident.remark().isPresent() ? Case.converged(resident).nonzeros() : 6.0 * ROWS,
            withinPercentage(15));
    Plan expected =
        Case.converged(Case.solve(problem, Case.exact(1.5, tempered.lambda()).normalize(true)));
    assertThat(plan.objectiveValue()).isCloseTo(expected.objectiveValue(), withinPercentage(1e-3));
  }
}
