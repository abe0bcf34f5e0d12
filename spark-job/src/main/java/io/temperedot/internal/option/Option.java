package io.temperedot.internal.option;

import static io.temperedot.internal.option.Option.Kind.BUDGETS;
import static io.temperedot.internal.option.Option.Kind.CAPACITIES;
import static io.temperedot.internal.option.Option.Kind.CARRYING;
import static io.temperedot.internal.option.Option.Kind.CENTRES;
import static io.temperedot.internal.option.Option.Kind.CLUSTERING;
import static io.temperedot.internal.option.Option.Kind.COORDINATES;
import static io.temperedot.internal.option.Option.Kind.COSTS;
import static io.temperedot.internal.option.Option.Kind.DRAWING;
import static io.temperedot.internal.option.Option.Kind.EFFORT;
import static io.temperedot.internal.option.Option.Kind.GROUPS;
import static io.temperedot.internal.option.Option.Kind.LIMITS;
import static io.temperedot.internal.option.Option.Kind.LISTS;
import static io.temperedot.internal.option.Option.Kind.POWERS;
import static io.temperedot.internal.option.Option.Kind.PUBLISHING;
import static io.temperedot.internal.option.Option.Kind.RESULT;
import static io.temperedot.internal.option.Option.Kind.RESUMING;
import static io.temperedot.internal.option.Option.Kind.RULES;
import static io.temperedot.internal.option.Option.Kind.SCALING;
import static io.temperedot.internal.option.Option.Kind.SETS;
import static io.temperedot.internal.option.Option.Kind.SIZES;
import static io.temperedot.internal.option.Option.Kind.SOLVING;
import static io.temperedot.internal.option.Option.Kind.SORTING;
import static io.temperedot.internal.option.Option.Kind.STUDY;
import static io.temperedot.internal.option.Option.Kind.TABLES;
import static io.temperedot.internal.option.Option.Kind.TARGETS;
import static io.temperedot.internal.option.Option.Kind.TOTALS;
import static io.temperedot.internal.option.Option.Kind.WHOLE;

import io.temperedot.internal.problem.InvalidInput;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** An option's name, the form of its value, and its help text. */
public enum Option {
  COST(COSTS, "PATH", "Block matrix, edge list or CSV matrix, told apart by schema."),
  COST_COLUMNS(
      COSTS,
      "SOURCE,TARGET,COST",
      "The three columns of an edge list, by name or by number from 1."),
  SOURCE(
      TABLES,
      "PATH",
      "Table of the sources, as files or as table:DB.NAME: ids and further columns."),
  TARGET(TARGETS, "PATH", "Table of the targets, as files or as table:DB.NAME."),
  SOURCE_WHERE(TABLES, "SQL", "Take only the rows of --source that meet this condition."),
  TARGET_WHERE(TARGETS, "SQL", "Take only the rows of --target that meet this condition."),
  METRIC(
      COORDINATES,
      "NAME",
      "Cost between points: sqeuclidean (default), euclidean, cityblock, cosine, or haversine (km,"
          + " from lat and lon in degrees); also mahalanobis, and dot for the inner product."),
  POWER(
      POWERS,
      "P",
      "Costs are the metric to this power, above 0. The default metric is then euclidean."),
  STANDARDIZE(
      SCALING, "", "Centre and scale each coordinate, over the rows of both sides together."),
  ID_COLUMN(
      TABLES, "NAME", "The column of ids, if it is not called id. A,B names one for each side."),
  WEIGHT_COLUMN(
      COORDINATES,
      "NAME",
      "The column of weights, if it is not called weight, or none. A,B names one for each side."),
  FEATURES(
      COORDINATES, "A,B", "The coordinate columns. Default: features, or all numeric columns."),
  MISSING_BLOCKS(COSTS, "error|forbidden", "What an absent block means. Default: error."),
  ENCODING(TABLES, "NAME", "CSV encoding, such as UTF-8 or windows-1252. Default: detected."),
  SEPARATOR(TABLES, "CHAR", "CSV field separator, or the word tab. Default: detected."),
  DECIMAL(TABLES, "CHAR", "CSV decimal mark, a point or a comma. Default: detected."),
  HEADER(TABLES, "true|false", "Whether CSV files have a header row. Default: detected."),

