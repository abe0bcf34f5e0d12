package io.temperedot.internal.cost.pricing;

import static org.assertj.core.api.Assertions.assertThat;

import io.temperedot.internal.cost.point.Cloud;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.cost.point.PointCosts;
import io.temperedot.internal.cost.point.SpatialOrder;
import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class NeighbourhoodsTest {
  /** Clusters of many widths, with repeats and, on request, whole coordinates that tie. */
  private static Cloud cloud(
      Random random, int size, double[][] centres, boolean whole, Metric metric) {
    double[][] points = new double[size][];
    for (int k = 0; k < size; k++) {
      int cluster = random.nextInt(centres.length);
      points[k] =
          Arrays.stream(centres[cluster])
              .map(x -> x + random.nextGaussian() * 8 / Math.pow(6, cluster))
              .map(x -> whole ? Math.floor(x) + 0.5 : x)
              .toArray();
    }
    Cloud given = Cloud.of(points, metric);
    return given.select(SpatialOrder.of(given, IntStream.range(0, size).toArray()));
  }

  private static List<Integer> positions(Lowest lowest) {
    return IntStream.range(0, lowest.size()).map(lowest::position).sorted().boxed().toList();
  }

  @Property(tries = 150, seed = "1")
  void aCoveredRowFindsWhatSortingAllPairsFinds(@ForAll long seed, @ForAll Metric.Kind kind) {
    Metric metric = new Metric(kind, 1);
    Assume.that(!metric.is(Metric.DOT));
    Random random = new Random(seed);
    boolean places = metric.is(Metric.HAVERSINE);
    int dimensions = places ? 2 : 1 + random.nextInt(4);
    double shift = !places && random.nextBoolean() ? 1e7 : 0;
    double[][] centres = new double[2 + random.nextInt(5)][];
    Arrays.setAll(centres, k -> random.doubles(dimensions, shift - 50, shift + 50).toArray());
    if (places) {
      centres[1] = new double[] {-centres[0][0], centres[0][1] + 180};
    }
    boolean whole = random.nextInt(3) == 0;
    Cloud rows = cloud(random, 200 + random.nextInt(1000), centres, whole, metric);
    Cloud columns = cloud(random, 1 + random.nextInt(150), centres, whole, metric);
    // At a pull of 1, all columns tie for one row, as those along the way of far mass do.
    double pull = random.nextInt(3) / 2.0;
    double[] potentials =
        Vectors.of(
            columns.size(),
            j -> j % 17 == 3 ? Double.NEGATIVE_INFINITY : pull * columns.cost(rows.point(0), j));
    int first = random.nextInt(100);
    Neighbourhoods shared =
        new Neighbourhoods(
            new PointCosts(rows, columns, first, rows.size() - first),
            new PricedPoints(columns, potentials));
    Lowest lowest = new Lowest();
    int covered = 0;
    for (int i = first; i < rows.size(); i++) {
      double[] point = rows.point(i);
      int count = random.nextInt(40) == 0 ? 20 : 1 + random.nextInt(4);
      lowest.reset(count);
      if (shared.offerTo(i, lowest)) {
        covered++;
        assertThat(positions(lowest))
            .isEqualTo(
                IntStream.range(0, columns.size())
                    .filter(j -> Double.isFinite(potentials[j]))
                    .boxed()
                    .sorted(Comparator.comparingDouble(j -> columns.cost(point, j) - potentials[j]))
                    .limit(count)
                    .sorted()
                    .toList());
      }
    }
    assertThat(covered).isGreaterThan(rows.size() / 10);
  }
}
