package io.temperedot.internal.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class DependentRoundingTest {
  private static final int DRAWS = 4000;

  @Property(tries = 12, seed = "1")
  void keepsEveryExpectationAndEveryWholeSum(@ForAll long seed, @ForAll boolean wholeSums) {
    Random random = new Random(seed);
    int size = 3 + random.nextInt(6);
    // A mixture of permutations has whole sums.
    double[] masses = new double[size * size];
    double[] shares = random.doubles(4).toArray();
    for (double share : shares) {
      int[] order = Vectors.order(random.doubles(size).toArray());
      for (int i = 0; i < size; i++) {
        masses[i * size + order[i]] +=
            wholeSums ? 2 * share / Arrays.stream(shares).sum() : random.nextDouble();
      }
    }
    int[] sources = IntStream.range(0, masses.length).map(k -> k / size).toArray();
    int[] targets = IntStream.range(0, masses.length).map(k -> k % size).toArray();
    double[] rows = sums(masses, sources, size, wholeSums);
    double[] columns = sums(masses, targets, size, wholeSums);
    // As a solver leaves them: the sums are off by a little.
    Arrays.setAll(masses, k -> masses[k] * (wholeSums ? 1 + 1e-6 * random.nextGaussian() : 1));

    double[] total = new double[masses.length];
    for (int draw = 0; draw < DRAWS; draw++) {
      double[] whole = DependentRounding.draw(sources, targets, masses, rows, columns, draw);
      assertRounded(whole, masses);
      assertRounded(sums(whole, sources, size, false), rows);
      assertRounded(sums(whole, targets, size, false), columns);
      Vectors.addInto(total, whole);
    }
    // A draw's deviation is at most a half, so this is five standard errors.
    assertThat(Vectors.of(total.length, k -> total[k] / DRAWS))
        .containsExactly(masses, within(2.5 / Math.sqrt(DRAWS)));
  }

  private static void assertRounded(double[] whole, double[] exact) {
    assertThat(
            IntStream.range(0, exact.length)
                .allMatch(k -> whole[k] == Math.floor(exact[k]) || whole[k] == Math.ceil(exact[k])))
        .isTrue();
  }

  private static double[] sums(double[] masses, int[] points, int size, boolean snapped) {
    double[] sums = new double[size];
    for (int k = 0; k < masses.length; k++) {
      sums[points[k]] += masses[k];
    }
    return snapped ? Arrays.stream(sums).map(Math::rint).toArray() : sums;
  }
}
