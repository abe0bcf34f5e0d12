package io.temperedot;

import io.temperedot.internal.option.Option;
import java.util.List;

/** The setters of {@link TemperedOt} that only pass a value on to one option. */
abstract sealed class Setters permits TemperedOt {
  abstract TemperedOt with(Option option, Object value);

  /** sqeuclidean (the default), euclidean, cityblock, cosine, haversine, mahalanobis or dot. */
  public TemperedOt metric(String name) {
    return with(Option.METRIC, name);
  }

  /** The cost between points. */
  public TemperedOt metric(Metric metric) {
    return with(Option.METRIC, metric);
  }

  /** Makes the costs the metric to this power. The default metric is then euclidean. */
  public TemperedOt power(double power) {
    return with(Option.POWER, power);
  }

  /**
   * Makes {@link TemperedOt#distance} that of each column by itself. See {@link Summary#columns}.
   */
  public TemperedOt eachColumn(boolean on) {
    return with(Option.EACH_COLUMN, on);
  }

  /** Makes {@link TemperedOt#distance} the sliced one, over so many random directions. */
  public TemperedOt sliced(int directions) {
    return with(Option.SLICED, directions);
  }

  /** Takes only the sources that meet a condition in Spark SQL. */
  public TemperedOt sourceWhere(String condition) {
    return with(Option.SOURCE_WHERE, condition);
  }

  /** Takes only the targets that meet a condition in Spark SQL. */
  public TemperedOt targetWhere(String condition) {
    return with(Option.TARGET_WHERE, condition);
  }

  /** Centres and scales each coordinate, over the rows of both sides together. */
  public TemperedOt standardize(boolean on) {
    return with(Option.STANDARDIZE, on);
  }

  /** The column of ids, if it is not called id. "A,B" names one for each side. */
  public TemperedOt idColumn(String name) {
    return with(Option.ID_COLUMN, name);
  }

  /** The column of weights, if it is not called weight, or none. "A,B" names one for each side. */
  public TemperedOt weightColumn(String name) {
    return with(Option.WEIGHT_COLUMN, name);
  }

  /** The coordinate columns. The default is features, or else all numeric columns. */
  public TemperedOt features(String... columns) {
    return with(Option.FEATURES, List.of(columns));
  }

  /** What an absent block means: "error" (the default) or "forbidden". */
  public TemperedOt missingBlocks(String meaning) {
    return with(Option.MISSING_BLOCKS, meaning);
  }

  /** The encoding of CSV files, where it is not to be detected. */
  public TemperedOt encoding(String name) {
    return with(Option.ENCODING, name);
  }

  /** The field separator of CSV files, where it is not to be detected. */
  public TemperedOt separator(char separator) {
    return with(Option.SEPARATOR, separator);
  }

  /** The decimal mark of CSV files, where it is not to be detected. */
  public TemperedOt decimal(char mark) {
    return with(Option.DECIMAL, mark);
  }

  /** Whether CSV files have a header row, where that is not to be detected. */
  public TemperedOt header(boolean present) {
    return with(Option.HEADER, present);
  }

  /** Makes any warning end the run as invalid input. */
  public TemperedOt strict(boolean on) {
    return with(Option.STRICT, on);
  }

  /** The temper, from 0 to below 2. The default is 1.5, and 1 is entropic transport. */
  public TemperedOt t(double t) {
    return with(Option.T, t);
  }

  /** The strength on the costs as given. It selects the paper's solver. */
  public TemperedOt lambda(double lambda) {
    return with(Option.LAMBDA, lambda);
  }

  /** About this many non-zeros for each point of the larger side. The default is 8. */
  public TemperedOt links(double links) {
    return with(Option.LINKS, links);
  }

  /** The strength as 1/λ. It selects the paper's solver. */
  public TemperedOt epsilon(double epsilon) {
    return with(Option.EPSILON, epsilon);
  }

  /** The strength as a bound on the divergence from the independent plan. */
  public TemperedOt radius(double divergence) {
    return with(Option.RADIUS, divergence);
  }

  /** The solver, in place of the one that the strength selects. */
  public TemperedOt solver(Solver solver) {
    return with(Option.SOLVER, solver);
  }

  /** Which plan pays the costs. */
  public TemperedOt objective(Objective objective) {
    return with(Option.OBJECTIVE, objective);
  }

  /** The L1 error of both marginals, over the total mass, that is accepted. Default: 1e-6. */
  public TemperedOt tolerance(double error) {
    return with(Option.TOLERANCE, error);
  }

  /** After so many iterations the run ends as not converged. The default is 10,000. */
  public TemperedOt maxIterations(int count) {
    return with(Option.MAX_ITERATIONS, count);
  }

  /** How Sinkhorn stores its seed: "double" (the default) or "single". */
  public TemperedOt precision(String precision) {
    return with(Option.PRECISION, precision);
  }

  /** A smaller working set is iterated on the driver. 0 keeps all work on the executors. */
  public TemperedOt gatherLimit(long bytes) {
    return with(Option.GATHER_LIMIT, bytes);
  }

  /** Scales both sides to total 1. */
  public TemperedOt normalize(boolean on) {
    return with(Option.NORMALIZE, on);
  }

  /** Takes the weights as the paper's tempered ones, and so uses their power 2 − t. */
  public TemperedOt temperedWeights(boolean on) {
    return with(Option.TEMPERED_WEIGHTS, on);
  }

  /** Takes the target weights as upper bounds. */
  public TemperedOt targetCapacity(boolean on) {
    return with(Option.TARGET_CAPACITY, on);
  }

  /** Lets sources miss their weights, at this KL penalty. */
  public TemperedOt relaxSource(double penalty) {
    return with(Option.RELAX_SOURCE, penalty);
  }

