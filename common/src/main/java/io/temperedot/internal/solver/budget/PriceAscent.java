package io.temperedot.internal.solver.budget;

import io.temperedot.internal.solver.Progress;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Finds the prices at which the smoothed plan keeps the limits, by projected Newton steps
 * (Bertsekas, 1982) that are damped as by Levenberg and Marquardt. Each step takes one pass.
 *
 * <p>Where many pairs tie, a limit's use is a cliff between two plains, and the curvature says
 * nothing of how far away the cliff is. So each price also has a <i>reach</i> of its own, which
 * grows while its steps fall short and shrinks when one overshoots.
 */
final class PriceAscent {
  /** It gives up when so many steps have not halved the error. */
  private static final int PATIENCE = 300;

  private static final int GRADIENT_STEPS = 200;

  /** After so many steps without an end, the prices are tried as a proof that there is none. */
  private static final int SUSPICIOUS_STEPS = 16;

  /** Prices with what they bring. */
  record Point(double[] prices, Smoothing smoothing, DualSums sums) {}

  private final Strips<Menus> rows;
  private final SharedLimits limits;
  private final Scales scales;
  private final Progress progress;

  /** One row in so many is read. Only all rows prove anything. */
  private final int stride;

  private final double[] reaches;
  private double damping = 1e-2;
  private Point point;
  private double[] bestPrices;
  private double bestBound = Double.NEGATIVE_INFINITY;

  /** The counts are about how many free pairs each limit will have. */
  PriceAscent(
      Strips<Menus> rows,
      SharedLimits limits,
      Scales scales,
      Progress progress,
      int stride,
      double[] start,
      Smoothing smoothing,
      double[] counts) {
    this.rows = rows;
    this.limits = limits.sampled(stride);
    this.stride = stride;
    this.scales = scales;
    this.progress = progress;
    reaches = Vectors.of(limits.size(), k -> 1 / (smoothing.kappa() * scales.perUnit(k)));
    bestPrices = Vectors.of(start.length, k -> limits.clamp(k, start[k]));
    point = at(bestPrices, smoothing, counts);
  }

  Point point() {
    return point;
  }

  /** The highest lower bound of any pass so far. */
  double bestBound() {
    return bestBound;
  }

  double[] bestPrices() {
    return bestPrices;
  }

  private Point at(double[] prices, Smoothing smoothing, double[] counts) {
    progress.countPass();
    DualSums sums =
        DualSums.at(
            rows, limits, DualSums.Terms.of(prices, smoothing, stride, scales.rows, counts));
    offer(prices, sums.bound);
    return new Point(prices, smoothing, sums);
  }

  private void offer(double[] prices, double bound) {
    if (bound > bestBound) {
      bestBound = bound;
      bestPrices = prices;
    }
  }

  /** Multiplies κ by a factor, and moves the prices along. */
  void sharpen(double factor) {
    point =
        at(predicted(Math.max(-1, 1 - 1 / factor)), point.smoothing.times(factor), point.sums.free);
    Arrays.setAll(reaches, k -> 1 / (point.smoothing.kappa() * scales.perUnit(k)));
  }

  /** Tries the bound at the prices that no smoothing at all would have. */
  void sharpenBound() {
    progress.countPass();
    double[] prices = predicted(1);
    offer(prices, DualSums.cheapest(rows, prices, true)[0] - limits.worth(prices));
  }

  /** While the same pairs are free, the prices are linear in 1/κ. This takes a share off that. */
  private double[] predicted(double share) {
    double[] gradient = gradient(point);
    double[] push =
        Vectors.of(gradient.length, k -> gradient[k] + share * point.sums.curvature.drift[k]);
    double[] step = direction(point.sums.curvature.product(), push, gradient);
    return Vectors.of(step.length, k -> point.prices[k] + step[k]);
  }

  /** Goes back to an earlier point. */
  void restore(Point known) {
    point = known;
  }

  /** The largest share by which a limit misses what its price asks for. */
  double error() {
    return error(point);
  }

  private double error(Point of) {
    double[] gradient = gradient(of);
    return IntStream.range(0, gradient.length)
        .mapToDouble(k -> Math.abs(gradient[k]) / scales.scale(limits, k))
        .max()
        .orElse(0);
  }

  private boolean missesBy(double choices) {
    double[] gradient = gradient(point);
    return IntStream.range(0, gradient.length)
        .anyMatch(k -> Math.abs(gradient[k]) > choices * scales.typical(k));
  }

  private double[] gradient(Point of) {
    return Vectors.of(limits.size(), k -> limits.residual(k, of.prices[k], of.sums.used[k]));
  }

  /**
   * Steps until the error is at most the aim, and tells whether it got there.
   *
   * @throws Conflict if the prices prove that no plan exists
   */
  boolean converge(double aim) {
    return converge(aim, Double.POSITIVE_INFINITY);
  }

  /** The same, until also no limit is missed by more than so many typical choices. */
  boolean converge(double aim, double choices) {
    int idle = 0;
    int patience = stride > 1 ? 2 * SUSPICIOUS_STEPS : PATIENCE;
    double mark = error();
    int marked = 0;
    for (int steps = 1; error() > aim || missesBy(choices); steps++) {
      if (error() < mark / 2) {
        mark = error();
        marked = steps;
      }
      boolean hopeless = steps - marked > patience || idle > 2 * SUSPICIOUS_STEPS;
      if (stride == 1 && (hopeless || steps % SUSPICIOUS_STEPS == 0)) {
        Conflict.check(rows, limits, point.prices, progress);
      }
      if (hopeless) {
        return false;
      }
      idle = step() ? 0 : idle + 1;
      double[] prices = point.prices;
      progress.countIteration(Double.NaN, Vectors.of(limits.end(0), j -> -prices[j]), error(), aim);
    }
    return true;
  }

