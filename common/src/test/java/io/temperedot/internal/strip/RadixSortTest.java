package io.temperedot.internal.strip;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Comparator;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class RadixSortTest {
  private static final double[] ODD = {0.0, -0.0, Double.NaN, Double.NEGATIVE_INFINITY, 1e300, 1};

  @Property(tries = 60, seed = "1")
  void theOrderIsThatOfAStableSort(@ForAll long seed) {
    Random random = new Random(seed);
    double odd = random.nextDouble();
    double[] values =
        Vectors.of(
            random.nextInt(1 << random.nextInt(14)),
            k -> random.nextDouble() < odd ? ODD[random.nextInt(6)] : random.nextGaussian());
    assertThat(Vectors.order(values))
        .isEqualTo(
            IntStream.range(0, values.length)
                .boxed()
                .sorted(Comparator.comparingDouble(k -> values[k]))
                .mapToInt(k -> k)
                .toArray());
  }
}
