package io.temperedot.internal.cli;

import io.temperedot.internal.option.Command;

/** The text around the options on a page of {@code --help}. */
record Manual(String purpose, String examples) {
  static final Manual OVERVIEW =
      new Manual(
          "Moves weight from sources to targets at low cost, and writes a sparse plan.",
          """
          Examples:
            tempered-ot solve --source depots.csv --target shops.csv --output plan
            tempered-ot --driver-memory 16g solve --cost blocks --lambda 5 --output plan
            tempered-ot solve --help

          Exit codes: 0 success, 2 invalid input, 3 infeasible, 4 not converged,
          1 anything else.""");

  static Manual of(Command command) {
    return switch (command) {
      case SOLVE ->
          new Manual(
              "Find a transport plan, from stored costs or from points.",
              """
              Examples:
                Places, by great-circle distance, with about 3 links each:
                  tempered-ot solve --source examples/depots.csv --target examples/shops.csv \\
                    --metric haversine --links 3 --output out/places
                The paper's solver on a block matrix:
                  tempered-ot solve --cost examples/blocks --lambda 20 --output out/blocks""");
      case MATCH ->
          new Manual(
              "Choose pairs, each at most once, at the least total cost.",
              """
              Without options each source gets its weight in partners, and each target at
              most its weight. Without a weight column that is 1.

              Example:
                tempered-ot match --source treated.csv --target controls.csv --standardize \\
                  --metric euclidean --max-cost 0.5 --unmatched fewest --output out/pairs""");
      case ROUND ->
          new Manual(
              "Draw a whole-unit plan from a stored one.",
              """
              Every link keeps its expectation, and every whole sum is kept.

              Example:
                tempered-ot round out/places --seed 1 --output out/drawn""");
      case APPLY ->
          new Manual(
              "Carry the columns of a table through a stored plan.",
              """
              Give --source to carry to the targets, or --target to carry to the sources.
              Unless columns are named, numbers and vectors are averaged and the others are
              labels. Without --output, the first rows are printed.

              Examples:
                tempered-ot apply out/places --source examples/depots.csv --amounts weight
                tempered-ot apply out/places --top-k 2 --output out/best""");
      case DISTANCE ->
          new Manual(
              "Measure how far apart two sets of points are.",
              """
              The debiased divergence is 0 for a set against itself. To follow it over time,
              fix --lambda. The solver is the exact one unless t is 1.

              Example:
                tempered-ot distance --source last-week --target today --lambda 50 --json""");
      case SWEEP ->
          new Manual(
              "Solve at many settings, reading the costs once.",
              """
              --t and the strength take comma-separated lists.

              Example:
                tempered-ot sweep --cost examples/blocks --t 1,1.5 --lambda 5,20,80""");
      case CONVERT ->
          new Manual(
              "Store any cost input as a Parquet block matrix.",
              """
              Example:
                tempered-ot convert --cost costs.csv --output blocks""");
      case VERIFY ->
          new Manual(
              "Check a result's marginals, its cost and any proof of optimality.",
              """
              A proof is checked against the inputs that the result was solved from. Give
              them again if they have moved.
              Example:
                tempered-ot verify out/places""");
    };
  }
}
