package io.temperedot.internal.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.plan.Links;
import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Unsolvable;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class OddInputsTest {
  static Stream<Settings.Builder> solvers() {
    return Stream.of(
            Case.sinkhorn(1.5, 3),
            Case.sinkhorn(1, 3),
            Case.exact(1.5, 30),
            Case.exact(0.5, 3),
            Case.links(2),
            Case.exact(1.3, 3).objective(Settings.Objective.MEASURED))
        .map(settings -> settings.tolerance(1e-10));
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("solvers")
  void aPointWithoutWeightChangesNothing(Settings.Builder settings) {
    double[][] from = {{0}, {0.4}, {1}, {0.7}};
    double[][] to = {{0.1}, {0.5}, {0.8}, {0.3}};
    Case with =
        new Case(
            new double[] {0.5, 0, 0.3, 0.2},
            new double[] {0.2, 0.4, 0.4, 0},
            Case.squaredDistances(from, to));
    Case without =
        new Case(
            new double[] {0.5, 0.3, 0.2},
            new double[] {0.2, 0.4, 0.4},
            Case.squaredDistances(
                new double[][] {from[0], from[2], from[3]}, Arrays.copyOf(to, 3)));
    double[][] rest = Case.dense(without.solve(settings));
    double[][] expected = {
      Arrays.copyOf(rest[0], 4), new double[4], Arrays.copyOf(rest[1], 4), Arrays.copyOf(rest[2], 4)
    };
    Case.assertClose(Case.dense(with.solve(settings)), expected, 1e-9);
    Problem points =
        new Problem(with.sources(), with.targets(), new Costs.Points(from, to, Metric.SQEUCLIDEAN));
    Case.assertClose(Case.dense(Case.solve(points, settings)), expected, 1e-9);
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("solvers")
  void totalsAreRescaledWhenCloseAndRefusedWhenNot(Settings.Builder settings) {
    double[] floats = DoubleStream.generate(() -> 0.2f).limit(5).toArray();
    Case close = new Case(floats, Case.equal(3), Case.matrix(new Random(1), 5, 3));
    assertThat(close.marginalError(close.solve(settings))).isLessThan(1e-7);
    Case apart =
        new Case(
            new double[] {40, 60}, new double[] {50, 31, 20}, Case.matrix(new Random(1), 2, 3));
    assertThatThrownBy(() -> apart.solve(settings))
        .hasFieldOrPropertyWithValue("fault", new Unsolvable.UnequalTotals(100, 101));
    assertThat(Case.converged(apart.solve(settings.normalize(true))).totalMass())
        .isCloseTo(1, within(1e-9));
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("solvers")
  void degenerateShapesHaveTheOnlyPlan(Settings.Builder settings) {
    for (int[] shape : new int[][] {{292, 2}, {1, 7}, {7, 1}, {1, 1}}) {
      Case problem = Case.uniform(new double[shape[0]][shape[1]]).map(cost -> 1);
      Plan plan = Case.converged(problem.solve(settings));
      assertThat(plan.expectedCost()).isCloseTo(1, within(1e-9));
      assertThat(plan.nonzeros()).isEqualTo((long) shape[0] * shape[1]);
      assertThat(Case.converged(problem.solve(Settings.builder())).nonzeros())
          .isEqualTo(plan.nonzeros());
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e9, 1e18})
  void aHugeCostActsAsForbidden(double huge) {
    Case problem = Case.random(new Random(2), 120, 100).map(cost -> 2400 * cost);
    Case marked = problem.map(cost -> (int) cost % 3 == 0 ? huge : cost);
    Case omitted = marked.map(cost -> cost == huge ? Double.POSITIVE_INFINITY : cost);
    for (Settings.Builder settings :
        List.of(Settings.builder(), Case.sinkhorn(1, 0.01), Case.sinkhorn(1.5, 0.004))) {
      Case.assertClose(
          Case.dense(marked.solve(settings)), Case.dense(omitted.solve(settings)), 1e-6);
    }
  }

  @Test
  void negativeCostsWorkWhereAShiftChangesNothing() {
    Case problem = Case.random(new Random(3), 9, 12);
    Case negative = problem.map(cost -> cost - 2);
    for (Settings.Builder settings :
        List.of(Case.sinkhorn(1, 5), Case.exact(1.5, 50), Case.exact(0.5, 5))) {
      Case.assertClose(
          Case.dense(negative.solve(settings)), Case.dense(problem.solve(settings)), 1e-6);
    }
    problem.costs()[3][10] = -0.25;
    for (Settings.Builder settings :
        List.of(
            Case.sinkhorn(1.5, 1),
            Case.sinkhorn(0.5, 1),
            Case.exact(1.5, 1).objective(Settings.Objective.MEASURED))) {
      assertThatThrownBy(() -> problem.solve(settings))
          .hasFieldOrPropertyWithValue("fault", new Unsolvable.Negative(3, 10, -0.25));
    }
  }

  @Test
  void temperedWeightsAreTakenFromTheCoSimplex() {
    Case plain = Case.random(new Random(4), 5, 6);
    Case tempered =
        new Case(
            Arrays.stream(plain.sources()).map(w -> w * w).toArray(),
            Arrays.stream(plain.targets()).map(w -> w * w).toArray(),
            plain.costs());
    Solution solution = tempered.solve(Case.exact(1.5, 20).temperedWeights(true));
    Case.assertClose(Case.dense(solution), Case.dense(plain.solve(Case.exact(1.5, 20))), 1e-6);
    Links links = Case.entries(solution).get(0);
    assertThat(links.temperedMasses()[0])
        .isCloseTo(links.masses()[0] * links.masses()[0], within(1e-15));
  }
}
