package io.temperedot.internal.read;

import io.temperedot.internal.cluster.Parts;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.read.batch.Batch;
import io.temperedot.internal.read.column.NamedColumns;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.edge.EdgeInput;
import io.temperedot.internal.read.id.GroupKey;
import io.temperedot.internal.read.side.ListedPairs;
import io.temperedot.internal.read.side.SideFormat;
import io.temperedot.internal.read.side.SideInput;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/**
 * The rows of one group. Those of a small group are in the task that solves it, and those of a
 * large one on the executors.
 *
 * @param rows how many it has of the sources' table, of the targets' and of the edge list
 * @param beside its rows of any further tables
 */
public record Group(GroupKey key, ProblemInput input, long[] rows, List<Parts<Batch>> beside) {
  /**
   * The places of the tables among a shuffle's. The sides are first. Lists of pairs follow the
   * edges, and then further ones.
   */
  static final int EDGES = 2;

  /** What is the same for all groups. */
  record Formats(
      Map<Role, SideFormat> sides,
      EdgeInput.@Nullable Format edges,
      Metric metric,
      List<String> coordinates,
      NamedColumns named,
      List<ListedPairs.Format> lists,
      @Nullable WholeSide whole,
      int centres)
      implements Serializable {
    /** The types of the sources' ids and of the targets'. */
    List<DataType> idTypes() {
      List<DataType> types =
          new ArrayList<>(
              edges == null ? Collections.nCopies(2, DataTypes.LongType) : edges.idTypes());
      sides.forEach((role, format) -> types.set(role.ordinal(), format.idType()));
      return types;
    }

    /** A group's own sizes, and that of any side which all groups have. */
    long[] withWhole(long[] own) {
      long[] sizes = own.clone();
      sizes[Role.TARGET.ordinal()] += centres;
      if (whole != null) {
        sizes[whole.role.ordinal()] = whole.rows;
      }
      return sizes;
    }

    /**
     * @param counted how many rows it has of each table, and last how many bytes they take
     */
    Group group(GroupKey key, List<Parts<Batch>> tables, long[] counted) {
      long[] sizes = withWhole(counted);
      Map<Role, SideInput> own = new EnumMap<>(Role.class);
      for (Role role : sides.keySet()) {
        int k = role.ordinal();
        Parts<Batch> rows =
            whole != null && whole.role == role ? whole.beside(tables.get(1 - k)) : tables.get(k);
        own.put(role, SideInput.counted(sides.get(role), rows, sizes[k], sizes[EDGES + 1]));
      }
      Optional<EdgeInput> list =
          Optional.ofNullable(edges)
              .map(format -> new EdgeInput(format, tables.get(EDGES), pairs -> {}));
      int further = EDGES + 1 + lists.size();
      return new Group(
          key,
          new ProblemInput(
              own,
              list,
              metric,
              coordinates,
              named,
              new ListedPairs(lists, tables.subList(EDGES + 1, further)),
              centres),
          sizes,
          tables.subList(further, tables.size()));
    }
  }
}
