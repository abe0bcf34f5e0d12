package io.temperedot.internal.optim;

import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * Inexact Newton steps (Dembo, Eisenstat and Steihaug, 1982), damped as in Levenberg and
 * Marquardt's method, with a line search. A step stops at the first kink of each variable.
 *
 * <p>Each variable is damped by (|gradient| + error × weight)/radius. By the maximum principle of
 * Laplacians none then moves further than the radius, even where the curvature is 0. The second
 * term holds still the parts of a graph that have next to no gradient, which would otherwise drift
 * until they spoil the step. Both vanish with the error.
 *
 * <p>An instance remembers the radius and the preconditioner that served it last.
 */
public final class Newton {
  /** Steps without a new best error, after which rounding is taken to have won. */
  private static final int PATIENCE = 80;

  private static final int MOST_TRIALS = 30;

  /** A variable whose own width is larger may move further than the radius, up to this factor. */
  private static final double MOST_STRETCH = 1000;

  /** One that overshoots has its step and its stretch divided by this, a few times at most. */
  private static final double RESTRAINT = 4;

  private static final int MOST_RESTRAINTS = 3;

  /** The first radius, in widths. */
  private static final double FIRST_REACH = 4;

  /** Below this error work is nearly done, and goes on with about the radius that it had. */
  private static final double NEARLY_DONE = 0.005;

  private static final double MOST_REACH_KEPT = 90;

  /** The loosest linear solve, as a share of the gradient. */
  private static final double LOOSEST = 0.1;

  private final ConjugateGradients linear;
  private double mostReach = Double.POSITIVE_INFINITY;
  private double lastReach;

  public Newton() {
    this(() -> {});
  }

  /** Tells of each product with a Hessian, since a step may take a hundred. */
  public Newton(Runnable onProduct) {
    linear = new ConjugateGradients(onProduct);
  }

  /** From now on the radius is at most so many widths, for a function that holds only nearby. */
  public void limitReach(double widths) {
    mostReach = widths;
  }

  /**
   * Iterates until the error is within the tolerance, or nothing is gained any more.
   *
   * @param proceed hears of each new point, and may end the steps by answering false
   */
  public <P extends Iterate> P maximise(
      Concave<P> function, P start, double tolerance, Predicate<P> proceed) {
    P point = start;
    P earlier = start;
    double radius = Double.NaN;
    double best = point.error();

    double[] stretch = Vectors.filled(start.position().length, 1);
    double[] mostStretch = Vectors.filled(stretch.length, MOST_STRETCH);
    for (int idle = 0; point.error() > tolerance && idle < PATIENCE; idle++) {
      double[] target;
      double width;
      try (Hessian hessian = function.hessian(point, earlier)) {
        width = typicalWidth(hessian.widths(), stretch);
        Arrays.setAll(mostStretch, j -> Math.min(MOST_STRETCH, 2 * mostStretch[j]));
        Arrays.setAll(stretch, j -> Math.min(stretch[j], mostStretch[j]));
        radius = Double.isNaN(radius) ? width * firstReach(point) : radius;
        radius = Math.min(radius, width * mostReach);
        double[] damping = damping(function, point, radius, stretch);

        double accuracy =
            Math.min(LOOSEST, Math.max(point.error(), 0.3 * tolerance / point.error()));
        target = aim(function, point, linear.solve(hessian, damping, point.gradient(), accuracy));
      }
      Trial<P> trial = search(function, point, target, stretch, mostStretch);
      earlier = point;
      point = trial.point();

      radius = nextRadius(radius, trial);
      lastReach = radius / width;
      if (point.error() < 0.95 * best) {
        best = point.error();
        idle = 0;
      }
      if (!proceed.test(point)) {
        break;
      }
    }
    return point;
  }

  private double firstReach(Iterate point) {
    double kept = point.error() < NEARLY_DONE ? Math.min(lastReach / 3, MOST_REACH_KEPT) : 0;
    return Math.max(FIRST_REACH, kept);
  }

  /** A full step triples the radius, and a shortened one shrinks it. */
  private static double nextRadius(double radius, Trial<?> trial) {
    return trial.length() == 1
        ? Math.min(3 * radius, Math.max(radius, 100 * trial.longest()))
        : radius * Math.max(0.1, Math.min(1.5, 1.3 * Math.sqrt(trial.length())));
  }

