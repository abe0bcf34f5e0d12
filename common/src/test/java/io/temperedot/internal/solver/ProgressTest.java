package io.temperedot.internal.solver;

import static org.assertj.core.api.Assertions.assertThat;

import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.problem.Observer;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.problem.Settings;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.Test;

class ProgressTest {
  @Test
  void coarseLevelsAreNamedAndLongIterationsCountTheirWork() {
    Random random = new Random(1);
    Costs costs =
        new Costs.Points(
            Case.matrix(random, 2000, 2), Case.matrix(random, 2000, 2), Metric.SQEUCLIDEAN);
    Problem problem = new Problem(Case.weights(random, 2000), Case.weights(random, 2000), costs);
    Thread caller = Thread.currentThread();
    List<String> details = new ArrayList<>();
    Observer observer =
        new Observer() {
          @Override
          public void detail(String text) {
            assertThat(Thread.currentThread()).isSameAs(caller);
            details.add(text);
          }
        };
    Settings settings = Settings.builder().build();
    try (Solution solution =
        Session.solveOnce(problem, settings, Case.THREADS, Optional.empty(), observer)) {
      Case.converged(solution);
    }
    assertThat(details)
        .containsSubsequence(
            "level of 250 points",
            "level of 1,000 points",
            "level of 1,000 points, step 2",
            "sweep 1",
            "sweep 2");
  }
}
