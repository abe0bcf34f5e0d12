package io.temperedot;

import static io.temperedot.TransportException.guard;

import com.fasterxml.jackson.databind.JsonNode;
import io.temperedot.internal.option.Command;
import io.temperedot.internal.option.Option;
import io.temperedot.internal.option.Options;
import io.temperedot.internal.read.input.Matrices;
import io.temperedot.internal.read.input.Origin;
import io.temperedot.internal.run.Request;
import io.temperedot.internal.run.Solved;
import io.temperedot.internal.run.WarmStart;
import io.temperedot.internal.run.command.Apply;
import io.temperedot.internal.run.command.Convert;
import io.temperedot.internal.run.command.Distance;
import io.temperedot.internal.run.command.Round;
import io.temperedot.internal.run.command.Sweep;
import io.temperedot.internal.run.command.Verify;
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
public final class TemperedOt extends Setters {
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

  /** The output folder of an earlier run, or a table of its pairs, to count moves from. */
  public TemperedOt previous(String path) {
    return with(Option.PREVIOUS, path);
  }

  /** The same from pairs of {@code source} and {@code target}, such as an open result's plan. */
  public TemperedOt previous(Dataset<Row> plan) {
    return with(Option.PREVIOUS, plan);
  }

  /**
   * The centres to start from, at a path or table:NAME. They have the sources' coordinate columns.
   */
  public TemperedOt start(String path) {
    return with(Option.START, path);
  }

  /** The centres to start from, such as an open result's {@link TransportResult#centers}. */
  public TemperedOt start(Dataset<Row> centers) {
    return with(Option.START, centers);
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
   * Puts each source in one of so many {@link #clusters}, which are the result's targets. Their
   * sizes are as equal as they can be, or between {@link #targetMin(double)} and {@link
   * #targetMax(double)}. The caller closes the result.
   */
  public TransportResult cluster() {
    return new TransportResult(call, guard(() -> Solved.of(call.request(), Command.CLUSTER)));
  }

  /**
   * Finds so many {@link #points} of equal weight that are nearest, on average, to the sets that
   * {@link #across} tells apart. Each set has its plan to them. The caller closes the result.
   */
  public TransportResult barycenter() {
    return new TransportResult(call, guard(() -> Solved.of(call.request(), Command.BARYCENTER)));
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

  @Override
  TemperedOt with(Option option, Object value) {
    return new TemperedOt(call.with(call.options().withAny(option, value)));
  }

  private TemperedOt with(Option option, Dataset<Row> rows) {
    return with(option, Options.frame(option, rows));
  }

  private TemperedOt with(Option option, Origin.Frame rows) {
    return new TemperedOt(call.with(call.options().with(option, rows)));
  }
}
