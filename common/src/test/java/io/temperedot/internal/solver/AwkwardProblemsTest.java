package io.temperedot.internal.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.temperedot.internal.plan.Links;
import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Both sparse solvers on {@link Awkward} problems. {@code -Dawkward.size=20000 -Dawkward.seeds=200}
 * runs them large, and prints each one's seconds.
 */
class AwkwardProblemsTest {
  private static final int SMALL = 70;
  private static final int SIZE = Integer.getInteger("awkward.size", SMALL);

  /** The proof is checked on all rows, or on as many as have so many pairs. */
  private static final double CHECKED_PAIRS = 2e6;

  static LongStream seeds() {
    long first = Long.getLong("awkward.first", 0);
    return LongStream.range(first, first + Long.getLong("awkward.seeds", 400));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void bothSolversReachTheOptimum(long seed) {
    Awkward awkward = Awkward.of(seed, SIZE);
    double optimum = check(awkward);
    if (SIZE <= SMALL) {
      assertThat(optimum)
          .as(awkward.name())
          .isCloseTo(Flows.minimumCost(awkward.matrix()), within(1e-9 * (1 + optimum)));
    }
  }

  /** These are large enough to be coarsened, and to have more pairs than the simplex is given. */
  @ParameterizedTest
  @ValueSource(longs = {0, 8, 16})
  void largerOnesComeWithTheirProof(long first) {
    LongStream.range(first, first + 8).forEach(seed -> check(Awkward.of(seed, 1500)));
  }

  Solution solve(Problem problem, Settings.Builder settings) {
    return Case.solve(problem, settings);
  }

  private double check(Awkward awkward) {
    long began = System.nanoTime();
    Solution vertex = solve(awkward, Settings.builder().solver(Settings.Solver.SIMPLEX));
    long between = System.nanoTime();
    Solution tempered = solve(awkward, Settings.builder());
    if (SIZE > SMALL) {
      System.out.printf(
          "%.1f s simplex, %.1f s default (%d iterations): %s%n",
          (between - began) / 1e9,
          (System.nanoTime() - between) / 1e9,
          tempered.iterations(),
          awkward.name());
    }
    double optimum = checkVertex(awkward, vertex);
    Plan plan = tempered.plan().orElseThrow();
    assertThat(plan.costLowerBound().orElseThrow())
        .as(awkward.name())
        .isBetween(0.99 * optimum - 1e-12, optimum * (1 + 1e-9) + 1e-12);
    assertThat(plan.nonzeros())
        .as(awkward.name())
        .isLessThanOrEqualTo(24 * tempered.linkedPoints() + vertex.plan().orElseThrow().nonzeros());
    assertThat(error(awkward, tempered)).as(awkward.name()).isLessThan(1e-6);
    return optimum;
  }

  private Solution solve(Awkward awkward, Settings.Builder settings) {
    Solution solution = solve(awkward.problem(), settings.targetCapacity(awkward.capacity()));
    assertThat(solution.status())
        .as("%s: %s at %s", awkward.name(), solution.remark(), solution.marginalError())
        .isEqualTo(Solution.Status.CONVERGED);
    return solution;
  }

  /** Checks whole masses, the marginals and the dual proof by hand, and returns the cost. */
  private static double checkVertex(Awkward awkward, Solution vertex) {
    double[] sources = awkward.problem().sourceWeights();
    double[] targets = awkward.problem().targetWeights();
    Plan plan = vertex.plan().orElseThrow();
    assertThat(error(awkward, vertex)).as(awkward.name()).isZero();
    assertThat(plan.nonzeros()).isLessThan(sources.length + targets.length);
    double total = Arrays.stream(sources).sum();
    double cost = 0;
    for (Links links : Case.entries(vertex)) {
      for (int k = 0; k < links.masses().length; k++) {
        assertThat(links.masses()[k] % 1).isZero();
        cost +=
            links.masses()[k] * awkward.cost().of(links.sources()[k], links.targets()[k]) / total;
      }
    }
    double[] f = plan.sources().potentials().clone();
    double[] g = plan.targets().potentials();
    for (int i = 0; i < f.length; i += 1 + (int) (f.length * (double) g.length / CHECKED_PAIRS)) {
      for (int j = 0; j < g.length; j++) {
        f[i] = Math.min(f[i], awkward.cost().of(i, j) - g[j]);
      }
    }
    assertThat(awkward.capacity() && Arrays.stream(g).anyMatch(price -> price > 0)).isFalse();
    double bound =
        (Vectors.sum(f.length, i -> f[i] * sources[i])
                + Vectors.sum(g.length, j -> g[j] * targets[j]))
            / total;
    assertThat(bound).as(awkward.name()).isCloseTo(cost, within(1e-9 * cost + 1e-13));
    assertThat(plan.costLowerBound().orElseThrow()).isCloseTo(cost, within(1e-9 * cost + 1e-13));
    return cost;
  }

  private static double error(Awkward awkward, Solution solution) {
    double[] sources = awkward.problem().sourceWeights();
    double[] targets = awkward.problem().targetWeights().clone();
    double[] received = solution.plan().orElseThrow().targets().masses();
    Arrays.setAll(
        targets, j -> awkward.capacity() ? Math.min(targets[j], received[j]) : targets[j]);
    return Case.marginalError(solution, sources, targets) / Arrays.stream(sources).sum();
  }
}
