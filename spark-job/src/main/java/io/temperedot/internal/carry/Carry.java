package io.temperedot.internal.carry;

import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.option.Option;
import io.temperedot.internal.option.Options;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.input.Origin;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** What the options of {@code apply} ask of a plan. */
public final class Carry {
  private Carry() {}

  /** The columns that arrive on the other side, or each source's best targets. */
  public static Dataset<Row> rows(
      SparkWorkers workers, Dataset<Row> plan, Options options, Consumer<String> notes) {
    if (Stream.of(Option.SOURCE, Option.TARGET, Option.TOP_K).filter(options::has).count() != 1) {
      throw new InvalidInput(
          "apply takes one of --source (a table to carry to the targets), --target (to the"
              + " sources) and --top-k.");
    }
    options.inputs(); // Refuses a condition that has no table.
    options.refuse(
        List.of(Option.TOP_K),
        List.of(Option.AMOUNTS, Option.AVERAGES, Option.LABELS),
        "do not go together, as the first carries no columns. Give --source or --target instead");
    if (options.has(Option.TOP_K)) {
      return TopTargets.of(plan, options.whole(Option.TOP_K).orElseThrow());
    }
    boolean toTargets = options.has(Option.SOURCE);
    Origin table = options.origin(toTargets ? Option.SOURCE : Option.TARGET).orElseThrow();
    return PushForward.carry(
        workers, plan, toTargets ? Role.SOURCE : Role.TARGET, table, options, notes);
  }
}
