package io.temperedot.internal.cli;

import io.temperedot.internal.option.Command;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine.Help;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/**
 * A page of {@code --help}: examples first, then the options that most runs need, then the others.
 *
 * @param body the examples, and anything that a first run must know
 * @param usual the names of the options that lead, with spaces between them
 */
record Manual(String purpose, String body, String usual) {
  private static final String CHEAPEST =
      """
      Examples:
        Which depot should supply which shop, for the fewest kilometres?
          tempered-ot solve --source examples/depots.csv --target examples/shops.csv \\
            --metric haversine --solver simplex --output out/depots
      """;
  private static final String CONTROLS =
      """
      Examples:
        A similar control for each treated patient, where there is one:
          tempered-ot match --source examples/matching/trial.csv \\
            --target examples/matching/trial.csv --source-where "arm = 'treated'" \\
            --target-where "arm = 'control'" --standardize --metric euclidean \\
            --max-cost 0.8 --unmatched fewest --output out/controls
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
          "");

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
              "source target cost metric id-column weight-column normalize solver links output overwrite");
      case MATCH ->
          new Manual(
              "Choose pairs, each at most once, at the least total cost.",
              CONTROLS
                  + REVIEWS
                  + """

                  Without options each source gets its weight in partners, and each target at
                  most its weight. Without a weight column that is 1.
                  """,
              "source target cost metric features standardize max-cost unmatched target-max maximize by output");
      case ROUND ->
          new Manual(
              "Draw a plan of whole units from a stored one.",
              """
              Example:
                  tempered-ot round out/smooth --seed 1 --output out/drawn

              Every link keeps its mass on average, and every whole sum is kept.
              """,
              "seed output");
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
              "source target amounts averages labels top-k output");
      case DISTANCE ->
          new Manual(
              "Measure how far apart two sets of points are.",
              """
              Example:
                The Wasserstein distance, in kilometres:
                  tempered-ot distance --source examples/depots.csv \\
                    --target examples/shops.csv --metric haversine --solver simplex

              The default metric, sqeuclidean, makes the distance a square, whose root is the
              Wasserstein distance. Without --solver simplex it is a tempered divergence, which
              is also 0 for a set against itself. To follow that over time, fix --lambda.
              """,
              "source target metric features solver lambda by");
      case SWEEP ->
          new Manual(
              "Solve at many settings, reading the costs once.",
              """
              Example:
                  tempered-ot sweep --cost examples/blocks --t 1,1.5 --lambda 5,20,80

              --t and one of --links, --lambda, --epsilon and --radius take lists.
              """,
              "source target cost t links lambda");
      case CONVERT ->
          new Manual(
              "Store any costs as a matrix of Parquet blocks.",
              """
              Example:
                  tempered-ot convert --cost examples/matching/bids.csv --output out/costs
              """,
              "source target cost metric output");
      case VERIFY ->
          new Manual(
              "Check a result's sums, its cost and any proof that it is optimal.",
              """
              Example:
                  tempered-ot verify out/depots

              A proof is checked against the inputs that the result was solved from. Give
              them again if they have moved.
              """,
              "source target cost");
    };
  }

  /** The whole page, for the command that this describes. */
  String text(CommandSpec spec) {
    Help help = new Help(spec, Help.defaultColorScheme(Help.Ansi.OFF));
    List<OptionSpec> first =
        Stream.of(usual.split(" ")).filter(name -> !name.isEmpty()).map(spec::findOption).toList();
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
        options,
        help.createDefaultLayout(),
        Comparator.comparingInt(options::indexOf),
        help.parameterLabelRenderer());
  }

  private static String section(String heading, String content) {
    return content.isEmpty() ? "" : "\n" + heading + ":\n" + content;
  }
}