  STRICT(TABLES, "", "Take any warning as invalid input, which ends the run."),
  T(SOLVING, "T", "The temper, from 0 to below 2; 1 is entropic transport. Default: 1.5."),
  OBJECTIVE(SOLVING, "expected|measured", "Pay costs on the plan (default) or the tempered plan."),
  LINKS(
      SOLVING,
      "K",
      "Aim at this many links for each point of the larger side, or with capacities, each source. Default: 8."),
  RADIUS(SOLVING, "D", "A bound on the divergence from the independent plan."),
  LAMBDA(SOLVING, "L", "The strength, on the costs as given. Larger is sparser and cheaper."),
  EPSILON(SOLVING, "E", "The strength as 1/lambda."),
  SOLVER(
      SOLVING,
      "sinkhorn|exact|simplex",
      "The paper's seed and Sinkhorn, the tempered optimum, or the unregularised optimum. Default:"
          + " exact, or simplex where that cannot give as few links; --lambda and --epsilon select"
          + " sinkhorn."),
  TOLERANCE(SOLVING, "E", "On the L1 error of both marginals over the total mass. Default: 1e-6."),
  MAX_ITERATIONS(EFFORT, "N", "After so many, the run ends as not converged. Default: 10000."),
  PRECISION(SOLVING, "double|single", "How Sinkhorn stores its seed. Default: double."),
  GATHER_LIMIT(
      EFFORT,
      "SIZE",
      "Iterate on the driver when the working set is smaller, as in 512m. 0 keeps every iteration"
          + " on the executors. Default: from the driver's heap."),

  NORMALIZE(TOTALS, "", "Scale both sides to total 1 when their totals differ."),
  TEMPERED_WEIGHTS(TOTALS, "", "The weights are tempered: use their power 2 - t."),
  TARGET_CAPACITY(TOTALS, "", "Target weights are upper bounds."),
  RELAX_SOURCE(TOTALS, "RHO", "Let sources miss their weights, at this KL penalty."),
  RELAX_TARGET(TOTALS, "RHO", "Let targets miss their weights, at this KL penalty."),

  SOURCE_MIN(
      LIMITS, "N|COLUMN", "The least that each source sends. Default beside --source-max: 0."),
  SOURCE_MAX(
      LIMITS,
      "N|COLUMN",
      "The most that each source sends. Default beside --source-min: no limit."),
  TARGET_MIN(
      CAPACITIES,
      "N|COLUMN",
      "The least that each target receives. Default beside --target-max: 0."),
  TARGET_MAX(
      CAPACITIES,
      "N|COLUMN",
      "The most that each target receives. Default beside --target-min: no limit."),
  MAXIMIZE(LIMITS, "", "The values are scores: find the highest total."),
  MAX_COST(LIMITS, "C", "Forbid the pairs that cost more (a caliper)."),
  MIN_SCORE(LIMITS, "S", "With --maximize, forbid the pairs that score less."),
  UNMATCHED(
      LIMITS,
      "fewest|COST",
      "Let sources fall short: as few as possible, or at this price a unit."),
  MASS(LIMITS, "AMOUNT", "Move only this much, in the unit of the source weights."),

  CALIPER(
      RULES,
      "COLUMN=W,...",
      "Forbid the pairs that differ by more than W in a column of both sides. With 0 they must be equal, in any type."),
  FORBID(LISTS, "TABLE", "Forbid the pairs in this table's columns source and target."),
  SOURCE_COST(RULES, "COLUMN", "The sources' column with a charge for each unit sent."),
  TARGET_COST(RULES, "COLUMN", "The targets' column with a charge for each unit received."),
  PAIR_MAX(
      RULES, "N|COLUMN", "The most that a pair may carry: a number, or a column of the edge list."),
  PREVIOUS(LISTS, "RESULT", "An earlier result, or a table of its pairs, to count moves from."),
  MOVE_COST(RULES, "C", "What a unit costs more on a pair that --previous lacks. Default: 0."),
  RATIO(
      STUDY,
      "K",
      "Up to K partners for each source: as many as possible get a first, then a second, and so on."),
  FULL(
      STUDY,
      "",
      "Put every point in a set of one source with targets, or one target with sources."),
  BALANCE(
      STUDY, "A,B", "More columns to report the balance of, beside the coordinates and calipers."),
  UNSPLIT(
      WHOLE,
      "",
      "Send all of each source's weight to one target. The targets' weights are then capacities."),
  SIZE(
      SIZES,
      "COLUMN",
      "The column, of the sources or the edge list, with what a pair takes of its target's bounds."),
  BUDGET(
      BUDGETS,
      "COLUMN<=LIMIT,...",
      "Limit the sum of mass times a column, or of mass itself; also >= and =. With 'per KEY' behind it, each key has its own budget, and LIMIT may be a column."),
  GAP(
      BUDGETS,
      "G",
      "Under sizes or budgets, stop once the plan is proved within this share of the optimum. Default: 1e-4."),
  BY(GROUPS, "A,B", "Solve one problem for each value of these columns."),
  FAILED_GROUPS(GROUPS, "fail|skip", "What a group without a plan does to the run. Default: fail."),

