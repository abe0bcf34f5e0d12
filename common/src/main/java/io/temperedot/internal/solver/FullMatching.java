package io.temperedot.internal.solver;

import io.temperedot.internal.cost.Geometry;
import io.temperedot.internal.cost.PointGeometry;
import io.temperedot.internal.cost.Pricing;
import io.temperedot.internal.cost.ShardGeometry;
import io.temperedot.internal.cost.point.PackedPoints;
import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.marginal.Bounded;
import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.plan.MassStrip;
import io.temperedot.internal.plan.assembly.RowPlan;
import io.temperedot.internal.problem.Instance;
import io.temperedot.internal.problem.Layout;
import io.temperedot.internal.problem.Shard;
import io.temperedot.internal.problem.Unsolvable;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Releases;
import io.temperedot.internal.strip.Row;
import io.temperedot.internal.strip.Strip;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Threads;
import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Optimal full matching (Rosenbaum, 1991): the cheapest links that touch every point. Once those
 * that are not needed are dropped, which cost nothing, every set is a star.
 */
final class FullMatching {
  private FullMatching() {}

  /** A shard whose rows without any pair ask for nothing, and what its pairs show. */
  private record Reach(Shard shard, double[] columnMinima, double cheapest) implements Strip {
    static Reach of(Shard shard, int columns) {
      try (Geometry own = alone(shard.costs())) {
        Pricing found = minima(own, shard.rows(), columns);
        double[] rows = found.rowPotentials();
        return new Reach(
            shard.with(linked(shard.marginal(), rows)), found.columnMinima(), lowest(rows));
      }
    }

    private static Geometry alone(CostStrip costs) {
      Threads thread = new Threads(1);
      return costs instanceof PackedPoints points
          ? PointGeometry.sparse(points.unpacked().rowPoints(), points.columns().get(), thread)
          : ShardGeometry.stored(thread.of(List.of(costs)));
    }

    @Override
    public long bytes() {
      return shard.bytes();
    }
  }

  /** The layout in which a point without any allowed pair asks for nothing. It takes one pass. */
  static Layout withoutLoners(Layout layout) {
    Instance instance = layout.instance();
    int width = instance.columns().size();
    if (layout.sharded().isEmpty()) {
      Pricing found = minima(instance.geometry(), instance.rows().size(), width);
      refuseGain(lowest(found.rowPotentials()));
      return layout.with(
          linked(instance.rows(), found.rowPotentials()),
          Optional.empty(),
          linked(instance.columns(), found.columnMinima()));
    }
    Strips<Reach> shards =
        layout
            .releases()
            .keep(
                layout
                    .sharded()
                    .get()
                    .shards()
                    .map("find the pairs", shard -> Reach.of(shard, width)));
    double[] minima =
        shards.reduce(
            "find the pairs",
            Pass.<Reach>minima(
                width + 1,
                (least, part) ->
                    Arrays.setAll(
                        least,
                        j ->
                            Math.min(least[j], j < width ? part.columnMinima[j] : part.cheapest))));
    refuseGain(minima[width]);
    return layout.with(
        instance.rows(),
        Optional.of(shards.view(Reach::shard)),
        linked(instance.columns(), minima));
  }

  private static Pricing minima(Geometry geometry, int rows, int columns) {
    double open = Double.POSITIVE_INFINITY;
    return Pricing.of(
        geometry, Pricing.Query.minima(Vectors.filled(rows, open), new double[columns], open));
  }

  private static double lowest(double[] minima) {
    return Arrays.stream(minima).min().orElse(0);
  }

  private static Marginal linked(Marginal side, double[] minima) {
    return Bounded.between(
        side.weights(),
        Vectors.of(side.size(), k -> Double.isFinite(minima[k]) ? side.least(k) : 0),
        Vectors.of(side.size(), side::most));
  }

  private static void refuseGain(double cheapest) {
    if (cheapest < 0) {
      throw new Unsolvable(new Unsolvable.Gain(cheapest));
    }
  }

  /** Some rows of a plan, with a number that orders them among all. */
  private record Numbered(long first, MassStrip strip) implements Strip {
    /** A row with one link comes before all that have more. */
    private static final double SEVERAL = 0x1p52;

    double rank(int row, Row links) {
      return (double) (first + row) + (links.length > 1 ? SEVERAL : 0);
    }

    /** Each column's keeper is the first of its rows. */
    void offerTo(double[] keepers) {
      MassStrip.Cursor cursor = strip.cursor();
      Row links = new Row();
      for (int row = strip.firstRow(); row < strip.firstRow() + strip.rows(); row++) {
        cursor.read(row, links);
        for (int k = 0; k < links.length; k++) {
          keepers[links.columns[k]] = Math.min(keepers[links.columns[k]], rank(row, links));
        }
      }
    }

    /** A row stays with the columns that it keeps, or else with its first. */
    Numbered pruned(double[] keepers) {
      MassStrip.Source source =
          () -> {
            MassStrip.Cursor cursor = strip.cursor();
            return (row, links) -> {
              double potential = cursor.read(row, links);
              double rank = rank(row, links);
              int[] kept =
                  IntStream.range(0, links.length)
                      .filter(k -> keepers[links.columns[k]] == rank)
                      .toArray();
              for (int k = 0; k < links.length; k++) {
                boolean stays = kept.length == 0 ? k == 0 : Arrays.binarySearch(kept, k) >= 0;
                links.values[k] = stays ? links.values[k] : 0;
              }
              links.keepAbove(0);
              return potential;
            };
          };
      return new Numbered(
          first, new MassStrip(strip.firstRow(), strip.rows(), strip.bytes(), source));
    }

    @Override
    public long bytes() {
      return strip.bytes();
    }
  }

  /**
   * Drops the links whose two ends both have others. After one round, a column has at most one row
   * with several links. The second round takes it from that row if it has any other.
   */
  static RowPlan inStars(RowPlan plan, Layout layout, Releases releases) {
    releases.keep(plan.strips());
    Strips<Numbered> parts =
        releases.keep(
            layout.sharded().isPresent()
                ? layout
                    .sharded()
                    .get()
                    .shards()
                    .zip(
                        "stars",
                        plan.strips(),
                        (shard, strip) -> new Numbered((long) shard.number() << 31, strip))
                : plan.strips().view(strip -> new Numbered(0, strip)));
    for (int round = 0; round < 2; round++) {
      double[] keepers =
          parts.reduce(
              "stars",
              Pass.<Numbered>minima(
                  plan.columnPotentials().length, (first, part) -> part.offerTo(first)));
      parts = releases.keep(parts.view(part -> part.pruned(keepers)));
    }
    return new RowPlan(
        parts.view(Numbered::strip),
        plan.total(),
        plan.columnPotentials(),
        0,
        Double.NaN,
        Double.NaN,
        plan.bound());
  }
}
