package io.temperedot.internal.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.problem.Rescaling;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Unsolvable;
import io.temperedot.internal.strip.Vectors;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.DoubleSupplier;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Weights, totals and costs at the edge of what doubles hold, against exact arithmetic. */
class ExtremeInputsTest {
  private static final double NEVER = Double.POSITIVE_INFINITY;

  private static Solution solve(Problem problem, Settings.Builder settings, boolean sharded) {
    return sharded ? InShards.solve(problem, settings) : Case.solve(problem, settings);
  }

  private static Settings.Builder simplex() {
    return Settings.builder().solver(Settings.Solver.SIMPLEX);
  }

  private static Random random(int seed) {
    return new Random(new SplittableRandom(seed).nextLong());
  }

  /** The sums of a random plan, so that the problem has one before a weight is changed. */
  private static Case planted(Random random, DoubleSupplier mass, double holes) {
    int n = 2 + random.nextInt(7);
    int m = 2 + random.nextInt(7);
    Case problem =
        new Case(new double[n], new double[m], Case.matrix(random, n, m))
            .map(cost -> random.nextDouble() < holes ? NEVER : cost);
    for (int k = 0; k < Math.max(n, m); k++) {
      double amount = mass.getAsDouble();
      problem.sources()[k % n] += amount;
      problem.targets()[k % m] += amount;
      problem.costs()[k % n][k % m] = random.nextDouble();
    }
    return problem;
  }

  private static ExactFlow exact(Case problem) {
    return ExactFlow.of(
        ExactFlow.exactly(problem.sources()),
        ExactFlow.exactly(problem.targets()),
        problem.costs());
  }