  EACH_COLUMN(
      SORTING, "", "Give each column's own Wasserstein distance: W1, or of the order of --power."),
  SLICED(
      SORTING,
      "N",
      "Give the sliced distance over so many random directions: W2, or of the order of --power."),
  CLUSTERS(
      CLUSTERING,
      "K",
      "How many clusters. Their sizes are as equal as they can be, unless bounds are given."),
  ACROSS(SETS, "A,B", "The columns whose values tell the sets apart."),
  POINTS(SETS, "K", "How many points the barycenter has, all of one weight."),
  TRIES(
      CENTRES,
      "N",
      "Try so many starts, and go on from the best. Default: up to 10, as many as are cheap."),
  START(CENTRES, "TABLE", "Start from these centres, such as an earlier result's centers/."),
  ROUNDS(CENTRES, "N", "Take at most so many rounds. Default: 300."),
  MIN_GAIN(
      CENTRES,
      "G",
      "Stop once moving the centres would save a smaller share of the cost. Default: next to 0 for few points, up to 1e-4 for many."),
  SEED(DRAWING, "S", "A whole number that decides what is drawn at random. Default: 0."),

  AMOUNTS(CARRYING, "A,B", "Columns to split by mass. Their totals are kept."),
  AVERAGES(CARRYING, "A,B", "Columns of numbers or vectors to average by mass."),
  LABELS(CARRYING, "A,B", "Columns that get the heaviest class and its share."),
  TOP_K(CARRYING, "K", "Carry nothing: list this many best targets of each source."),

  PLAN(RESULT, "full|none", "With none, write all but plan/. Default: full."),
  FORMAT(RESULT, "parquet|csv", "With csv, also write plan.csv, for a spreadsheet."),
  OUTPUT_TABLE(RESULT, "DB.NAME", "Also save the plan as this table, replaced only on success."),
  CHECKPOINT(RESUMING, "DIR", "Save progress there now and then. The same command resumes."),
  WARM_START(RESUMING, "DIR", "Start from an earlier output's potentials, matched by id."),
  OUTPUT(PUBLISHING, "DIR", "Where to write, on any Hadoop file system."),
  OVERWRITE(PUBLISHING, "", "Replace an earlier result, once the new one is complete.");

  /** The ways to give the strength, of which a run takes one. */
  public static final List<Option> STRENGTHS = List.of(LINKS, RADIUS, LAMBDA, EPSILON);

  /** The options that say how a plan is solved for. */
  public static final List<Option> OF_SOLVERS =
      Arrays.stream(values())
          .filter(option -> option.kind == SOLVING || option.kind == EFFORT)
          .toList();

  /** Options that a command takes together, and the heading that the help lists them under. */
  enum Kind {
    COSTS("Input"),
    TABLES("Input"),
    TARGETS("Input"),
    COORDINATES("Points"),
    POWERS("Points"),
    SCALING("Points"),
    SOLVING("Solver"),
    EFFORT("Solver"),
    TOTALS("Totals"),
    LIMITS("Bounds"),
    CAPACITIES("Bounds"),
    RULES("Pairs"),
    LISTS("Pairs"),
    STUDY("Studies"),
    WHOLE("Budgets"),
    SIZES("Budgets"),
    BUDGETS("Budgets"),
    GROUPS("Groups"),
    SORTING("Sorting"),
    CLUSTERING("Centres"),
    SETS("Centres"),
    CENTRES("Centres"),
    DRAWING("Chance"),
    CARRYING("Carrying"),
    RESULT("Output"),
    RESUMING("Output"),
    PUBLISHING("Output");

    private final String heading;

    Kind(String heading) {
      this.heading = heading;
    }
  }

  private final Kind kind;
  private final String form;
  private final String help;

  Option(Kind kind, String form, String help) {
    this.kind = kind;
    this.form = form;
    this.help = help;
  }

  /** The option with this {@link #key}. */
  public static Option named(String key) {
    return Arrays.stream(values())
        .filter(option -> option.key().equals(key))
        .findFirst()
        .orElseThrow(
            () -> new InvalidInput("There is no option '%s'. 'COMMAND --help' lists them.", key));
  }

  /** The name without dashes in front, as in a job file. */
  public String key() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** What the value looks like; empty for a switch. */
  public String form() {
    return form;
  }

  public String help() {
    return help;
  }

  /** The word that the help lists it under, with others of its kind. */
  public String heading() {
    return kind.heading;
  }

  /** Whether the value is a list of columns. */
  boolean namesColumns() {
    return form.contains(",");
  }

  Kind kind() {
    return kind;
  }

  /** The flag, as typed. */
  @Override
  public String toString() {
    return "--" + key();
  }
}
