package io.temperedot.benchmarks.paper;

import io.temperedot.internal.problem.Settings.Objective;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** One point of an experiment's grid. */
record Setting(Objective objective, double t, double lambda) {
  static final String COLUMNS = "objective,t,lambda";

  static List<Setting> grid(Objective objective, double[] lambdas, double... ts) {
    return Arrays.stream(ts)
        .boxed()
        .flatMap(t -> Arrays.stream(lambdas).mapToObj(lambda -> new Setting(objective, t, lambda)))
        .toList();
  }

  @Override
  public String toString() {
    return objective.name().toLowerCase(Locale.ROOT) + "," + t + "," + (float) lambda;
  }
}
