package io.temperedot.internal.marginal;

import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * One side's weights, over the source total, and the condition on its sums.
 *
 * <p>A condition is a demand curve: the sum that a point asks for falls as its potential rises. The
 * weights are the side's factor of the reference measure R = r cᵀ, whatever the condition.
 */
public sealed interface Marginal extends Serializable permits Fixed, Bounded, Relaxed {
  /** A point with a smaller share of the total may be lost in the rounding of the others' sums. */
  double LIGHT = 1e-12;

  double[] weights();

  /** The least that a point's sum may be, at any price. */
  double least(int k);

  /** The most, which may be +∞. */
  double most(int k);

  /** Of the sums that a point asks for at this potential, the nearest to the given one. */
  double demand(int k, double potential, double sum);

  /** A point's term of the dual objective. Its derivative is the demand. */
  double value(int k, double potential);

  /** The same condition for groups of points, each the members from one start up to the next. */
  Marginal grouped(int[] members, int[] starts);

  /** This condition as steps, which is what a network of flows can hold. */
  Bounded steps(double otherTotal);

  /** The potential that meets the condition, if the sum is weight × exp(rate (g − balancing)). */
  double settle(int k, double balancing, double rate);

  /** How fast the demand falls as the potential rises; +∞ on a step. */
  default double stiffness(int k, double potential) {
    return 0;
  }

  /** The nearest potential that has a meaning. */
  default double clamp(int k, double potential) {
    return potential;
  }

  /** The nearest step of the demand curve, upwards or downwards, for a point with this residual. */
  default double nextStep(int k, double potential, double residual, boolean upwards) {
    return upwards ? Double.POSITIVE_INFINITY : Double.NEGATIVE_INFINITY;
  }

  /** What these sums cost, beside the cost of transport. */
  default double penalty(double[] sums) {
    return 0;
  }

  /** How much all points together must take beyond their minima; NaN if that is free. */
  default double quota() {
    return Double.NaN;
  }

  default boolean hasQuota() {
    return !Double.isNaN(quota());
  }

  /** How much of the quota these sums take. */
  default double taken(double[] sums) {
    return 0;
  }

  /** The factor of the KL penalty on the sums; +∞ if the side is not relaxed. */
  default double rho() {
    return Double.POSITIVE_INFINITY;
  }

  default boolean isRelaxed() {
    return Double.isFinite(rho());
  }

  /** Whether the condition is one of bounds. */
  default boolean isBounded() {
    return !isFixed() && !isRelaxed();
  }

  /**
   * Where the demand curve meets a rising supply curve.
   *
   * @param supply the potential at which a point gets a positive, finite sum. For a relaxed point
   *     it allows for the penalty
   */
  default double meet(int k, DoubleUnaryOperator supply) {
    return supply.applyAsDouble(weights()[k]);
  }

  /** The same with this Lagrange multiplier for its quota, if it has one. */
  default Marginal atPrice(double price) {
    return this;
  }

  /** Whether two points ask for the same, in proportion to their weights. */
  default boolean alike(int a, int b) {
    return true;
  }

  default int size() {
    return weights().length;
  }

  default double total() {
    return Arrays.stream(weights()).sum();
  }

  /** Whether every weight must be moved in full. */
  default boolean isFixed() {
    return false;
  }

  /** The highest potentials that have a meaning, {@link #masked}. */
  default double[] ceilings() {
    return masked(Vectors.of(size(), k -> clamp(k, Double.POSITIVE_INFINITY)));
  }

  /** Demand less sum, which is the dual's gradient. */
  default double residual(int k, double potential, double sum) {
    return demand(k, potential, sum) - sum;
  }

  /** This side's part of the dual objective. */
  default double value(double[] potentials) {
    return Vectors.sum(size(), k -> weights()[k] > 0 ? value(k, clamp(k, potentials[k])) : 0);
  }

  /** The L1 norm of the residuals. A point whose potential is NaN has no partners. */
  default double error(double[] potentials, double[] sums) {
    return Vectors.sum(
        sums.length,
        k ->
            Math.abs(
                Double.isNaN(potentials[k])
                    ? least(k) - sums[k]
                    : residual(k, potentials[k], sums[k])));
  }

  /** Potentials with −∞ at the points without weight, so that no search picks those. */
  default double[] masked(double[] potentials) {
    return Vectors.of(size(), k -> weights()[k] > 0 ? potentials[k] : Double.NEGATIVE_INFINITY);
  }

  /** The same points, which must have exactly these sums. */
  default Marginal exactly(IntToDoubleFunction sum) {
    return new Bounded(
        weights(), new double[][] {Vectors.of(size(), sum)}, new double[0], Double.NaN);
  }

  /** The same points, which may have any sums up to these. */
  default Marginal upTo(IntToDoubleFunction most) {
    return Bounded.between(weights(), new double[size()], Vectors.of(size(), most));
  }

  /** The condition on some points, in the given order. */
  default Marginal select(int[] points) {
    return grouped(points, IntStream.rangeClosed(0, points.length).toArray());
  }

  /** The parts of a side, end to end. They are all fixed, or all bounded alike. */
  static Marginal joined(List<Marginal> parts) {
    double[] weights = Vectors.joined(parts, Marginal::weights);
    if (parts.get(0).isFixed()) {
      return new Fixed(weights);
    }
    Bounded first = parts.get(0).steps(1);
    double[][] levels = new double[first.levels().length][];
    Arrays.setAll(levels, s -> Vectors.joined(parts, part -> part.steps(1).levels()[s]));
    return new Bounded(weights, levels, first.prices(), first.quota());
  }

  /** The sum of each group's values. */
  static double[] sums(double[] values, int[] members, int[] starts) {
    return Vectors.of(
        starts.length - 1,
        group -> {
          int from = starts[group];
          int count = starts[group + 1] - from;
          return count == 1
              ? values[members[from]]
              : Vectors.sum(count, k -> values[members[from + k]]);
        });
  }
}
