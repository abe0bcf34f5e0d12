package io.temperedot.benchmarks.paper;

import io.temperedot.internal.plan.Solution.Status;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.BiFunction;

/**
 * An experiment: some numbers measured in each trial, at each setting. A row of its CSV file counts
 * the trials by how they ended, and gives each number's mean and least over those that have it.
 */
record Table(String name, List<String> numbers, BiFunction<Trial, Setting, Measured> measure) {
  /** One trial's numbers, with NaN for any that it lacks. */
  record Measured(Status status, double... values) {}

  void write(Path folder, List<Trial> trials, List<Setting> settings) throws IOException {
    StringBuilder header = new StringBuilder(Setting.COLUMNS + ",solved,infeasible,not_converged");
    numbers.forEach(number -> header.append(",").append(number).append(",least_").append(number));
    List<String> lines = new ArrayList<>(List.of(header.toString()));
    for (Setting setting : settings) {
      List<Measured> all =
          trials.parallelStream().map(trial -> measure.apply(trial, setting)).toList();
      StringBuilder line = new StringBuilder(setting.toString());
      for (Status status : List.of(Status.CONVERGED, Status.INFEASIBLE, Status.NOT_CONVERGED)) {
        line.append(",").append(all.stream().filter(one -> one.status() == status).count());
      }
      for (int k = 0; k < numbers.size(); k++) {
        int column = k;
        var known =
            all.stream()
                .mapToDouble(one -> one.values()[column])
                .filter(value -> !Double.isNaN(value))
                .summaryStatistics();
        line.append(
            known.getCount() == 0
                ? ",,"
                : String.format(Locale.ROOT, ",%.5g,%.5g", known.getAverage(), known.getMin()));
      }
      lines.add(line.toString());
    }
    Path file = Files.write(folder.resolve(name + ".csv"), lines);
    System.out.println("Wrote " + file);
  }
}
