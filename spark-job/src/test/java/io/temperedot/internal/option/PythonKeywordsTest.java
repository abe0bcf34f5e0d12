package io.temperedot.internal.option;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.text.CaseUtils;
import org.junit.jupiter.api.Test;

/** Generates the Python package's keywords from {@link Option}, and holds its file to that. */
class PythonKeywordsTest {
  private static final Path KEPT = Path.of("../python/src/tempered_ot/_keywords.py");
  private static final Path MADE = Path.of("target/_keywords.py").toAbsolutePath();
  private static final List<Option> POSITIONAL =
      List.of(Option.SOURCE, Option.TARGET, Option.COST, Option.SEED);
  private static final Pattern FLAG = Pattern.compile("--([a-z][a-z-]*)");
  private static final String HEADER =
      """
      # Generated from Option.java by PythonKeywordsTest. Do not edit.
      # ruff: noqa: E501
      # fmt: off
      ""\"The keywords of each command, with their types and their help.""\"

      from typing import Annotated, Literal, TypedDict

      from ._types import Calipers, Columns, Earlier, Input, Location, Metric, Numbers, Start
      """;

  @Test
  void thePackageHasTheKeywordsOfTheOptions() throws IOException {
    Map<String, Map<Option, String>> families = new LinkedHashMap<>();
    StringBuilder commands = new StringBuilder();
    for (Command command : Command.values()) {
      if (command == Command.CONVERT || command == Command.VERIFY) {
        continue;
      }
      List<Option> options =
          command.options().stream().filter(option -> !POSITIONAL.contains(option)).toList();
      for (Option option : options) {
        families
            .computeIfAbsent(family(option, command), name -> new LinkedHashMap<>())
            .put(option, line(option, command));
      }
      Stream<String> bases = options.stream().map(option -> family(option, command)).distinct();
      commands.append(
          "\n\nclass %s(%s):\n    pass\n".formatted(title(command), bases.collect(joining(", "))));
    }
    StringBuilder text = new StringBuilder(HEADER);
    families.forEach(
        (name, lines) ->
            text.append("\n\nclass " + name + "(TypedDict, total=False):\n")
                .append(String.join("", lines.values())));
    Files.writeString(MADE, text.append(commands));
    assertThat(KEPT)
        .as("After changing an option, copy %s over it", MADE)
        .hasSameTextualContentAs(MADE);
  }

  /** A class of keywords that commands take together. */
  private static String family(Option option, Command command) {
    return !isAxis(option) ? title(option.kind()) : command == Command.SWEEP ? "Grid" : "Strength";
  }

  private static boolean isAxis(Option option) {
    return option == Option.T || Option.STRENGTHS.contains(option);
  }

  private static String line(Option option, Command command) {
    String help =
        FLAG.matcher(option.help()).replaceAll(flag -> "`" + keyword(flag.group(1)) + "`");
    String type = isAxis(option) && command == Command.SWEEP ? "Numbers" : type(option);
    return "    %s: Annotated[%s, \"%s\"]\n"
        .formatted(keyword(option.key()), option.form().isEmpty() ? type : type + " | None", help);
  }

  private static String type(Option option) {
    return switch (option) {
      case METRIC -> "Metric";
      case ID_COLUMN, WEIGHT_COLUMN -> "Columns";
      case COST_COLUMNS -> "Columns | Numbers";
      case BUDGET -> "Columns";
      case SIZE -> "str";
      case GAP, MIN_GAIN -> "float";
      case CALIPER -> "Calipers";
      case FORBID, START -> "Input";
      case PREVIOUS -> "Earlier";
      case WARM_START -> "Start";
      case RATIO, MAX_ITERATIONS, SLICED, TOP_K, CLUSTERS, POINTS, TRIES, ROUNDS -> "int";
      default -> type(option.form());
    };
  }

  private static String type(String form) {
    if (form.matches("(?!true)[a-z]+(\\|[a-z]+)*")) {
      return "Literal[\"" + form.replace("|", "\", \"") + "\"]";
    }
    return switch (form) {
      case "", "true|false" -> "bool";
      case "A,B" -> "Columns";
      case "DIR" -> "Location";
      case "SIZE" -> "int | str";
      case "SQL", "NAME", "CHAR", "DB.NAME", "COLUMN" -> "str";
      case "N", "P", "T", "K", "D", "L", "E", "C", "S", "RHO", "AMOUNT", "COST" -> "float";
      default -> {
        assertThat(form).as("A form that has no Python type yet").contains("|");
        yield Stream.of(form.split("\\|")).map(PythonKeywordsTest::type).collect(joining(" | "));
      }
    };
  }

  private static String keyword(String key) {
    return key.equals("lambda") ? "lambda_" : key.replace('-', '_');
  }

  private static String title(Enum<?> constant) {
    return CaseUtils.toCamelCase(constant.name(), true, '_');
  }
}
