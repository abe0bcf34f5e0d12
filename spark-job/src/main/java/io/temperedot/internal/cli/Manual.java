package io.temperedot.internal.cli;

import static io.temperedot.internal.option.Option.AMOUNTS;
import static io.temperedot.internal.option.Option.AVERAGES;
import static io.temperedot.internal.option.Option.BY;
import static io.temperedot.internal.option.Option.COST;
import static io.temperedot.internal.option.Option.FEATURES;
import static io.temperedot.internal.option.Option.ID_COLUMN;
import static io.temperedot.internal.option.Option.LABELS;
import static io.temperedot.internal.option.Option.LAMBDA;
import static io.temperedot.internal.option.Option.LINKS;
import static io.temperedot.internal.option.Option.MAXIMIZE;
import static io.temperedot.internal.option.Option.MAX_COST;
import static io.temperedot.internal.option.Option.METRIC;
import static io.temperedot.internal.option.Option.NORMALIZE;
import static io.temperedot.internal.option.Option.OUTPUT;
import static io.temperedot.internal.option.Option.OVERWRITE;
import static io.temperedot.internal.option.Option.SEED;
import static io.temperedot.internal.option.Option.SOLVER;
import static io.temperedot.internal.option.Option.SOURCE;
import static io.temperedot.internal.option.Option.STANDARDIZE;
import static io.temperedot.internal.option.Option.T;
import static io.temperedot.internal.option.Option.TARGET;
import static io.temperedot.internal.option.Option.TARGET_MAX;
import static io.temperedot.internal.option.Option.TOP_K;
import static io.temperedot.internal.option.Option.UNMATCHED;
import static io.temperedot.internal.option.Option.WEIGHT_COLUMN;

import io.temperedot.internal.option.Command;
import io.temperedot.internal.option.Option;
import java.util.Comparator;
import java.util.List;
import picocli.CommandLine.Help;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/**
 * A page of {@code --help}: examples first, then the options that most runs need, then the others.
 *
 * @param body the examples, and anything that a first run must know
 */
record Manual(String purpose, String body, List<Option> usual) {
  private static final String CHEAPEST =
      """
      Examples:
        Which depot should supply which shop, for the fewest kilometres?
          tempered-ot solve --source examples/depots.csv --target examples/shops.csv \\
            --metric haversine --solver simplex --output out/depots
      """;
  private static final String REVIEWS =
      """
        Two reviewers for each paper, by their bids:
          tempered-ot match --cost examples/matching/bids.csv --maximize \\
            --source-min 2 --source-max 2 --target-max 3 --output out/bids
      """;

  static final Manual OVERVIEW =
      new Manual(
          "Tempered OT finds who should send how much to whom, at the least cost.",
          CHEAPEST
              + REVIEWS
              + """
                The examples and options of one command:
                  tempered-ot solve --help

              Exit codes: 0 success, 2 invalid input, 3 infeasible, 4 not converged,
              1 anything else.
              """,
          List.of());

  private Manual(String purpose, String body, Option... usual) {
    this(purpose, body, List.of(usual));
  }

