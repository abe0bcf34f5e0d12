package io.temperedot.internal.read;

import io.temperedot.internal.cost.CostStrip;
import io.temperedot.internal.cost.SparseBuilder;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.table.Quoted;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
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
  record Known(String table, IdIndex ids) implements Serializable {}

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
      Arrays.sort(entries, free[row], ends[row]);
      int previous = -1;
      for (int k = free[row]; k < ends[row]; k++) {
        int column = (int) (entries[k] >> 32);
        if (column == previous) {
          throw repeated(firstRow + row, column);
        }
        previous = column;
        if (costs[(int) entries[k]] < Double.POSITIVE_INFINITY) {
          built.add(column, costs[(int) entries[k]]);
        }
      }
      built.endRow();
    }
    return built.build();
  }

  /** Each pair's position on one side. An id is looked up once, however many pairs have it. */
  private int[] positions(EdgeChunk chunk, Role role) {
    Known side = role == Role.SOURCE ? sources : targets;
    Known other = role == Role.SOURCE ? targets : sources;
    PackedIds ids = chunk.ids(role);
    int[] positions = new int[ids.size()];
    for (int k = 0; k < ids.size(); k++) {
      String id = Ids.textOf(ids.get(k));
      positions[k] = side.ids.numberOf(id);
      if (positions[k] == IdIndex.ABSENT) {
        boolean bothGiven = !other.table.equals(name);
        throw Alignment.unknown(name, role, id, side.table, side.ids, bothGiven ? other.ids : null);
      }
    }
    return Arrays.stream(chunk.ends(role)).map(number -> positions[number]).toArray();
  }

  private InvalidInput repeated(int row, int column) {
    return new InvalidInput(
        "%s has the pair from %s to %s more than once. Keep one cost for each pair.",
        name,
        Quoted.value(sources.ids.get(cuts.transposed() ? column : row)),
        Quoted.value(targets.ids.get(cuts.transposed() ? row : column)));
  }
}
