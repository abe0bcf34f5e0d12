package io.temperedot.internal.read.edge;

import io.temperedot.internal.cost.stored.SparseBuilder;
import io.temperedot.internal.cost.stored.SparseCosts;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.batch.Batch;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.id.IdIndex;
import io.temperedot.internal.read.id.Ids;
import io.temperedot.internal.read.id.PackedIds;
import io.temperedot.internal.read.id.TextIndex;
import io.temperedot.internal.read.id.TextList;
import io.temperedot.internal.read.side.Alignment;
import io.temperedot.internal.read.side.SidePoints;
import io.temperedot.internal.read.side.StripCuts;
import io.temperedot.internal.read.table.Quoted;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.unsafe.types.UTF8String;
import scala.Tuple2;

/**
 * The one builder of rows from edges. It turns chunks of an edge list into packets, and packets
 * into sparse strips. A packet holds, for each pair, its row, its column, its cost and its extras.
 */
public record EdgeStrips(EdgeInput.Format list, StripCuts cuts, Known sources, Known targets)
    implements Serializable {

  private static final int MAX_PAIRS = Integer.MAX_VALUE - 8;

  /** One side's ids as text, by position, and the table that they are from. */
  public record Known(String table, TextIndex ids) implements Serializable {
    public static Known of(SidePoints side) {
      return of(side.table(), side.hasIds(), side.ids());
    }

    public static Known of(String table, boolean hasIds, Ids own) {
      TextIndex ids = new TextIndex();
      TextList texts = new TextList();
      IntStream.range(0, own.size()).forEach(k -> texts.add(UTF8String.fromString(own.text(k))));
      ids.addAll(texts.packed());
      return new Known(hasIds ? table : table + " (it has no id column)", ids);
    }

    /** For a message. */
    private IdIndex index() {
      return IdIndex.ofText(new Ids.Listed(ids.packed().unpacked(), DataTypes.StringType));
    }
  }

  /** All pairs of some chunks as one strip, whose rows are the targets if it is transposed. */
  public static SparseCosts inOne(
      EdgeInput.Format list, List<Batch> chunks, Known sources, Known targets, boolean transposed) {
    int rows = (transposed ? targets : sources).ids.size();
    EdgeStrips strips =
        new EdgeStrips(
            list,
            new StripCuts(rows, (transposed ? sources : targets).ids.size(), 1, transposed),
            sources,
            targets);
    return strips.join(
        0, chunks.stream().flatMap(chunk -> strips.cut(chunk).stream()).map(Tuple2::_2).toList());
  }

  /** One packet for each strip that the chunk has pairs of. */
  List<Tuple2<Integer, byte[]>> cut(Batch chunk) {
    int[] from = positions(chunk, Role.SOURCE);
    int[] to = positions(chunk, Role.TARGET);
    int[] rows = cuts.transposed() ? to : from;
    int[] columns = cuts.transposed() ? from : to;
    int[] counts = new int[cuts.strips()];
    int[] strips = new int[rows.length];
    for (int k = 0; k < rows.length; k++) {
      boolean kept = rows[k] != IdIndex.ABSENT && columns[k] != IdIndex.ABSENT;
      strips[k] = kept ? cuts.stripOf(rows[k]) : -1;
      counts[Math.max(0, strips[k])] += kept ? 1 : 0;
    }
    double[] costs = chunk.number(EdgeInput.COST);
    double[][] extras = new double[list.extras()][];
    Arrays.setAll(extras, k -> chunk.number(EdgeInput.extra(k)));
    ByteBuffer[] packets = new ByteBuffer[counts.length];
    Arrays.setAll(packets, strip -> ByteBuffer.allocate(pairBytes() * counts[strip]));
    for (int k = 0; k < rows.length; k++) {
      if (strips[k] < 0) {
        continue;
      }
      ByteBuffer packet = packets[strips[k]].putInt(rows[k]).putInt(columns[k]).putDouble(costs[k]);
      for (double[] extra : extras) {
        packet.putDouble(extra[k]);
      }
    }
    return IntStream.range(0, counts.length)
        .filter(strip -> counts[strip] > 0)
        .mapToObj(strip -> new Tuple2<>(strip, packets[strip].array()))
        .toList();
  }

  /** A counting sort by row, then a sort of each row by column. */
  SparseCosts join(int strip, List<byte[]> packets) {
    int firstRow = cuts.firstRow(strip);
    int[] ends = new int[cuts.firstRow(strip + 1) - firstRow];
    long total = packets.stream().mapToLong(packet -> packet.length / pairBytes()).sum();
    if (total > MAX_PAIRS) {
      throw new InvalidInput(
          "%s has %,d pairs for %,d neighbouring ids, and the limit is %,d. Give costs this dense"
              + " as a block matrix.",
          list.name(), total, ends.length, MAX_PAIRS);
    }
    for (byte[] packet : packets) {
      ByteBuffer pairs = ByteBuffer.wrap(packet);
      for (int at = 0; at < packet.length; at += pairBytes()) {
        ends[pairs.getInt(at) - firstRow]++;
      }
    }
    Arrays.parallelPrefix(ends, Integer::sum);
    int[] free = ends.clone();
    long[] entries = new long[(int) total]; // The column, above the place of the cost.
    double[] costs = new double[entries.length];
    double[][] extras = new double[list.extras()][entries.length];
    for (byte[] packet : packets) {
      for (ByteBuffer pairs = ByteBuffer.wrap(packet); pairs.hasRemaining(); ) {
        int place = --free[pairs.getInt() - firstRow];
        entries[place] = (long) pairs.getInt() << 32 | place;
        costs[place] = pairs.getDouble();
        for (double[] extra : extras) {
          extra[place] = pairs.getDouble();
        }
      }
    }
    SparseBuilder built = new SparseBuilder(firstRow, ends.length, entries.length, extras.length);
    for (int row = 0; row < ends.length; row++) {
      Arrays.sort(entries, free[row], ends[row]);
      for (int k = free[row], previous = -1; k < ends[row]; k++) {
        int column = (int) (entries[k] >> 32);
        if (column == previous) {
          throw repeated(firstRow + row, column);
        }
        previous = column;
        if (costs[(int) entries[k]] < Double.POSITIVE_INFINITY) {
          built.add(column, costs[(int) entries[k]], extras, (int) entries[k]);
        }
      }
      built.endRow();
    }
    return built.build();
  }

  /** Each pair's position on a side. An id is looked up once, however many pairs have it. */
  private int[] positions(Batch chunk, Role role) {
    Known own = role == Role.SOURCE ? sources : targets;
    Known other = role == Role.SOURCE ? targets : sources;
    PackedIds.Coded ends = chunk.ids().get(role.ordinal()).coded();
    int[] positions = own.ids.numbersOf(ends.distinct().texts());
    for (int k = 0; k < positions.length; k++) {
      if (positions[k] == IdIndex.ABSENT && !list.narrowed().contains(role)) {
        throw Alignment.unknown(
            list.name(),
            role,
            ends.distinct().text(k).toString(),
            own.table,
            own.index(),
            other.table.equals(list.name()) ? null : other.index());
      }
    }
    int[] codes = ends.codes();
    int[] ofPairs = new int[codes.length];
    for (int k = 0; k < codes.length; k++) {
      ofPairs[k] = positions[codes[k]];
    }
    return ofPairs;
  }

  private int pairBytes() {
    return 2 * Integer.BYTES + (1 + list.extras()) * Double.BYTES;
  }

  private InvalidInput repeated(int row, int column) {
    return new InvalidInput(
        "%s has the pair from %s to %s more than once. Keep one cost for each pair.",
        list.name(),
        Quoted.value(sources.ids.packed().get(cuts.transposed() ? column : row)),
        Quoted.value(targets.ids.packed().get(cuts.transposed() ? row : column)));
  }
}
