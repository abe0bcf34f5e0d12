package io.temperedot.internal.cli;

import com.fasterxml.jackson.databind.JsonNode;
import io.temperedot.internal.option.Command;
import io.temperedot.internal.option.Option;
import io.temperedot.internal.read.column.SideColumns;
import io.temperedot.internal.report.Figure;
import io.temperedot.internal.report.Numerals;
import io.temperedot.internal.report.Report;
import io.temperedot.internal.report.SummaryView;
import io.temperedot.internal.run.Failure;
import io.temperedot.internal.run.command.Apply;
import io.temperedot.internal.run.command.ColumnDistance;
import io.temperedot.internal.run.command.Distance;
import io.temperedot.internal.run.command.Sweep;
import io.temperedot.internal.write.Status;
import io.temperedot.internal.write.SummaryJson;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;

/** Words a summary for the console. */
final class Wording {
  private static final int WIDEST_CELL = 40;
  private static final int MOST_RANKED = 50;
  private static final List<String> SWEEP_KEYS =
      List.of("t", "lambda", "solver", "status", "nonzeros", "expected_cost", "iterations");

  private Wording() {}

  /** The answer of a command that succeeded. */
  static String of(Invocation invocation, JsonNode summary) {
    Command command = invocation.command();
    List<String> lines = new ArrayList<>();
    switch (command) {
      case SWEEP -> lines.addAll(table(cells(summary.path(Sweep.RUNS), SWEEP_KEYS)));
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
    new SummaryView(summary)
        .texts("notes").stream()
            .filter(note -> invocation.verbose() || !isRoutine(note, invocation))
            .forEach(note -> lines.add("Note: " + note));
    return joined(lines);
  }

  /** The warnings, for standard error. */
  static String warnings(JsonNode summary) {
    return joined(
        new SummaryView(summary)
            .texts("warnings").stream().map(text -> "WARNING: " + text).toList());
  }

  /** What went wrong, after any notes, since a wrong guess of a reader may be the cause. */
  static String failure(SummaryJson outcome) {
    List<String> lines = new SummaryView(outcome.tree()).texts("notes");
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
    JsonNode ranked = summary.path(ColumnDistance.COLUMNS);
    if (!ranked.isMissingNode() || summary.has("directions")) {
      List<List<String>> rows =
          preview(ranked.isMissingNode() ? summary.path(Distance.DISTANCES) : ranked);
      List<String> lines = new ArrayList<>(table(rows.stream().limit(1 + MOST_RANKED).toList()));
      if (rows.size() > 1 + MOST_RANKED) {
        lines.add(
            "These are the %d farthest. --json and --output have more.".formatted(MOST_RANKED));
      }
      return lines;
    }
    if (summary.has(Distance.DISTANCES)) {
      List<String> keys = new SummaryView(summary).texts("by");
      keys.addAll(List.of("status", "sources", "targets", "distance", "wasserstein", "lambda"));
      return table(cells(summary.path(Distance.DISTANCES), keys));
    }
    String setting =
        " at t = %s, lambda = %s"
            .formatted(number(summary.path("t")), number(summary.path("lambda")));
    String distance = "Distance " + number(summary.path("distance"));
    return List.of(distance + (summary.path("lambda").isNull() ? "" : setting) + ".");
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
        && Stream.of(Option.COST, Option.SOURCE, Option.TARGET, Option.START)
            .flatMap(input -> invocation.options().text(input).stream())
            .anyMatch(input -> note.matches("(?s)" + Pattern.quote(input) + "[: ].*"));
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
    String[] lines = new String[rows.size()];
    Arrays.fill(lines, "");
    for (int k = 0; !rows.isEmpty() && k < rows.get(0).size(); k++) {
      int start = k == 0 ? 0 : Stream.of(lines).mapToInt(String::length).max().orElse(0) + 2;
      for (int row = 0; row < lines.length; row++) {
        lines[row] = StringUtils.rightPad(lines[row], start) + rows.get(row).get(k);
      }
    }
    return Stream.of(lines).map(String::stripTrailing).toList();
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

  /** An id is data: a control character in one must not steer the terminal. */
  private static String joined(List<String> lines) {
    return lines.stream()
        .map(line -> line.replaceAll("[\\p{Cc}&&[^\n]]", "\uFFFD") + "\n")
        .collect(Collectors.joining());
  }
}