  /** Lets targets miss their weights, at this KL penalty. */
  public TemperedOt relaxTarget(double penalty) {
    return with(Option.RELAX_TARGET, penalty);
  }

  /** The least that each source sends. */
  public TemperedOt sourceMin(double amount) {
    return with(Option.SOURCE_MIN, amount);
  }

  /** The column that gives the least that each source sends. */
  public TemperedOt sourceMin(String column) {
    return with(Option.SOURCE_MIN, column);
  }

  /** The most that each source sends. */
  public TemperedOt sourceMax(double amount) {
    return with(Option.SOURCE_MAX, amount);
  }

  /** The column that gives the most that each source sends. */
  public TemperedOt sourceMax(String column) {
    return with(Option.SOURCE_MAX, column);
  }

  /** The least that each target receives. */
  public TemperedOt targetMin(double amount) {
    return with(Option.TARGET_MIN, amount);
  }

  /** The column that gives the least that each target receives. */
  public TemperedOt targetMin(String column) {
    return with(Option.TARGET_MIN, column);
  }

  /** The most that each target receives. */
  public TemperedOt targetMax(double amount) {
    return with(Option.TARGET_MAX, amount);
  }

  /** The column that gives the most that each target receives. */
  public TemperedOt targetMax(String column) {
    return with(Option.TARGET_MAX, column);
  }

  /** Takes the values as scores, and finds the highest total. */
  public TemperedOt maximize(boolean on) {
    return with(Option.MAXIMIZE, on);
  }

  /** Forbids the pairs that cost more. */
  public TemperedOt maxCost(double cost) {
    return with(Option.MAX_COST, cost);
  }

  /** With {@link #maximize}, forbids the pairs that score less. */
  public TemperedOt minScore(double score) {
    return with(Option.MIN_SCORE, score);
  }

  /** Lets sources fall short, at this price a unit. */
  public TemperedOt unmatched(double price) {
    return with(Option.UNMATCHED, price);
  }

  /** Lets sources fall short, as few as possible. */
  public TemperedOt unmatchedFewest() {
    return with(Option.UNMATCHED, "fewest");
  }

  /** Moves only this much, in the unit of the source weights. */
  public TemperedOt mass(double amount) {
    return with(Option.MASS, amount);
  }

  /** The sources' column with a charge for each unit sent. */
  public TemperedOt sourceCost(String column) {
    return with(Option.SOURCE_COST, column);
  }

  /** The targets' column with a charge for each unit received. */
  public TemperedOt targetCost(String column) {
    return with(Option.TARGET_COST, column);
  }

  /** The most that a pair may carry. It selects the simplex. */
  public TemperedOt pairMax(double amount) {
    return with(Option.PAIR_MAX, amount);
  }

  /** The edge list's column with the most that each pair may carry. */
  public TemperedOt pairMax(String column) {
    return with(Option.PAIR_MAX, column);
  }

  /**
   * What a unit costs more on a pair that the {@link TemperedOt#previous(String) previous} plan
   * lacks.
   */
  public TemperedOt moveCost(double cost) {
    return with(Option.MOVE_COST, cost);
  }

  /**
   * Up to so many partners for each source: as many as possible get a first, then a second, and so
   * on.
   */
  public TemperedOt ratio(int partners) {
    return with(Option.RATIO, partners);
  }

  /** Puts every point in a set of one source with targets, or of one target with sources. */
  public TemperedOt full(boolean on) {
    return with(Option.FULL, on);
  }

  /** More columns for {@link TransportResult#balance}, beside the coordinates and calipers. */
  public TemperedOt balance(String... columns) {
    return with(Option.BALANCE, List.of(columns));
  }

  /** Makes each source send all of its weight to one target, whose weight is then a capacity. */
  public TemperedOt unsplit(boolean on) {
    return with(Option.UNSPLIT, on);
  }

  /** For a matching, the column with what a pair takes of its target's bounds. */
  public TemperedOt size(String column) {
    return with(Option.SIZE, column);
  }

  /** Budgets such as {@code spend<=5000} or {@code mass>=quota per region}. */
  public TemperedOt budget(String... budgets) {
    return with(Option.BUDGET, List.of(budgets));
  }

  /** Under sizes or budgets, the share of the optimum within which the search may stop. */
  public TemperedOt gap(double share) {
    return with(Option.GAP, share);
  }

  /** Solves one problem for each value of these columns. */
  public TemperedOt by(String... columns) {
    return with(Option.BY, List.of(columns));
  }

  /** What a group without a plan does to the run: "fail" (the default) or "skip". */
  public TemperedOt failedGroups(String outcome) {
    return with(Option.FAILED_GROUPS, outcome);
  }

  /** How many clusters {@link TemperedOt#cluster} finds. */
  public TemperedOt clusters(int count) {
    return with(Option.CLUSTERS, count);
  }

  /** The columns whose values tell the sets of a {@link TemperedOt#barycenter} apart. */
  public TemperedOt across(String... columns) {
    return with(Option.ACROSS, List.of(columns));
  }

  /** How many points a barycenter has. */
  public TemperedOt points(int count) {
    return with(Option.POINTS, count);
  }

  /** How many starts are tried for centres. The default is up to 10, as many as are cheap. */
  public TemperedOt tries(int count) {
    return with(Option.TRIES, count);
  }

  /** The most rounds that centres take. The default is 300. */
  public TemperedOt rounds(int most) {
    return with(Option.ROUNDS, most);
  }

  /** The rounds end once moving the centres would save a smaller share of the cost. */
  public TemperedOt minGain(double share) {
    return with(Option.MIN_GAIN, share);
  }

  /** Decides what is drawn at random: a rounded plan, directions or starts. The default is 0. */
  public TemperedOt seed(long seed) {
    return with(Option.SEED, seed);
  }
}
