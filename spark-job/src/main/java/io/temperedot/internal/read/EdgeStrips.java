package io.temperedot.internal.read;

import io.temperedot.internal.cost.CostStrip;
import io.temperedot.internal.cost.SparseBuilder;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.id.IdIndex;
import io.temperedot.internal.read.id.Ids;
import io.temperedot.internal.read.id.PackedIds;
import io.temperedot.internal.read.id.TextIndex;
import io.temperedot.internal.read.side.Alignment;
import io.temperedot.internal.read.side.SidePoints;
import io.temperedot.internal.read.side.StripCuts;
import io.temperedot.internal.read.table.Quoted;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * Turns chunks of an edge list into packets, and packets into sparse strips. A packet holds, for
 * each pair, its row, its column and its cost.
 *
 * @param name what to call the edge list in a message
 */
record EdgeStrips(String name, StripCuts cuts, Known sources, Known targets)
    implements Serializable {
  private static final int PAIR_BYTES = 2 * Integer.BYTES + Double.BYTES;
  private static final int MAX_PAIRS = Integer.MAX_VALUE - 8;

  /** One side's ids as text, by position, and the table that they are from. */
  record Known(String table, TextIndex ids) implements Serializable {
    static Known of(SidePoints side) {
      TextIndex ids = new TextIndex();
      IntStream.range(0, side.size())
          .forEach(k -> ids.add(UTF8String.fromString(side.ids().text(k))));
      return new Known(side.hasIds() ? side.table() : side.table() + " (it has no id column)", ids);
    }

    /** For a message. */
    private IdIndex index() {
      return IdIndex.ofText(new Ids.Listed(ids.packed().unpacked(), DataTypes.StringType));
    }

    /**
     * Each pair's position on this side. An id is looked up once, however many pairs have it.
     *
     * @param otherSide the ids of the other side's table, if one was given
     */
    int[] positions(String list, Role role, EdgeChunk chunk, @Nullable Known otherSide) {
      PackedIds own = chunk.ids(role);
      int[] positions = new int[own.size()];
      for (int k = 0; k < own.size(); k++) {
        positions[k] = ids.numberOf(own.text(k));
        if (positions[k] == IdIndex.ABSENT) {
          throw Alignment.unknown(
              list,
              role,
              own.text(k).toString(),
              table,
              index(),
              otherSide == null ? null : otherSide.index());
        }
      }
      return Arrays.stream(chunk.ends(role)).map(number -> positions[number]).toArray();
    }
  }

  /** One packet for each strip that the chunk has pairs of. */
  List<Tuple2<Integer, byte[]>> cut(EdgeChunk chunk) {
    int[] from = positions(chunk, Role.SOURCE);
    int[] to = positions(chunk, Role.TARGET);
    int[] rows = cuts.transposed() ? to : from;
    int[] columns = cuts.transposed() ? from : to;
    int[] counts = new int[cuts.strips()];
    for (int row : rows) {
      counts[cuts.stripOf(row)]++;
    }
    ByteBuffer[] packets = new ByteBuffer[counts.length];
    Arrays.setAll(packets, strip -> ByteBuffer.allocate(PAIR_BYTES * counts[strip]));
    for (int k = 0; k < rows.length; k++) {
      packets[cuts.stripOf(rows[k])].putInt(rows[k]).putInt(columns[k]).putDouble(chunk.costs()[k]);
    }
    return IntStream.range(0, counts.length)
        .filter(strip -> counts[strip] > 0)
        .mapToObj(strip -> new Tuple2<>(strip, packets[strip].array()))
        .toList();
  }

  /** A counting sort by row, then a sort of each row by column. */
  CostStrip join(int strip, List<byte[]> packets) {
    int firstRow = cuts.firstRow(strip);
    int[] ends = new int[cuts.firstRow(strip + 1) - firstRow];
    long total = packets.stream().mapToLong(packet -> packet.length / PAIR_BYTES).sum();
    if (total > MAX_PAIRS) {
      throw new InvalidInput(
          "%s has %,d pairs for %,d neighbouring ids, and the limit is %,d. Give costs this dense"
              + " as a block matrix.",
          name, total, ends.length, MAX_PAIRS);
    }
    for (byte[] packet : packets) {
      ByteBuffer pairs = ByteBuffer.wrap(packet);
      for (int at = 0; at < packet.length; at += PAIR_BYTES) {
        ends[pairs.getInt(at) - firstRow]++;
      }
    }
    Arrays.parallelPrefix(ends, Integer::sum);
    int[] free = ends.clone();
    long[] entries = new long[(int) total]; // The column, above the place of the cost.
    double[] costs = new double[entries.length];
    for (byte[] packet : packets) {
      for (ByteBuffer pairs = ByteBuffer.wrap(packet); pairs.hasRemaining(); ) {
        int place = --free[pairs.getInt() - firstRow];
        entries[place] = (long) pairs.getInt() << 32 | place;
        costs[place] = pairs.getDouble();
      }
    }
    SparseBuilder built = new SparseBuilder(firstRow, ends.length, entries.length);
    for (int row = 0; row < ends.length; row++) {
      UTF8String id = (cuts.transposed() ? targets : sources).ids.get(firstRow + row);
      TextIndex columns = (cuts.transposed() ? sources : targets).ids;
      addRow(
          built,
          entries,
          free[row],
          ends[row],
          costs,
          column -> repeated(name, id, columns.get(column), cuts.transposed()));
    }
    return built.build();
  }

  /**
   * Sorts some entries by column, and adds them as a row without the forbidden ones.
   *
   * @param entries each a column, above the place of its cost
   * @param fault of a column that stands twice
   */
  static void addRow(
      SparseBuilder built,
      long[] entries,
      int from,
      int to,
      double[] costs,
      IntFunction<InvalidInput> fault) {
    Arrays.sort(entries, from, to);
    int previous = -1;
    for (int k = from; k < to; k++) {
      int column = (int) (entries[k] >> 32);
      if (column == previous) {
        throw fault.apply(column);
      }
      previous = column;
      if (costs[(int) entries[k]] < Double.POSITIVE_INFINITY) {
        built.add(column, costs[(int) entries[k]]);
      }
    }
    built.endRow();
  }

  private int[] positions(EdgeChunk chunk, Role role) {
    Known other = role == Role.SOURCE ? targets : sources;
    return (role == Role.SOURCE ? sources : targets)
        .positions(name, role, chunk, other.table.equals(name) ? null : other);
  }

  /** The fault of a pair that stands twice, by the ids of its row and its column. */
  static InvalidInput repeated(String list, Object row, Object column, boolean transposed) {
    return new InvalidInput(
        "%s has the pair from %s to %s more than once. Keep one cost for each pair.",
        list,
        Quoted.value((transposed ? column : row).toString()),
        Quoted.value((transposed ? row : column).toString()));
  }
}
