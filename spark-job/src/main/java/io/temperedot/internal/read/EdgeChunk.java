package io.temperedot.internal.read;

import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.table.Quoted;
import io.temperedot.internal.read.table.Rows;
import java.io.Serializable;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Consecutive rows of an edge list. Each distinct id is held once, and the pairs refer to it by its
 * number in this chunk.
 */
record EdgeChunk(
    PackedIds sourceIds, PackedIds targetIds, int[] sources, int[] targets, double[] costs)
    implements Serializable {
  private static final int MAX_PAIRS = 1 << 21;

  /** Reads from a selection of two ids and one number; null when no row is left. */
  static @Nullable EdgeChunk read(Rows rows) {
    IdIndex sourceIds = new IdIndex();
    IdIndex targetIds = new IdIndex();
    IntStream.Builder sources = IntStream.builder();
    IntStream.Builder targets = IntStream.builder();
    DoubleStream.Builder costs = DoubleStream.builder();
    for (int count = 0; count < MAX_PAIRS && rows.next(); count++) {
      Object source = id(rows, Role.SOURCE);
      Object target = id(rows, Role.TARGET);
      costs.add(Matrix.cost(rows.number(0), rows, source, target));
      sources.add(sourceIds.add(source));
      targets.add(targetIds.add(target));
    }
    return sourceIds.size() == 0
        ? null
        : new EdgeChunk(
            PackedIds.of(sourceIds.toArray()),
            PackedIds.of(targetIds.toArray()),
            sources.build().toArray(),
            targets.build().toArray(),
            costs.build().toArray());
  }

  PackedIds ids(Role role) {
    return role == Role.SOURCE ? sourceIds : targetIds;
  }

  /** For each pair, the number of its id on one side. */
  int[] ends(Role role) {
    return role == Role.SOURCE ? sources : targets;
  }

  private static Object id(Rows rows, Role role) {
    Object id = rows.id(role.ordinal());
    if (id == null) {
      Object other = rows.id(role.other().ordinal());
      throw new InvalidInput(
          "%s: the %s is missing%s. Fill it in, or remove the row.",
          rows.place(), role, other == null ? "" : " beside " + Quoted.value(other));
    }
    return id;
  }
}
