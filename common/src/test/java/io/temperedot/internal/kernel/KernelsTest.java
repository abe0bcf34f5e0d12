package io.temperedot.internal.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class KernelsTest {
  static Stream<Kernels> both() {
    return Stream.of(new ScalarKernels(), new VectorKernels());
  }

  @ParameterizedTest
  @MethodSource("both")
  void productsAndScansInFloatsMatchPlainLoops(Kernels kernels) {
    Random random = new Random(2);
    float[] group = new float[7 * Kernels.GROUP];
    float[] panel = new float[7 * Kernels.FLOAT_PANEL];
    IntStream.range(0, group.length).forEach(k -> group[k] = random.nextInt(-9, 9));
    IntStream.range(0, panel.length).forEach(k -> panel[k] = random.nextInt(-9, 9));
    float[][] out = new float[Kernels.GROUP][3 * Kernels.FLOAT_PANEL];
    kernels.products(group, panel, out, 0, Kernels.FLOAT_PANEL);
    for (int at = 0; at < Kernels.GROUP * Kernels.FLOAT_PANEL; at++) {
      int i = at % Kernels.GROUP;
      int j = at / Kernels.GROUP;
      double product =
          IntStream.range(0, 7)
              .mapToDouble(k -> group[k * Kernels.GROUP + i] * panel[k * Kernels.FLOAT_PANEL + j])
              .sum();
      assertThat((double) out[i][Kernels.FLOAT_PANEL + j]).isEqualTo(product);
    }
    for (int place = 1; place <= 80; place++) {
      float[] offsets = new float[96];
      offsets[place] = 1;
      assertThat(kernels.nextAtMost(new float[96], offsets, -1, 1, 77))
          .isEqualTo(Math.min(place, 77));
    }
  }

  @Test
  void theVectorKernelsAreChosen() {
    assertThat(Kernels.chosen().name()).isEqualTo("vector");
    assertThat(Kernels.fallbackReason()).isEmpty();
  }

  @ParameterizedTest
  @MethodSource("both")
  void sweepsMatchTwoPlainProducts(Kernels kernels) {
    Random random = new Random(1);
    for (int width : new int[] {1, 2, 7, 8, 9, 15, 16, 17, 63, 130}) {
      for (int count = 0; count < 7; count++) {
        double[] x = random.doubles(width).toArray();
        double[][] rows = new double[count][width];
        float[][] floats = new float[count][width];
        double[] expected = new double[width];
        for (int k = 0; k < count; k++) {
          double product = 0;
          for (int j = 0; j < width; j++) {
            floats[k][j] = random.nextFloat();
            rows[k][j] = floats[k][j];
            product += rows[k][j] * x[j];
          }
          for (int j = 0; j < width; j++) {
            expected[j] += (k + 1) / product * rows[k][j];
          }
        }
        double[] sums = new double[width];
        kernels.sweep(rows, x, sums, (k, product) -> (k + 1) / product);
        assertThat(sums).containsExactly(expected, within(1e-11));
        double[] floatSums = new double[width];
        kernels.sweep(floats, x, floatSums, (k, product) -> (k + 1) / product);
        assertThat(floatSums).containsExactly(expected, within(1e-11));
      }
    }
  }

  @ParameterizedTest
  @MethodSource("both")
  void expAndLogAreWithinFourUlps(Kernels kernels) {
    Random random = new Random(2);
    int length = 20_001;
    double[] arguments =
        random.doubles(length + Kernels.SLACK, -1, 1).map(x -> 708 * x * x * x).toArray();
    double[] powers = arguments.clone();
    kernels.exp(powers, length);
    double[] logs = powers.clone();
    kernels.log(logs, length);
    for (int k = 0; k < length; k++) {
      assertThat(powers[k])
          .isCloseTo(StrictMath.exp(arguments[k]), within(4 * Math.ulp(powers[k])));
      assertThat(logs[k]).isCloseTo(StrictMath.log(powers[k]), within(4 * Math.ulp(logs[k])));
    }
    double[] edges =
        Arrays.copyOf(new double[] {0, -709, -1e300, Double.NEGATIVE_INFINITY}, 4 + Kernels.SLACK);
    kernels.exp(edges, 4);
    assertThat(edges).startsWith(1, 0, 0, 0);
  }

  @ParameterizedTest
  @MethodSource("both")
  void extremesAreFoundAtEveryPlaceAndNotPastTheLength(Kernels kernels) {
    for (int length = 1; length < 40; length++) {
      for (int at = 0; at <= length; at++) {
        for (double odd : new double[] {-3, 5, Double.POSITIVE_INFINITY, Double.NaN}) {
          double[] values = new Random(at).doubles(length + 1).toArray();
          values[at] = odd;
          DoubleSummaryStatistics expected = Arrays.stream(values, 0, length).summaryStatistics();
          assertThat(new double[] {kernels.min(values, length), kernels.max(values, length)})
              .containsExactly(expected.getMin(), expected.getMax());
        }
      }
    }
    assertThat(kernels.max(new double[0], 0)).isEqualTo(Double.NEGATIVE_INFINITY);
    assertThat(kernels.min(new double[0], 0)).isEqualTo(Double.POSITIVE_INFINITY);
  }

  @ParameterizedTest
  @MethodSource("both")
  void aScanStopsAtTheFirstValueWithinTheBar(Kernels kernels) {
    for (int length = 1; length < 40; length++) {
      for (int at = 1; at <= length; at++) {
        double[] values = new Random(at).doubles(length + 1, 3, 4).toArray();
        double[] offsets = new double[length + 1];
        offsets[0] = 9;
        offsets[at] = values[at] - 2;
        assertThat(kernels.nextAtMost(values, offsets, 2, 1, length)).isEqualTo(at);
        // 0 ≤ −4 + (1 + 1)² holds at one place alone, and a negative radius reaches nothing.
        float[] zeros = new float[length + 1];
        float[] reaches = zeros.clone();
        reaches[at - 1] = -9;
        reaches[at] = 1;
        assertThat(kernels.nextWithin(zeros, zeros, -4, reaches, 1, 0, length)).isEqualTo(at);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void distancesAgree(boolean squared) {
    Random random = new Random(3);
    for (int dimensions : new int[] {1, 2, 3, 17}) {
      double[] group = random.doubles((long) dimensions * Kernels.GROUP).toArray();
      double[] panel = random.doubles((long) dimensions * Kernels.PANEL).toArray();
      double[][] scalar = new double[Kernels.GROUP + 1][Kernels.PANEL + 3];
      double[][] vector = new double[Kernels.GROUP + 1][Kernels.PANEL + 3];
      new ScalarKernels().distances(group, panel, squared, scalar, 1, 2);
      new VectorKernels().distances(group, panel, squared, vector, 1, 2);
      assertThat(scalar[1][2]).isPositive();
      for (int i = 0; i < scalar.length; i++) {
        assertThat(vector[i]).containsExactly(scalar[i], within(1e-13));
      }
    }
  }
}
