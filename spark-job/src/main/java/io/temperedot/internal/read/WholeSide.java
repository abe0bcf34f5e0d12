package io.temperedot.internal.read;

import io.temperedot.internal.cluster.Parts;
import io.temperedot.internal.cluster.Shared;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.read.batch.Batch;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.side.CachedSide;
import io.temperedot.internal.strategy.Strategy;
import java.io.Serializable;
import java.util.List;

/** A side that lacks the grouping columns, so that every group has all its rows. */
final class WholeSide implements Serializable {
  private static final long serialVersionUID = 1;

  final Role role;
  final long rows;
  private final Shared<List<Batch>> inTasks;
  private final transient Parts<Batch> onExecutors;

  /** It is sent to the tasks only if it is short enough for some group to be solved in one. */
  WholeSide(SparkWorkers workers, Role role, CachedSide side) {
    this.role = role;
    rows = side.survey().size();
    onExecutors = new Parts.Spread<>(workers, side.rows());
    inTasks =
        workers.share(
            Strategy.solvesInTask(rows, 0, -1, true)
                ? List.copyOf(workers.collect("read the " + role + "s", side.rows()))
                : List.of());
  }

  /** Its rows, where those of a group's other side lie. */
  Parts<Batch> beside(Parts<Batch> others) {
    return others instanceof Parts.Here<Batch> ? new Parts.Here<>(inTasks.get()) : onExecutors;
  }
}
