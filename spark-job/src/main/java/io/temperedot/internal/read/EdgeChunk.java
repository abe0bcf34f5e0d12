package io.temperedot.internal.read;

import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.id.IdIndex;
import io.temperedot.internal.read.id.PackedIds;
import io.temperedot.internal.read.id.TextIndex;
import io.temperedot.internal.read.side.AlignedCosts;
import io.temperedot.internal.read.table.Quoted;
import io.temperedot.internal.read.table.Rows;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.unsafe.types.UTF8String;

/**
 * Consecutive rows of an edge list. Each distinct id is held once, and the pairs refer to it by its
 * number in this chunk.
 */
record EdgeChunk(
    PackedIds sourceIds, PackedIds targetIds, int[] sources, int[] targets, double[] costs)
    implements Serializable {
  private static final int MAX_PAIRS = 1 << 21;

  /** Reads from a selection of two ids, of these types, and one number. */
  record Packer(DataType sourceType, DataType targetType) implements Rows.Packer<EdgeChunk> {
    @Override
    public EdgeChunk pack(Rows rows) {
      Numbering sourceIds = new Numbering(Role.SOURCE, sourceType);
      Numbering targetIds = new Numbering(Role.TARGET, targetType);
      IntStream.Builder sources = IntStream.builder();
      IntStream.Builder targets = IntStream.builder();
      DoubleStream.Builder costs = DoubleStream.builder();
      for (int count = 0; count < MAX_PAIRS && rows.next(); count++) {
        sources.add(sourceIds.next(rows));
        targets.add(targetIds.next(rows));
        costs.add(AlignedCosts.costOfPair(rows));
      }
      return new EdgeChunk(
          sourceIds.packed(),
          targetIds.packed(),
          sources.build().toArray(),
          targets.build().toArray(),
          costs.build().toArray());
    }
  }

  PackedIds ids(Role role) {
    return role == Role.SOURCE ? sourceIds : targetIds;
  }

  /** For each pair, the number of its id on one side. */
  int[] ends(Role role) {
    return role == Role.SOURCE ? sources : targets;
  }

  /** The distinct ids of one side. They are made objects of a {@code Row} only at the end. */
  private record Numbering(Role role, DataType type, TextIndex texts, IdIndex others) {
    Numbering(Role role, DataType type) {
      this(role, type, new TextIndex(), new IdIndex());
    }

    int next(Rows rows) {
      Object key = rows.key(role.ordinal());
      if (key == null) {
        Object other = rows.id(role.other().ordinal());
        throw new InvalidInput(
            "%s: the %s is missing%s. Fill it in, or remove the row.",
            rows.place(), role, other == null ? "" : " beside " + Quoted.value(other));
      }
      return key instanceof UTF8String text ? texts.add(text) : others.add(key);
    }

    PackedIds packed() {
      return others.size() == 0
          ? texts.packed()
          : PackedIds.of(
              Arrays.stream(others.toArray()).map(key -> Rows.idOf(key, type)).toArray());
    }
  }
}
