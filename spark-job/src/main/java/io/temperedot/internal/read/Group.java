package io.temperedot.internal.read;

import io.temperedot.internal.cluster.Parts;
import io.temperedot.internal.cost.Metric;
import io.temperedot.internal.read.batch.Batch;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.edge.EdgeInput;
import io.temperedot.internal.read.id.GroupKey;
import io.temperedot.internal.read.side.SideFormat;
import io.temperedot.internal.read.side.SideInput;
import java.io.Serializable;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The rows of one group. Those of a small group are in the task that solves it, and those of a
 * large one on the executors.
 *
 * @param rows how many it has of the sources' table, of the targets' and of the edge list
 * @param beside its rows of any further tables
 */
public record Group(GroupKey key, ProblemInput input, long[] rows, List<Parts<Batch>> beside) {
  /** The places of the tables among a shuffle's. The sides are first, and further ones last. */
  static final int EDGES = 2;

  /** What is the same for all groups. */
  record Formats(
      Map<Role, SideFormat> sides,
      EdgeInput.@Nullable Format edges,
      Metric metric,
      List<String> coordinates)
      implements Serializable {
    /**
     * @param sizes how many rows it has of each table, and last how many bytes they take
     */
    Group group(GroupKey key, List<Parts<Batch>> tables, long[] sizes) {
      Map<Role, SideInput> own = new EnumMap<>(Role.class);
      sides.forEach(
          (role, format) ->
              own.put(
                  role,
                  SideInput.counted(
                      format,
                      tables.get(role.ordinal()),
                      sizes[role.ordinal()],
                      sizes[EDGES + 1])));
      Optional<EdgeInput> list =
          Optional.ofNullable(edges)
              .map(format -> new EdgeInput(format, tables.get(EDGES), pairs -> {}));
      return new Group(
          key,
          new ProblemInput(own, list, metric, coordinates),
          sizes,
          tables.subList(EDGES + 1, tables.size()));
    }
  }
}
