package io.temperedot;

import static io.temperedot.TransportException.guard;

import io.temperedot.internal.option.Command;
import io.temperedot.internal.option.Option;
import io.temperedot.internal.option.Options;
import io.temperedot.internal.problem.Observer;
import io.temperedot.internal.problem.Start;
import io.temperedot.internal.read.Matrices;
import io.temperedot.internal.read.Origin;
import io.temperedot.internal.run.Convert;
import io.temperedot.internal.run.Distance;
import io.temperedot.internal.run.Request;
import io.temperedot.internal.run.Solved;
import io.temperedot.internal.run.Sweep;
import java.util.Collection;
import java.util.function.Supplier;
import java.util.stream.Collectors;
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
  private final SparkSession session;
  private final Options options;
  private final Progress progress;

  private TemperedOt(SparkSession session, Options options, Progress progress) {
    this.session = session;
    this.options = options;
    this.progress = progress;
  }

  /** Starts with every option at its default. The session's settings are left as they are. */
  public static TemperedOt on(SparkSession session) {
    return new TemperedOt(session, Options.NONE, (phase, iteration, error) -> {});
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
    return with(options.with(Option.COST, guard(() -> Matrices.of(session, matrix))));
  }

  /** Costs from MLlib's entries. An absent entry is a forbidden pair, and the ids are indices. */
  public TemperedOt cost(CoordinateMatrix matrix) {
    return guard(
        () ->
            with(options.with(Option.COST, Matrices.of(session, matrix)))
                .orIndices(Option.SOURCE, matrix.numRows())
                .orIndices(Option.TARGET, matrix.numCols()));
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

  /** The temper, from 0 to below 2. The default is 1.5, and 1 is entropic transport. */
  public TemperedOt t(double t) {
    return option(Option.T.key(), t);
  }

  /** The strength on the costs as given. It selects the paper's solver. */
  public TemperedOt lambda(double lambda) {
    return option(Option.LAMBDA.key(), lambda);
  }

  /** About this many non-zeros for each point of the larger side. The default is 8. */
  public TemperedOt links(double links) {
    return option(Option.LINKS.key(), links);
  }

  /** A folder that {@link #solve} or {@link #convert} publishes to, as the command line does. */
  public TemperedOt output(String path) {
    return with(Option.OUTPUT, path);
  }

  /**
   * Any option of the command line, as in {@code option("target-capacity", true)}.
   *
   * @param name the flag without its leading dashes
   * @param value a text, number or boolean, or a collection of them where the flag takes a list
   * @throws TransportException if there is no such option
   */
  public TemperedOt option(String name, Object value) {
    String text =
        value instanceof Collection<?> items
            ? items.stream().map(Object::toString).collect(Collectors.joining(","))
            : value.toString();
    return with(guard(() -> Option.named(name)), text);
  }

  /** Tells a listener how each run goes. */
  public TemperedOt progress(Progress listener) {
    return new TemperedOt(session, options, listener);
  }

  /** Finds the plan, and publishes it if there is an {@link #output}. The caller closes it. */
  public TransportResult solve() {
    return new TransportResult(guard(() -> Solved.of(request(), Command.SOLVE)));
  }

  /**
   * Chooses pairs, each at most once, at the least total cost. Unless options give other bounds,
   * each source gets its weight in partners, and each target at most its weight. The caller closes
   * the result.
   */
  public TransportResult match() {
    return new TransportResult(guard(() -> Solved.of(request(), Command.MATCH)));
  }

  /**
   * Compares the source and target points. {@code number("distance")} of the summary is the
   * debiased divergence, which is 0 for a set against itself.
   */
  public Summary distance() {
    return new Summary(guard(() -> Distance.run(request())).tree());
  }

  /**
   * Reads the costs once, and solves at every combination of the values that {@link #option} lists
   * for t and for the strength. {@link Summary#runs} holds the outcomes.
   */
  public Summary sweep() {
    return new Summary(guard(() -> Sweep.run(request())).tree());
  }

  /** Writes the costs to the {@link #output} as a Parquet block matrix. */
  public Summary convert() {
    return new Summary(guard(() -> Convert.run(request())).tree());
  }

  /** Entries alone would not tell of a row or column that has none. */
  private TemperedOt orIndices(Option side, long count) {
    return options.has(side) ? this : with(side, session.range(count).toDF());
  }

  private TemperedOt with(Option option, String value) {
    return with(options.with(option, value));
  }

  private TemperedOt with(Option option, Dataset<Row> rows) {
    return with(options.with(option, new Origin.Frame("the " + option.key() + " DataFrame", rows)));
  }

  private TemperedOt with(Options changed) {
    return new TemperedOt(session, changed, progress);
  }

  private Request request() {
    return new Request(
        session,
        options,
        new Observer() {
          private String phase = "";
          private int done;
          private double error = Double.NaN;

          @Override
          public void phase(String name) {
            phase = name;
            progress.update(phase, done, error);
          }

          @Override
          public void iteration(int iteration, double marginalError, Supplier<Start> state) {
            done = iteration;
            error = marginalError;
            progress.update(phase, done, error);
          }
        });
  }
}
