package io.temperedot.internal.option;

import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.table.Quoted;
import io.temperedot.internal.solver.centre.Search;
import java.io.Serializable;
import java.util.List;
import java.util.Optional;

/**
 * What the options say of targets that are to be found.
 *
 * @param search for no centres if the targets are given
 * @param clusters whether they are the centres of clusters, and not the points of a barycenter
 */
public record Centring(Search search, boolean clusters) implements Serializable {
  public static final int DEFAULT_ROUNDS = 300;

  private static final List<String> METRICS =
      List.of("sqeuclidean", "euclidean", "cosine", "haversine");

  static Centring of(Options options) {
    int count = count(options);
    if (count > 0 && !METRICS.contains(options.metricName())) {
      throw new InvalidInput(
          "Centres are found under %s, but --metric is %s. Choose one of those.",
          String.join(", ", METRICS), options.metricName());
    }
    if (count > 0 && !Terms.range(options, Role.TARGET).columns().isEmpty()) {
      throw new InvalidInput(
          "The bounds on a cluster's size must be numbers, but one is %s. Give --target-min and --target-max a number each.",
          Quoted.value(Terms.range(options, Role.TARGET).columns().get(0)));
    }
    double gain = options.number(Option.MIN_GAIN).orElse(Double.NaN);
    if (gain < 0 || gain >= 1) {
      throw new InvalidInput(
          "--min-gain is a share of the cost, from 0 to below 1, but is %s. For 0.1%%, give 0.001.",
          gain);
    }
    options.refuse(List.of(Option.START), List.of(Option.TRIES), "both choose the start. Give one");
    options.refuse(
        List.of(Option.START),
        List.of(Option.BY),
        "do not go together, as each group has centres of its own. Give one");
    return new Centring(
        new Search(
            count,
            options.seed(),
            positive(options, Option.TRIES, 0),
            positive(options, Option.ROUNDS, DEFAULT_ROUNDS),
            gain,
            true),
        options.has(Option.CLUSTERS));
  }

  /** Refuses a command that is to find centres, and is not told enough. */
  static void require(Options options, Command command) {
    List<Option> needed =
        command == Command.CLUSTER
            ? List.of(Option.SOURCE, Option.CLUSTERS)
            : List.of(Option.SOURCE, Option.ACROSS, Option.POINTS);
    for (Option option : needed) {
      if (!options.has(option)) {
        throw new InvalidInput("%s needs %s %s. %s", command, option, option.form(), option.help());
      }
    }
  }

  /** How many centres are asked for; 0 if the targets are given. */
  static int count(Options options) {
    return positive(options, Option.CLUSTERS, positive(options, Option.POINTS, 0));
  }

  private static int positive(Options options, Option option, int absent) {
    Optional<Integer> given = options.whole(option);
    if (given.filter(value -> value < 1).isPresent()) {
      throw new InvalidInput("%s must be at least 1, but is %d.", option, given.get());
    }
    return given.orElse(absent);
  }

  public boolean isAsked() {
    return search.centres() > 0;
  }
}
