package io.temperedot.internal.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.temperedot.internal.plan.assembly.NorthWestCorner;
import io.temperedot.internal.plan.proof.HallViolation;
import io.temperedot.internal.problem.Instance;
import io.temperedot.internal.problem.Layout;
import io.temperedot.internal.problem.Observer;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.solver.vertex.ScalingSolver;
import io.temperedot.internal.solver.vertex.SimplexSolver;
import io.temperedot.internal.solver.vertex.Vertex;
import io.temperedot.internal.strip.Threads;
import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Cost scaling, on problems that are too small to be given to it. */
class CostScalingTest {
  private static final Settings SETTINGS =
      Settings.builder().solver(Settings.Solver.SIMPLEX).build();

  private static Layout laidOut(Problem problem) {
    return Session.open(problem, new Threads(1))
        .prepared(SETTINGS, true, Observer.SILENT)
        .rows()
        .layout();
  }

  private static Vertex optimum(Instance instance) {

    return ScalingSolver.of(instance, Progress.aside()).orElseThrow().optimum();
  }

  @ParameterizedTest
  @CsvSource({"true, 8, 600", "false, 8, 600", "true, 40, 40", "false, 40, 40", "true, 110, 5"})
  void allConstraintsAgreeWithJgrapht(boolean matching, int most, int trials) {
    int solved = 0;
    for (int seed = 0; seed < trials; seed++) {
      Constrained given =
          Constrained.of(
              new Random(new SplittableRandom(seed).nextLong()), most, matching, seed % 4 == 3);
      OptionalDouble best = given.optimum();
      Layout layout = laidOut(given.problem());
      try {
        HallViolation.checkTotals(layout.instance());
      } catch (HallViolation beforeAnySolver) {
        assertThat(best).isEmpty();
        continue;
      }
      if (best.isEmpty()) {
        assertThatThrownBy(() -> optimum(layout.instance()))
            .as("seed %d", seed)
            .isInstanceOfSatisfying(
                HallViolation.class, cut -> assertThat(cut.members()).isNotEmpty());
        continue;
      }
      Vertex vertex = optimum(layout.instance());
      double[][] masses = new double[given.values().length][given.values()[0].length];
      NorthWestCorner.split(vertex.links(), layout, vertex.units())
          .forEach(
              (i, j, cost, mass) -> {
                int row = layout.rows().members()[i];
                int column = layout.columns().members()[j];
                masses[layout.transposed() ? column : row][layout.transposed() ? row : column] +=
                    mass;
              });
      assertThat(vertex.resolved()).as("seed %d", seed).isTrue();
      assertThat(given.judge(masses))
          .as("seed %d", seed)
          .isEqualTo(best.getAsDouble(), within(1e-3));
      solved++;
    }
    assertThat(solved).isGreaterThan(trials / 3);
  }

  @ParameterizedTest
  @CsvSource({"true, 3", "false, 3", "true, 1000000", "false, 1000000"})
  void weightsGetAVertexAsCheapAsTheSimplexFinds(boolean whole, int distinctCosts) {
    Random random = new Random(distinctCosts);
    for (int trial = 0; trial < 5; trial++) {
      double[] sources = new double[150];
      double[] targets = new double[100];
      double[][] costs = new double[sources.length][];
      for (int i = 0; i < sources.length; i++) {
        costs[i] =
            Vectors.of(
                targets.length,
                j ->
                    random.nextInt(4) > 0
                        ? Double.POSITIVE_INFINITY
                        : random.nextInt(distinctCosts));
        for (int j : new int[] {i % targets.length, random.nextInt(targets.length)}) {
          double mass = whole ? 1 + random.nextInt(50) : Math.exp(3 * random.nextGaussian());
          costs[i][j] = random.nextInt(distinctCosts);
          sources[i] += mass;
          targets[j] += mass;
        }
      }
      Instance instance = laidOut(new Case(sources, targets, costs).problem(2, false)).instance();
      Vertex vertex = optimum(instance);
      double best =
          SimplexSolver.solve(instance, Guess.nothing(instance), Progress.aside()).bound();
      double[] cost = new double[1];
      vertex.links().forEach((i, j, each, mass) -> cost[0] += each * mass / vertex.units());
      assertThat(new double[] {cost[0], vertex.bound()})
          .containsExactly(new double[] {best, best}, within(1e-9 * distinctCosts));
      assertThat(vertex.links().size()).isLessThan(sources.length + targets.length);
      assertThat(
              Arrays.stream(vertex.links().sums(true, targets.length))
                  .map(sum -> sum / vertex.units())
                  .toArray())
          .containsExactly(instance.columns().weights(), within(1e-12));
    }
  }
}