  static Manual of(Command command) {
    return switch (command) {
      case SOLVE ->
          new Manual(
              "Find how much each source sends to each target.",
              CHEAPEST
                  + """
                    A smoother plan, in which a shop has about 3 depots:
                      tempered-ot solve --source examples/depots.csv --target examples/shops.csv \\
                        --metric haversine --links 3 --output out/smooth
                    The paper's solver, on a matrix of Parquet blocks:
                      tempered-ot solve --cost examples/blocks --lambda 20 --output out/blocks
                  """,
              SOURCE,
              TARGET,
              COST,
              METRIC,
              ID_COLUMN,
              WEIGHT_COLUMN,
              NORMALIZE,
              SOLVER,
              LINKS,
              OUTPUT,
              OVERWRITE);
      case MATCH ->
          new Manual(
              "Choose pairs, each at most once, at the least total cost.",
              """
              Examples:
                A similar control for each treated patient, where there is one:
                  tempered-ot match --source examples/matching/trial.csv \\
                    --target examples/matching/trial.csv --source-where "arm = 'treated'" \\
                    --target-where "arm = 'control'" --standardize --metric euclidean \\
                    --max-cost 0.8 --unmatched fewest --output out/controls
              """
                  + REVIEWS
                  + """

                  Without options each source gets its weight in partners, and each target at
                  most its weight. Without a weight column that is 1.
                  """,
              SOURCE,
              TARGET,
              COST,
              METRIC,
              FEATURES,
              STANDARDIZE,
              MAX_COST,
              UNMATCHED,
              TARGET_MAX,
              MAXIMIZE,
              BY,
              OUTPUT);
      case ROUND ->
          new Manual(
              "Draw a plan of whole units from a stored one.",
              """
              Example:
                  tempered-ot round out/smooth --seed 1 --output out/drawn

              Every link keeps its mass on average, and every whole sum is kept.
              """,
              SEED,
              OUTPUT);
      case APPLY ->
          new Manual(
              "Carry the columns of a table through a stored plan.",
              """
              Examples:
                The average position of each shop's depots:
                  tempered-ot apply out/smooth --source examples/depots.csv --averages lat,lon
                The two shops that get most from each depot:
                  tempered-ot apply out/smooth --top-k 2 --output out/best

              Give --source to carry to the targets, or --target to carry to the sources.
              Unless columns are named, numbers and vectors are averaged and the others are
              labels. Without --output, the first rows are printed.
              """,
              SOURCE,
              TARGET,
              AMOUNTS,
              AVERAGES,
              LABELS,
              TOP_K,
              OUTPUT);
      case DISTANCE ->
          new Manual(
              "Measure how far apart two sets of points are.",
              """
              Example:
                The Wasserstein distance, in kilometres:
                  tempered-ot distance --source examples/depots.csv \\
                    --target examples/shops.csv --metric haversine --solver simplex

              Without --solver simplex it is a tempered divergence, which is also 0 for a set
              against itself. To follow that over time, fix --lambda.
              """,
              SOURCE,
              TARGET,
              METRIC,
              FEATURES,
              SOLVER,
              LAMBDA,
              BY);
      case SWEEP ->
          new Manual(
              "Solve at many settings, reading the costs once.",
              """
              Example:
                  tempered-ot sweep --cost examples/blocks --t 1,1.5 --lambda 5,20,80

              --t and one of --links, --lambda, --epsilon and --radius take lists.
              """,
              SOURCE,
              TARGET,
              COST,
              T,
              LINKS,
              LAMBDA);
      case CONVERT ->
          new Manual(
              "Store any costs as a matrix of Parquet blocks.",
              """
              Example:
                  tempered-ot convert --cost examples/matching/bids.csv --output out/costs
              """,
              SOURCE,
              TARGET,
              COST,
              METRIC,
              OUTPUT);
      case VERIFY ->
          new Manual(
              "Check a result's sums, its cost and any proof that it is optimal.",
              """
              Example:
                  tempered-ot verify out/depots

              A proof is checked against the inputs that the result was solved from. Give
              them again if they have moved.
              """,
              SOURCE,
              TARGET,
              COST);
    };
  }

  /** The whole page, for the command that this describes. */
  String text(CommandSpec spec) {
    Help help = new Help(spec, Help.defaultColorScheme(Help.Ansi.OFF));
    List<OptionSpec> first = usual.stream().map(option -> spec.findOption(option.key())).toList();
    List<OptionSpec> others =
        spec.options().stream()
            .filter(option -> !first.contains(option))
            .sorted(Comparator.comparing(option -> option.names().length))
            .toList();
    return purpose
        + "\n\n"
        + body
        + "\nUsage: "
        + help.synopsis(0)
        + help.parameterList()
        + section("Commands", help.commandList())
        + section("Options that most runs need", options(help, first))
        + section(first.isEmpty() ? "Options" : "More options", options(help, others));
  }

  private static String options(Help help, List<OptionSpec> options) {
    return help.optionListExcludingGroups(
        options, help.createDefaultLayout(), (a, b) -> 0, help.parameterLabelRenderer());
  }

  private static String section(String heading, String content) {
    return content.isEmpty() ? "" : "\n" + heading + ":\n" + content;
  }
}
