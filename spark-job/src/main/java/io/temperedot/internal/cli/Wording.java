package io.temperedot.internal.cli;

import com.fasterxml.jackson.databind.JsonNode;
import io.temperedot.internal.option.Command;
import io.temperedot.internal.option.Option;
import io.temperedot.internal.read.column.SideColumns;
import io.temperedot.internal.report.Figure;
import io.temperedot.internal.report.Numerals;
import io.temperedot.internal.report.Report;
import io.temperedot.internal.run.Apply;
import io.temperedot.internal.run.Distance;
import io.temperedot.internal.run.Failure;
import io.temperedot.internal.run.Sweep;
import io.temperedot.internal.write.Status;
import io.temperedot.internal.write.SummaryJson;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Words a summary for the console. */
final class Wording {
  private static final int WIDEST_CELL = 40;

  private Wording() {}

  /** The answer of a command that succeeded. */
  static String of(Invocation invocation, JsonNode summary) {
    Command command = invocation.command();
    List<String> lines = new ArrayList<>();
    switch (command) {
      case SWEEP -> lines.addAll(table(sweep(summary.path(Sweep.RUNS))));
      case APPLY -> lines.addAll(table(preview(summary.path(Apply.PREVIEW))));
      case DISTANCE -> lines.addAll(distance(summary));
      default -> {}
    }
    lines.add(summary.path("message").asText());
    List<Figure> figures = new ArrayList<>();
    if (command.findsPlan() || command == Command.ROUND) {
      figures.addAll(Figure.of(summary));
    } else if (command == Command.DISTANCE) {
      figures.addAll(Figure.ofDistance(summary));
    }
    figures.addAll(places(command, summary.path("options")));
    table(figures.stream().map(Figure::row).toList()).forEach(line -> lines.add("  " + line));
    Figure.advice(summary).ifPresent(lines::add);
    texts(summary.path("notes")).stream()
        .filter(note -> invocation.verbose() || !isRoutine(note, invocation))
        .forEach(note -> lines.add("Note: " + note));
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
    if (outcome.status() == Status.FAILED
        && !outcome.tree().has("faults")
        && !outcome.message().equals(Failure.INTERRUPTED)) {
      lines.add("Add --verbose for Spark's log and the stack trace.");
    }
    return joined(lines);
  }

  private static List<String> distance(JsonNode summary) {
    if (summary.has(Distance.DISTANCES)) {
      List<String> keys = texts(summary.path("by"));
      keys.addAll(List.of("status", "sources", "targets", "distance", "wasserstein", "lambda"));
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

  /** Where the result lies, and the page that shows it. */
  private static List<Figure> places(Command command, JsonNode options) {
    List<Figure> places = new ArrayList<>();
    if (options.has(Option.OUTPUT_TABLE.key())) {
      places.add(new Figure("Table", options.path(Option.OUTPUT_TABLE.key()).asText(), ""));
    }
    if (options.has(Option.OUTPUT.key())) {
      String folder = options.path(Option.OUTPUT.key()).asText().replaceFirst("/*$", "/");
      boolean isTable = command == Command.APPLY || command == Command.CONVERT;
      places.add(new Figure("Result", folder, ""));
      places.add(new Figure("Report", folder + (isTable ? Report.FILE_IN_TABLE : Report.FILE), ""));
    }
    return places;
  }

  /**
   * Whether a note only tells how an input was read, which the summary and the report keep. Equal
   * weights beside an unused column may be a mistake, except in a matching.
   */
  private static boolean isRoutine(String note, Invocation invocation) {
    boolean doubtful = invocation.command() != Command.MATCH && SideColumns.passesOverWeights(note);
    return !doubtful
        && Stream.of(Option.COST, Option.SOURCE, Option.TARGET)
            .flatMap(input -> invocation.options().text(input).stream())
            .anyMatch(input -> note.matches("(?s)" + Pattern.quote(input) + "[: ].*"));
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
    return value.isFloatingPointNumber()
        ? number(value)
        : value.isNull() || value.isMissingNode() ? "-" : value.asText();
  }

  private static String number(JsonNode value) {
    return value.isNumber() ? Numerals.plain(value.asDouble(), 6) : "-";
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
