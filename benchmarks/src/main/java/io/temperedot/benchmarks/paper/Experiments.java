package io.temperedot.benchmarks.paper;

import static io.temperedot.internal.problem.Settings.Objective.EXPECTED;
import static io.temperedot.internal.problem.Settings.Objective.MEASURED;
import static io.temperedot.internal.problem.Settings.Solver.EXACT;
import static io.temperedot.internal.problem.Settings.Solver.SINKHORN;

import io.temperedot.benchmarks.paper.Table.Measured;
import io.temperedot.benchmarks.paper.Trial.Outcome;
import io.temperedot.internal.plan.Solution.Status;
import io.temperedot.internal.regularizer.Tempered;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** The experiments at n = 64, and the way in to all. */
public final class Experiments {
  private static final double[] WIDE = {1, 2, 5, 10, 20, 50, 100, 200, 500, 1000};
  private static final double[] NARROW = {0.5, 1, 2, 5, 10, 20, 50};

  /** So strong that the exact plan stands for the unregularised one of the measured cost. */
  private static final double UNREGULARISED = 1e9;

  private static final double SAME_PLAN = 1e-6;

  private final Map<List<Object>, Double> leastMeasuredCosts = new ConcurrentHashMap<>();

  private Experiments() {}

  /** Writes the CSV files into the folder that is the one argument. */
  public static void main(String[] arguments) throws IOException {
    Path folder = Files.createDirectories(Path.of(arguments[0]));
    List<Trial> trials = Trial.draw(64, 100);
    new Table("cost", List.of("relative_cost"), new Experiments()::cost)
        .write(
            folder,
            trials.subList(0, 20),
            join(
                Setting.grid(EXPECTED, WIDE, 0, 0.5, 0.9, 0.99, 1, 1.01, 1.1, 1.5),
                Setting.grid(MEASURED, WIDE, 0.8, 0.9, 0.99, 1, 1.01, 1.1, 1.3)));
    List<Setting> positive =
        join(
            Setting.grid(EXPECTED, NARROW, 0, 0.5, 0.9, 1),
            Setting.grid(MEASURED, NARROW, 1, 1.1, 1.3, 1.5));
    List<String> counted = List.of("iterations", "relative_cost", "contraction", "wrong_stop");
    new Table("convergence", counted, Experiments::convergence).write(folder, trials, positive);
    new Table("stopping", List.of("iterations", "error"), Experiments::stopping)
        .write(folder, trials, Setting.grid(EXPECTED, new double[] {10}, 1));
    new Table("quality", List.of("relative_error", "plan_distance"), Experiments::quality)
        .write(
            folder,
            trials,
            join(
                Setting.grid(EXPECTED, NARROW, 0, 0.5, 0.9, 0.99),
                Setting.grid(MEASURED, NARROW, 1.01, 1.1, 1.3, 1.5)));
    Sparsity.write(folder);
  }

  /** Sinkhorn's cost against the unregularised one of the same objective. */
  private Measured cost(Trial trial, Setting setting) {
    Outcome outcome = trial.solve(SINKHORN, setting);
    if (!outcome.solved()) {
      return new Measured(outcome.status(), Double.NaN);
    }
    double power = setting.objective() == MEASURED ? new Tempered(setting.t()).star() : 1;
    // Below t = 1 the measured cost is concave, and the linear optimum only bounds its least value.
    double least =
        power <= 1
            ? trial.cost(trial.unregularised(), power)
            : leastMeasuredCosts.computeIfAbsent(
                List.of(trial, setting.t()), key -> leastMeasuredCost(trial, setting.t()));
    return new Measured(outcome.status(), trial.cost(outcome.plan(), power) / least - 1);
  }

  private static double leastMeasuredCost(Trial trial, double t) {
    Outcome exact = trial.solve(EXACT, new Setting(MEASURED, t, UNREGULARISED));
    if (!exact.solved()) {
      throw new IllegalStateException("No unregularised measured cost at t = " + t);
    }
    return trial.cost(exact.plan(), new Tempered(t).star());
  }

  /** The plain iterations, and whether they stopped at another plan than the product's. */
  private static Measured convergence(Trial trial, Setting setting) {
    double[][] seed = trial.seed(setting);
    PlainScaling plain = PlainScaling.of(seed, trial.r(), trial.c());
    Outcome outcome = trial.solve(SINKHORN, setting);
    return new Measured(
        plain.stopped() ? outcome.status() : Status.NOT_CONVERGED,
        plain.iterations(),
        outcome.solved() ? trial.relativeCost(outcome.plan()) : Double.NaN,
        PlainScaling.contraction(seed),
        plain.stopped() && distance(plain.plan(), outcome.plan()) > SAME_PLAN ? 1 : 0);
  }

  /** The paper's rule on a problem that has no plan, as the targets weigh a tenth too little. */
  private static Measured stopping(Trial trial, Setting setting) {
    double[] light = Arrays.stream(trial.c()).map(weight -> 0.9 * weight).toArray();
    PlainScaling plain = PlainScaling.of(trial.seed(setting), trial.r(), light);
    return new Measured(
        plain.stopped() ? Status.CONVERGED : Status.NOT_CONVERGED,
        plain.iterations(),
        plain.error(trial.r()));
  }

  /** Sinkhorn's plan against the exact one. */
  private static Measured quality(Trial trial, Setting setting) {
    Outcome rough = trial.solve(SINKHORN, setting);
    Outcome exact = trial.solve(EXACT, setting);
    if (!rough.solved() || !exact.solved()) {
      return new Measured((rough.solved() ? exact : rough).status(), Double.NaN, Double.NaN);
    }
    double error = Math.abs(trial.cost(rough.plan(), 1) / trial.cost(exact.plan(), 1) - 1);
    return new Measured(Status.CONVERGED, error, distance(rough.plan(), exact.plan()));
  }

  private static double distance(double[][] plan, double[][] other) {
    double distance = 0;
    for (int i = 0; i < plan.length; i++) {
      for (int j = 0; j < plan[i].length; j++) {
        distance += Math.abs(plan[i][j] - other[i][j]);
      }
    }
    return distance;
  }

  private static List<Setting> join(List<Setting> first, List<Setting> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }
}
