package io.temperedot;

import static io.temperedot.TransportException.guard;

import com.fasterxml.jackson.databind.JsonNode;
import io.temperedot.internal.option.Command;
import io.temperedot.internal.option.Option;
import io.temperedot.internal.option.Options;
import io.temperedot.internal.read.input.Matrices;
import io.temperedot.internal.read.input.Origin;
import io.temperedot.internal.run.Apply;
import io.temperedot.internal.run.Convert;
import io.temperedot.internal.run.Distance;
import io.temperedot.internal.run.Request;
import io.temperedot.internal.run.Round;
import io.temperedot.internal.run.Solved;
import io.temperedot.internal.run.Sweep;
import io.temperedot.internal.run.Verify;
import io.temperedot.internal.run.WarmStart;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.apache.spark.mllib.linalg.distributed.BlockMatrix;
import org.apache.spark.mllib.linalg.distributed.CoordinateMatrix;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * A transport problem and how to solve it. Immutable: each setter returns a changed copy.
 *
 * <pre>{@code
 * try (TransportResult result = TemperedOt.on(spark).source(depots).target(shops).links(4).solve()) {
 *   result.plan().show();
 * }
 * }</pre>
 *
 * <p>The options are those of the command line, and are checked when a run starts. A run that ends
 * without a result throws a {@link TransportException}.
 */
public final class TemperedOt {
  private final Call call;

  private TemperedOt(Call call) {
    this.call = call;
  }

  /** Starts with every option at its default. */
  public static TemperedOt on(SparkSession session) {
    return new TemperedOt(Call.on(session));
  }

  /** Costs from a block matrix, an edge list or a CSV matrix, at a path or table:NAME. */
  public TemperedOt cost(String path) {
    return with(Option.COST, path);
  }

  /** Costs from an edge list ({@code source, target, cost}) or from rows of blocks. */
  public TemperedOt cost(Dataset<Row> rows) {
    return with(Option.COST, rows);
  }

  /** Costs from MLlib's blocks. An absent block is a fault, unless missing-blocks is forbidden. */
  public TemperedOt cost(BlockMatrix matrix) {
    return with(Option.COST, guard(() -> Matrices.of(call.session(), matrix)));
  }

  /** Costs from MLlib's entries. An absent entry is a forbidden pair, and the ids are indices. */
  public TemperedOt cost(CoordinateMatrix matrix) {
    return guard(
        () ->
            with(Option.COST, Matrices.of(call.session(), matrix))
                .orIndices(Option.SOURCE, matrix.numRows())
                .orIndices(Option.TARGET, matrix.numCols()));
  }

  /** The three columns of an edge list, by name or by number from 1. */
  public TemperedOt costColumns(String source, String target, String cost) {
    return with(Option.COST_COLUMNS, List.of(source, target, cost));
  }

  /** The sources' ids, weights and, without costs, coordinates, from a path or table:NAME. */
  public TemperedOt source(String path) {
    return with(Option.SOURCE, path);
  }

  /** The sources' ids, weights and, without costs, coordinates. */
  public TemperedOt source(Dataset<Row> rows) {
    return with(Option.SOURCE, rows);
  }

  /** The targets' ids, weights and, without costs, coordinates, from a path or table:NAME. */
  public TemperedOt target(String path) {
    return with(Option.TARGET, path);
  }

  /** The targets' ids, weights and, without costs, coordinates. */
  public TemperedOt target(Dataset<Row> rows) {
    return with(Option.TARGET, rows);
  }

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

  /** Makes {@link #distance} that of each column by itself. See {@link Summary#columns}. */
  public TemperedOt eachColumn() {
    return with(Option.EACH_COLUMN, true);
  }

  /** Makes {@link #distance} the sliced one, over so many random directions. */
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

  /**
   * Forbids the pairs that differ by more than a width in a column; at 0, in any way. Calipers add
   * up.
   */
  public TemperedOt caliper(String column, double width) {
    List<String> all = new ArrayList<>(guard(() -> call.options().list(Option.CALIPER)));
    all.add(column + "=" + width);
    return with(Option.CALIPER, all);
  }

  /** Forbids the pairs of {@code source} and {@code target} in a table, at a path or table:NAME. */
  public TemperedOt forbid(String path) {
    return with(Option.FORBID, path);
  }

