package io.temperedot.internal.solver;

import io.temperedot.internal.cost.pricing.Lowest;
import io.temperedot.internal.cost.pricing.Pricer;
import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.cost.stored.RowCursor;
import io.temperedot.internal.cost.stored.SparseCosts;
import io.temperedot.internal.marginal.Marginals;
import io.temperedot.internal.problem.Instance;
import io.temperedot.internal.problem.Shard;
import io.temperedot.internal.problem.Sharded;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The measure of the costs. It depends on neither the order nor the form of the input.
 *
 * @param gap the median, over the rows, of the step from the lowest cost to the next that is no
 *     tie: a scale that outliers and shifts leave alone. NaN if there is none
 * @param allowed how many pairs are allowed, a merged point counting for all its repeats
 * @param isComplete whether every row with weight may use every column
 */
public record CostScale(double gap, double allowed, boolean isComplete) {
  /** A row's gap is looked for among so many of its pairs. */
  private static final int NEAREST = 8;

  /** Costs closer than this share are tied. */
  private static final double TIED = 1e-12;

  /** The first radius is at most so many of the smallest gap, and of a typical cost. */
  private static final double MOST_GAPS = 1e6;

  private static final double MOST_COSTS = 1e3;

  private record Part(double[] gaps, double allowed, boolean complete) implements Serializable {}

  /** Takes one pass. */
  public static CostScale of(Instance instance, Progress progress) {
    Pricer pricer = pricer(instance, progress);
    Marginals marginals = instance.marginals();
    int[] repeats = instance.columnRepeats();
    Pass.Reader<CostStrip, Part> reader =
        strip -> measure(strip, pricer, marginals.rows().weights(), repeats);
    List<Part> parts = instance.costs().reduce("measure", Pass.listing(reader));
    return of(parts, instance.rowRepeats(), repeats);
  }

  /** The same for rows in shards. The gap is the median of the shards' own. */
  public static CostScale of(Sharded sharded, Progress progress) {
    Pricer pricer = pricer(sharded.outline(), progress);
    int[] repeats = sharded.outline().columnRepeats();
    Pass.Reader<Shard, Part> reader =
        shard -> {
          Part part = measure(shard.costs(), pricer, shard.marginal().weights(), repeats);
          return new Part(
              new double[] {Vectors.positiveMedian(part.gaps)}, part.allowed, part.complete);
        };
    List<Part> parts = sharded.shards().reduce("measure", Pass.listing(reader));
    return of(parts, Instance.ones(parts.size()), repeats);
  }

  private static Pricer pricer(Instance instance, Progress progress) {
    progress.countPass();
    return instance
        .geometry()
        .pricer(instance.columns().masked(new double[instance.columns().size()]));
  }

  private static CostScale of(List<Part> parts, int[] copies, int[] columnRepeats) {
    double[] gaps = Vectors.joined(parts, Part::gaps);
    double[] repeated =
        IntStream.range(0, gaps.length)
            .flatMap(i -> IntStream.range(0, copies[i]).map(copy -> i))
            .mapToDouble(i -> gaps[i])
            .toArray();
    double merging =
        (double) repeated.length / gaps.length * Arrays.stream(columnRepeats).average().orElse(1);
    double allowed = merging * parts.stream().mapToDouble(Part::allowed).sum();
    return new CostScale(
        Vectors.positiveMedian(repeated), allowed, parts.stream().allMatch(Part::complete));
  }

  private static Part measure(CostStrip strip, Pricer pricer, double[] weights, int[] repeats) {
    double[] gaps = new double[strip.rows()];
    double allowed = 0;
    boolean complete = true;
    Pricer.Cursor cursor = pricer.open(strip);
    Lowest lowest = new Lowest();
    for (int k = 0; k < gaps.length; k++) {
      cursor.next();
      if (weights[strip.firstRow() + k] > 0) {
        lowest.reset(NEAREST);
        cursor.offerTo(lowest);
        allowed += cursor.allowed();
        complete &= cursor.allowed() == repeats.length;
        double least = lowest.least();
        double gap = Double.POSITIVE_INFINITY;
        long tied = 0;
        for (int at = 0; at < lowest.size(); at++) {
          double above = lowest.value(at) - least;
          boolean tie = above <= TIED * Math.abs(least);
          gap = tie ? gap : Math.min(gap, above);
          tied += tie ? repeats[lowest.position(at)] : 0;
        }
        gaps[k] = tied < NEAREST ? gap : 0;
      }
    }
    return new Part(gaps, allowed, complete);
  }

  /** The median step from a row's lowest reduced cost to the next that is no tie; else 1. */
  public static double medianGap(Strips<CostStrip> pairs, double[] potentials) {
    double[] gaps =
        pairs.byRow(
            "gaps",
            strip -> {
              RowCursor row = strip.cursor();
              return Vectors.of(strip.rows(), k -> row.next() ? gap(row, potentials) : 0);
            });
    double median = Vectors.positiveMedian(gaps);
    return Double.isNaN(median) ? 1 : median;
  }

  private static double gap(RowCursor row, double[] potentials) {
    double least = Double.POSITIVE_INFINITY;
    double size = 0;
    for (int k = 0; k < row.length(); k++) {
      double reduced = row.costs()[k] - potentials[row.columns()[k]];
      size = reduced < least ? Math.abs(row.costs()[k]) + Math.abs(reduced) : size;
      least = Math.min(least, reduced);
    }
    double gap = Double.POSITIVE_INFINITY;
    for (int k = 0; k < row.length(); k++) {
      double above = row.costs()[k] - potentials[row.columns()[k]] - least;
      gap = above > 100 * TIED * size ? Math.min(gap, above) : gap;
    }
    return gap;
  }

  /**
   * How far the simplex's potentials may move at first: the typical range of a row's first pairs.
   * Costs that stand for "never" must not set it, even where most rows have such pairs.
   */
  public static double firstRadius(List<SparseCosts> picked, double[] potentials) {
    DoubleStream.Builder ranges = DoubleStream.builder();
    DoubleStream.Builder sizes = DoubleStream.builder();
    for (SparseCosts pairs : picked) {
      for (int k = 0; k < pairs.rows(); k++) {
        double low = Double.POSITIVE_INFINITY;
        double high = Double.NEGATIVE_INFINITY;
        double size = Double.POSITIVE_INFINITY;
        for (int at = pairs.starts()[k]; at < pairs.starts()[k + 1]; at++) {
          double cost = pairs.values()[at];
          low = Math.min(low, cost - potentials[pairs.columns()[at]]);
          high = Math.max(high, cost - potentials[pairs.columns()[at]]);
          size = cost == 0 ? size : Math.min(size, Math.abs(cost));
        }
        ranges.add(high - low > TIED * (size + Math.abs(low)) ? high - low : 0);
        sizes.add(size);
      }
    }
    double[] positive = ranges.build().filter(range -> range > 0).toArray();
    double size = Vectors.positiveMedian(sizes.build().toArray());
    if (positive.length == 0) {
      return Double.isNaN(size) ? 1 : size / MOST_COSTS;
    }
    double smallest = Arrays.stream(positive).min().orElseThrow();
    double radius = Math.min(Vectors.positiveMedian(positive), MOST_GAPS * smallest);
    return radius > MOST_COSTS * size ? size : radius;
  }
}
