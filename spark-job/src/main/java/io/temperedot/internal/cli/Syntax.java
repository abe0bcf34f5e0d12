package io.temperedot.internal.cli;

import io.temperedot.internal.option.Command;
import io.temperedot.internal.option.Option;
import io.temperedot.internal.option.Options;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.column.Spelling;
import io.temperedot.internal.write.SummaryJson;
import java.io.PrintStream;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.UnmatchedArgumentException;

/** Parses arguments with picocli, whose model is built from {@link Command} and {@link Option}. */
final class Syntax {
  private static final String JSON = "json";
  private static final String VERBOSE = "verbose";
  private static final String CONFIG = "--config";
  private static final String CONFIG_HELP =
      "Options from 'name = value' lines, or from a summary.json. Flags win.";
  private static final String VERBOSE_HELP =
      "Show how the input was read, Spark's log, and the stack trace of a failure.";

  private Syntax() {}

  /** What to run; or nothing, after printing the help or the version that was asked for. */
  static Optional<Invocation> parse(String[] arguments, PrintStream out) {
    ParseResult parsed;
    try {
      parsed = commandLine().parseArgs(arguments);
    } catch (ParameterException malformed) {
      throw refusal(malformed);
    }
    ParseResult last = parsed.hasSubcommand() ? parsed.subcommand() : parsed;
    if (parsed.isVersionHelpRequested() || last.isVersionHelpRequested()) {
      out.println("Tempered OT " + SummaryJson.version());
      return Optional.empty();
    }
    if (parsed.isUsageHelpRequested() || last.isUsageHelpRequested()) {
      out.print(
          Manual.of(last.commandSpec().name())
              .text(last.commandSpec(), last.hasMatchedOption("--" + VERBOSE)));
      return Optional.empty();
    }
    if (!parsed.hasSubcommand()) {
      throw new InvalidInput("Give a command. %s 'tempered-ot --help' has examples.", commands());
    }
    return Optional.of(invocation(last));
  }

  /** Whether JSON is wanted, which must be known even of arguments that do not parse. */
  static boolean asksForJson(String[] arguments) {
    return List.of(arguments).contains("--" + JSON);
  }

  private static Invocation invocation(ParseResult parsed) {
    Command command = Command.valueOf(parsed.commandSpec().name().toUpperCase(Locale.ROOT));
    Map<String, String> values = new LinkedHashMap<>();
    if (parsed.hasMatchedOption(CONFIG)) {
      values.putAll(JobFile.read(parsed.matchedOptionValue(CONFIG, "")));
    }
    // A strength among the flags wins over the file's, whichever way each gives it.
    if (Option.STRENGTHS.stream().anyMatch(flag -> parsed.hasMatchedOption(flag.toString()))) {
      Option.STRENGTHS.forEach(strength -> values.remove(strength.key()));
    }
    for (OptionSpec flag : parsed.matchedOptions()) {
      if (!flag.longestName().equals(CONFIG)) {
        values.put(flag.longestName().substring(2), flag.<Object>getValue().toString());
      }
    }
    boolean json = Boolean.parseBoolean(values.remove(JSON));
    boolean verbose = Boolean.parseBoolean(values.remove(VERBOSE));
    Options options = Options.NONE;
    for (Map.Entry<String, String> value : values.entrySet()) {
      options = options.with(option(command, value.getKey()), value.getValue());
    }
    return new Invocation(command, parsed.matchedPositionalValue(0, ""), options, json, verbose);
  }

  private static Option option(Command command, String key) {
    try {
      return Option.named(key);
    } catch (InvalidInput unknown) {
      List<String> keys = command.options().stream().map(Option::key).toList();
      throw new InvalidInput(
          "There is no option '%s'.%s See 'tempered-ot %s --help'.",
          key, Spelling.hint(key, keys, near -> "'" + near + "'"), command);
    }
  }

  private static InvalidInput refusal(ParameterException malformed) {
    CommandSpec spec = malformed.getCommandLine().getCommandSpec();
    String fault =
        malformed instanceof UnmatchedArgumentException unmatched
            ? unknown(unmatched.getUnmatched().get(0), spec)
            : malformed.getMessage() + ".";
    return new InvalidInput("%s See '%s --help'.", fault, spec.qualifiedName());
  }

  private static String unknown(String word, CommandSpec spec) {
    if (word.matches("--(master|conf|deploy-mode|(driver|executor)-.*)(=.*)?")) {
      return "Unknown option '%s'. Options for spark-submit go before the command.".formatted(word);
    }
    if (word.startsWith("-")) {
      String flag = word.replaceFirst("=.*", "");
      List<String> flags = spec.options().stream().map(OptionSpec::longestName).toList();
      return "Unknown option '%s'.%s"
          .formatted(
              flag,
              spec.parent() == null
                  ? " Give a command first, and then its options."
                  : Spelling.hint(flag, flags, near -> near));
    }
    if (spec.parent() != null) {
      return "'%s' belongs to no option. Put quotes round a value with spaces.".formatted(word);
    }
    String hint = Spelling.hint(word, spec.subcommands().keySet(), near -> near);
    return "There is no command '%s'.%s".formatted(word, hint.isEmpty() ? " " + commands() : hint);
  }

  private static String commands() {
    return Stream.of(Command.values())
        .map(Command::toString)
        .collect(Collectors.joining(", ", "The commands are ", "."));
  }

  private static CommandLine commandLine() {
    CommandSpec root = withHelp("tempered-ot");
    root.usageMessage().customSynopsis("tempered-ot [spark-submit options] COMMAND [options]");
    for (Command command : Command.values()) {
      root.addSubcommand(command.toString(), spec(command));
    }
    return new CommandLine(root).setExpandAtFiles(false).setUsageHelpLongOptionsMaxWidth(30);
  }

  private static CommandSpec spec(Command command) {
    CommandSpec spec = withHelp(command.toString());
    if (command.readsResult()) {
      var result = PositionalParamSpec.builder().index("0").required(true).type(String.class);
      result.paramLabel("RESULT").description("The output folder of a solve.");
      spec.addPositional(result.build());
    }
    command.options().forEach(option -> add(spec, option.toString(), option.form(), option.help()));
    add(spec, CONFIG, "FILE", CONFIG_HELP);
    add(spec, "--" + JSON, "", "Print the summary, and nothing else, on standard output.");
    add(spec, "--" + VERBOSE, "", VERBOSE_HELP);
    return spec;
  }

  private static void add(CommandSpec spec, String name, String form, String help) {
    OptionSpec.Builder option = OptionSpec.builder(name).description(help);
    if (form.isEmpty()) {
      option.type(boolean.class);
    } else if (form.equals("true|false")) {
      option.type(String.class).paramLabel(form).arity("0..1").fallbackValue("true");
    } else {
      option.type(String.class).paramLabel(form).arity("1");
    }
    spec.addOption(option.build());
  }

  private static CommandSpec withHelp(String name) {
    CommandSpec spec = CommandSpec.create().name(name);
    spec.addOption(
        OptionSpec.builder("-h", "--help").usageHelp(true).description("Show this help.").build());
    OptionSpec.Builder version = OptionSpec.builder("-V", "--version").versionHelp(true);
    spec.addOption(version.description("Show the version.").build());
    spec.usageMessage().abbreviateSynopsis(true);
    return spec;
  }
}
