package io.temperedot.internal.read.side;

import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Strips;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;

/**
 * How a matrix is cut into strips of equally many rows. That follows from its shape and size alone,
 * so sums over the strips do not depend on how the input was partitioned.
 *
 * @param transposed whether the targets are the rows, being the longer side
 */
public record StripCuts(int rows, int columns, int strips, boolean transposed)
    implements Serializable {
  private static final long ENTRIES_PER_STRIP = 1 << 22;

  /** Makes a strip from the packets sent to it, which come in any order. */
  public interface Joiner extends Serializable {
    CostStrip join(int strip, List<byte[]> packets);
  }

  public static StripCuts of(int sources, int targets, long entries, int parallelism) {
    int rows = Math.max(sources, targets);
    long rounds = 1 + entries / (ENTRIES_PER_STRIP * parallelism);
    return new StripCuts(
        rows,
        Math.min(sources, targets),
        (int) Math.min(rows, rounds * parallelism),
        targets > sources);
  }

  /** The first row of a strip; for the strip after the last, the number of rows. */
  public int firstRow(int strip) {
    return (int) (((long) strip * rows + strips - 1) / strips);
  }

  public int stripOf(int row) {
    return (int) ((long) row * strips / rows);
  }

  /**
   * Sends the packets to their strips, in one shuffle, and builds every strip once so that a fault
   * shows now.
   *
   * @param packets keyed by strip
   * @param bytes about how large the strips are together
   */
  public Costs.Stored assemble(
      SparkWorkers workers, JavaPairRDD<Integer, byte[]> packets, Joiner joiner, long bytes) {
    JavaRDD<CostStrip> joined =
        packets
            .partitionBy(new HashPartitioner(strips))
            .values()
            .mapPartitionsWithIndex(
                (strip, arrived) -> {
                  List<byte[]> all = new ArrayList<>();
                  arrived.forEachRemaining(all::add);
                  return List.of(joiner.join(strip, all)).iterator();
                },
                false);
    Strips<CostStrip> adopted = workers.adopt("costs", joined, bytes);
    adopted.reduce("arrange costs", Pass.<CostStrip>sums(0, (none, strip) -> {}));
    return new Costs.Stored(adopted, transposed, bytes / Double.BYTES);
  }
}
