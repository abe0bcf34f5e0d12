package io.temperedot.internal.optim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.temperedot.internal.strip.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NewtonTest {
  private record Point(
      double[] position, double[] gradient, double value, double noise, double error)
      implements Iterate {}

  /** b·x − x·Lx/2 − Σ cosh x, for x up to a ceiling. */
  private record Bowl(Laplacian grid, double[] b, double ceiling) implements Concave<Point> {
    @Override
    public Point at(double[] x) {
      double[] image = grid.times(x);
      double[] gradient = Vectors.of(x.length, k -> b[k] - image[k] - Math.sinh(x[k]));
      Arrays.setAll(gradient, k -> x[k] == ceiling ? Math.min(0, gradient[k]) : gradient[k]);
      double value = Vectors.sum(x.length, k -> (b[k] - image[k] / 2) * x[k] - Math.cosh(x[k]));
      double error = Vectors.sum(x.length, k -> Math.abs(gradient[k])) / x.length;
      return new Point(x, gradient, value, 1e-12 * Math.abs(value), error);
    }

    @Override
    public Hessian hessian(Point point, Point earlier) {
      return new Laplacian(
          grid.side(), grid.weights(), Arrays.stream(point.position).map(Math::cosh).toArray());
    }

    @Override
    public double[] weights(Point point) {
      return Vectors.filled(b.length, 1);
    }

    @Override
    public double nextKink(Point point, int k, boolean upwards) {
      boolean held = point.position[k] == ceiling && point.gradient[k] == 0;
      return upwards || held ? ceiling : Double.NEGATIVE_INFINITY;
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {Double.POSITIVE_INFINITY, 1})
  void reachesAPlantedMaximumInAFewSteps(double ceiling) {
    Random random = new Random(2);
    Laplacian grid = Laplacian.grid(random, 20, 2, 0);
    double[] answer = random.doubles(400, -4, 4).map(x -> Math.min(x, ceiling)).toArray();
    double[] image = grid.times(answer);
    // At the ceiling the function would still rise.
    double[] b =
        Vectors.of(400, k -> image[k] + Math.sinh(answer[k]) + (answer[k] == ceiling ? 1 : 0));
    Bowl bowl = new Bowl(grid, b, ceiling);
    List<Double> values = new ArrayList<>();
    Point end =
        new Newton()
            .maximise(
                bowl, bowl.at(Vectors.filled(400, -8)), 1e-10, point -> values.add(point.value));
    assertThat(end.position).containsExactly(answer, within(1e-7));
    assertThat(values).hasSizeLessThan(25);
  }

  @Test
  void stopsWhenToldOrWhenRoundingWins() {
    Random random = new Random(3);
    Bowl bowl = new Bowl(Laplacian.grid(random, 5, 1, 0), random.doubles(25).toArray(), 99);
    Point start = bowl.at(new double[25]);
    assertThat(new Newton().maximise(bowl, start, 1e-10, point -> false).error)
        .isBetween(1e-10, start.error);
    assertThat(new Newton().maximise(bowl, start, 1e-30, point -> true).error).isLessThan(1e-14);
  }
}
