package io.temperedot.internal.read.block;

import io.temperedot.internal.cluster.JavaSerialized;
import io.temperedot.internal.cluster.Shared;
import io.temperedot.internal.cost.stored.CostStrip;
import java.util.List;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaRDD;

/** Sends slabs to their strips: one shuffle of all values, which later passes read again. */
final class SlabShuffle {
  private SlabShuffle() {}

  /** One strip in each partition. */
  static JavaRDD<CostStrip> strips(Shared<Grid> grid, JavaRDD<Slab> slabs) {
    return slabs
        .flatMapToPair(slab -> slab.byStrip(grid.get()).iterator())
        .mapValues(JavaSerialized::wrap)
        .partitionBy(new HashPartitioner(grid.get().strips()))
        .mapPartitionsWithIndex(
            (strip, shares) -> {
              StripAssembly assembly = new StripAssembly(grid.get(), strip);
              shares.forEachRemaining(share -> assembly.add(JavaSerialized.unwrap(share._2())));
              return List.of(assembly.finish()).iterator();
            },
            false);
  }
}
