package io.temperedot.internal.solver.exchange;

import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.solver.vertex.FlowUnits;
import io.temperedot.internal.solver.vertex.Precision;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.stream.DoubleStream;

/**
 * All that the driver sees of the shards in one round of the {@link Exchange}.
 *
 * @param settled what the rows that are not open send to each column
 */
record RoundReport(
    long[] settled, ArrayList<PricedShard.Report> all, PricedShard.Residuals residuals)
    implements Serializable {

  /** Takes a pass over the priced shards, for so many columns. */
  static RoundReport of(Strips<PricedShard> priced, int width) {
    return priced.reduce(
        "offers",
        Pass.<PricedShard, RoundReport>of(
            () -> new RoundReport(new long[width], new ArrayList<>(), new PricedShard.Residuals()),
            (all, shard) -> all.add(shard),
            (earlier, later) -> earlier.merge(later)));
  }

  private void add(PricedShard shard) {
    shard.addSettled(settled);
    all.add(shard.report());
    residuals.add(shard.report().residuals());
  }

  private void merge(RoundReport later) {
    Arrays.setAll(settled, j -> settled[j] + later.settled[j]);
    all.addAll(later.all);
    residuals.add(later.residuals);
  }

  /** It is 0 if no link costs anything. */
  double typicalCost() {
    double median =
        Vectors.positiveMedian(Vectors.of(all.size(), k -> all.get(k).residuals().typicalCost));
    return residuals.size > 0
        ? Precision.typicalCost(median, residuals.size)
        : Double.isNaN(median) ? 0 : median;
  }

  /** As shares of the source total. */
  double[] columnSums(FlowUnits units) {
    long[] sums = settled.clone();
    all.forEach(report -> report.openRows().addTo(sums, 1));
    return Vectors.of(sums.length, j -> (double) sums[j] / units.total());
  }

  /** The share of the plan's mass that is beyond what its column may take. */
  double overflow(Marginal columns, FlowUnits units) {
    double[] sums = columnSums(units);
    return Vectors.sum(sums.length, j -> Math.max(0, sums[j] - columns.most(j))) / residuals.mass;
  }

  /** How far these potentials may move at first: the median size of a bundle's reduced cost. */
  double radius(double[] potentials) {
    double typical = typicalCost();
    DoubleStream.Builder sizes = DoubleStream.builder();
    for (PricedShard.Report report : all) {
      Bundles.Arcs arcs = report.bundles();
      for (int k = 0; k < arcs.size(); k += arcs.size() / 64 | 1) {
        double size =
            Math.abs(arcs.costs()[k] + potentials[arcs.tails()[k]] - potentials[arcs.heads()[k]]);
        sizes.add(size > Precision.BLURRED * typical ? size : 0);
      }
    }
    double median = Vectors.positiveMedian(sizes.build().toArray());
    double fallback = typical > 0 ? typical : 1;
    return median < fallback / Precision.BLURRED ? median : fallback;
  }
}
