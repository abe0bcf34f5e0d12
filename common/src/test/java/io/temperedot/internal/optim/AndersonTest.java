package io.temperedot.internal.optim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.temperedot.internal.strip.Vectors;
import org.junit.jupiter.api.Test;

class AndersonTest {
  @Test
  void findsALinearMapsFixedPointInAboutAsManyStepsAsItHasRates() {
    double[] rates = {0.999, 0.99, 0.9, 0.5, -0.9};
    Anderson anderson = new Anderson(Vectors.filled(5, 1));
    double[] point = new double[5];
    for (int step = 0; step < 25; step++) {
      double[] from = point;
      point = anderson.mix(from, Vectors.of(5, k -> rates[k] * from[k] + 1));
    }
    assertThat(point).containsExactly(Vectors.of(5, k -> 1 / (1 - rates[k])), within(1e-4));
  }
}