  /** Forbids these pairs of {@code source} and {@code target}. */
  public TemperedOt forbid(Dataset<Row> pairs) {
    return with(Option.FORBID, pairs);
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

  /** The output folder of an earlier run, or a table of its pairs, to count moves from. */
  public TemperedOt previous(String path) {
    return with(Option.PREVIOUS, path);
  }

  /** The same from pairs of {@code source} and {@code target}, such as an open result's plan. */
  public TemperedOt previous(Dataset<Row> plan) {
    return with(Option.PREVIOUS, plan);
  }

  /** What a unit costs more on a pair that the {@link #previous(String) previous} plan lacks. */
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

  /** Decides the draw of {@code round}. The default is 0. */
  public TemperedOt seed(long seed) {
    return with(Option.SEED, seed);
  }

  /** A folder that the run publishes to, as the command line does. */
  public TemperedOt output(String path) {
    return with(Option.OUTPUT, path);
  }

  /** Replaces an earlier result in the output, once the new one is complete. */
  public TemperedOt overwrite(boolean on) {
    return with(Option.OVERWRITE, on);
  }

  /** What the output holds of the plan: "full" (the default) or "none". */
  public TemperedOt plan(String extent) {
    return with(Option.PLAN, extent);
  }

  /** With "csv" the output also holds plan.csv. The default is "parquet". */
  public TemperedOt format(String format) {
    return with(Option.FORMAT, format);
  }

  /** Also saves the plan as this table, which is replaced only on success. */
  public TemperedOt outputTable(String name) {
    return with(Option.OUTPUT_TABLE, name);
  }

  /** A folder in which progress is saved, and from which the same run resumes. */
  public TemperedOt checkpoint(String path) {
    return with(Option.CHECKPOINT, path);
  }

  /** Starts from the potentials in an earlier run's output. */
  public TemperedOt warmStart(String path) {
    return with(Option.WARM_START, path);
  }

  /** Starts from the potentials of a result, which must stay open until this has run. */
  public TemperedOt warmStart(TransportResult result) {
    return with(
        Option.WARM_START,
        guard(() -> WarmStart.of(result.sources(), result.targets(), result.summary().tree())));
  }

  /**
   * Any option of the command line, as in {@code option("target-capacity", true)}.
   *
   * @param name the flag without its leading dashes
   * @param value a text, number or boolean, or a collection of them where the flag takes a list
   * @throws TransportException if there is no such option
   */
  public TemperedOt option(String name, Object value) {
    return with(guard(() -> Option.named(name)), value);
  }

  /** Tells a listener how each run goes. */
  public TemperedOt progress(Progress listener) {
    return new TemperedOt(new Call(call.session(), call.options(), listener));
  }

  /** Finds the plan, and publishes it if there is an {@link #output}. The caller closes it. */
  public TransportResult solve() {
    return new TransportResult(call, guard(() -> Solved.of(call.request(), Command.SOLVE)));
  }

  /**
   * Chooses pairs, each at most once, at the least total cost. Unless options give other bounds,
   * each source gets its weight in partners, and each target at most its weight. The caller closes
   * the result.
   */
  public TransportResult match() {
    return new TransportResult(call, guard(() -> Solved.of(call.request(), Command.MATCH)));
  }

  /**
   * Opens the output folder of an earlier run, whose tables are then read from there. The caller
   * closes it.
   */
  public TransportResult load(String folder) {
    return new TransportResult(call, guard(() -> Solved.stored(call.session(), folder)));
  }

  /**
   * Draws a plan of whole units, in which each link keeps its mass in expectation and each sum goes
   * to its floor or its ceiling. It takes a {@link #seed} and an {@link #output}. The caller closes
   * the result.
   */
  public TransportResult round(TransportResult result) {
    JsonNode summary = result.summary().tree();
    return round(
        call.request(),
        () ->
            new Round.Earlier(
                "the given plan", summary, result.plan(), result.sources(), result.targets()));
  }

  /** As {@link #round(TransportResult)}, from the output folder of an earlier run. */
  public TransportResult round(String result) {
    return round(call.request(result), () -> Round.Earlier.stored(call.session(), result));
  }

  /**
   * Compares the source and target points. {@link Summary#distance} is the debiased divergence,
   * which is 0 for a set against itself. See also {@link Summary#wasserstein}.
   */
  public Summary distance() {
    return new Summary(guard(() -> Distance.run(call.request())).tree());
  }

  /**
   * Reads the costs once, and solves at every combination of the values that {@link #option} lists
   * for t and for the strength. {@link Summary#runs} holds the outcomes.
   */
  public Summary sweep() {
    return new Summary(guard(() -> Sweep.run(call.request())).tree());
  }

  /** Writes the costs to the {@link #output} as a Parquet block matrix. */
  public Summary convert() {
    return new Summary(guard(() -> Convert.run(call.request())).tree());
  }

  /**
   * Runs the command {@code apply} on an output folder: it writes the {@link #output}, or puts the
   * first rows in the summary. {@link Transfer} gives them as a DataFrame.
   */
  public Summary apply(String result) {
    return new Summary(guard(() -> Apply.run(call.request(result), result)).tree());
  }

  /** Checks an output folder. The status is {@code failed} if the files belie their summary. */
  public Summary verify(String result) {
    return new Summary(guard(() -> Verify.run(call.request(result), result)).tree());
  }

  private TransportResult round(Request request, Supplier<Round.Earlier> earlier) {
    return new TransportResult(call, guard(() -> Round.of(request, earlier)));
  }

  /** Entries alone would not tell of a row or column that has none. */
  private TemperedOt orIndices(Option side, long count) {
    return call.options().has(side) ? this : with(side, call.session().range(count).toDF());
  }

  private TemperedOt with(Option option, Object value) {
    return new TemperedOt(call.with(call.options().withAny(option, value)));
  }

  private TemperedOt with(Option option, Dataset<Row> rows) {
    return with(option, Options.frame(option, rows));
  }

  private TemperedOt with(Option option, Origin.Frame rows) {
    return new TemperedOt(call.with(call.options().with(option, rows)));
  }
}
