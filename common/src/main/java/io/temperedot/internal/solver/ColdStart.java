package io.temperedot.internal.solver;

import io.temperedot.internal.cost.Pricing;
import io.temperedot.internal.cost.SparseCosts;
import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.problem.Instance;
import io.temperedot.internal.simplex.Auction;
import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Where the simplex starts without an earlier result. */
final class ColdStart {
  /** Up to so many rows and columns, the simplex needs no auction. */
  private static final long SIMPLEX_POINTS = 20_000;

  /** Each row bids among its so many cheapest pairs. */
  private static final int PICKS = 24;

  /** The auction's last ε, as a share of the range of a row's costs. */
  private static final double ACCURACY = 1e-7;

  /** Errors of ε add up along paths, so the optimal potentials may be so many times as far. */
  private static final double PATH = 500;

  private ColdStart() {}

  /** From a coarser problem if there is one, or else from an auction, or else from nothing. */
  static Guess of(Instance instance, Progress progress) {
    Guess coarse = Multiscale.bySimplex(instance);
    return coarse.pairs().values().length == 0 && isLargeAssignment(instance)
        ? byAuction(instance, progress).orElse(coarse)
        : coarse;
  }

  /** Whether each row must have one column to itself, and none is left over. */
  static boolean isLargeAssignment(Instance instance) {
    Marginal rows = instance.rows();
    double weight = rows.least(0);
    return instance.points() > SIMPLEX_POINTS
        && rows.size() == instance.columns().size()
        && IntStream.range(0, rows.size())
            .allMatch(
                k ->
                    rows.least(k) == weight
                        && Math.abs(instance.columns().most(k) - weight) < 1e-12 * weight);
  }

  private static Optional<Guess> byAuction(Instance instance, Progress progress) {
    int size = instance.rows().size();
    double[] zeros = new double[size];
    double open = Double.POSITIVE_INFINITY;
    progress.countPass();
    List<SparseCosts> picked =
        Pricing.of(
                instance.geometry(),
                new Pricing.Query(
                    Vectors.filled(size, open), zeros, open, PICKS, new int[0], 0, 0, 0))
            .byRows();
    double range = CostScale.firstRadius(picked, zeros);
    double epsilon = ACCURACY * range;
    return among(picked, size)
        .prices(range, epsilon)
        .map(
            prices -> {
              double lowest = Arrays.stream(prices).min().orElseThrow();
              return Guess.of(instance, Vectors.of(size, j -> lowest - prices[j] - epsilon))
                  .within(PATH * epsilon);
            });
  }

  private static Auction among(List<SparseCosts> strips, int size) {
    double[] costs = Vectors.joined(strips, SparseCosts::values);
    int[] columns = new int[costs.length];
    int[] starts = new int[size + 1];
    int at = 0;
    for (SparseCosts strip : strips) {
      for (int k = 1; k <= strip.rows(); k++) {
        starts[strip.firstRow() + k] = at + strip.starts()[k];
      }
      System.arraycopy(strip.columns(), 0, columns, at, strip.values().length);
      at += strip.values().length;
    }
    return new Auction(starts, columns, costs);
  }
}
