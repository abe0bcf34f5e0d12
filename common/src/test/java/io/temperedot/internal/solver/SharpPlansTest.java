package io.temperedot.internal.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.problem.Settings;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Plans at both ends of t. Only the optimum has its formula on all pairs and meets the weights, so
 * each is held to that formula at its own potentials.
 */
class SharpPlansTest {
  private final Random random = new Random(5);
  private final double[][] from = Case.matrix(random, 700, 2);
  private final double[][] to =
      Arrays.stream(Case.matrix(random, 600, 2))
          .map(point -> new double[] {point[0] * point[0], point[1] + Math.floor(2 * point[0])})
          .toArray(double[][]::new);

  /** The heaviest source has about a tenth of the weight. */
  private final Case stored =
      new Case(
          Case.normalized(random.doubles(700).map(u -> 1 / (u + 1e-3)).toArray()),
          Case.weights(random, 600),
          Case.squaredDistances(from, to));

  private final Problem points =
      new Problem(
          stored.sources(), stored.targets(), new Costs.Points(from, to, Metric.SQEUCLIDEAN));

  @ParameterizedTest
  @CsvSource({
    "true, 300, false",
    "true, 5000, false",
    "false, 5000, false",
    "true, 1e6, false",
    "true, 5000, true"
  })
  void anEntropicPlanLacksOnlyWhatCannotChangeASum(
      boolean searched, double lambda, boolean single) {
    Settings.Builder settings = Case.sinkhorn(1, lambda).tolerance(1e-9).singlePrecision(single);
    Solution solution = searched ? Case.solve(points, settings) : stored.solve(settings);
    assertThat(stored.marginalError(solution)).isLessThan(1e-9);
    assertThat(offFormula(stored, solution, lambda)).isLessThan(single ? 1e-7 : 1e-9);
    if (lambda > 1000) {
      assertThat(Case.converged(solution).nonzeros()).isLessThan(700 * 600 / 8);
    }
  }

  @Test
  void aLargeSeedIsSweptAsFloatsAndStillWrittenInDoubles() {
    Case large = Case.random(random, 2100, 2000);
    Solution solution = large.solve(Case.sinkhorn(1, 120));
    assertThat(large.marginalError(solution)).isLessThan(1e-6);
    assertThat(Case.converged(solution).nonzeros()).isEqualTo(2100 * 2000);
    assertThat(offFormula(large, solution, 120)).isLessThan(1e-12);
  }

  @Test
  void theSearchForLinksFindsOneLambdaForPointsAndForStoredCosts() {
    Solution searched = Case.solve(points, Case.links(8).t(1));
    assertThat(searched.strategy()).containsEntry("start", "optimum");
    assertThat(searched.lambda())
        .isCloseTo(stored.solve(Case.links(8).t(1)).lambda(), within(1e-6 * searched.lambda()));
    double links = 0;
    for (double[] row : Case.dense(searched)) {
      links += Math.pow(Arrays.stream(row).sum(), 2) / Arrays.stream(row).map(p -> p * p).sum();
    }
    assertThat(links / 700).isBetween(7.0, 9.0);
  }

  @Test
  void aSharpSetAgainstItselfNeedsNoSimplex() {
    double[] weights = stored.targets();
    Solution solution =
        Case.solve(
            new Problem(weights, weights, new Costs.Points(to, to, Metric.SQEUCLIDEAN)),
            Case.sinkhorn(1, 5000));
    assertThat(solution.strategy()).containsEntry("start", "cold");
    assertThat(solution.iterations()).isLessThan(10);
    assertThat(Case.marginalError(solution, weights, weights)).isLessThan(1e-6);
  }

  /** Near t = 2 the formula is a step, so there the plan is held to the dual's value instead. */
  @ParameterizedTest
  @ValueSource(doubles = {1.6, 1.8, 1.9, 1.99})
  void aHighTemperOnUnevenWeightsReachesItsDualBound(double t) {
    Solution solution = Case.solve(points, Case.links(8).t(t));
    assertThat(stored.marginalError(solution)).isLessThan(1e-6);
    Plan plan = Case.converged(solution);
    assertThat(plan.nonzeros() / 700.0).isBetween(7.0, 9.0);
    assertThat(solution.iterations()).isLessThan(250);
    double lambda = solution.lambda();
    double[] f = plan.sources().potentials();
    double[] g = plan.targets().potentials();
    double dual = 1 / ((2 - t) * lambda);
    for (int i = 0; i < f.length; i++) {
      for (int j = 0; j < g.length; j++) {
        double bracket = 1 + (t - 1) * (2 - t) * lambda * (f[i] + g[j] - stored.costs()[i][j]);
        double conjugate = Math.pow(Math.max(0, bracket), 1 / (t - 1)) / ((2 - t) * lambda);
        dual += stored.sources()[i] * stored.targets()[j] * (f[i] + g[j] - conjugate);
      }
    }
    assertThat(plan.objectiveValue()).isCloseTo(dual, within(2e-6));
  }

  /** The L1 distance of a plan from R exp(λ (f + g − M)). */
  private static double offFormula(Case stored, Solution solution, double lambda) {
    double[] f = Case.converged(solution).sources().potentials();
    double[] g = Case.converged(solution).targets().potentials();
    double[][] masses = Case.dense(solution);
    double off = 0;
    for (int i = 0; i < f.length; i++) {
      for (int j = 0; j < g.length; j++) {
        double share = Math.exp(lambda * (f[i] + g[j] - stored.costs()[i][j]));
        off += Math.abs(masses[i][j] - stored.sources()[i] * stored.targets()[j] * share);
      }
    }
    return off;
  }
}