  /** Tells whether it gained anything. */
  private boolean step() {
    Point from = point;
    double[] gradient = gradient(from);
    UnaryOperator<double[]> hessian = from.sums.curvature.product();
    double[] step = direction(hessian, gradient, gradient);
    double slope = Vectors.dot(gradient, step);
    double promised = slope - Vectors.dot(step, hessian.apply(step)) / 2;
    Point to =
        at(Vectors.of(step.length, k -> from.prices[k] + step[k]), from.smoothing, from.sums.free);
    double[] after = gradient(to);
    double noise = 1e-13 * from.sums.magnitude;
    // A gain that is lost in the rounding of the values still shows in the gradients.
    double gained =
        Math.abs(promised) > noise
            ? to.sums.value - from.sums.value
            : (slope + Vectors.dot(after, step)) / 2;
    boolean better = gained > 0;
    damping =
        better
            ? Math.max(1e-14, damping * (gained > 0.5 * promised ? 0.25 : 1))
            : Math.max(
                4 * damping,
                1e-2
                    * slope
                    / Vectors.sum(
                        step.length, k -> step[k] * step[k] * stiffness(k) + Double.MIN_NORMAL));
    for (int k = 0; k < step.length; k++) {
      double left = step[k] * gradient[k] > 0 ? after[k] / gradient[k] : 0;
      if (left < -0.5) {
        reaches[k] = Math.max(0.1 * reaches[k], Math.min(reaches[k], Math.abs(step[k])) / 2);
      } else if (left > 0.5 && better) {
        reaches[k] = Math.min(2.5 * reaches[k], 1e15 * scales.spread() / scales.perUnit(k));
      }
    }
    point = better ? to : from;
    return better && (gained > noise || error(to) < 0.9 * error(from));
  }

  private double stiffness(int k) {
    return scales.stiffness(k) / stride;
  }

  /** A price stops at 0, unless its limit is an equality. */
  private double within(int k, double side, double price) {
    return limits.least()[k] == limits.most()[k] || side * price > 0 ? price : 0;
  }

  /**
   * The damped answer to a push. Prices that it would carry past 0 stop there, and the rest adjust.
   */
  private double[] direction(UnaryOperator<double[]> hessian, double[] push, double[] gradient) {
    double[] prices = point.prices;
    double[] sides =
        Vectors.of(prices.length, k -> Math.signum(prices[k] == 0 ? gradient[k] : prices[k]));
    double[] extra =
        Vectors.of(prices.length, k -> damping * stiffness(k) + Math.abs(gradient[k]) / reaches[k]);
    double[] diagonal = point.sums.curvature.diagonal;
    double[] inverse =
        Vectors.of(
            prices.length,
            k ->
                within(k, sides[k], sides[k] == 0 ? 1 : sides[k]) == 0
                    ? 0
                    : 1 / (diagonal[k] + extra[k]));
    UnaryOperator<double[]> damped =
        x -> {
          double[] image = hessian.apply(x);
          Arrays.setAll(image, k -> image[k] + (extra[k] + 1e-12 * diagonal[k]) * x[k]);
          return image;
        };
    double[] step = new double[prices.length];
    double[] cautious =
        Vectors.of(
            step.length, k -> within(k, sides[k], prices[k] + inverse[k] * push[k]) - prices[k]);
    boolean stopped = true;
    for (int round = 0; round < 6 && stopped; round++) {
      conjugateGradients(damped, inverse, push, step);
      stopped = false;
      for (int k = 0; k < step.length; k++) {
        if (inverse[k] > 0 && within(k, sides[k], prices[k] + step[k]) != prices[k] + step[k]) {
          step[k] = -prices[k];
          inverse[k] = 0;
          stopped = true;
        }
      }
    }
    return Vectors.dot(push, step) > 0 ? step : cautious;
  }

  /** Improves x in place, preconditioned by the inverse diagonal. Where that is 0, x stays. */
  private static void conjugateGradients(
      UnaryOperator<double[]> matrix, double[] inverse, double[] right, double[] x) {
    double[] residual = matrix.apply(x);
    Arrays.setAll(residual, k -> right[k] - residual[k]);
    double goal = 1e-6 * Vectors.sum(x.length, k -> inverse[k] * right[k] * right[k]);
    double[] direction = new double[x.length];
    double before = Double.POSITIVE_INFINITY;
    for (int count = 0; count < GRADIENT_STEPS; count++) {
      double energy = Vectors.sum(x.length, k -> inverse[k] * residual[k] * residual[k]);
      double kept = energy / before;
      Arrays.setAll(direction, k -> inverse[k] * residual[k] + kept * direction[k]);
      double[] image = matrix.apply(direction);
      double length = energy / Vectors.dot(direction, image);
      if (energy <= goal || !(length > 0 && Double.isFinite(length))) {
        return;
      }
      for (int k = 0; k < x.length; k++) {
        x[k] += length * direction[k];
        residual[k] -= length * image[k];
      }
      before = energy;
    }
  }
}
