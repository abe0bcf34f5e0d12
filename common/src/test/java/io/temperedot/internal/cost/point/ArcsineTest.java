package io.temperedot.internal.cost.point;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;

class ArcsineTest {
  @Test
  void isWithinThreeUlpsOfTheJdks() {
    DoubleStream.concat(
            DoubleStream.of(0, 1e-300, 0.0625, 0.25, 0.5, Math.nextUp(0.5), 1),
            new Random(1).doubles(20_000))
        .forEach(
            x ->
                assertThat(Arcsine.of(x))
                    .isCloseTo(StrictMath.asin(x), within(3 * Math.ulp(StrictMath.asin(x)))));
  }
}
