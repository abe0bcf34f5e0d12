package io.temperedot.internal.marginal;

import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;

/**
 * A demand curve in steps. Capacities, bounds, a price for falling short and partial transport are
 * all of this kind. At the potential {@code prices[s]} a point takes any sum from {@code levels[s]}
 * to {@code levels[s + 1]}, and between two prices it takes the level between them.
 *
 * @param levels by step and then by point, rising; one more than there are prices
 * @param prices falling
 * @param quota how much all points together take on the first step, whose price is then a Lagrange
 *     multiplier that the solver must find; NaN if the price is given
 */
public record Bounded(double[] weights, double[][] levels, double[] prices, double quota)
    implements Marginal {

  /** A sum this near a level, as a share of the source total, is at that level. */
  private static final double ROUNDING = 1e-13;

  /** Any sum between the bounds is free. */
  public static Bounded between(double[] weights, double[] least, double[] most) {
    return new Bounded(weights, new double[][] {least, most}, new double[] {0}, Double.NaN);
  }

  /** The weights are upper bounds. */
  public static Bounded capacities(double[] weights) {
    return between(weights, new double[weights.length], weights);
  }

  /**
   * These bounds, with each unit by which a sum stays under its minimum at a price.
   *
   * @param ranged whether any point of the side has a minimum below its maximum
   */
  public Bounded fallingShortAt(double price, boolean ranged) {
    double[] none = new double[size()];
    if (price == 0 || !ranged) {
      return new Bounded(weights, new double[][] {none, levels[1]}, new double[] {price}, quota);
    }
    return new Bounded(
        weights, new double[][] {none, levels[0], levels[1]}, new double[] {price, 0}, quota);
  }

  /**
   * So many equal steps from 0 up to a side's maxima. The last has this price, and each earlier one
   * as much more.
   */
  public static Bounded inSteps(Marginal side, int count, double price) {
    double[][] levels = new double[count + 1][];
    Arrays.setAll(levels, s -> Vectors.of(side.size(), k -> side.most(k) * s / count));
    return new Bounded(
        side.weights(), levels, Vectors.of(count, s -> (count - s) * price), Double.NaN);
  }

  /** The same with a quota on the first step, whose price is not known yet. */
  public Bounded withQuota(double amount) {
    return new Bounded(weights, levels, prices, amount).atPrice(Double.POSITIVE_INFINITY);
  }

  /**
   * The same points as part of a side whose quota is accounted for elsewhere. Their value lacks
   * price × quota.
   */
  public Bounded apartFromQuota() {
    return hasQuota() ? new Bounded(weights, levels, prices, 0) : this;
  }

  @Override
  public Bounded atPrice(double price) {
    if (!hasQuota()) {
      return this;
    }
    double[] changed = prices.clone();
    changed[0] = prices.length > 1 ? Math.max(price, prices[1] + Double.MIN_NORMAL) : price;
    return new Bounded(weights, levels, changed, quota);
  }

  @Override
  public double taken(double[] sums) {
    return Vectors.sum(hasQuota() ? size() : 0, k -> filled(0, k, sums[k]));
  }

  /** The nearest potentials at which these sums are asked for: complementary slackness, exactly. */
  public double[] complementary(double[] potentials, double[] sums) {
    return Vectors.of(
        size(),
        k -> {
          double potential = potentials[k];
          double rounding = ROUNDING * (sums[k] + 1);
          for (int s = 0; s < prices.length && weights[k] > 0; s++) {
            boolean room = sums[k] < levels[s + 1][k] - rounding;
            boolean used = sums[k] > levels[s][k] + rounding;
            potential = room ? Math.max(potential, prices[s]) : potential;
            potential = used ? Math.min(potential, prices[s]) : potential;
          }
          return weights[k] > 0 ? clamp(k, potential) : potential;
        });
  }

  @Override
  public double least(int k) {
    return levels[0][k];
  }

  @Override
  public double most(int k) {
    return levels[prices.length][k];
  }

  @Override
  public double demand(int k, double potential, double sum) {
    int level = levelAt(potential);
    return isOnStep(level, potential)
        ? Math.max(levels[level][k], Math.min(levels[level + 1][k], sum))
        : levels[level][k];
  }

  @Override
  public double value(int k, double potential) {
    double sum = levels[levelAt(potential)][k];
    if (Double.isInfinite(sum)) {
      return Double.NEGATIVE_INFINITY;
    }
    double multiplied = hasQuota() ? prices[0] * filled(0, k, sum) : 0;
    return (sum == 0 ? 0 : potential * sum) - multiplied + penalty(k, sum);
  }

  /** A potential that is too low for an unlimited point proves nothing, so it is not raised. */
  @Override
  public double value(double[] potentials) {
    return Vectors.sum(size(), k -> weights[k] > 0 ? value(k, potentials[k]) : 0)
        + (hasQuota() ? prices[0] * quota : 0);
  }

  @Override
  public double stiffness(int k, double potential) {
    int level = levelAt(potential);
    return isOnStep(level, potential) && levels[level][k] < levels[level + 1][k]
        ? Double.POSITIVE_INFINITY
        : 0;
  }

  /** A point that may take nothing needs no potential above that price; likewise without limit. */
  @Override
  public double clamp(int k, double potential) {
    double highest = Double.POSITIVE_INFINITY;
    for (int s = 0; s < prices.length && levels[s][k] == 0; s++) {
      highest = prices[s];
    }
    double capped = Math.min(potential, highest);
    return Double.isInfinite(most(k)) ? Math.max(capped, prices[prices.length - 1]) : capped;
  }

  @Override
  public double nextStep(int k, double potential, double residual, boolean upwards) {
    double sign = upwards ? 1 : -1;
    double nearest = Double.POSITIVE_INFINITY;
    for (int s = 0; s < prices.length; s++) {
      boolean ahead = sign * prices[s] > sign * potential;
      boolean holds = prices[s] == potential && !(sign * residual > 0);
      if ((ahead || holds) && levels[s][k] < levels[s + 1][k]) {
        nearest = Math.min(nearest, sign * prices[s]);
      }
    }
    return sign * nearest;
  }

  @Override
  public double settle(int k, double balancing, double rate) {
    return meet(k, sum -> balancing + Math.log(sum / weights[k]) / rate);
  }

  @Override
  public double meet(int k, DoubleUnaryOperator supply) {
    double potential = supplied(levels[0][k], supply);
    for (int s = 0; s < prices.length && potential < prices[s]; s++) {
      if (levels[s][k] < levels[s + 1][k]) {
        potential = Math.min(prices[s], supplied(levels[s + 1][k], supply));
      }
    }
    return potential;
  }

  @Override
  public double penalty(double[] sums) {
    return Vectors.sum(size(), k -> penalty(k, sums[k]));
  }

  @Override
  public boolean alike(int a, int b) {
    return Arrays.stream(levels).allMatch(level -> level[a] / weights[a] == level[b] / weights[b]);
  }

  @Override
  public Marginal grouped(int[] members, int[] starts) {
    double[][] merged = new double[levels.length][];
    Arrays.setAll(merged, s -> Marginal.sums(levels[s], members, starts));
    return new Bounded(Marginal.sums(weights, members, starts), merged, prices, quota);
  }

  @Override
  public Bounded steps(double otherTotal) {
    return this;
  }

  private static double supplied(double sum, DoubleUnaryOperator supply) {
    if (sum == 0) {
      return Double.NEGATIVE_INFINITY;
    }
    return Double.isInfinite(sum) ? sum : supply.applyAsDouble(sum);
  }

  /** A step with a positive price costs what is left unfilled, and any other what is filled. */
  private double penalty(int k, double sum) {
    double penalty = 0;
    for (int s = hasQuota() ? 1 : 0; s < prices.length; s++) {
      double width = prices[s] > 0 ? levels[s + 1][k] - levels[s][k] : 0;
      penalty += prices[s] * (width - filled(s, k, sum));
    }
    return penalty;
  }

  private double filled(int step, int k, double sum) {
    return Math.max(0, Math.min(sum, levels[step + 1][k]) - levels[step][k]);
  }

  /** The lowest level that is asked for at this potential. */
  private int levelAt(double potential) {
    int level = 0;
    while (level < prices.length && potential < prices[level]) {
      level++;
    }
    return level;
  }

  private boolean isOnStep(int level, double potential) {
    return level < prices.length && potential == prices[level];
  }
}
