package io.temperedot.internal.solver;

import io.temperedot.internal.marginal.Marginal;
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
record Offers(long[] settled, ArrayList<Bids.Offer> all, Bids.Standing standing)
    implements Serializable {

  /** Takes a pass over the bids, for so many columns. */
  static Offers of(Strips<Bids> bids, int width) {
    return bids.reduce(
        "offers",
        Pass.<Bids, Offers>of(
            () -> new Offers(new long[width], new ArrayList<>(), new Bids.Standing()),
            (all, shard) -> all.add(shard),
            (earlier, later) -> earlier.merge(later)));
  }

  private void add(Bids shard) {
    shard.addSettled(settled);
    all.add(shard.offer());
    standing.add(shard.offer().standing());
  }

  private void merge(Offers later) {
    Arrays.setAll(settled, j -> settled[j] + later.settled[j]);
    all.addAll(later.all);
    standing.add(later.standing);
  }

  /** It is 0 if no link costs anything. */
  double typicalCost() {
    double median =
        Vectors.positiveMedian(Vectors.of(all.size(), k -> all.get(k).standing().typicalCost));
    return standing.size > 0
        ? Precision.typicalCost(median, standing.size)
        : Double.isNaN(median) ? 0 : median;
  }

  /** As shares of the source total. */
  double[] columnSums(FlowUnits units) {
    long[] sums = settled.clone();
    all.forEach(offer -> offer.openRows().addTo(sums, 1));
    return Vectors.of(sums.length, j -> (double) sums[j] / units.total());
  }

  /** The share of the plan's mass that is beyond what its column may take. */
  double overflow(Marginal columns, FlowUnits units) {
    double[] sums = columnSums(units);
    return Vectors.sum(sums.length, j -> Math.max(0, sums[j] - columns.most(j))) / standing.mass;
  }

  /** How far these potentials may move at first: the median size of a bundle's reduced cost. */
  double radius(double[] potentials) {
    double typical = typicalCost();
    DoubleStream.Builder sizes = DoubleStream.builder();
    for (Bids.Offer offer : all) {
      Bundles.Arcs arcs = offer.bundles();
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
