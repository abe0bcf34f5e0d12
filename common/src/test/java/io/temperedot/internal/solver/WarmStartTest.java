package io.temperedot.internal.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.problem.Observer;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Start;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class WarmStartTest {
  private static final int SIZE = 1000;

  private final Random random = new Random(31);
  private final Costs.Points points =
      new Costs.Points(
          Case.matrix(random, SIZE, 7), Case.matrix(random, SIZE, 7), Metric.SQEUCLIDEAN);

  static Stream<Settings.Builder> solvers() {
    return Stream.of(Settings.builder(), Case.sinkhorn(1, 40), Case.sinkhorn(1.5, 7))
        .map(settings -> settings.normalize(true));
  }

  private Solution solve(
      double[] sources, Settings.Builder settings, Optional<Start> start, Observer observer) {
    return Session.solveOnce(
        new Problem(sources, Case.equal(SIZE), points),
        settings.build(),
        Case.THREADS,
        start,
        observer);
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("solvers")
  void aSmallChangeTakesAtMostHalfTheIterations(Settings.Builder settings) {
    Solution earlier = solve(Case.equal(SIZE), settings, Optional.empty(), Observer.SILENT);
    Plan plan = Case.converged(earlier);
    double[] changed = Case.equal(SIZE);
    changed[17] *= 1.2;
    Start start =
        new Start(earlier.lambda(), plan.sources().potentials(), plan.targets().potentials(), 0);
    Solution cold = solve(changed, settings, Optional.empty(), Observer.SILENT);
    Solution warm = solve(changed, settings, Optional.of(start), Observer.SILENT);
    Case.assertClose(Case.dense(warm), Case.dense(cold), 1e-6);
    assertThat(2 * warm.iterations()).isLessThanOrEqualTo(cold.iterations());

    Arrays.fill(start.targetPotentials(), 0, 10, Double.NaN);
    Arrays.fill(start.sourcePotentials(), 0, 10, Double.NaN);
    Case.assertClose(
        Case.dense(solve(changed, settings, Optional.of(start), Observer.SILENT)),
        Case.dense(cold),
        1e-6);
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("solvers")
  void aSnapshotResumesToTheSamePlan(Settings.Builder settings) {
    List<Start> snapshots = new ArrayList<>();
    Observer keeper = Case.keeping(snapshots);
    Solution whole = solve(Case.equal(SIZE), settings, Optional.empty(), keeper);
    Start late = snapshots.get(snapshots.size() - 2);
    Solution resumed = solve(Case.equal(SIZE), settings, Optional.of(late), Observer.SILENT);
    Case.assertClose(Case.dense(resumed), Case.dense(whole), 1e-6);
    assertThat(resumed.errors().length).isLessThan(whole.errors().length);
    assertThat(resumed.iterations()).isEqualTo(late.iterations() + resumed.errors().length);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.5, 1, 1.5})
  void aKnownPointExtendsToItsOwnRow(double t) {
    double[][] from = Arrays.copyOf(points.sources(), 30);
    double[][] to = Arrays.copyOf(points.targets(), 20);
    Solution solution =
        Case.solve(
            new Problem(Case.equal(30), Case.equal(20), new Costs.Points(from, to, Metric.COSINE)),
            Case.exact(t, 200));
    Extension.Shares row =
        new Extension(
                to,
                Metric.COSINE,
                Case.equal(20),
                Case.converged(solution).targets().potentials(),
                t,
                200)
            .of(from[3]);
    double[] masses = new double[20];
    IntStream.range(0, row.targets().length)
        .forEach(k -> masses[row.targets()[k]] = row.shares()[k] / 30);
    assertThat(masses).containsExactly(Case.dense(solution)[3], within(1e-12));
  }
}
