package io.temperedot.internal.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.cost.stored.RowCursor;
import io.temperedot.internal.cost.stored.SparseBuilder;
import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.problem.Observer;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.strip.Threads;
import io.temperedot.internal.strip.Vectors;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Edge lists whose optimum is planted: only the pairs (i, i) cost exactly f + g. */
class ColdStartTest {
  private final Random random = new Random(1);
  private double optimum;
  private CostStrip pairs;

  private Problem planted(int size, int each, double spread, int mostWeight) {
    double[] g = random.doubles(size).map(x -> spread * x).toArray();
    double[] weights = Vectors.of(size, k -> 1 + random.nextInt(mostWeight));
    SparseBuilder built = new SparseBuilder(0, size, size * each);
    for (int i = 0; i < size; i++) {
      double f = random.nextDouble();
      IntStream others = random.ints(each - 1, 0, size);
      for (int j : IntStream.concat(IntStream.of(i), others).distinct().sorted().toArray()) {
        built.add(j, f + g[j] + (j == i ? 0 : random.nextDouble()));
      }
      built.endRow();
      optimum += weights[i] * (f + g[i]);
    }
    pairs = built.build();
    List<CostStrip> strips = List.of(pairs);
    return new Problem(
        weights, weights, new Costs.Stored(new Threads(1).of(strips), false, (long) size * each));
  }

  private static Solution solve(Problem problem, Settings.Builder settings) {
    return Session.solveOnce(
        problem, settings.build(), new Threads(2), Optional.empty(), Observer.SILENT);
  }

  /** With 40 pairs and a wide spread, a row's cheapest pairs often lack its best one. */
  @ParameterizedTest
  @CsvSource({"10, 1, auction", "40, 1, auction", "40, 30, auction"})
  void aLargeAssignmentGetsItsOptimumHoweverTheAuctionEnds(int each, double spread, String start) {
    Problem problem = planted(3500, each, spread, 1);
    try (Solution solution = solve(problem, Settings.builder().solver(Settings.Solver.SIMPLEX))) {
      assertThat(Case.converged(solution).totalCost()).isCloseTo(optimum, within(1e-9 * optimum));
      assertThat(solution.strategy()).containsEntry("start", start);
    }
  }

  @Test
  void aLargeWeightedEdgeListIsTemperedWithABoundOfItsOwn() {
    try (Solution solution = solve(planted(101_000, 12, 1, 5), Settings.builder())) {
      Plan plan = Case.converged(solution);
      assertThat(plan.totalCost()).isGreaterThan(optimum);
      assertThat(solution.strategy()).containsEntry("method", "newton");
      // The bound is the dual objective at the plan's own potentials, worked out here by hand.
      double[] g = plan.targets().potentials();
      double[] weights = plan.sources().weights();
      double dual = 0;
      for (RowCursor row = pairs.cursor(); row.next(); ) {
        double least = Double.POSITIVE_INFINITY;
        for (int k = 0; k < row.length(); k++) {
          least = Math.min(least, row.costs()[k] - g[row.columns()[k]]);
        }
        dual += weights[row.row()] * (least + g[row.row()]);
      }
      assertThat(plan.costLowerBound().orElseThrow() * plan.totalMass())
          .isCloseTo(dual, withinPercentage(1e-4))
          .isLessThan(optimum);
    }
  }
}
