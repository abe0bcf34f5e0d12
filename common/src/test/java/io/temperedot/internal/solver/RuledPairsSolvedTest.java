package io.temperedot.internal.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.RuledPairs;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.problem.Constraints;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Rules on pairs give, on every path, the plan of the matrix that they stand for. */
class RuledPairsSolvedTest {
  @ParameterizedTest
  @CsvSource({"30, 20, 3, false", "30, 20, 9, true", "410, 105, 31, false"})
  void everyPathSolvesTheMatrixOfThePlainFormula(int n, int m, int stride, boolean tempered) {
    Random random = new Random(n + stride);
    Settings.Builder settings =
        (tempered ? Case.exact(1.5, 0.1) : Settings.builder().solver(Settings.Solver.SIMPLEX))
            .targetCapacity(true)
            .tolerance(1e-9);
    int solved = 0;
    for (int mix = 0; mix < RuledPairs.MIXES; mix += stride) {
      RuledPairs ruled = RuledPairs.of(random, n, m, 2, mix);
      Case plain =
          new Case(
              random.ints(n, 1, 4).asDoubleStream().toArray(),
              Vectors.filled(m, 4 * n / m),
              ruled.costs());
      Solution expected = plain.solve(settings);
      boolean feasible = expected.status() != Solution.Status.INFEASIBLE;
      solved += feasible ? 1 : 0;
      for (Solution found : onEveryPath(plain, ruled, settings)) {
        if (!feasible) {
          plain.assertTrueProof(found, plain.below(Double.POSITIVE_INFINITY));
        } else if (tempered) {
          Case.assertClose(Case.dense(found), Case.dense(expected), 1e-5);
        } else {
          assertThat(cost(plain, found)).as("mix %d", mix).isEqualTo(cost(plain, expected));
          assertThat(Case.converged(found).totalCost())
              .isCloseTo(cost(plain, expected), within(1e-6));
        }
      }
    }
    assertThat(solved).isGreaterThan(RuledPairs.MIXES / stride / 2);
  }

  private static List<Solution> onEveryPath(
      Case plain, RuledPairs ruled, Settings.Builder settings) {
    Constraints constraints =
        new Constraints(
            Optional.empty(),
            Optional.empty(),
            false,
            ruled.rule(),
            OptionalDouble.empty(),
            OptionalDouble.empty());
    Problem points =
        new Problem(plain.sources(), plain.targets(), ruled.points()).with(constraints);
    Case values = new Case(plain.sources(), plain.targets(), ruled.values());
    Problem stored = points.with(stored(values, ruled, false));
    Problem transposed = points.with(stored(values, ruled, true));
    return List.of(
        Case.solve(points, settings),
        Case.solve(stored, settings),
        Case.solve(transposed, settings),
        InShards.solve(points, settings),
        InShards.solve(stored, settings));
  }

  private static Costs stored(Case values, RuledPairs ruled, boolean transposed) {
    Costs.Stored bare = (Costs.Stored) values.problem(2, transposed).costs();
    return new Costs.Stored(bare.strips(), transposed, bare.entries(), ruled.points().traits());
  }

  /** By the plain formula, so +∞ if the plan uses a forbidden pair. */
  private static double cost(Case plain, Solution solution) {
    double[][] masses = Case.dense(solution);
    double total = 0;
    for (int i = 0; i < masses.length; i++) {
      assertThat(Arrays.stream(masses[i]).sum()).isEqualTo(plain.sources()[i]);
      for (int j = 0; j < masses[i].length; j++) {
        total += masses[i][j] > 0 ? masses[i][j] * plain.costs()[i][j] : 0;
      }
    }
    return total;
  }
}
