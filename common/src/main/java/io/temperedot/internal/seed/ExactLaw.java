package io.temperedot.internal.seed;

import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Sides;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The optimum of the paper's Theorems 2 and 3, at given column potentials g. With p = (2−t)/(t−1),
 * κ = (t−1)(2−t) λ and the measured {@link Seed} K:
 *
 * <pre>
 * expected   P = R · [1 + κ (f + g − M)]₊ ^ p
 * measured   P = K · [1 + κ (f + g)]₊ ^ p
 * </pre>
 *
 * <p>The second is the theorem's [(f + g)/(s W)]₊^p with 1/κ taken out of f, which makes it
 * continuous at t = 1. Each row's f is the root of that row's condition.
 */
public final class ExactLaw implements RowPlanner.Rule {
  private static final long serialVersionUID = 1;

  /** Below this power, from t = 1.81, a bracket of rounding size would still carry real mass. */
  private static final double STEP_LIKE = 0.24;

  /**
   * There, mass rises linearly up to this share of the row's best bracket, so that every mass can
   * be had. That is the optimum for costs that differ by this share of a row's spread.
   */
  private static final double RAMP = 1e-6;

  final double ramp;
  final double t;
  final double lambda;
  final double kappa;
  final double power;
  final Sides sides;
  final double[] logWeights;
  final double[] potentials;
  final @Nullable Seed measured;

  /** The law with all column potentials 0. */
  public ExactLaw(Settings.Objective objective, double t, double lambda, Sides sides) {
    this.t = t;
    this.lambda = lambda;
    this.sides = sides;
    kappa = (t - 1) * (2 - t) * lambda;
    power = (2 - t) / (t - 1);
    ramp = power > 0 && power < STEP_LIKE ? RAMP : 0;
    boolean expected = objective == Settings.Objective.EXPECTED || t == 1;
    measured = expected ? null : new Seed(objective, t, lambda, sides);
    logWeights = Arrays.stream(sides.columns().weights()).map(Math::log).toArray();
    potentials = new double[logWeights.length];
  }

  private ExactLaw(ExactLaw law, double[] potentials, double ramp) {
    this.ramp = ramp;
    t = law.t;
    lambda = law.lambda;
    kappa = law.kappa;
    power = law.power;
    sides = law.sides;
    logWeights = law.logWeights;
    measured = law.measured;
    this.potentials = potentials;
  }

  /** The same law at other column potentials. */
  public ExactLaw at(double[] columnPotentials) {
    return new ExactLaw(this, columnPotentials, ramp);
  }

  /** The share of the best bracket up to which mass rises linearly; 0 unless t is near 2. */
  public double ramp() {
    return ramp;
  }

  /** A smoother law, on the way to this one. */
  public ExactLaw withRamp(double wider) {
    return new ExactLaw(this, potentials, wider);
  }

  public Sides sides() {
    return sides;
  }

  /** For the expected cost at t > 1: the reduced cost M − g at which a row's entries end. */
  public double edge(double rowPotential) {
    return rowPotential + 1 / kappa;
  }

  /** Whether an entry's derivative jumps where it leaves 0: at t = 1.5, and without bound above. */
  public boolean isKinked() {
    return power > 0 && power <= 1;
  }

  /** What turns this law's row potentials into those of the theorems' formulas. */
  public double rowOffset() {
    return measured == null ? 0 : 1 / kappa;
  }

  @Override
  public ExactPlanner planner() {
    return new ExactPlanner(this);
  }
}
