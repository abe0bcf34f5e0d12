package io.temperedot.internal.cli;

import io.temperedot.internal.report.Report;
import java.util.Comparator;
import java.util.List;
import picocli.CommandLine.Help;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/**
 * A page of {@code --help}: examples first, then the options that most runs need, then the others.
 * Its words are the resource {@code help/COMMAND.txt}.
 *
 * @param body the purpose in one line, the examples, and anything that a first run must know
 * @param usual the names of the options that lead
 */
record Manual(String body, List<String> usual) {
  static Manual of(String command) {
    String[] parts =
        Report.resource(Manual.class, "help/" + command + ".txt").split("\nUsual options: ");
    return new Manual(
        parts[0], parts.length > 1 ? List.of(parts[1].strip().split(" ")) : List.of());
  }

  String purpose() {
    return body.substring(0, body.indexOf('\n'));
  }

  /** The whole page, for the command that this describes. */
  String text(CommandSpec spec) {
    Help help = new Help(spec, Help.defaultColorScheme(Help.Ansi.OFF));
    List<OptionSpec> first = usual.stream().map(spec::findOption).toList();
    List<OptionSpec> others =
        spec.options().stream()
            .filter(option -> !first.contains(option))
            .sorted(Comparator.comparing(option -> option.names().length))
            .toList();
    return body
        + "\nUsage: "
        + help.synopsis(0)
        + help.parameterList()
        + section("Commands", help.commandList())
        + section("Options that most runs need", options(help, first))
        + section(first.isEmpty() ? "Options" : "More options", options(help, others));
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
