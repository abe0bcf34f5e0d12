package io.temperedot.internal.optim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.temperedot.internal.strip.Vectors;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CliqueSumTest {
  private static final int VERTICES = 60;

  /** Small cliques are exact. Large ones, and thinned sums, are right on average. */
  @ParameterizedTest
  @CsvSource({"6, 10000, 1e-9", "40, 10000, 2", "6, 900, 6"})
  void theEnergyIsThatOfAllPairsInAllCliques(int size, int mostEdges, double percent) {
    Random random = new Random(size);
    double[] x = random.doubles(VERTICES).toArray();
    CliqueSum sum = new CliqueSum(1);
    double expected = 0;
    for (int clique = 0; clique < 2000; clique++) {
      int[] vertices = random.ints(0, VERTICES).distinct().limit(size).toArray();
      double[] values = random.doubles(size).toArray();
      sum.add(vertices, values, size, 0.5);
      for (int a = 0; a < size; a++) {
        for (int b = 0; b < a; b++) {
          expected += 0.5 * values[a] * values[b] * Math.pow(x[vertices[a]] - x[vertices[b]], 2);
        }
      }
    }
    Graph graph = sum.thinned(VERTICES, mostEdges);
    Hessian hessian = GraphHessian.of(graph, new double[VERTICES], new double[VERTICES]);

    assertThat(graph.size).isLessThan((int) (1.1 * mostEdges));
    assertThat(Vectors.dot(x, hessian.times(x))).isCloseTo(expected, withinPercentage(percent));
  }
}