  private static BigDecimal[][] masses(Solution solution) {
    return Arrays.stream(Case.dense(solution)).map(ExactFlow::exactly).toArray(BigDecimal[][]::new);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void oneUnitDecidesAmongWholeWeightsOfAnySize(boolean sharded) {
    int infeasible = 0;
    for (int seed = 0; seed < 600; seed++) {
      Random random = random(seed);
      Case problem =
          planted(
              random,
              () ->
                  Math.ceil(
                      Math.pow(10, random.nextDouble(14.6)) * random.nextInt(2)
                          + random.nextDouble(0.1, 3)),
              seed % 3 * 0.4);
      problem.sources()[0] += seed % 2;
      problem.targets()[random.nextInt(2)] += random.nextInt(2);
      ExactFlow exact = exact(problem);
      Settings.Builder settings =
          (seed % 5 < 3
                  ? simplex()
                  : seed % 5 == 3 || sharded ? Settings.builder() : Case.sinkhorn(1, 5))
              .targetCapacity(true);
      Solution solution = solve(problem.problem(2, random.nextBoolean()), settings, sharded);
      assertThat(solution.rescaling()).isEmpty();
      assertThat(solution.status())
          .as("seed %d: %s", seed, solution.remark())
          .isEqualTo(
              exact.unsent().signum() > 0 ? Solution.Status.INFEASIBLE : Solution.Status.CONVERGED);
      if (exact.unsent().signum() > 0) {
        infeasible++;
        continue;
      }
      assertThat(Case.converged(solution).targets().weights()).isEqualTo(problem.targets());
      assertServed(problem, solution, seed);
      if (solution.solver() == Settings.Solver.SIMPLEX) {
        assertThat(Case.converged(solution).sources().masses())
            .as("seed %d", seed)
            .isEqualTo(problem.sources());
        assertThat(ExactFlow.cost(masses(solution), problem.costs()))
            .as("seed %d", seed)
            .isEqualByComparingTo(ExactFlow.cost(exact.masses(), problem.costs()));
      }
    }
    assertThat(infeasible).isBetween(100, 300);
  }

  /** Every source that doubles can tell from nothing sends, and no target takes too much. */
  private static void assertServed(Case problem, Solution solution, int seed) {
    double total = Arrays.stream(problem.sources()).sum();
    double slack = total * (solution.solver() == Settings.Solver.SIMPLEX ? 1e-13 : 1e-6);
    double[][] masses = Case.dense(solution);
    for (int i = 0; i < masses.length; i++) {
      double sent = Arrays.stream(masses[i]).sum();
      assertThat(sent).as("seed %d", seed).isCloseTo(problem.sources()[i], within(slack));
      assertThat(sent > 0 || problem.sources()[i] <= 1e-12 * total).as("seed %d", seed).isTrue();
    }
    for (int j = 0; j < masses[0].length; j++) {
      int column = j;
      assertThat(Arrays.stream(masses).mapToDouble(row -> row[column]).sum())
          .as("seed %d", seed)
          .isLessThanOrEqualTo(problem.targets()[j] + slack);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void fractionalWeightsOfAnySizeAreSolvedOrRefuted(boolean sharded) {
    int infeasible = 0;
    for (int seed = 0; seed < 900; seed++) {
      Random random = random(seed);
      double lowest = new double[] {-300, -20, 0}[seed / 3 % 3];
      boolean capacity = seed % 2 == 0;
      Case problem =
          planted(random, () -> 1.1 * Math.pow(10, random.nextDouble(lowest, 15)), seed % 3 * 0.4);
      // Either there is room to spare, or some sources have far too little.
      Arrays.setAll(
          problem.targets(),
          j -> problem.targets()[j] * (!capacity ? 1 : random.nextInt(6) == 0 ? 0.1 : 1.5));
      ExactFlow exact = exact(problem);
      Settings.Builder settings =
          (seed % 5 < 3 ? simplex() : Settings.builder()).targetCapacity(capacity);
      Solution solution = solve(problem.problem(2, random.nextBoolean()), settings, sharded);
      boolean feasible = !capacity || exact.unsent().signum() == 0;
      assertThat(solution.status())
          .as("seed %d: %s", seed, solution.remark())
          .isEqualTo(feasible ? Solution.Status.CONVERGED : Solution.Status.INFEASIBLE);
      infeasible += feasible ? 0 : 1;
      if (feasible) {
        assertServed(problem, solution, seed);
        Plan plan = Case.converged(solution);
        double total = Arrays.stream(problem.sources()).sum();
        double optimum = ExactFlow.cost(exact.masses(), problem.costs()).doubleValue() / total;
        boolean vertex = solution.solver() == Settings.Solver.SIMPLEX;
        assertThat(plan.costLowerBound().orElseThrow())
            .as("seed %d", seed)
            .isBetween(optimum * (vertex ? 1 : 0.99) - 1e-11, optimum + 1e-11);
        assertThat(plan.expectedCost())
            .as("seed %d", seed)
            .isBetween(optimum - (vertex ? 1e-11 : 1e-6), vertex ? optimum + 1e-11 : 1);
      }
    }
    assertThat(infeasible).isBetween(30, 300);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void onlyASideThatIsNotWholeIsScaledToTheOthersTotal(boolean sharded) {
    double[][] costs = {{1, 81}, {81, 1}};
    double[] whole = {2_500_000, 2_500_000};
    double[] near = {3_000_003.5, 2_000_000};
    assertThatThrownBy(
            () ->
                solve(
                    new Case(new double[] {3_000_001, 2_000_000}, whole, costs).problem(1, false),
                    simplex(),
                    sharded))
        .hasFieldOrPropertyWithValue("fault", new Unsolvable.UnequalTotals(5_000_001, 5_000_000));
    for (boolean ofTargets : new boolean[] {false, true}) {
      Case problem = new Case(ofTargets ? whole : near, ofTargets ? near : whole, costs);
      Solution solution = solve(problem.problem(1, false), simplex(), sharded);
      Plan plan = Case.converged(solution);
      assertThat(solution.rescaling()).contains(new Rescaling(ofTargets, 5_000_003.5, 5_000_000));
      assertThat(plan.sources().weights()).isEqualTo(problem.sources());
      assertThat(plan.targets().weights()).isEqualTo(problem.targets());
      assertThat((ofTargets ? plan.sources() : plan.targets()).masses())
          .containsExactly(whole, within(1e-8));
    }
  }

  /** On a line the cheapest plan never crosses, so it is the north-west corner's. */
  @ParameterizedTest
  @CsvSource({"false, 20, 220", "true, 20, 220", "false, 250, 255"})
  void bellsWithVanishingTailsGetTheOptimumThatSortingGives(boolean sharded, int from, int to) {
    double[] sources = Case.normalized(Vectors.of(500, i -> Math.exp(-Math.pow(i - from, 2) / 50)));
    double[] targets = Case.normalized(Vectors.of(500, j -> Math.exp(-Math.pow(j - to, 2) / 200)));
    double[][] costs = new double[500][];
    Arrays.setAll(costs, i -> Vectors.of(500, j -> (i - j) * (i - j)));
    Problem problem = new Case(sources.clone(), targets.clone(), costs).problem(2, false);
    double optimum = 0;
    for (int i = 0, j = 0; i < 500 && j < 500; ) {
      double mass = Math.min(sources[i], targets[j]);
      optimum += mass * costs[i][j];
      sources[i] -= mass;
      targets[j] -= mass;
      if (sources[i] == 0) {
        i++;
      } else {
        j++;
      }
    }
    Plan plan = Case.converged(solve(problem, simplex().maxIterations(400), sharded));
    assertThat(plan.expectedCost()).isCloseTo(optimum, withinPercentage(1e-7));
    assertThat(
            Case.converged(solve(problem, Settings.builder().maxIterations(400), sharded))
                .costLowerBound()
                .orElseThrow())
        .isBetween(0.99 * optimum, optimum * (1 + 1e-9));
  }

  /** The huge costs drown the total, so the plans are compared in exact arithmetic. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void massThatMustPayHugeCostsLeavesTheOthersResolved(boolean sharded) {
    for (int seed = 0; seed < 40; seed++) {
      Random random = random(seed);
      int n = 20 + random.nextInt(60);
      double[][] costs = Case.matrix(random, n, 5);
      // The first two columns have too little room for the rows that can afford no other.
      for (int i = 0; i < n; i++) {
        for (int j = 0; j < 5; j++) {
          costs[i][j] = costs[i][j] / 100 + (i < n / 2 == j < 2 ? 0 : 1e10);
        }
      }
      Case problem = new Case(Vectors.filled(n, 5), Vectors.filled(5, n), costs);
      Solution solution = solve(problem.problem(2, false), simplex(), sharded);
      assertThat(ExactFlow.cost(masses(solution), costs))
          .as("seed %d", seed)
          .isEqualByComparingTo(ExactFlow.cost(exact(problem).masses(), costs));
    }
  }

  /** The optimum is the one plan that has the theorem's form and meets both sides' demands. */
  @ParameterizedTest
  @CsvSource({"1.5, 0", "1.2, 0", "1.5, 1", "1.5, 0.01", "1, 1", "1, 0", "0.5, 1"})
  void relaxedCloudsGetAPlanAtAnyDistance(double t, double lambda) {
    for (double distance : new double[] {3, 8, 20, 37, 100, 1e4}) {
      Random random = random((int) distance);
      double[][] from = cloud(random, 0, 40);
      double[][] to = cloud(random, distance, 40);
      double[][] costs = Case.squaredDistances(from, to);
      Problem problem =
          new Problem(
              Case.equal(40), Case.equal(40), new Costs.Points(from, to, Metric.SQEUCLIDEAN));
      Solution solution =
          Case.solve(
              problem,
              (lambda > 0 ? Case.exact(t, lambda) : Settings.builder().t(t))
                  .relaxSource(1)
                  .relaxTarget(1));
      assertThat(solution.status())
          .as("at %s: %s %s", distance, solution.remark(), solution.marginalError())
          .isEqualTo(Solution.Status.CONVERGED);
      Plan plan = Case.converged(solution);
      double[][] masses = Case.dense(solution);
      double[] f = plan.sources().potentials();
      double[] g = plan.targets().potentials();
      double slack = 2e-6 * plan.totalMass() + 1e-290;
      for (int k = 0; k < 40; k++) {
        assertThat(plan.sources().masses()[k]).isCloseTo(Math.exp(-f[k]) / 40, within(slack));
        assertThat(plan.targets().masses()[k]).isCloseTo(Math.exp(-g[k]) / 40, within(slack));
        for (int j = 0; j < 40; j++) {
          // The theorem, solved for f + g − M, which is well conditioned however small the mass.
          double ratio = 1600 * masses[k][j];
          double wanted =
              (t == 1
                      ? Math.log(ratio)
                      : (Math.pow(ratio, (t - 1) / (2 - t)) - 1) / ((t - 1) * (2 - t)))
                  / solution.lambda();
          double found = f[k] + g[j] - costs[k][j];
          double blur = 0.05 + 1e-6 * costs[k][j];
          assertThat(
                  ratio > 0
                      ? Math.abs(found - wanted)
                      : t > 1 && plan.totalMass() > 1e-200 ? found - wanted : 0)
              .as("at %s", distance)
              .isLessThan(blur);
        }
      }
    }
  }

  private static double[][] cloud(Random random, double centre, int size) {
    return Stream.generate(
            () -> new double[] {centre + random.nextGaussian(), random.nextGaussian()})
        .limit(size)
        .toArray(double[][]::new);
  }

  /** One side is relaxed and the other only has room, so nothing holds the mass up. */
  @ParameterizedTest
  @CsvSource({"30, 50, 20", "50, 30, 20", "30, 50, 1000", "50, 30, 1000"})
  void relaxedSourcesFarFromCapacitiesGetAPlan(int n, int m, double distance) {
    Random random = random(n);
    Costs costs =
        new Costs.Points(cloud(random, 0, n), cloud(random, distance, m), Metric.SQEUCLIDEAN);
    for (Settings.Builder settings : List.of(Settings.builder(), Case.sinkhorn(1, 1))) {
      Plan plan =
          Case.converged(
              Case.solve(
                  new Problem(Case.equal(n), Case.equal(m), costs),
                  settings.relaxSource(1).targetCapacity(true)));
      for (int i = 0; i < n; i++) {
        assertThat(plan.sources().masses()[i])
            .isCloseTo(
                Math.exp(-plan.sources().potentials()[i]) / n,
                within(2e-6 * plan.totalMass() + 1e-290));
      }
      assertThat(Arrays.stream(plan.targets().masses())).allMatch(mass -> mass <= (1 + 1e-6) / m);
    }
  }
}
