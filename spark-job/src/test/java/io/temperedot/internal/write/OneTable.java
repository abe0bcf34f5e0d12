package io.temperedot.internal.write;

import io.temperedot.internal.cluster.Parts;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.plan.PlanStrip;
import io.temperedot.internal.read.id.GroupKey;
import io.temperedot.internal.read.id.Ids;
import io.temperedot.internal.strip.Strips;
import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/** The tables of a plan whose sources and targets are the same few points. */
public final class OneTable {
  private OneTable() {}

  public static ResultTables of(
      SparkWorkers workers, Strips<PlanStrip> strips, int size, long links, double mass) {
    ResultParts.Ends ends = new ResultParts.Ends(new Ids.Positions(size));
    Parts<ResultParts.Linked> linked =
        new Parts.Spread<>(
            workers,
            workers
                .rdd(strips)
                .map(strip -> new ResultParts.Linked(GroupKey.NONE, strip, ends, ends)));
    ResultTables.Side side = new ResultTables.Side(size, DataTypes.LongType, List.of());
    return new ResultTables(
        workers,
        new ResultTables.Heading(new StructType(), side, side, links, mass, false),
        new ResultParts(linked, ResultParts.NONE.sources(), ResultParts.NONE.targets()),
        Optional.empty());
  }
}
