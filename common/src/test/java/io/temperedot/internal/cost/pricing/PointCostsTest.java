package io.temperedot.internal.cost.pricing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.point.Cloud;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.cost.point.SpatialOrder;
import io.temperedot.internal.cost.rule.CostRule;
import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.cost.stored.RowCursor;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.ThreadStrips;
import io.temperedot.internal.strip.Threads;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class PointCostsTest {
  private static double[][] points(Random random, int count, int dimensions, double shift) {
    return Stream.generate(() -> random.doubles(dimensions, shift - 80, shift + 80).toArray())
        .limit(count)
        .toArray(double[][]::new);
  }

  private static double naive(Metric metric, double[] a, double[] b) {
    double squares =
        IntStream.range(0, a.length).mapToDouble(k -> (a[k] - b[k]) * (a[k] - b[k])).sum();
    return switch (metric.kind()) {
      case SQEUCLIDEAN -> squares;
      case EUCLIDEAN -> Math.sqrt(squares);
      case CITYBLOCK -> IntStream.range(0, a.length).mapToDouble(k -> Math.abs(a[k] - b[k])).sum();
      case DOT -> dot(a, b);
      case COSINE -> 1 - dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));
      case HAVERSINE -> {
        double north = Math.sin(Math.toRadians(a[0] - b[0]) / 2);
        double east = Math.sin(Math.toRadians(a[1] - b[1]) / 2);
        double rings = Math.cos(Math.toRadians(a[0])) * Math.cos(Math.toRadians(b[0]));
        yield 2 * 6371.0088 * Math.asin(Math.sqrt(north * north + rings * east * east));
      }
    };
  }

  private static double dot(double[] a, double[] b) {
    return IntStream.range(0, a.length).mapToDouble(k -> a[k] * b[k]).sum();
  }

  private static double[][] tiled(double[][] from, double[][] to, Metric metric) {
    List<double[]> rows = new ArrayList<>();
    Strips<CostStrip> strips =
        new Costs.Points(from, to, metric).under(CostRule.AS_GIVEN, new Threads(3));
    for (CostStrip strip : ((ThreadStrips<CostStrip>) strips).toList()) {
      for (RowCursor row = strip.cursor(); row.next(); ) {
        rows.add(Arrays.copyOf(row.costs(), row.length()));
      }
    }
    return rows.toArray(new double[0][]);
  }

  @Property(tries = 60, seed = "1")
  void tilesMatchTheNaiveFormulas(@ForAll long seed, @ForAll Metric.Kind kind) {
    Metric metric = new Metric(kind, 1);
    Random random = new Random(seed);
    int dimensions = metric.is(Metric.HAVERSINE) ? 2 : 1 + random.nextInt(40);
    double[][] from = points(random, 1 + random.nextInt(70), dimensions, 0);
    double[][] to = points(random, 1 + random.nextInt(70), dimensions, 0);
    double[][] costs = tiled(from, to, metric);
    assertThat(costs.length).isEqualTo(from.length);
    for (int i = 0; i < from.length; i++) {
      double[] point = from[i];
      assertThat(costs[i])
          .containsExactly(
              Arrays.stream(to).mapToDouble(other -> naive(metric, point, other)).toArray(),
              within(1e-9));
    }
  }

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "DOT")
  void aPointIsAtNoDistanceFromItself(Metric.Kind kind) {
    Metric metric = new Metric(kind, 1);
    double[][] cloud = points(new Random(2), 20, metric.is(Metric.HAVERSINE) ? 2 : 30, 5);
    double[][] costs = tiled(cloud, cloud, metric);
    assertThat(IntStream.range(0, 20).mapToDouble(k -> costs[k][k])).containsOnly(0.0);
  }

  @Test
  void nearPairsFarFromTheOriginKeepTheirDigits() {
    double[][] from = points(new Random(3), 1, 50, 1e7);
    double[][] to = {from[0].clone()};
    to[0][13] += 1;
    assertThat(tiled(from, to, Metric.SQEUCLIDEAN)[0]).containsExactly(1);
  }

  @Property(tries = 100, seed = "2")
  void aSearchFindsWhatVisitingEveryPointFinds(@ForAll long seed, @ForAll Metric.Kind kind) {
    Metric metric = new Metric(kind, new double[] {1, 1, 0.4, 1.5}[(int) (seed & 3)]);
    Assume.that(!metric.is(Metric.DOT));
    Random random = new Random(seed);
    int dimensions = metric.is(Metric.HAVERSINE) ? 2 : 1 + random.nextInt(4);
    double shift = !metric.is(Metric.HAVERSINE) && random.nextBoolean() ? 1e7 : 0;
    double[][] given = points(random, 1 + random.nextInt(900), dimensions, shift);
    if (random.nextBoolean()) {
      Arrays.stream(given)
          .forEach(point -> Arrays.setAll(point, k -> Math.floor(point[k] / 20) * 20 + 1));
    }
    Cloud unordered = Cloud.of(given, metric);
    int[] order = SpatialOrder.of(unordered, IntStream.range(0, given.length).toArray());
    assertThat(Arrays.stream(order).sorted().toArray())
        .isEqualTo(IntStream.range(0, given.length).toArray());
    Cloud cloud = unordered.select(order);
    Cloud queries = Cloud.of(points(random, 30, dimensions, shift), metric);
    double noise = random.nextInt(3) * 0.01;
    double[] potentials =
        IntStream.range(0, given.length)
            .mapToDouble(
                j -> cloud.cost(queries.point(0), j) * (0.9 + noise * random.nextGaussian()))
            .toArray();
    Descent search = new PointSearch(cloud, potentials, 1).descent();
    for (int k = 0; k < queries.size(); k++) {
      double[] query = queries.point(k);
      Lowest lowest = new Lowest();
      lowest.reset(7);
      search.find(query, lowest);
      assertThat(IntStream.range(0, lowest.size()).map(lowest::position).boxed().toList())
          .containsExactlyInAnyOrderElementsOf(
              IntStream.range(0, given.length)
                  .boxed()
                  .sorted(Comparator.comparingDouble(j -> cloud.cost(query, j) - potentials[j]))
                  .limit(7)
                  .toList());
    }
  }
}
