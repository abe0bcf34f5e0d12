package io.temperedot;

import static io.temperedot.TransportException.guard;

import io.temperedot.internal.carry.PushForward;
import io.temperedot.internal.carry.TopTargets;
import io.temperedot.internal.cluster.SessionSettings;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.option.Option;
import io.temperedot.internal.option.Options;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.input.Origin;
import io.temperedot.internal.write.StoredResult;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * Carries a table's columns through a plan. Immutable: each setter returns a changed copy.
 *
 * <pre>{@code
 * Transfer.through(result.plan()).amounts("budget").labels("region").toTargets(depots).show();
 * }</pre>
 *
 * <p>Unless columns are named, numbers and vectors are averaged and other single values are labels.
 * Null values are left out. A fault in the table is a {@link TransportException}.
 */
public final class Transfer {
  private final Dataset<Row> plan;
  private final Options options;

  private Transfer(Dataset<Row> plan, Options options) {
    this.plan = plan;
    this.options = options;
  }

  /** Through a plan with the columns of {@link TransportResult#plan}. */
  public static Transfer through(Dataset<Row> plan) {
    return new Transfer(plan, Options.NONE);
  }

  /** Through the plan in the output folder of an earlier solve. */
  public static Transfer through(SparkSession session, String result) {
    Configuration hadoop = SessionSettings.hadoop(session);
    return through(guard(() -> StoredResult.open("The result", result, hadoop).plan(session)));
  }

  /** The table's column of ids, if it is not called {@code id}. */
  public Transfer idColumn(String name) {
    return with(Option.ID_COLUMN, name);
  }

  /** Columns that each point splits among its links by mass, so that their totals are kept. */
  public Transfer amounts(String... columns) {
    return with(Option.AMOUNTS, columns);
  }

  /** Columns of numbers or vectors that are averaged by mass: the barycentric map. */
  public Transfer averages(String... columns) {
    return with(Option.AVERAGES, columns);
  }

  /** Columns that get the class with the most mass, and its share as {@code NAME_share}. */
  public Transfer labels(String... columns) {
    return with(Option.LABELS, columns);
  }

  /** One row for each target that receives mass: {@code id}, {@code mass} and the columns. */
  public Dataset<Row> toTargets(Dataset<Row> sources) {
    return carry(Role.SOURCE, Options.frame(Option.SOURCE, sources));
  }

  /** One row for each source that sends mass: {@code id}, {@code mass} and the columns. */
  public Dataset<Row> toSources(Dataset<Row> targets) {
    return carry(Role.TARGET, Options.frame(Option.TARGET, targets));
  }

  /** Each source's k heaviest links: {@code source, rank, target, mass, share, cost}. */
  public Dataset<Row> topTargets(int k) {
    return guard(() -> TopTargets.of(plan, k));
  }

  private Dataset<Row> carry(Role from, Origin.Frame table) {
    return guard(
        () -> {
          try (SparkWorkers workers = new SparkWorkers(plan.sparkSession())) {
            return PushForward.carry(workers, plan, from, table, options, note -> {});
          }
        });
  }

  private Transfer with(Option option, String... values) {
    return new Transfer(
        plan,
        values.length == 0 ? options.without(option) : options.withAny(option, List.of(values)));
  }
}
