package io.temperedot.internal.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.problem.Settings;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UnequalTotalsTest {
  private static final double FIXED = Double.POSITIVE_INFINITY;

  @Test
  void relaxedPlansMatchPot() {
    Fixture pot = Fixture.read("pot-cases.json");
    assertThat(pot.cases("relaxed").toList())
        .hasSize(4)
        .allSatisfy(
            known -> {
              for (boolean transposed : new boolean[] {false, true}) {
                for (double t : new double[] {1, 1 + 1e-9, 1 - 1e-9}) {
                  Settings.Builder settings =
                      (t == 1 ? Case.sinkhorn(t, 8) : Case.exact(t, 8))
                          .relaxSource(known.get("relax_source").asDouble(FIXED))
                          .relaxTarget(known.get("relax_target").asDouble(FIXED))
                          .tolerance(1e-10);
                  Solution solution = Case.solve(pot.problem().problem(2, transposed), settings);
                  Case.assertClose(Case.dense(solution), Fixture.matrix(known.get("plan")), 1e-8);
                }
              }
            });
  }

  @Property(tries = 80, seed = "1")
  void plansMeetTheOptimalityConditions(@ForAll long seed) {
    Random random = new Random(seed);
    Case base = Case.random(random, 2 + random.nextInt(70), 2 + random.nextInt(70));
    double spare = random.nextDouble(1.01, 2);
    Case problem =
        new Case(
            base.sources(),
            Arrays.stream(base.targets()).map(w -> w * spare).toArray(),
            base.costs());
    double t = new double[] {0.5, 1, 1.2, 1.5, 1.7}[random.nextInt(5)];
    double lambda = Math.pow(10, random.nextDouble(0, 3));
    boolean capacity = random.nextBoolean();
    double rhoSource = random.nextBoolean() ? FIXED : random.nextDouble(0.05, 5);
    double rhoTarget =
        capacity || (rhoSource < FIXED && random.nextBoolean())
            ? FIXED
            : random.nextDouble(0.05, 5);
    Solution solution =
        problem.solve(
            Case.exact(t, lambda)
                .targetCapacity(capacity)
                .relaxSource(rhoSource)
                .relaxTarget(rhoTarget)
                .tolerance(1e-9));
    double[][] masses = Case.dense(solution);
    double[] f = Case.converged(solution).sources().potentials();
    double[] g = Case.converged(solution).targets().potentials();
    double[] received = new double[g.length];
    for (int i = 0; i < f.length; i++) {
      assertThat(Arrays.stream(masses[i]).sum())
          .isCloseTo(problem.sources()[i] * Math.exp(-f[i] / rhoSource), within(1e-8));
      for (int j = 0; j < g.length; j++) {
        double z = lambda * (f[i] + g[j] - problem.costs()[i][j]);
        double ratio =
            t == 1
                ? Math.exp(z)
                : Math.pow(Math.max(0, 1 + (t - 1) * (2 - t) * z), (2 - t) / (t - 1));
        assertThat(masses[i][j])
            .isCloseTo(problem.sources()[i] * problem.targets()[j] * ratio, within(1e-9));
        received[j] += masses[i][j];
      }
    }
    for (int j = 0; j < g.length; j++) {
      double wanted = problem.targets()[j] * Math.exp(-g[j] / rhoTarget);
      assertThat(received[j]).isBetween(capacity && g[j] == 0 ? 0 : wanted - 1e-8, wanted + 1e-8);
      assertThat(capacity && g[j] > 0).isFalse();
    }
  }

  @ParameterizedTest
  @CsvSource({"40, 15", "15, 40", "90, 90"})
  void withCapacitiesTheCostNearsTheMinimumCostFlow(int n, int m) {
    Case problem = Flows.whole(new Random(n), n, m, n * m / 2);
    double optimum = Flows.minimumCost(problem);
    double earlier = Double.POSITIVE_INFINITY;
    for (Settings.Builder settings :
        List.of(Case.sinkhorn(1, 0.1), Case.sinkhorn(1, 2), Case.exact(1.5, 1e5))) {
      Plan plan = Case.converged(problem.solve(settings.targetCapacity(true)));
      for (int j = 0; j < m; j++) {
        assertThat(plan.targets().masses()[j]).isLessThan(problem.targets()[j] * (1 + 1e-7));
      }
      assertThat(optimum)
          .isBetween(plan.costLowerBound().orElseThrow() - 1e-9, plan.expectedCost() + 1e-6);
      assertThat(plan.expectedCost()).isLessThan(earlier);
      earlier = plan.expectedCost();
    }
    assertThat(earlier).isCloseTo(optimum, within(1e-4));
  }

  @ParameterizedTest
  @CsvSource({"1, false", "1, true", "1.5, false", "1.5, true"})
  void tooLittleCapacityIsProved(double t, boolean transposed) {
    Settings.Builder settings = Case.exact(t, 5).targetCapacity(true);
    double[][] costs = {{1, 2, FIXED}, {2, 1, FIXED}, {1, 1, 1}};
    for (double[] capacities : new double[][] {{3, 3, 3}, {2, 3, 50}}) {
      Case problem = new Case(new double[] {3, 3, 4}, capacities, costs);
      Solution solution = Case.solve(problem.problem(2, transposed), settings);
      assertThat(problem.assertTrueProof(solution, problem.below(FIXED)))
          .isCloseTo(1, within(1e-9));
      assertThat(solution.proof().orElseThrow().ofTargets()).isFalse();
    }
  }

  @ParameterizedTest
  @CsvSource({"1, false", "1, true", "1.5, false", "1.5, true"})
  void aTargetThatNeedsNoPartnerMayHaveNone(double t, boolean transposed) {
    Case problem =
        new Case(
            new double[] {1, 1},
            new double[] {2, 2, 2},
            new double[][] {{1, FIXED, 2}, {2, FIXED, 1}});
    for (Settings.Builder settings :
        List.of(Case.exact(t, 5).targetCapacity(true), Case.exact(t, 5).relaxTarget(1))) {
      Plan plan = Case.converged(Case.solve(problem.problem(2, transposed), settings));
      assertThat(plan.targets().masses()).containsExactly(new double[] {1, 0, 1}, within(1e-6));
    }
  }
}
