package io.temperedot.internal.regularizer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TemperedTest {
  @ParameterizedTest
  @ValueSource(doubles = {0, 0.5, 1.5, 1.9})
  void functionsMatchTheirDefinitions(double t) {
    Tempered tempered = new Tempered(t);
    double s = 1 / (2 - t);
    assertThat(tempered.exp(0.3))
        .isCloseTo(Math.pow(1 + (1 - t) * 0.3, 1 / (1 - t)), within(1e-14));
    assertThat(tempered.log(tempered.exp(-0.4))).isCloseTo(-0.4, within(1e-14));
    assertThat(tempered.exp(2 / (t - 1))).isEqualTo(t < 1 ? 0 : Double.POSITIVE_INFINITY);
    assertThat(tempered.product(0.8, 1.3))
        .isCloseTo(
            Math.pow(Math.pow(0.8, 1 - t) + Math.pow(1.3, 1 - t) - 1, 1 / (1 - t)), within(1e-14));
    assertThat(tempered.exp(tempered.difference(0.5, 0.2)))
        .isCloseTo(tempered.exp(0.5) / tempered.exp(0.2), within(1e-14));
    assertThat(tempered.toCoSimplex(0.3)).isCloseTo(Math.pow(0.3, s), within(1e-15));
    assertThat(tempered.fromCoSimplex(tempered.toCoSimplex(0.3))).isCloseTo(0.3, within(1e-15));
    assertThat(tempered.divergence(0.3, 0.2))
        .isCloseTo(
            (s * 0.3 - Math.pow(0.3, s) * Math.pow(0.2, 1 - s)) / (1 - t) + s * 0.2, within(1e-13));
    assertThat(tempered.divergence(0, 0.2)).isEqualTo(s * 0.2);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1 - 1e-9, 1, 1 + 1e-9})
  void nearOneTheyAreTheOrdinaryFunctions(double t) {
    Tempered tempered = new Tempered(t);
    assertThat(tempered.exp(0.3)).isCloseTo(Math.exp(0.3), within(1e-10));
    assertThat(tempered.log(0.7)).isCloseTo(Math.log(0.7), within(1e-10));
    assertThat(tempered.product(0.8, 1.3)).isCloseTo(0.8 * 1.3, within(1e-10));
    assertThat(tempered.divergence(0.3, 0.2)).isCloseTo(0.3 * Math.log(1.5) - 0.1, within(1e-10));
  }
}
