package io.temperedot.internal.cost.pricing;

import static org.assertj.core.api.Assertions.assertThat;

import io.temperedot.internal.cost.point.Cloud;
import io.temperedot.internal.cost.point.FloatCloud;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.cost.point.PointCosts;
import io.temperedot.internal.cost.point.ProductStore;
import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ScreenedScanTest {
  private static final int ROWS = 150;
  private static final int COLUMNS = 333;
  private static final int PICKS = 5;

  /** In two clusters, so far apart and so far from the origin. */
  private static Cloud cloud(
      Random random,
      int size,
      int dimensions,
      double scale,
      double apart,
      double offset,
      Metric metric) {
    double[][] points = new double[size][];
    Arrays.setAll(
        points,
        k ->
            Vectors.of(
                dimensions, axis -> offset + scale * (k % 2 * apart + random.nextGaussian())));
    return Cloud.of(points, metric);
  }

  @ParameterizedTest
  @CsvSource({
    "1,     0,   0,    0,    1",
    "1,     3,   1e9,  0,    1",
    "1e-40, 3,   0,    0,    1",
    "1e40,  3,   0,    0,    1",
    "1,     1e3, 0,    0,    1",
    "1,     1e7, 0,    0,    1",
    "1,     0,   0,    1e9,  1",
    "1,     0,   0,    0,    1e25"
  })
  void rowsAndColumnsPickWhatTrueCostsGive(
      double scale, double apart, double offset, double level, double rowScale) {
    Random random = new Random(3);
    for (int run = 0; run < 4; run++) {
      int dimensions = run % 2 == 0 ? 9 : 96;
      Metric metric = run < 2 ? Metric.SQEUCLIDEAN : Metric.EUCLIDEAN;
      Cloud rows = cloud(random, ROWS, dimensions, scale * rowScale, apart, offset, metric);
      Cloud columns = cloud(random, COLUMNS, dimensions, scale, apart, offset, metric);
      // In many dimensions, the second pass recalls the products of the first.
      checkPass(rows, columns, random, scale, level);
      checkPass(rows, columns, random, scale, level);
    }
  }

  /** Along a thin rod most blocks are far away, and high potentials bring some of them near. */
  @ParameterizedTest
  @CsvSource({"1, 0", "1, 1e9", "6, 0"})
  void blocksArePassedOverOnlyIfTheyHoldNoPick(double reach, double offset) {
    Random random = new Random(5);
    for (Metric metric : List.of(Metric.SQEUCLIDEAN, Metric.EUCLIDEAN)) {
      double[][] rows = new double[ROWS][];
      double[][] columns = new double[COLUMNS][];
      for (double[][] rod : List.of(rows, columns)) {
        Arrays.setAll(
            rod,
            k ->
                Vectors.of(
                    8,
                    axis ->
                        offset + random.nextDouble() + (axis == 0 ? 40.0 * k / rod.length : 0)));
      }
      checkPass(Cloud.of(rows, metric), Cloud.of(columns, metric), random, reach, 0);
    }
  }

  @ParameterizedTest
  @CsvSource({"0, 0", "1998, 3", "1000000, 150"})
  void productsAreRoundedWithinTheErrorAndKeptWhileThereIsRoom(long bytes, int remembered) {
    Random random = new Random(4);
    FloatCloud columns = cloud(random, COLUMNS, 3, 1, 0, 0, Metric.SQEUCLIDEAN).inFloats();
    ProductStore store = new ProductStore(ROWS, columns, bytes);
    for (int i = 0; i < ROWS; i++) {
      double square = Math.exp(3 * random.nextGaussian());
      float[] products = new float[COLUMNS];
      for (int j = 0; j < COLUMNS; j++) {
        double cosine = Math.cos(10 * random.nextDouble());
        products[j] = (float) (2 * cosine * Math.sqrt(square * columns.squares()[j]));
      }
      float[] rounded = products.clone();
      store.round(i, square, rounded);
      double worst = 0;
      for (int j = 0; j < COLUMNS; j++) {
        worst =
            Math.max(worst, Math.abs(rounded[j] - products[j]) / (square + columns.squares()[j]));
      }
      assertThat(worst).isLessThan(ProductStore.ERROR);
      assertThat(store.recall(i, square, products)).isEqualTo(i < remembered);
      assertThat(Arrays.equals(products, rounded)).isEqualTo(i < remembered);
    }
  }

  private static void checkPass(
      Cloud rows, Cloud columns, Random random, double scale, double level) {
    double unit = columns.metric().costOf(scale * scale);
    double[] g =
        Vectors.of(
            COLUMNS,
            j -> j % 50 == 0 ? Double.NEGATIVE_INFINITY : level + 5 * unit * random.nextDouble());
    Pricer.Cursor cursor = new ScreenedScan(g).open(new PointCosts(rows, columns, 0, ROWS));
    ColumnPicks picks =
        new ColumnPicks(0, COLUMNS, 1, Vectors.filled(COLUMNS, Double.POSITIVE_INFINITY));
    double[] minima = Vectors.filled(COLUMNS, Double.POSITIVE_INFINITY);
    Lowest lowest = new Lowest();

    for (int i = 0; i < ROWS; i++) {
      double[] point = rows.point(i);
      double[] costs = Vectors.of(COLUMNS, j -> columns.cost(point, j));
      double f = unit * random.nextDouble();
      Arrays.setAll(minima, j -> Math.min(minima[j], costs[j] - f));
      cursor.next();
      lowest.reset(PICKS);
      cursor.offerTo(lowest);
      cursor.offerTo(picks, f);
      assertClose(
          Arrays.stream(Vectors.of(lowest.size(), lowest::value)).sorted().toArray(),
          Arrays.stream(Vectors.of(COLUMNS, j -> costs[j] - g[j])).sorted().limit(PICKS).toArray());
    }
    cursor.finish();
    assertClose(ColumnPicks.minima(List.of(picks), COLUMNS), minima);
  }

  /** A row that is computed whole sums in another order. */
  private static void assertClose(double[] found, double[] expected) {
    assertThat(found).hasSameSizeAs(expected);
    assertThat(Vectors.of(found.length, k -> Math.abs(found[k] / expected[k] - 1)))
        .satisfies(errors -> assertThat(Arrays.stream(errors)).allMatch(error -> error < 1e-12));
  }
}
