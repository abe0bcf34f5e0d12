package io.temperedot.internal.cli;

import com.fasterxml.jackson.databind.JsonNode;
import io.temperedot.internal.option.Command;
import io.temperedot.internal.run.Apply;
import io.temperedot.internal.run.Distance;
import io.temperedot.internal.run.Sweep;
import io.temperedot.internal.write.Status;
import io.temperedot.internal.write.SummaryJson;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Words a summary for the console. */
final class Wording {
  private static final int WIDEST_CELL = 40;

  private Wording() {}

  /** The short result of a command that succeeded. */
  static String of(Command command, JsonNode summary) {
    List<String> lines = texts(summary.path("notes"));
    switch (command) {
      case SWEEP -> lines.addAll(table(sweep(summary.path(Sweep.RUNS))));
      case APPLY -> lines.addAll(table(preview(summary.path(Apply.PREVIEW))));
      case DISTANCE -> lines.addAll(distance(summary));
      default -> {}
    }
    lines.add(summary.path("message").asText());
    if (command.findsPlan()) {
      lines.addAll(table(solve(summary)).stream().map(line -> "  " + line).toList());
    }
    return joined(lines);
  }

  /** The warnings, for standard error. */
  static String warnings(JsonNode summary) {
    return joined(
        texts(summary.path("warnings")).stream().map(text -> "WARNING: " + text).toList());
  }

  /** What went wrong, after any notes, since a wrong guess of a reader may be the cause. */
  static String failure(SummaryJson outcome) {
    List<String> lines = texts(outcome.tree().path("notes"));
    String status = outcome.status().toString().replace('_', ' ');
    lines.add("tempered-ot: " + status + ": " + outcome.message());
    if (outcome.status() == Status.FAILED && !outcome.tree().has("faults")) {
      lines.add("Add --verbose for Spark's log and the stack trace.");
    }
    return joined(lines);
  }

  private static List<String> distance(JsonNode summary) {
    if (summary.has(Distance.DISTANCES)) {
      List<String> keys = texts(summary.path("by"));
      keys.addAll(List.of("status", "sources", "targets", "distance", "lambda"));
      return table(cells(summary.path(Distance.DISTANCES), keys));
    }
    return List.of(
        format(
            summary.path("lambda").isNull()
                ? "Distance %s."
                : "Distance %s at t = %s, lambda = %s.",
            number(summary.path("distance")),
            number(summary.path("t")),
            number(summary.path("lambda"))));
  }

  private static List<List<String>> solve(JsonNode summary) {
    String solver =
        format(
            summary.path("lambda").isNull() ? "%s" : "%s, %s cost, t = %s, lambda = %s",
            summary.path("solver").asText(),
            summary.path("objective").asText(),
            number(summary.path("t")),
            number(summary.path("lambda")));
    String plan =
        format(
            "%,d sources x %,d targets, %,d links",
            summary.path("sources").asLong(),
            summary.path("targets").asLong(),
            summary.path("nonzeros").asLong());
    String work =
        format(
            "%,d %s, %.1f s, %s kernels",
            summary.path(summary.has("groups") ? "groups" : "iterations").asLong(),
            summary.has("groups") ? "groups" : "iterations",
            summary.path("seconds").path("total").asDouble(),
            summary.path("kernel").asText());
    return List.of(
        List.of("solver", solver),
        List.of(
            "plan",
            plan
                + (summary.has("unmatched")
                    ? ", " + number(summary.path("unmatched")) + " unmatched"
                    : "")),
        List.of(
            maximizes(summary) ? "score" : "cost",
            number(summary.path("total_cost"))
                + " in all, "
                + number(summary.path("expected_cost"))
                + " per unit"
                + gap(summary)),
        List.of("run", work),
        List.of("output", summary.path("options").path("output").asText()));
  }

  /**
   * Rounded up, since it is a promise. A percentage of a bound at or below 0 would mean nothing.
   */
  private static String gap(JsonNode summary) {
    if (!summary.path("cost_lower_bound").isNumber() || summary.path("lambda").isNull()) {
      return "";
    }
    double bound = summary.path("cost_lower_bound").asDouble();
    double gap =
        Math.max(
            0, (summary.path("expected_cost").asDouble() - bound) * (maximizes(summary) ? -1 : 1));
    double percent = 100 * gap / bound;
    boolean relative = bound > 0 && Double.isFinite(percent);
    String amount =
        relative
            ? BigDecimal.valueOf(percent).setScale(percent < 10 ? 2 : 0, RoundingMode.UP) + "%"
            : rounded(gap, new MathContext(3, RoundingMode.UP));
    return ", at most "
        + amount
        + (maximizes(summary) ? " below" : " above")
        + " the unregularised optimum";
  }

  private static boolean maximizes(JsonNode summary) {
    return summary.path("options").path("maximize").asBoolean();
  }

  private static List<List<String>> sweep(JsonNode runs) {
    return cells(
        runs,
        List.of("t", "lambda", "solver", "status", "nonzeros", "expected_cost", "iterations"));
  }

  private static List<List<String>> cells(JsonNode runs, List<String> keys) {
    List<List<String>> rows = new ArrayList<>(List.of(keys));
    runs.forEach(run -> rows.add(keys.stream().map(key -> cell(run.path(key))).toList()));
    return rows;
  }

  private static List<List<String>> preview(JsonNode records) {
    List<String> keys = new ArrayList<>();
    records.path(0).fieldNames().forEachRemaining(keys::add);
    return keys.isEmpty() ? List.of() : cells(records, keys);
  }

  private static List<String> table(List<List<String>> rows) {
    int[] widths =
        IntStream.range(0, rows.isEmpty() ? 0 : rows.get(0).size())
            .map(k -> rows.stream().mapToInt(row -> row.get(k).length()).max().orElse(0))
            .toArray();
    return rows.stream()
        .map(
            row ->
                IntStream.range(0, widths.length)
                    .mapToObj(k -> row.get(k) + " ".repeat(widths[k] - row.get(k).length()))
                    .collect(Collectors.joining("  "))
                    .stripTrailing())
        .toList();
  }

  private static String cell(JsonNode value) {
    if (value.isContainerNode()) {
      String text = value.toString();
      return text.length() > WIDEST_CELL ? text.substring(0, WIDEST_CELL - 3) + "..." : text;
    }
    return value.isFloatingPointNumber() ? number(value) : value.isNull() ? "-" : value.asText();
  }

  private static String number(JsonNode value) {
    return value.isNumber() ? rounded(value.asDouble(), new MathContext(6)) : "-";
  }

  private static String rounded(double value, MathContext digits) {
    BigDecimal rounded = BigDecimal.valueOf(value).round(digits).stripTrailingZeros();
    boolean plain = value == 0 || (Math.abs(value) >= 1e-4 && Math.abs(value) < 1e9);
    return plain ? rounded.toPlainString() : rounded.toString().toLowerCase(Locale.ROOT);
  }

  private static List<String> texts(JsonNode array) {
    List<String> texts = new ArrayList<>();
    array.forEach(item -> texts.add(item.asText()));
    return texts;
  }

  /** An id is data: a control character in one must not steer the terminal. */
  private static String joined(List<String> lines) {
    return lines.stream()
        .map(line -> line.replaceAll("[\\p{Cc}&&[^\n]]", "\uFFFD") + "\n")
        .collect(Collectors.joining());
  }

  private static String format(String pattern, Object... arguments) {
    return String.format(Locale.ROOT, pattern, arguments);
  }
}
