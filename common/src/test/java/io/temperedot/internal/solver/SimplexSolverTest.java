package io.temperedot.internal.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.plan.Remark;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.problem.Observer;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Start;
import io.temperedot.internal.strip.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class SimplexSolverTest {
  private static final double HUGE = 0x1p63;
  private static final double NEVER = Double.POSITIVE_INFINITY;

  private static Settings.Builder simplex() {
    return Settings.builder().solver(Settings.Solver.SIMPLEX);
  }

  private static double[] ones(int size) {
    return Vectors.filled(size, 1);
  }

  private static Problem onALine(double[] sources, double[] targets, Metric metric) {
    return new Problem(
        ones(sources.length),
        ones(targets.length),
        new Costs.Points(
            Arrays.stream(sources).mapToObj(x -> new double[] {x}).toArray(double[][]::new),
            Arrays.stream(targets).mapToObj(x -> new double[] {x}).toArray(double[][]::new),
            metric));
  }

  static Stream<Settings.Builder> sharpSolvers() {
    return Stream.of(
        simplex(),
        Case.links(1),
        Case.exact(1.5, 100),
        Case.exact(1.2, 1000),
        Case.exact(1.9, 1e6),
        Case.exact(0.5, 1e5),
        Case.sinkhorn(1, 100));
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("sharpSolvers")
  void hugeCostsDoNotRoundTheSmallOnesAway(Settings.Builder settings) {
    Case problem =
        new Case(ones(3), ones(3), new double[][] {{1, 2, HUGE}, {2, 1, HUGE}, {HUGE, HUGE, 1}});
    Case.assertClose(
        Case.dense(problem.solve(settings)),
        new double[][] {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
        1e-5);
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("sharpSolvers")
  void aHugeCostThatMustBePaidGivesTheRightPlanOrNone(Settings.Builder settings) {
    Case problem =
        new Case(ones(3), ones(3), new double[][] {{1, 2, HUGE}, {2, 1, HUGE}, {3, 3, HUGE}});
    Solution solution = problem.solve(settings.maxIterations(500));
    if (solution.plan().isPresent()) {
      Case.assertClose(
          Case.dense(solution), new double[][] {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, 1e-5);
    } else {
      assertThat(solution.remark()).contains(Remark.UNRESOLVED);
    }
  }

  @Test
  void aProofThatDoublesCannotHoldIsNotCalledConverged() {
    // A trace of mass must cross between two halves, so their potentials lie 2⁶³ apart.
    Case problem = Case.uniform(Case.matrix(new Random(1), 200, 200));
    for (int i = 0; i < 200; i++) {
      for (int j = 0; j < 200; j++) {
        problem.costs()[i][j] += i < 100 == j < 100 ? 0 : HUGE;
      }
    }
    problem.sources()[0] += 1e-12;
    problem.sources()[199] -= 1e-12;
    assertThat(problem.solve(simplex()).remark()).contains(Remark.UNRESOLVED);
  }

  @Test
  void oneLinkGivesTheVertex() {
    double[] points = {0, 1, 100};
    Solution same = Case.solve(onALine(points, points, Metric.SQEUCLIDEAN), Case.links(1));
    assertThat(Case.dense(same)).isEqualTo(new double[][] {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}});
    assertThat(same.remark()).contains(Remark.VERTEX_FOR_COUNT);
    assertThat(same.solver()).isEqualTo(Settings.Solver.SIMPLEX);
    assertThat(same.lambda()).isNaN();

    Problem tied = onALine(new double[] {0, 1}, new double[] {2, 3}, Metric.CITYBLOCK);
    assertThat(Case.converged(Case.solve(tied, Case.links(1))).nonzeros()).isEqualTo(2);
    assertThat(Case.converged(Case.solve(tied, Case.links(1).t(1))).nonzeros()).isEqualTo(2);
    Solution tempered = Case.solve(tied, Case.links(1).solver(Settings.Solver.EXACT));
    Case.assertClose(Case.dense(tempered), new double[][] {{0.5, 0.5}, {0.5, 0.5}}, 1e-6);
  }

  @Test
  void costsOnTwoScalesDoNotEndTheSearchForLambda() {
    double[] points = {0, 1, 100};
    Solution solution =
        Case.solve(
            onALine(points, points, Metric.SQEUCLIDEAN),
            Case.links(1).solver(Settings.Solver.EXACT));
    assertThat(Case.converged(solution).expectedCost()).isCloseTo(0, within(1e-6));
  }

  @Test
  void aPenaltyForFarPairsGivesThePlanThatOmittingThemGives() {
    Random random = new Random(4);
    double[][] from = Case.matrix(random, 200, 2);
    double[][] to =
        Arrays.stream(from)
            .map(point -> Arrays.stream(point).map(x -> x + random.nextGaussian() / 100).toArray())
            .toArray(double[][]::new);
    Case near =
        new Case(ones(200), ones(200), Case.squaredDistances(from, to))
            .map(cost -> 100 * Math.sqrt(cost));
    Case omitted = near.map(cost -> cost > 6 ? NEVER : cost);
    Solution marked = near.map(cost -> cost > 6 ? 1e6 : cost).solve(Case.links(1));
    assertThat(Case.dense(marked)).isEqualTo(Case.dense(omitted.solve(Case.links(1))));
    assertThat(Case.converged(marked).expectedCost())
        .isCloseTo(Flows.minimumCost(omitted), within(1e-9));
  }

  @Test
  void withCapacitiesLinksAreCountedForEachSource() {
    Problem one = onALine(new double[] {0}, new double[] {0.1, 1, 2, 3}, Metric.EUCLIDEAN);
    assertThat(Case.converged(Case.solve(one, Case.links(1).targetCapacity(true))).expectedCost())
        .isCloseTo(0.1, within(1e-15));
    Random random = new Random(5);
    Problem scores =
        onALine(
            DoubleStream.generate(random::nextGaussian).limit(300).toArray(),
            DoubleStream.generate(random::nextGaussian).limit(2700).toArray(),
            Metric.EUCLIDEAN);
    assertThat(
            Case.converged(Case.solve(scores, Settings.builder().targetCapacity(true))).nonzeros())
        .isBetween(7 * 300L, 9 * 300L);
  }

  @Test
  void aRelaxedPairKeepsItsTinyMass() {
    Case pair = new Case(ones(1), ones(1), new double[][] {{30}});
    double mass = Case.dense(pair.solve(Case.exact(1.5, 1).relaxSource(1).relaxTarget(1)))[0][0];
    // The mass is 1 + (f + g − 30)/4, at f = g = −log(mass).
    assertThat(mass).isCloseTo(2.260319e-6, withinPercentage(1e-3));
  }

  @Property(tries = 100, seed = "1")
  void fractionalWeightsHoldToRoundingAndLeaveNoDust(@ForAll long seed) {
    Random random = new Random(seed);
    int m = 2 + random.nextInt(30);
    Case problem = Case.uniform(Case.matrix(random, 3 * m, m));
    Solution solution = problem.solve(simplex());
    assertThat(problem.marginalError(solution)).isLessThan(1e-14);
    assertThat(Case.converged(solution).nonzeros()).isEqualTo(3 * m);
    Case whole = new Case(ones(3 * m), Vectors.filled(m, 3), problem.costs());
    assertThat(Case.converged(solution).expectedCost())
        .isCloseTo(Flows.minimumCost(whole), within(1e-9));
  }

  @Property(tries = 200, seed = "2")
  void verdictsAgreeWithMaximumFlow(
      @ForAll long seed, @ForAll boolean capacity, @ForAll boolean transposed) {
    Random random = new Random(seed);
    double cut = random.nextDouble(5, 40);
    Case problem =
        Flows.whole(random, 2 + random.nextInt(30), 2 + random.nextInt(30), capacity ? 40 : 0)
            .map(cost -> cost < cut ? cost : NEVER);
    Solution solution =
        Case.solve(problem.problem(2, transposed), simplex().targetCapacity(capacity));
    double unroutable =
        Arrays.stream(problem.sources()).sum() - Flows.maximumFlow(problem, problem.below(cut));
    if (unroutable > 0.5) {
      assertThat(problem.assertTrueProof(solution, problem.below(cut)))
          .isLessThanOrEqualTo(unroutable);
    } else {
      assertThat(Case.converged(solution).expectedCost())
          .isCloseTo(Flows.minimumCost(problem), within(1e-9));
    }
  }

  @Test
  void itsOwnPotentialsAreAWarmStartAndASnapshotResumes() {
    Random random = new Random(6);
    double[][] to = Case.matrix(random, 400, 2);
    Arrays.stream(to).forEach(point -> point[0] = 3 * point[0] * point[0]);
    Case matrix =
        new Case(
            Case.weights(random, 500),
            Case.weights(random, 400),
            Case.squaredDistances(Case.matrix(random, 500, 2), to));
    List<Start> snapshots = new ArrayList<>();
    Observer keeper = Case.keeping(snapshots);
    Problem problem = matrix.problem(2, false);
    Solution cold =
        Session.solveOnce(problem, simplex().build(), Case.THREADS, Optional.empty(), keeper);
    Plan plan = Case.converged(cold);
    Start result =
        new Start(Double.NaN, plan.sources().potentials(), plan.targets().potentials(), 0);
    for (Start start : List.of(result, snapshots.get(snapshots.size() - 2))) {
      Solution warm =
          Session.solveOnce(
              problem, simplex().build(), Case.THREADS, Optional.of(start), Observer.SILENT);
      Case.assertClose(Case.dense(warm), Case.dense(cold), 1e-14);
      assertThat(2 * warm.errors().length).isLessThanOrEqualTo(cold.errors().length);
    }
  }
}
