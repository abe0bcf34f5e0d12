package io.temperedot.benchmarks.paper;

import static io.temperedot.internal.problem.Settings.Objective.EXPECTED;
import static io.temperedot.internal.problem.Settings.Objective.MEASURED;
import static io.temperedot.internal.problem.Settings.Solver.SINKHORN;

import io.temperedot.benchmarks.paper.Table.Measured;
import io.temperedot.benchmarks.paper.Trial.Outcome;
import io.temperedot.internal.regularizer.Tempered;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;

/** The experiments at n = 32: which entries of a plan are not zero. */
final class Sparsity {
  /** The paper counts the entries above this. */
  private static final double VISIBLE = 1e-25;

  private static final double[] TEMPERATURES = {1, 1.1, 1.3, 1.5, 1.7, 1.9};

  private Sparsity() {}

  static void write(Path folder) throws IOException {
    List<Setting> printed = expected(-1);
    List<Setting> corrected = expected(1);
    List<Setting> measured = Setting.grid(MEASURED, new double[] {0.25}, 0, 0.2, 0.4, 0.6, 0.8, 1);
    List<Trial> trials = Trial.draw(32, 100);
    List<String> numbers = List.of("seed", "plan", "visible", "unregularised", "wrong_stop");
    new Table("sparsity-printed", numbers, Sparsity::count).write(folder, trials, printed);
    new Table("sparsity-expected", numbers, Sparsity::count).write(folder, trials, corrected);
    new Table("sparsity-measured", numbers, Sparsity::count).write(folder, trials, measured);

    Setting sparsest = corrected.get(corrected.size() - 1);
    Trial shown =
        trials.stream()
            .filter(one -> one.solve(SINKHORN, sparsest).solved())
            .findFirst()
            .orElseThrow();
    List<String> lines = new ArrayList<>(List.of("series," + Setting.COLUMNS + ",feasible,cells"));
    double[][] optimum = shown.unregularised();
    lines.add("unregularised,,,,true," + cells(optimum, optimum, new Tempered(1)));
    printed.forEach(setting -> lines.add("printed," + pattern(shown, setting)));
    corrected.forEach(setting -> lines.add("expected," + pattern(shown, setting)));
    measured.forEach(setting -> lines.add("measured," + pattern(shown, setting)));
    Files.write(folder.resolve("patterns.csv"), lines);
  }

  /** The expected cost with λ = 6 (t*)^power. */
  private static List<Setting> expected(int power) {
    return DoubleStream.of(TEMPERATURES)
        .mapToObj(t -> new Setting(EXPECTED, t, 6 * Math.pow(new Tempered(t).star(), power)))
        .toList();
  }

  private static Measured count(Trial trial, Setting setting) {
    double[][] seed = trial.seed(setting);
    Outcome outcome = trial.solve(SINKHORN, setting);
    double visible = new Tempered(setting.t()).fromCoSimplex(VISIBLE);
    PlainScaling plain = PlainScaling.of(seed, trial.r(), trial.c());
    return new Measured(
        outcome.status(),
        above(seed, 0),
        outcome.solved() ? above(outcome.plan(), 0) : Double.NaN,
        outcome.solved() ? above(outcome.plan(), visible) : Double.NaN,
        above(trial.unregularised(), 0),
        plain.stopped() && plain.error(trial.r()) > 1e-6 ? 1 : 0);
  }

  private static double above(double[][] matrix, double floor) {
    return (double)
        Arrays.stream(matrix)
            .flatMapToDouble(Arrays::stream)
            .filter(entry -> entry > floor)
            .count();
  }

  private static String pattern(Trial trial, Setting setting) {
    Outcome outcome = trial.solve(SINKHORN, setting);
    String cells = cells(trial.seed(setting), outcome.plan(), new Tempered(setting.t()));
    return setting + "," + outcome.solved() + "," + cells;
  }

  /** Row after row: 0 outside the seed, 2 where the tempered plan is visible, and otherwise 1. */
  private static String cells(double[][] seed, double[][] plan, Tempered algebra) {
    StringBuilder cells = new StringBuilder();
    for (int i = 0; i < seed.length; i++) {
      for (int j = 0; j < seed.length; j++) {
        cells.append(algebra.toCoSimplex(plan[i][j]) > VISIBLE ? 2 : seed[i][j] > 0 ? 1 : 0);
      }
    }
    return cells.toString();
  }
}
