package io.temperedot.internal.cli;

import io.temperedot.internal.option.Command;
import io.temperedot.internal.option.Option;
import io.temperedot.internal.problem.InvalidInput;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.spark.SparkStageInfo;
import org.apache.spark.api.java.JavaSparkStatusTracker;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/** Says in under 80 columns what a run is doing, and how far it has to go. */
final class ProgressLine implements Function<ProgressDisplay.State, String> {
  private static final int BAR = 12;
  private static final int WIDTH = 79;
  private static final Map<String, String> DOING =
      Map.of(
          "start",
          "starting Spark",
          "read",
          "reading",
          "count",
          "counting the unmatched",
          "seed",
          "seeding",
          "simplex",
          "simplex",
          "candidates",
          "solving",
          "solve",
          "solving",
          "round",
          "drawing",
          "summarise",
          "checking",
          "write",
          "writing");

  private final int steps;
  private final double tolerance;
  private volatile @Nullable JavaSparkStatusTracker tracker;

  /** A run reads, may solve or draw, and may write. */
  ProgressLine(Invocation invocation) {
    boolean works = invocation.solves() || invocation.command() == Command.ROUND;
    steps = 1 + (works ? 1 : 0) + (invocation.options().has(Option.OUTPUT) ? 1 : 0);
    tolerance = tolerance(invocation);
  }

  /** From now on, a phase without iterations is measured by this session's tasks. */
  void watch(SparkSession session) {
    tracker = new JavaSparkStatusTracker(session.sparkContext());
  }

  @Override
  public String apply(ProgressDisplay.State state) {
    String phase = state.phase();
    int step =
        switch (phase) {
          case "start", "read" -> 1;
          case "write" -> steps;
          default -> Math.min(2, steps);
        };
    String doing = DOING.getOrDefault(phase, phase);
    String head = format("%4.0f s  step %d of %d, %s", state.seconds(), step, steps, doing);
    if (state.detail().isEmpty()) {
      return head + reach(state);
    }
    // The bar gives way to the detail, and then the error does.
    boolean passed = phase.equals("simplex") && state.iteration() > 0;
    String line =
        head + (passed ? format(": pass %,d, ", state.iteration() + 1) : ": ") + state.detail();
    String error = hasError(state) ? format(", error %.0e", state.error()) : "";
    return Stream.of(
            hasError(state) ? head + reach(state) + ", " + state.detail() : "", line + error, line)
        .filter(text -> !text.isEmpty() && text.length() <= WIDTH)
        .findFirst()
        .orElseGet(
            () -> head + ": ..." + line.substring(line.length() - WIDTH + head.length() + 5));
  }

  private static boolean hasError(ProgressDisplay.State state) {
    return List.of("solve", "candidates").contains(state.phase()) && !Double.isNaN(state.error());
  }

  private String reach(ProgressDisplay.State state) {
    if (state.phase().equals("simplex")) {
      return format(": pass %,d, until one finds no better pair", state.iteration() + 1);
    }
    if (!hasError(state)) {
      return tasks();
    }
    // The error falls about evenly by decades, from 1 down to the tolerance.
    return bar(Math.log(state.error()) / Math.log(tolerance))
        + format("error %.0e, goal %.0e", state.error(), tolerance);
  }

  private String tasks() {
    JavaSparkStatusTracker known = tracker;
    List<SparkStageInfo> stages =
        known == null
            ? List.of()
            : Arrays.stream(known.getActiveStageIds())
                .mapToObj(known::getStageInfo)
                .filter(Objects::nonNull)
                .toList();
    int all = stages.stream().mapToInt(SparkStageInfo::numTasks).sum();
    int done = stages.stream().mapToInt(SparkStageInfo::numCompletedTasks).sum();
    return all < 2 ? "" : bar((double) done / all) + format("%,d of %,d tasks", done, all);
  }

  private static String bar(double share) {
    int filled = (int) (BAR * Math.max(0, Math.min(1, share)));
    return " [" + "#".repeat(filled) + "-".repeat(BAR - filled) + "] ";
  }

  /** A faulty value is for the run to report. */
  private static double tolerance(Invocation invocation) {
    try {
      return invocation.options().tolerance();
    } catch (InvalidInput fault) {
      return Double.NaN;
    }
  }

  private static String format(String pattern, Object... arguments) {
    return String.format(Locale.ROOT, pattern, arguments);
  }
}
