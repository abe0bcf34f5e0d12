package io.temperedot.internal.write.block;

import io.temperedot.internal.cluster.Shared;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.rule.CostRule;
import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.read.block.Blocks;
import io.temperedot.internal.read.id.Ids;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.write.IdColumn;
import io.temperedot.internal.write.parquet.ParquetFolder;
import io.temperedot.internal.write.parquet.ParquetShape;
import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import org.apache.hadoop.fs.Path;
import org.apache.parquet.io.api.RecordConsumer;

/** Stores a problem as a folder that is a plain block matrix to any reader of Parquet. */
public final class BlockWriter {
  private static final long ROW_GROUP_BYTES = 32L << 20;
  private static final Map<String, String> VERSIONED = Map.of(Blocks.VERSION_KEY, Blocks.VERSION);

  private BlockWriter() {}

  /**
   * What was written.
   *
   * @param sparse whether blocks without an allowed pair were left out
   */
  public record Written(long blocks, int files, boolean sparse) {}

  private record WeightedIds(IdColumn ids, double[] weights) implements Serializable {
    void row(RecordConsumer out, int position) {
      out.startField("index", 0);
      out.addInteger(position);
      out.endField("index", 0);
      out.startField("id", 1);
      IdColumn.add(out, ids.stored(position));
      out.endField("id", 1);
      out.startField("weight", 2);
      out.addDouble(weights[position]);
      out.endField("weight", 2);
    }
  }

  /** Writes a file of blocks for each strip, and each side's ids and weights in a subfolder. */
  public static Written write(
      SparkWorkers workers, Problem problem, Ids sourceIds, Ids targetIds, Path folder) {
    WeightedIds sources = new WeightedIds(new IdColumn(sourceIds), problem.sourceWeights());
    WeightedIds targets = new WeightedIds(new IdColumn(targetIds), problem.targetWeights());
    writeSide(workers, sources, new Path(folder, Blocks.SOURCES));
    writeSide(workers, targets, new Path(folder, Blocks.TARGETS));
    if (problem.costs() instanceof Costs.Stored stored) {
      int columns = (stored.transposed() ? sources : targets).weights().length;
      return writeCosts(workers, stored, columns, folder);
    }
    try (Strips<CostStrip> strips = problem.costs().under(CostRule.AS_GIVEN, workers)) {
      return writeCosts(workers, new Costs.Stored(strips, false), targets.weights().length, folder);
    }
  }

  private static Written writeCosts(
      SparkWorkers workers, Costs.Stored costs, int columns, Path folder) {
    BlockSurvey survey = new BlockSurvey(columns);
    Tiling tiling =
        survey.choose(costs.strips().reduce("survey costs", survey), costs.transposed());
    Map<String, String> footer = new HashMap<>(VERSIONED);
    footer.put(Blocks.PARTS_KEY, Integer.toString(tiling.firstBands().size()));
    if (tiling.gaps()) {
      footer.put(Blocks.GAPS_KEY, "forbidden");
    }
    Shared<Tiling> shared = workers.share(tiling);
    LongSummaryStatistics blocks = new LongSummaryStatistics();
    ParquetFolder.writeParts(
        workers,
        workers.rdd(costs.strips()),
        folder,
        new ParquetShape(Tiling.SCHEMA, footer, List.of(), true, ROW_GROUP_BYTES),
        (strip, sink) -> shared.get().write(strip.next(), sink),
        blocks::accept);
    workers.release(shared);
    return new Written(blocks.getSum(), (int) blocks.getCount(), tiling.gaps());
  }

  private static void writeSide(SparkWorkers workers, WeightedIds side, Path folder) {
    String schema =
        "message point { required int32 index; %s required double weight; }"
            .formatted(side.ids().declaration("id"));
    Shared<WeightedIds> shared = workers.share(side);
    ParquetFolder.write(
        workers,
        workers.numbers(1),
        folder,
        new ParquetShape(schema, VERSIONED, List.of(), true, ROW_GROUP_BYTES),
        (part, sink) -> {
          WeightedIds points = shared.get();
          for (int next = 0; next < points.weights().length; next++) {
            int position = next;
            sink.row(out -> points.row(out, position));
          }
        });
    workers.release(shared);
  }
}
