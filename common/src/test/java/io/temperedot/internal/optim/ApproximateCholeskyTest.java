package io.temperedot.internal.optim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class ApproximateCholeskyTest {
  @Property(tries = 30, seed = "1")
  void isExactOnATree(@ForAll long seed) {
    Random random = new Random(seed);
    int size = 2 + random.nextInt(200);
    double[] x = random.doubles(size).toArray();
    double[] diagonal = random.doubles(size, 0.01, 0.1).toArray();
    double[] image = new double[size];
    Arrays.setAll(image, k -> diagonal[k] * x[k]);
    Graph tree = new Graph();
    for (int child = 1; child < size; child++) {
      int parent = random.nextInt(child);
      double weight = Math.pow(10, random.nextDouble(-4, 4));
      tree.add(child, parent, weight);
      image[child] += weight * (x[child] - x[parent]);
      image[parent] -= weight * (x[child] - x[parent]);
    }
    assertThat(new ApproximateCholesky(tree, diagonal).solve(image))
        .containsExactly(x, within(1e-8));
  }
}
