package io.temperedot.internal.cost.point;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class StandardizationTest {
  /** x, a constant, y, and 2x − y + 3. */
  private static double[][] points(Random random, int size) {
    return Stream.generate(
            () -> {
              double x = 1e6 + random.nextGaussian();
              double y = 50 * (x - 1e6) + 20 * random.nextGaussian();
              return new double[] {x, 0.1, y, 2 * x - y + 3};
            })
        .limit(size)
        .toArray(double[][]::new);
  }

  @Test
  void givesTheTextbookDistancesWithoutTheConstantAndCollinearColumns() {
    Random random = new Random(1);
    double[][] from = points(random, 30);
    double[][] to = points(random, 50);
    double[][] all = Stream.concat(Arrays.stream(from), Arrays.stream(to)).toArray(double[][]::new);
    double xx = covariance(all, 0, 0);
    double xy = covariance(all, 0, 2);
    double yy = covariance(all, 2, 2);
    double dx = from[3][0] - to[7][0];
    double dy = from[3][2] - to[7][2];
    Moments pooled = Moments.of(from, true);
    pooled.merge(Moments.of(to, true));

    Standardization scaled = Standardization.of(pooled, false);
    assertThat(scaled.apply(from)[3][2] - scaled.apply(to)[7][2])
        .isCloseTo(dy / Math.sqrt(yy), within(1e-9));
    assertThat(scaled.constant()).containsExactly(1);

    Standardization white = Standardization.of(pooled, true);
    assertThat(white.collinear()).containsExactly(3);
    assertThat(Cloud.of(white.apply(to), Metric.SQEUCLIDEAN).cost(white.apply(from)[3], 7))
        .isCloseTo(
            (yy * dx * dx - 2 * xy * dx * dy + xx * dy * dy) / (xx * yy - xy * xy), within(1e-7));
  }

  private static double covariance(double[][] points, int a, int b) {
    double meanA = Arrays.stream(points).mapToDouble(point -> point[a]).average().orElseThrow();
    double meanB = Arrays.stream(points).mapToDouble(point -> point[b]).average().orElseThrow();
    return Arrays.stream(points).mapToDouble(point -> (point[a] - meanA) * (point[b] - meanB)).sum()
        / (points.length - 1);
  }
}