  /** The median of a sample of the widths. It also sets how far each variable exceeds that. */
  private static double typicalWidth(double[] widths, double[] stretch) {
    int stride = 1 + widths.length / 1000;
    double median =
        Vectors.positiveMedian(Vectors.of(widths.length / stride, k -> widths[k * stride]));
    median = Double.isNaN(median) ? Vectors.positiveMedian(widths) : median;
    double width = Double.isNaN(median) ? 1 : median;
    for (int j = 0; j < widths.length; j++) {
      if (!Double.isNaN(widths[j])) {
        stretch[j] = Math.max(1, Math.min(MOST_STRETCH, widths[j] / width));
      }
    }
    return width;
  }

  private static <P extends Iterate> double[] damping(
      Concave<P> function, P point, double radius, double[] stretch) {
    double[] weights = function.weights(point);
    double floor = Math.min(1, point.error());
    return Vectors.of(
        weights.length,
        j ->
            weights[j] == 0
                    || function.nextKink(point, j, true) == function.nextKink(point, j, false)
                ? Double.POSITIVE_INFINITY
                : (Math.abs(point.gradient()[j]) + floor * weights[j]) / (radius * stretch[j]));
  }

  /** Where the step leads, each variable stopping exactly on its next kink. */
  private static <P extends Iterate> double[] aim(Concave<P> function, P point, double[] step) {
    return Vectors.of(
        step.length,
        j -> {
          double free = point.position()[j] + step[j];
          double kink = function.nextKink(point, j, step[j] > 0);
          return step[j] > 0 ? Math.min(free, kink) : Math.max(free, kink);
        });
  }

  /**
   * The end of a line search.
   *
   * @param length the share of the step that was taken
   * @param longest the whole step's largest entry
   */
  private record Trial<P>(P point, double length, double longest) {}

  /**
   * Shortens the step until the value has risen and the slope has not turned far (Wolfe's
   * conditions). Near the maximum the rise drowns in rounding, and the slope alone decides.
   *
   * <p>Often a few stretched variables have run into a steep part, and only theirs are shortened.
   */
  private static <P extends Iterate> Trial<P> search(
      Concave<P> function, P from, double[] target, double[] stretch, double[] mostStretch) {
    double[] start = from.position();
    double[] step = Vectors.of(start.length, j -> target[j] - start[j]);
    double longest = Arrays.stream(step).map(Math::abs).max().orElse(0);
    double slope = Vectors.dot(from.gradient(), step);
    double length = 1;

    for (int count = 0; slope > 0 && count < MOST_TRIALS; count++) {
      double share = length;
      P point =
          function.at(
              share == 1 ? target : Vectors.of(step.length, j -> start[j] + share * step[j]));

      double there = Vectors.dot(point.gradient(), step);
      boolean risen = point.value() - from.value() >= 1e-4 * length * slope - from.noise();
      if (Double.isFinite(point.value()) && (there >= 0 || (risen && there >= -0.7 * slope))) {
        return new Trial<>(point, length, longest);
      }
      int[] wild =
          count < MOST_RESTRAINTS && length == 1 ? wild(from, point, step, stretch) : new int[0];
      double blame = Vectors.sum(wild.length, k -> point.gradient()[wild[k]] * step[wild[k]]);
      if (wild.length > 0 && there - blame >= -0.7 * slope) {
        for (int j : wild) {
          step[j] /= RESTRAINT;
          target[j] = start[j] + step[j];
          stretch[j] = Math.max(1, stretch[j] / RESTRAINT);
          mostStretch[j] = stretch[j];
        }
        slope = Vectors.dot(from.gradient(), step);
        continue;
      }
      double root = slope / (slope - there);
      length *= root > 0.2 ? Math.min(root, 0.7) : 0.2;
    }
    return new Trial<>(function.at(start), 0, longest);
  }

  /** The stretched variables that went uphill, and whose gradient has turned and grown. */
  private static int[] wild(Iterate from, Iterate to, double[] step, double[] stretch) {
    double[] before = from.gradient();
    double[] after = to.gradient();
    return IntStream.range(0, step.length)
        .filter(j -> stretch[j] > 1.5 && before[j] * step[j] > 0 && after[j] / before[j] < -2)
        .toArray();
  }
}
