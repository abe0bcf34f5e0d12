package io.temperedot.internal.cli;

import io.temperedot.internal.option.Option;
import io.temperedot.internal.report.Report;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import picocli.CommandLine.Help;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/**
 * A page of {@code --help}: examples first, then the options that most runs need, then the names of
 * the others by topic. Its words are the resource {@code help/COMMAND.txt}.
 *
 * @param body the purpose in one line, the examples, and anything that a first run must know
 * @param usual the names of the options that lead
 * @param reworded for an option that means less here than in other commands, its form and its help
 */
record Manual(String body, List<String> usual, Map<String, String> reworded) {
  private static final int INDENT = 11;
  private static final int WIDTH = 80;

  static Manual of(String command) {
    String[] parts =
        Report.resource(Manual.class, "help/" + command + ".txt").split("\nUsual options: ");
    if (parts.length == 1) {
      return new Manual(parts[0], List.of(), Map.of());
    }
    List<String> lines = parts[1].lines().toList();
    return new Manual(
        parts[0],
        List.of(lines.get(0).split(" ")),
        lines.stream()
            .skip(1)
            .map(line -> line.split(" ", 2))
            .collect(Collectors.toMap(words -> words[0], words -> words[1])));
  }

  /**
   * The whole page, for the command that this describes.
   *
   * @param inFull whether every option is explained
   */
  String text(CommandSpec spec, boolean inFull) {
    Help help = new Help(spec, Help.defaultColorScheme(Help.Ansi.OFF));
    List<OptionSpec> first = usual.stream().map(spec::findOption).toList();
    Map<String, List<OptionSpec>> topics = new LinkedHashMap<>();
    Stream.of(Option.values()).forEach(option -> topics.put(option.heading(), new ArrayList<>()));
    spec.options().stream()
        .filter(option -> !first.contains(option))
        .sorted(Comparator.comparing(option -> option.names().length))
        .forEach(
            option -> topics.computeIfAbsent(topic(option), last -> new ArrayList<>()).add(option));
    topics.values().removeIf(List::isEmpty);
    StringBuilder more = new StringBuilder();
    topics.forEach(
        (topic, own) ->
            more.append(inFull ? section(topic, options(help, own)) : names(topic, own)));
    return body
        + "\nUsage: "
        + help.synopsis(0)
        + help.parameterList()
        + section(
            "Options that most runs need", options(help, first.stream().map(this::worded).toList()))
        + (first.isEmpty()
            ? ""
            : inFull
                ? more
                : section("More options, which --help --verbose explains", more.toString()));
  }

  private OptionSpec worded(OptionSpec option) {
    String line = reworded.get(option.longestName());
    if (line == null) {
      return option;
    }
    String[] words = line.split(" ", 2);
    return option.toBuilder().paramLabel(words[0]).description(words[1]).build();
  }

  private static String topic(OptionSpec flag) {
    return Stream.of(Option.values())
        .filter(option -> option.toString().equals(flag.longestName()))
        .map(Option::heading)
        .findFirst()
        .orElse("General");
  }

  private static String names(String topic, List<OptionSpec> options) {
    StringBuilder lines = new StringBuilder(StringUtils.rightPad("  " + topic, INDENT));
    for (OptionSpec option : options) {
      boolean fits =
          lines.length() - lines.lastIndexOf("\n") + option.longestName().length() <= WIDTH;
      lines.append(fits ? "" : "\n" + " ".repeat(INDENT)).append(' ').append(option.longestName());
    }
    return lines + "\n";
  }

  private static String options(Help help, List<OptionSpec> options) {
    return help.optionListExcludingGroups(
        options,
        help.createDefaultLayout(),
        Comparator.comparingInt(options::indexOf),
        help.parameterLabelRenderer());
  }

  private static String section(String heading, String content) {
    return content.isEmpty() ? "" : "\n" + heading + ":\n" + content;
  }
}
