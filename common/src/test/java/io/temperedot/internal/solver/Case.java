package io.temperedot.internal.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.cost.stored.DenseCosts;
import io.temperedot.internal.plan.Links;
import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.plan.PlanStrip;
import io.temperedot.internal.plan.Proof;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.problem.Observer;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Start;
import io.temperedot.internal.problem.Strength;
import io.temperedot.internal.strip.ThreadStrips;
import io.temperedot.internal.strip.Threads;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A problem as a plain matrix, with ways to solve it and to read the plan back. */
record Case(double[] sources, double[] targets, double[][] costs) {
  static final Threads THREADS = new Threads(2);

  static Case uniform(double[][] costs) {
    return new Case(equal(costs.length), equal(costs[0].length), costs);
  }

  /** Costs uniform on [0, 1), and uneven weights that total 1. */
  static Case random(Random random, int n, int m) {
    return new Case(weights(random, n), weights(random, m), matrix(random, n, m));
  }

  static double[] equal(int size) {
    return DoubleStream.generate(() -> 1.0 / size).limit(size).toArray();
  }

  static double[] weights(Random random, int size) {
    return normalized(random.doubles(size, 0.2, 1).toArray());
  }

  static double[] normalized(double[] weights) {
    double total = Arrays.stream(weights).sum();
    return Arrays.stream(weights).map(weight -> weight / total).toArray();
  }

  static double[][] matrix(Random random, int n, int m) {
    return Stream.generate(() -> random.doubles(m).toArray()).limit(n).toArray(double[][]::new);
  }

  static double[][] squaredDistances(double[][] from, double[][] to) {
    double[][] costs = new double[from.length][to.length];
    for (int i = 0; i < from.length; i++) {
      for (int j = 0; j < to.length; j++) {
        for (int axis = 0; axis < from[i].length; axis++) {
          costs[i][j] += (from[i][axis] - to[j][axis]) * (from[i][axis] - to[j][axis]);
        }
      }
    }
    return costs;
  }

  static Settings.Builder sinkhorn(double t, double lambda) {
    return Settings.builder().t(t).strength(new Strength.Lambda(lambda));
  }

  static Settings.Builder exact(double t, double lambda) {
    return sinkhorn(t, lambda).solver(Settings.Solver.EXACT);
  }

  static Settings.Builder links(double count) {
    return Settings.builder().strength(new Strength.Links(count));
  }

  Case map(DoubleUnaryOperator change) {
    return new Case(
        sources,
        targets,
        Arrays.stream(costs)
            .map(row -> Arrays.stream(row).map(change).toArray())
            .toArray(double[][]::new));
  }

  /** The matrix in so many dense strips. */
  Problem problem(int strips, boolean transposed) {
    double[][] rows = costs;
    if (transposed) {
      rows = new double[targets.length][];
      Arrays.setAll(rows, j -> Arrays.stream(costs).mapToDouble(row -> row[j]).toArray());
    }
    int count = Math.min(strips, rows.length);
    List<CostStrip> parts = new ArrayList<>();
    for (int k = 0; k < count; k++) {
      int from = rows.length * k / count;
      parts.add(
          new DenseCosts(from, Arrays.copyOfRange(rows, from, rows.length * (k + 1) / count)));
    }
    return new Problem(sources, targets, new Costs.Stored(THREADS.of(parts), transposed));
  }

  Solution solve(Settings.Builder settings) {
    return solve(problem(2, targets.length > sources.length), settings);
  }

  static Solution solve(Problem problem, Settings.Builder settings) {
    return Session.solveOnce(problem, settings.build(), THREADS, Optional.empty(), Observer.SILENT);
  }

  static Plan converged(Solution solution) {
    assertThat(solution.status()).as("%s", solution.remark()).isEqualTo(Solution.Status.CONVERGED);
    return solution.plan().orElseThrow();
  }

  static List<Links> entries(Solution solution) {
    List<Links> all = new ArrayList<>();
    ((ThreadStrips<PlanStrip>) converged(solution).strips())
        .toList()
        .forEach(strip -> strip.links().forEachRemaining(all::add));
    return all;
  }

  /** The entries that would be written, as a matrix. */
  static double[][] dense(Solution solution) {
    Plan plan = converged(solution);
    double[][] masses =
        new double[plan.sources().weights().length][plan.targets().weights().length];
    for (Links links : entries(solution)) {
      for (int k = 0; k < links.masses().length; k++) {
        masses[links.sources()[k]][links.targets()[k]] += links.masses()[k];
      }
    }
    return masses;
  }

  /** The L1 error of both marginals, from the entries and the problem's own weights. */
  static double marginalError(Solution solution, double[] sources, double[] targets) {
    double[] rows = sources.clone();
    double[] columns = targets.clone();
    for (Links links : entries(solution)) {
      for (int k = 0; k < links.masses().length; k++) {
        rows[links.sources()[k]] -= links.masses()[k];
        columns[links.targets()[k]] -= links.masses()[k];
      }
    }
    return Stream.of(rows, columns).flatMapToDouble(Arrays::stream).map(Math::abs).sum();
  }

  double marginalError(Solution solution) {
    return marginalError(solution, sources, targets);
  }

  static void assertClose(double[][] actual, double[][] expected, double tolerance) {
    assertThat(actual.length).isEqualTo(expected.length);
    for (int i = 0; i < expected.length; i++) {
      double[] row = actual[i];
      double[] known = expected[i];
      assertThat(row).hasSameSizeAs(known);
      double gap =
          IntStream.range(0, row.length)
              .mapToDouble(j -> Math.abs(row[j] - known[j]))
              .max()
              .orElse(0);
      assertThat(gap).as("largest difference in row %d", i).isLessThanOrEqualTo(tolerance);
    }
  }

  /**
   * Checks by hand that the proof's points outweigh all their partners, and returns by how much.
   */
  double assertTrueProof(Solution solution, boolean[][] support) {
    assertThat(solution.status()).as("%s", solution.remark()).isEqualTo(Solution.Status.INFEASIBLE);
    Proof proof = solution.proof().orElseThrow();
    double[] own = proof.ofTargets() ? targets : sources;
    double[] other = proof.ofTargets() ? sources : targets;
    double weight = Arrays.stream(proof.positions()).mapToDouble(k -> own[k]).sum();
    double partners =
        IntStream.range(0, other.length)
            .filter(
                o ->
                    Arrays.stream(proof.positions())
                        .anyMatch(k -> proof.ofTargets() ? support[o][k] : support[k][o]))
            .mapToDouble(o -> other[o])
            .sum();
    assertThat(weight).isGreaterThan(partners).isCloseTo(proof.weight(), within(1e-9));
    assertThat(partners).isCloseTo(proof.reachableWeight(), within(1e-9));
    return weight - partners;
  }

  /** The pairs whose cost is below the limit. */
  boolean[][] below(double limit) {
    boolean[][] support = new boolean[sources.length][targets.length];
    for (int i = 0; i < sources.length; i++) {
      for (int j = 0; j < targets.length; j++) {
        support[i][j] = costs[i][j] < limit;
      }
    }
    return support;
  }

  /** An observer that adds the state of each iteration to a list. */
  static Observer keeping(List<Start> snapshots) {
    return new Observer() {
      @Override
      public void iteration(int iteration, double error, Supplier<Start> state) {
        snapshots.add(state.get());
      }
    };
  }
}
