package io.temperedot.internal.optim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConjugateGradientsTest {
  /** Without the factor, the hard grids would need thousands of steps, and only 140 are allowed. */
  @ParameterizedTest
  @CsvSource({"0, 1", "0, 1e-6", "6, 1e-8"})
  void solvesAGridAndHoldsWhatIsHeld(double decades, double damped) {
    Random random = new Random(1);
    Laplacian grid = Laplacian.grid(random, 60, decades, 0);
    double[] damping = Vectors.filled(3600, damped);
    double[] answer = random.doubles(3600).toArray();
    answer[77] = 0;
    double[] right = grid.times(answer);
    Arrays.setAll(right, k -> right[k] + damped * answer[k]);
    damping[77] = Double.POSITIVE_INFINITY;
    assertThat(new ConjugateGradients(() -> {}).solve(grid, damping, right, 1e-12))
        .containsExactly(answer, within(1e-5));
  }
}
