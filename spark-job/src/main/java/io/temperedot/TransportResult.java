package io.temperedot;

import static io.temperedot.TransportException.guard;

import io.temperedot.internal.run.Solved;
import io.temperedot.internal.write.ResultFrames;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.spark.mllib.linalg.distributed.CoordinateMatrix;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * A converged plan. Its DataFrames are computed from data that the result holds in Spark, so use or
 * write them before closing it. Closing releases every cache and broadcast of the solve.
 */
public final class TransportResult implements AutoCloseable {
  private final Call call;
  private final Solved solved;
  private final Summary summary;
  private final AtomicBoolean closed = new AtomicBoolean();

  TransportResult(Call call, Solved solved) {
    this.call = call;
    this.solved = solved;
    this.summary = new Summary(solved.summary().tree());
  }

  /** The non-zero entries: {@code source, target, mass, tempered_mass, cost}. */
  public Dataset<Row> plan() {
    return tables().plan();
  }

  /** One row for each source: {@code id, weight, mass, potential}. */
  public Dataset<Row> sources() {
    return tables().sources();
  }

  /** One row for each target: {@code id, weight, mass, potential}. */
  public Dataset<Row> targets() {
    return tables().targets();
  }

  /**
   * One row for each group, with its status, sizes and cost.
   *
   * @throws IllegalStateException if the run had no option {@code by}
   */
  public Dataset<Row> groups() {
    return tables().groups();
  }

  /** A matching's standardised mean differences and variance ratios, with a row for each column. */
  public Dataset<Row> balance() {
    return tables().balance();
  }

  /**
   * The rows of both input tables, each with its {@code subclass} and {@code match_weight}. A row
   * without a partner has null and 0.
   *
   * @throws TransportException unless this is a matching whose sets are stars
   */
  public Dataset<Row> matchedData() {
    return matchedData("");
  }

  /** The same with one more column, which is 1 for the sources and 0 for the targets. */
  public Dataset<Row> matchedData(String indicator) {
    tables();
    return guard(() -> solved.matchedData().apply(indicator));
  }

  /**
   * One row for each budget and key: {@code column, key, limit, used, price}.
   *
   * @throws IllegalStateException if the run had no option {@code budget}
   */
  public Dataset<Row> budgets() {
    return tables().budgets();
  }

  /**
   * One row for each target that was found: its {@code id}, and the sources' coordinate columns.
   *
   * @throws IllegalStateException unless this is the result of {@code cluster} or {@code
   *     barycenter}
   */
  public Dataset<Row> centers() {
    return tables().centers();
  }

  /**
   * The masses as a matrix. Row i is the source with id i, if the ids are 0 to n − 1, and otherwise
   * the i-th row of {@link #sources}. The columns are the targets, likewise.
   */
  public CoordinateMatrix toCoordinateMatrix() {
    return tables().matrix();
  }

  /** The costs, the λ found and more. It stays valid after closing. */
  public Summary summary() {
    return summary;
  }

  /**
   * Draws a plan of whole units from this one: see {@link TemperedOt#round(TransportResult)}. The
   * caller closes it, and it stays valid after this result is closed.
   */
  public TransportResult round(long seed) {
    return TemperedOt.on(call.session()).seed(seed).round(this);
  }

  /** The report, as one HTML page that loads nothing. */
  public String report() {
    tables();
    return guard(solved.report());
  }

  @Override
  public void close() {
    if (closed.compareAndSet(false, true)) {
      solved.close();
    }
  }

  private ResultFrames tables() {
    if (closed.get()) {
      throw new IllegalStateException("This result is closed");
    }
    return solved.tables();
  }
}
