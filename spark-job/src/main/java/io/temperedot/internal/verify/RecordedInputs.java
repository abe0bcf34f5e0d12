package io.temperedot.internal.verify;

import com.fasterxml.jackson.databind.JsonNode;
import io.temperedot.internal.option.Command;
import io.temperedot.internal.option.Option;
import io.temperedot.internal.option.Options;
import io.temperedot.internal.problem.InvalidInput;
import java.io.File;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;

/** What a summary records of its inputs, so that they can be read again. */
public final class RecordedInputs {
  public static final List<Option> INPUTS =
      List.of(Option.COST, Option.SOURCE, Option.TARGET, Option.FORBID, Option.PREVIOUS);

  private RecordedInputs() {}

  /** Where a run's inputs lie, by option, in a form that holds from any working folder. */
  public static Map<String, String> locations(Options options, Configuration hadoop) {
    Map<String, String> locations = new LinkedHashMap<>();
    for (Option input : INPUTS) {
      if (options.has(input)) {
        locations.put(
            input.key(), options.text(input).map(path -> absolute(path, hadoop)).orElse(""));
      }
    }
    return locations;
  }

  private static String absolute(String location, Configuration hadoop) {
    boolean local = hadoop.get("fs.defaultFS", "file:///").startsWith("file:");
    return local && !location.contains(":") ? new File(location).getAbsolutePath() : location;
  }

  /** The options that the result was read with, but for those given now and those not needed. */
  public static Options options(Options given, JsonNode summary, List<Option> needless) {
    Options options = given;
    for (Option option :
        Stream.concat(
                Command.MATCH.options().stream(),
                Stream.of(
                    Option.UNSPLIT,
                    Option.SOLVER,
                    Option.LINKS,
                    Option.CLUSTERS,
                    Option.ACROSS,
                    Option.POINTS))
            .toList()) {
      JsonNode recorded =
          summary.path(INPUTS.contains(option) ? "inputs" : "options").path(option.key());
      if (!given.has(option) && !needless.contains(option) && recorded.isTextual()) {
        if (recorded.asText().isEmpty()) {
          throw new InvalidInput(
              "%s was a DataFrame, which a stored result does not keep.", option);
        }
        options = options.with(option, recorded.asText());
      }
    }
    return options;
  }
}
