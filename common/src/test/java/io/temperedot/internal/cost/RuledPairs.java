package io.temperedot.internal.cost;

import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.cost.rule.CostRule;
import io.temperedot.internal.cost.rule.PairRules;
import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Seeded points under a mix of rules, and every pair's cost by the plain formula. All numbers are
 * whole, so costs are exact and points repeat with other traits.
 *
 * @param values before any rule
 */
public record RuledPairs(Costs.Points points, CostRule rule, double[][] values, double[][] costs) {
  private static final double NONE = Double.POSITIVE_INFINITY;

  /** Each rule is used or not by one bit of the mix, which has so many values. */
  public static final int MIXES = 64;

  /** The targets are the shorter side. */
  public static RuledPairs of(Random random, int n, int m, int dimensions, int mix) {
    boolean equal = (mix & 1) != 0;
    boolean near = (mix & 2) != 0;
    int charges = (mix & 4) != 0 ? 40 : 0;
    double closed = (mix & 8) != 0 ? 0.1 : 0;
    double moveCost = (mix & 16) != 0 ? 1 + random.nextInt(200) : 0;
    int side = dimensions > 2 ? 4 : 2 + (int) Math.sqrt(m);
    double limit = (mix & 32) != 0 ? dimensions * side * side / 5 : NONE;
    double[][] from = grid(random, n, dimensions, side);
    double[][] to = grid(random, m, dimensions, side);
    // By point: a class, a score and a charge.
    double[][] ofSources = attributes(random, n, charges);
    double[][] ofTargets = attributes(random, m, charges);
    double[][] values = new double[n][m];
    double[][] costs = new double[n][m];
    int[][] forbidden = new int[n][];
    int[][] earlier = new int[n][];
    for (int i = 0; i < n; i++) {
      forbidden[i] = IntStream.range(0, m).filter(j -> random.nextDouble() < closed).toArray();
      earlier[i] = random.ints(moveCost > 0 ? random.nextInt(3) : 0, 0, m).toArray();
      for (int j = 0; j < m; j++) {
        for (int axis = 0; axis < dimensions; axis++) {
          values[i][j] += Math.pow(from[i][axis] - to[j][axis], 2);
        }
        boolean allowed =
            values[i][j] <= limit
                && !(equal && ofSources[i][0] != ofTargets[j][0])
                && !(near && Math.abs(ofSources[i][1] - ofTargets[j][1]) > 3)
                && !has(forbidden[i], j);
        double more = ofSources[i][2] + ofTargets[j][2] + (has(earlier[i], j) ? 0 : moveCost);
        costs[i][j] = allowed ? values[i][j] + more : NONE;
      }
    }
    int[] used = IntStream.range(0, 2).filter(k -> k == 0 ? equal : near).toArray();
    Costs.Traits traits = new Costs.Traits(new double[n][], new double[m][]);
    Arrays.setAll(traits.sources(), i -> traits(ofSources[i], used, forbidden[i], earlier[i]));
    Arrays.setAll(
        traits.targets(), j -> traits(ofTargets[j], used, mark(forbidden, j), mark(earlier, j)));
    return new RuledPairs(
        new Costs.Points(from, to, Metric.SQEUCLIDEAN, traits),
        new CostRule(
            false, limit, new PairRules(Vectors.pick(new double[] {0, 3}, used), moveCost)),
        values,
        costs);
  }

  private static double[] traits(double[] attributes, int[] used, int[] forbidden, int[] earlier) {
    IntStream marks = IntStream.concat(IntStream.of(forbidden).map(j -> ~j), IntStream.of(earlier));
    return PairRules.traits(attributes[2], Vectors.pick(attributes, used), marks.toArray());
  }

  private static int[] mark(int[][] lists, int target) {
    return Stream.of(lists).anyMatch(list -> has(list, target)) ? new int[] {target} : new int[0];
  }

  private static boolean has(int[] list, int target) {
    for (int listed : list) {
      if (listed == target) {
        return true;
      }
    }
    return false;
  }

  private static double[][] attributes(Random random, int size, int charges) {
    return Stream.generate(
            () ->
                new double[] {
                  random.nextInt(3), random.nextInt(12), random.nextInt(-charges, charges + 1)
                })
        .limit(size)
        .toArray(double[][]::new);
  }

  private static double[][] grid(Random random, int size, int dimensions, int side) {
    return Stream.generate(() -> random.ints(dimensions, 0, side).asDoubleStream().toArray())
        .limit(size)
        .toArray(double[][]::new);
  }
}
