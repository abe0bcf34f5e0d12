package io.temperedot.internal.simplex;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class AuctionTest {
  @Property(tries = 200, seed = "1")
  void pricesBoundTheBestOfAllPermutationsWithinEpsilonForEachRow(@ForAll long seed) {
    Random random = new Random(seed);
    int n = 1 + random.nextInt(7);
    double[] costs =
        random.ints(n * n, 0, random.nextBoolean() ? 3 : 1000).asDoubleStream().toArray();
    int[] starts = IntStream.rangeClosed(0, n).map(i -> i * n).toArray();
    int[] columns = IntStream.range(0, n * n).map(at -> at % n).toArray();

    double[] sorted = costs.clone();
    Auction auction = new Auction(starts, columns, sorted, 1000);
    assertThat(auction.refine(1e-4)).isTrue();
    double[] prices = auction.prices();

    double bound = -Arrays.stream(prices).sum();
    for (int start : Arrays.copyOf(starts, n)) {
      bound +=
          IntStream.range(0, n).mapToDouble(j -> costs[start + j] + prices[j]).min().orElseThrow();
    }
    double best = best(costs, n, 0, 0);
    assertThat(bound).isBetween(best - n * 1e-4 - 1e-9, best + 1e-9);
    assertThat(Arrays.stream(auction.won()).map(at -> columns[at])).doesNotHaveDuplicates();
    assertThat(Arrays.stream(auction.won()).mapToDouble(at -> sorted[at]).sum()).isEqualTo(best);
  }

  @Test
  void twoRowsWithOneColumnBetweenThemAreGivenUp() {
    Auction auction = new Auction(new int[] {0, 1, 2}, new int[] {0, 0}, new double[] {1, 2}, 1);
    assertThat(auction.refine(1e-3)).isFalse();
  }

  private static double best(double[] costs, int n, int row, int taken) {
    return IntStream.range(0, n)
        .filter(j -> (taken >> j & 1) == 0)
        .mapToDouble(j -> costs[row * n + j] + best(costs, n, row + 1, taken | 1 << j))
        .min()
        .orElse(0);
  }
}
