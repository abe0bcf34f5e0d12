package io.temperedot.internal.dual;

import io.temperedot.internal.problem.Marginal;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Damped Newton steps with a line search.
 *
 * <p>Each column is damped by |gradient|/radius. By the maximum principle no potential then moves
 * further than the radius, even where the curvature is 0, and the damping vanishes with the error.
 */
public final class Newton {
  /** Steps without a new best error, after which rounding is taken to have won. */
  private static final int PATIENCE = 80;

  private static final int MOST_TRIALS = 30;
  private static final double MOST_STRETCH = 1000;

  /** So many steps that do not cut the error to a third are slow. */
  private static final int SLOW = 30;

  /** A move of so many widths is far. */
  private static final double FAR = 30;

  /** Above this error the potentials are not yet near the optimum. */
  private static final double LOST = 0.05;

  /** The first radius, in widths. */
  private static final double REACH = 4;

  private final ConjugateGradients linear = new ConjugateGradients();
  private double lastReach;

  /**
   * Where the steps ended.
   *
   * @param distance how far potentials were moving when that was too far to be safe; otherwise 0
   */
  public record End(Iterate point, double distance) {}

  /**
   * Iterates until the tolerance is met, the monitor says stop, or nothing is gained any more.
   *
   * @param cautious whether to stop when a step fails that is many times the plan's {@link #width}.
   *     The curvature says little at that distance, and a smoother problem is the quicker way
   */
  public End maximise(
      Dual dual, Iterate start, double tolerance, boolean cautious, Monitor monitor) {
    Iterate point = start;
    Iterate earlier = start;
    double radius = Double.NaN;
    double best = point.error();
    double mark = best;
    int slow = 0;
    double[] stretch = new double[point.sums().length];
    Arrays.fill(stretch, 1);
    for (int idle = 0; point.error() > tolerance && idle < PATIENCE; idle++) {
      double[] step;
      double width;
      try (Curvature curvature = dual.curvature(point, earlier)) {
        width = width(point, curvature);
        if (Double.isNaN(radius)) {
          // Work that is nearly done goes on with about the radius that it had.
          radius =
              width
                  * Math.max(
                      REACH, point.error() < LOST / 10 ? Math.min(lastReach / 3, 3 * FAR) : 0);
        }
        double accuracy = Math.min(0.1, Math.max(point.error(), 0.3 * tolerance / point.error()));
        // Where points lie far apart the plan is wider, and their potentials may move further.
        for (int j = 0; j < stretch.length; j++) {
          double total = curvature.totals()[j];
          stretch[j] =
              total > 0
                  ? Math.max(1, Math.min(MOST_STRETCH, point.sums()[j] / total / width))
                  : stretch[j];
        }
        step = step(dual.columns(), point, curvature, radius, stretch, accuracy);
      }
      Trial trial = search(dual, point, step);
      earlier = point;
      point = trial.point();
      double longest = Arrays.stream(step).map(Math::abs).max().orElse(0);
      radius =
          trial.length() == 1
              ? Math.min(3 * radius, Math.max(radius, 100 * longest))
              : radius * Math.max(0.1, Math.min(1.5, 1.3 * Math.sqrt(trial.length())));
      if (point.error() < 0.95 * best) {
        best = point.error();
        idle = 0;
      }
      if (!monitor.proceed(point)) {
        break;
      }
      if (point.error() < mark / 3) {
        mark = point.error();
        slow = 0;
      }
      // Near the optimum, long moves are usual: small shifts add up across a large cloud.
      double usual = point.error() > LOST ? 1 : Math.sqrt(step.length);
      boolean far = trial.length() * longest > FAR * usual * width;
      lastReach = radius / width;
      if (++slow > (far ? SLOW / 5 : SLOW) && trial.length() < 1 && cautious) {
        return new End(point, Math.max(longest, FAR * width));
      }
    }
    return new End(point, 0);
  }

  /** The change of potential over which a typical entry changes by its own size. */
  public static double width(Iterate point, Curvature curvature) {
    double[] totals = curvature.totals();
    int stride = 1 + totals.length / 1000;
    double[] widths =
        IntStream.range(0, totals.length)
            .filter(j -> j % stride == 0 && totals[j] > 0 && point.sums()[j] > 0)
            .mapToDouble(j -> point.sums()[j] / totals[j])
            .sorted()
            .toArray();
    if (widths.length > 0) {
      return widths[widths.length / 2];
    }
    double total = Arrays.stream(totals).sum();
    return total > 0 ? Arrays.stream(point.sums()).sum() / total : 1;
  }

  private double[] step(
      Marginal columns,
      Iterate point,
      Curvature curvature,
      double radius,
      double[] stretch,
      double accuracy) {
    double[] potentials = point.potentials();
    double[] gradient = gradient(columns, point);
    double[] damping = new double[gradient.length];
    for (int j = 0; j < damping.length; j++) {
      double weight = columns.weights()[j];
      boolean held = weight == 0 || (columns.capacity() && potentials[j] >= 0 && gradient[j] >= 0);
      damping[j] =
          held
              ? Double.POSITIVE_INFINITY
              : (Math.abs(gradient[j]) + 1e-3 * weight * Math.min(1, point.error()))
                      / (radius * stretch[j])
                  + 1e-13 * curvature.totals()[j]
                  + columns.demand(j, potentials[j]) / columns.relaxation();
    }
    double[] step = linear.solve(curvature, damping, gradient, accuracy);
    for (int j = 0; columns.capacity() && j < step.length; j++) {
      step[j] = Math.min(step[j], -potentials[j]);
    }
    return step;
  }

  private static double[] gradient(Marginal columns, Iterate point) {
    double[] gradient = new double[columns.size()];
    Arrays.setAll(gradient, j -> columns.demand(j, point.potentials()[j]) - point.sums()[j]);
    return gradient;
  }

  private record Trial(Iterate point, double length) {}

  /**
   * Shortens the step until the objective has risen and its slope has not turned far. Near the
   * optimum the rise drowns in rounding, and the slope alone decides.
   */
  private static Trial search(Dual dual, Iterate from, double[] step) {
    double slope = ConjugateGradients.dot(gradient(dual.columns(), from), step);
    double length = 1;
    for (int count = 0; slope > 0 && count < MOST_TRIALS; count++) {
      double[] potentials = from.potentials().clone();
      for (int j = 0; j < step.length; j++) {
        potentials[j] += length * step[j];
      }
      Iterate point = dual.at(potentials);
      double there = ConjugateGradients.dot(gradient(dual.columns(), point), step);
      boolean risen = point.value() - from.value() >= 1e-4 * length * slope - from.noise();
      if (there >= 0 || (risen && there >= -0.7 * slope)) {
        return new Trial(point, length);
      }
      double root = slope / (slope - there);
      length *= root > 0.2 ? Math.min(root, 0.7) : 0.2;
    }
    return new Trial(dual.at(from.potentials()), 0);
  }
}
