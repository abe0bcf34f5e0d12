package io.temperedot.internal.optim;

import io.temperedot.internal.strip.Vectors;
import java.util.function.Function;

/**
 * Solves Newton's equations, (Hessian + damping) step = gradient, by conjugate gradients (Hestenes
 * and Stiefel, 1952). It preconditions by the diagonal while that is enough, and by an {@link
 * ApproximateCholesky} factor from the first time that it is not.
 */
final class ConjugateGradients {
  private static final int DIAGONAL_STEPS = 40;
  private static final int FACTORED_STEPS = 100;

  private final Runnable onProduct;
  private boolean factoring;

  ConjugateGradients(Runnable onProduct) {
    this.onProduct = onProduct;
  }

  /**
   * A step whose residual is about {@code accuracy} times the gradient, in the L1 norm.
   *
   * @param damping positive; +∞ holds a variable still
   */
  double[] solve(Hessian hessian, double[] damping, double[] gradient, double accuracy) {
    double[] step = new double[gradient.length];
    double[] residual =
        Vectors.of(step.length, j -> Double.isInfinite(damping[j]) ? 0 : gradient[j]);
    double goal = accuracy * norm(residual);
    LinearSystem system = new LinearSystem(hessian, damping, step, residual, goal, onProduct);
    if (!factoring) {
      factoring = !system.iterate(system::divideByDiagonal, DIAGONAL_STEPS);
    }
    if (factoring) {
      double[] ground = Vectors.of(step.length, j -> damping[j] + hessian.surplus()[j]);
      system.iterate(new ApproximateCholesky(hessian.sample(), ground)::solve, FACTORED_STEPS);
    }
    return step;
  }

  private record LinearSystem(
      Hessian hessian,
      double[] damping,
      double[] step,
      double[] residual,
      double goal,
      Runnable onProduct) {

    double[] divideByDiagonal(double[] right) {
      double[] diagonal = hessian.diagonal();
      double[] x = new double[right.length];
      for (int j = 0; j < x.length; j++) {
        x[j] = right[j] / (diagonal[j] + damping[j]);
      }
      return x;
    }

    /** Improves the step, and tells whether it reached the goal. */
    boolean iterate(Function<double[], double[]> preconditioner, int most) {
      double[] direction = new double[step.length];
      double earlier = Double.POSITIVE_INFINITY;
      for (int count = 0; count < most; count++) {
        double[] preferred = preconditioner.apply(residual);
        double energy = Vectors.dot(preferred, residual);
        for (int j = 0; j < step.length; j++) {
          direction[j] = preferred[j] + energy / earlier * direction[j];
        }
        earlier = energy;
        double[] image = hessian.times(direction);
        onProduct.run();
        for (int j = 0; j < step.length; j++) {
          image[j] = Double.isInfinite(damping[j]) ? 0 : image[j] + damping[j] * direction[j];
        }
        double length = energy / Vectors.dot(direction, image);
        if (!(length > 0 && Double.isFinite(length))) {
          return true;
        }
        for (int j = 0; j < step.length; j++) {
          step[j] += length * direction[j];
          residual[j] -= length * image[j];
        }
        if (norm(residual) <= goal) {
          return true;
        }
      }
      return false;
    }
  }

  private static double norm(double[] vector) {
    double sum = 0;
    for (double entry : vector) {
      sum += Math.abs(entry);
    }
    return sum;
  }
}
