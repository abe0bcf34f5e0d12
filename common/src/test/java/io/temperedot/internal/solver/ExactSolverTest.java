package io.temperedot.internal.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.plan.Remark;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Strength;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ExactSolverTest {
  @Property(tries = 60, seed = "1")
  void plansHaveTheTheoremsForm(@ForAll long seed) {
    Random random = new Random(seed);
    Case problem = Case.random(random, 2 + random.nextInt(90), 2 + random.nextInt(90));
    double t = new double[] {0, 0.5, 1.1, 4.0 / 3, 1.5, 1.7}[random.nextInt(6)];
    boolean measured = t > 1 && random.nextBoolean();
    double lambda = Math.pow(10, random.nextDouble(0, 3));
    Solution solution =
        problem.solve(
            Case.exact(t, lambda)
                .tolerance(1e-9)
                .objective(measured ? Settings.Objective.MEASURED : Settings.Objective.EXPECTED));
    assertThat(problem.marginalError(solution)).isLessThan(1e-9);
    double[][] masses = Case.dense(solution);
    Plan plan = Case.converged(solution);
    double s = 1 / (2 - t);
    double p = (2 - t) / (t - 1);
    for (int i = 0; i < masses.length; i++) {
      for (int j = 0; j < masses[i].length; j++) {
        double reference = problem.sources()[i] * problem.targets()[j];
        double both = plan.sources().potentials()[i] + plan.targets().potentials()[j];
        double cost = problem.costs()[i][j];
        double formula =
            measured
                ? Math.pow(
                    Math.max(
                        0, both / (s * (cost - Math.pow(reference, 1 - s) / (lambda * (1 - t))))),
                    p)
                : reference
                    * Math.pow(Math.max(0, 1 + (t - 1) * (2 - t) * lambda * (both - cost)), p);
        assertThat(masses[i][j]).isCloseTo(formula, within(1e-9));
      }
    }
  }

  @Property(tries = 60, seed = "2")
  void theObjectiveIsNeverAboveSinkhorns(@ForAll long seed) {
    Random random = new Random(seed);
    Case problem = Case.random(random, 5 + random.nextInt(20), 5 + random.nextInt(20));
    double t = random.nextDouble(0, 1.8);
    boolean measured = random.nextBoolean();
    Settings.Builder settings =
        Case.sinkhorn(t, measured && t < 1 ? 0.03 : 4)
            .objective(measured ? Settings.Objective.MEASURED : Settings.Objective.EXPECTED)
            .tolerance(1e-10);
    double approximate = Case.converged(problem.solve(settings)).objectiveValue();
    assertThat(
            Case.converged(problem.solve(settings.solver(Settings.Solver.EXACT))).objectiveValue())
        .isLessThan(approximate + 1e-8);
  }

  @Property(tries = 30, seed = "3")
  void boundAndCostBracketTheMinimumCostFlow(@ForAll long seed) {
    Random random = new Random(seed);
    Case problem = Flows.whole(random, 3 + random.nextInt(80), 3 + random.nextInt(80), 0);
    double optimum = Flows.minimumCost(problem);
    for (Settings.Builder settings :
        List.of(Case.links(4), Case.sinkhorn(1, 0.5), Case.exact(1.5, 1e6))) {
      Plan plan = Case.converged(problem.solve(settings.tolerance(1e-8)));
      assertThat(plan.costLowerBound().orElseThrow()).isCloseTo(optimum, within(1e-9));
      assertThat(plan.expectedCost()).isGreaterThan(optimum - 1e-5);
    }
    assertThat(Case.converged(problem.solve(Case.exact(1.5, 1e6))).expectedCost())
        .isCloseTo(optimum, within(1e-3));
  }

  @Test
  void matchesPotsQuadraticRegularisation() {
    Fixture pot = Fixture.read("pot-cases.json");
    Case problem = Case.uniform(pot.problem().costs());
    assertThat(pot.cases("l2").toList())
        .hasSize(2)
        .allSatisfy(
            known ->
                Case.assertClose(
                    Case.dense(
                        problem.solve(
                            Case.exact(1.5, known.get("lambda").asDouble()).tolerance(1e-10))),
                    Fixture.matrix(known.get("plan")),
                    1e-7));
  }

  @ParameterizedTest
  @CsvSource({"1.2, 8", "1.5, 3", "1.5, 8", "1.5, 40", "1.8, 8"})
  void linksLandNearAndIgnoreScaleShiftAndStrips(double t, double links) {
    Case problem = Case.random(new Random(12), 150, 120);
    Solution solution = problem.solve(Case.links(links).t(t));
    assertThat(Case.converged(solution).nonzeros() / 150.0).isCloseTo(links, withinPercentage(15));
    assertThat(solution.costPasses()).isLessThanOrEqualTo(t > 1.5 ? 15 : 12);
    Solution changed =
        Case.solve(problem.map(cost -> 3e6 * cost - 1e6).problem(7, false), Case.links(links).t(t));
    assertThat(changed.lambda() * 3e6).isCloseTo(solution.lambda(), withinPercentage(1e-6));
    Case.assertClose(Case.dense(changed), Case.dense(solution), 1e-6);
  }

  @ParameterizedTest
  @CsvSource({
    "1.5, EXPECTED, 10",
    "1, EXPECTED, 1.5",
    "0.5, EXPECTED, 0.3",
    "1.4, MEASURED, 0.4",
    "0.5, MEASURED, 0.2"
  })
  void theRadiusBindsTheDivergence(double t, Settings.Objective objective, double radius) {
    Case problem = Case.random(new Random(13), 40, 30);
    Solution solution =
        problem.solve(
            Settings.builder().t(t).objective(objective).strength(new Strength.Radius(radius)));
    assertThat(Case.converged(solution).divergence()).isBetween(radius * (1 - 1e-4), radius);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1.85, 1.95, 1.99})
  void plansNearTwoConvergeAndBeatSinkhorns(double t) {
    Case problem = Case.random(new Random(16), 50, 40);
    Solution solution = problem.solve(Case.links(6).t(t));
    assertThat(problem.marginalError(solution)).isLessThan(1e-6);
    assertThat(Case.converged(solution).nonzeros() / 50.0).isCloseTo(6, withinPercentage(15));
    assertThat(Case.converged(problem.solve(Case.exact(t, 5))).objectiveValue())
        .isLessThan(Case.converged(problem.solve(Case.sinkhorn(t, 5))).objectiveValue());
  }

  @Test
  void aRadiusThatCannotBindGivesTheOptimumAndSaysSo() {
    Case problem = Flows.whole(new Random(14), 12, 9, 0);
    Solution solution = problem.solve(Settings.builder().strength(new Strength.Radius(1e6)));
    assertThat(Case.converged(solution).expectedCost())
        .isCloseTo(Flows.minimumCost(problem), withinPercentage(0.1));
    assertThat(solution.remark()).contains(Remark.RADIUS_SLACK);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.5, 1})
  void densePlansCountEffectiveLinks(double t) {
    Solution solution = Case.random(new Random(15), 60, 50).solve(Case.links(6).t(t));
    double links =
        Arrays.stream(Case.dense(solution))
            .mapToDouble(
                row ->
                    Math.pow(Arrays.stream(row).sum(), 2)
                        / Arrays.stream(row).map(x -> x * x).sum())
            .average()
            .orElseThrow();
    assertThat(links).isCloseTo(6, withinPercentage(15));
  }
}
