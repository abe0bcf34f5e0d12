package io.temperedot.internal.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.problem.Settings;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class FeasibilityTest {
  private static final double NEVER = Double.POSITIVE_INFINITY;

  /** Each row and each column gets a cheap pair, so that no verdict comes from an empty one. */
  private static Case withoutEmptyLines(Random random, int n, int m) {
    Case problem = Case.random(random, n, m);
    for (int k = 0; k < Math.max(n, m); k++) {
      problem.costs()[k % n][random.nextInt(m)] = 0.01;
      problem.costs()[random.nextInt(n)][k % m] = 0.01;
    }
    return problem;
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"seed", "forbidden, Sinkhorn", "forbidden, exact", "forbidden, dense exact"})
  void verdictsAgreeWithMaximumFlow(String way) {
    Random random = new Random(way.length());
    int infeasible = 0;
    for (int trial = 0; trial < 60; trial++) {
      Case problem = withoutEmptyLines(random, 10 + random.nextInt(25), 10 + random.nextInt(25));
      double cut = random.nextDouble(0.02, 0.2);
      Case holed = problem.map(cost -> cost < cut ? cost : NEVER);
      Solution solution =
          switch (way) {
            case "seed" -> problem.solve(Case.sinkhorn(1.5, 4 / cut));
            case "forbidden, Sinkhorn" -> holed.solve(Case.sinkhorn(1, 20));
            case "forbidden, exact" -> holed.solve(Case.links(3));
            default -> holed.solve(Case.exact(0.5, 20));
          };
      double unroutable = 1 - Flows.maximumFlow(problem, problem.below(cut));
      if (unroutable > 1e-9) {
        infeasible++;
        assertThat(problem.assertTrueProof(solution, problem.below(cut)))
            .isLessThan(unroutable + 1e-9);
        assertThat(solution.remark().isPresent()).isEqualTo(way.equals("seed"));
      } else {
        assertThat(problem.marginalError(solution)).isLessThan(1e-6);
      }
    }
    assertThat(infeasible).isBetween(10, 50);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.5, 0.6})
  void candidatesThatHoldNoPlanAreNoProof(double share) {
    // Two groups of unequal weight, joined by a few dear pairs that no first choice includes.
    Random random = new Random(3);
    Case problem = Case.uniform(Case.matrix(random, 200, 200));
    for (int i = 0; i < 200; i++) {
      for (int j = 0; j < 200; j++) {
        boolean bridge = i < 120 && (i + j) % 7 == 0 && share == 0.5;
        problem.costs()[i][j] += i < 120 == j % 2 < 1 ? 0 : bridge ? 50 : NEVER;
      }
    }
    Solution solution = problem.solve(Settings.builder());
    if (share == 0.5) {
      assertThat(problem.marginalError(solution)).isLessThan(1e-6);
    } else {
      assertThat(problem.assertTrueProof(solution, problem.below(NEVER)))
          .isCloseTo(0.1, within(1e-9));
    }
  }

  @ParameterizedTest
  @EnumSource(Settings.Solver.class)
  void separateGroupsAreSolvedWhenEachBalances(Settings.Solver solver) {
    double[][] costs = {{1, 2, NEVER}, {2, 1, NEVER}, {NEVER, NEVER, 1}};
    Settings.Builder settings = Case.sinkhorn(1.5, 1).solver(solver);
    Case balanced = new Case(new double[] {0.1, 0.5, 0.4}, new double[] {0.3, 0.3, 0.4}, costs);
    assertThat(Case.dense(balanced.solve(settings))[2])
        .containsExactly(new double[] {0, 0, 0.4}, within(1e-12));
    Case uneven = new Case(balanced.sources(), new double[] {0.3, 0.2, 0.5}, costs);
    uneven.assertTrueProof(uneven.solve(settings), uneven.below(NEVER));
  }

  @ParameterizedTest
  @EnumSource(Settings.Solver.class)
  void aPointThatNothingReachesIsNamedAtOnce(Settings.Solver solver) {
    double[][] costs = {{1, NEVER, 2}, {2, NEVER, 1}};
    Case problem = new Case(new double[] {0.5, 0.5}, new double[] {0.5, 1e-9, 0.5 - 1e-9}, costs);
    for (boolean transposed : new boolean[] {false, true}) {
      Solution solution =
          Case.solve(problem.problem(1, transposed), Case.sinkhorn(1.5, 1).solver(solver));
      assertThat(solution.proof().orElseThrow().positions()).containsExactly(1);
      assertThat(solution.proof().orElseThrow().weight()).isCloseTo(1e-9, within(1e-20));
      assertThat(solution.iterations()).isZero();
    }
  }

  @Test
  void theSparsestFeasibleSeedIsFound() {
    Case problem = Case.random(new Random(5), 40, 40);
    Solution sparsest = problem.solve(Case.links(1).solver(Settings.Solver.SINKHORN));
    double cut = 4 / sparsest.lambda();
    assertThat(problem.marginalError(sparsest)).isLessThan(1e-6);
    assertThat(Flows.maximumFlow(problem, problem.below(cut / 1.021))).isLessThan(1 - 1e-9);

    Solution asked = problem.solve(Case.links(20).solver(Settings.Solver.SINKHORN));
    assertThat(Case.converged(asked).nonzeros()).isBetween(800L, 805L);
    Solution scaled =
        problem.map(cost -> 1e6 * cost).solve(Case.links(20).solver(Settings.Solver.SINKHORN));
    Case.assertClose(Case.dense(scaled), Case.dense(asked), 1e-7);
  }
}
