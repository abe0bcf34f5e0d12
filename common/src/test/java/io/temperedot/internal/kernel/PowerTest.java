package io.temperedot.internal.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PowerTest {
  @ParameterizedTest
  @ValueSource(doubles = {1e-4, 1.0 / 9, 0.5, 1, 7.0 / 3, 15.5, 16})
  void itIsTheLibrarysPowerButForRounding(double exponent) {
    Power power = Power.to(exponent);
    Random random = new Random(3);
    for (int k = 0; k < 20_000; k++) {
      // Every other number is where two parts of the table meet.
      double fraction = k % 2 == 0 ? random.nextDouble() : random.nextInt(256) / 256.0;
      double x = Math.scalb(1 + fraction, random.nextInt(-60, 60));
      assertThat(power.of(x) / StrictMath.pow(x, exponent)).as("%s", x).isCloseTo(1, within(4e-15));
    }
    assertThat(power.of(0)).isZero();
    assertThat(power.of(Double.POSITIVE_INFINITY)).isInfinite();
  }
}
