package io.temperedot.internal.regularizer;

import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.marginal.Marginals;
import io.temperedot.internal.problem.Settings;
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
public final class ClosedForm implements RowPlanner.Rule {
  private static final long serialVersionUID = 1;

  /** Below this power, from t = 1.81, a bracket of rounding size would still carry real mass. */
  private static final double STEP_LIKE = 0.24;

  /**
   * There, mass rises linearly up to this share of the row's best bracket, so that every mass can
   * be had. That is the optimum for costs that differ by this share of a row's spread.
   */
  private static final double RAMP = 1e-6;

  final double ramp;

  /** Mass also rises linearly over this much cost from a row's edge, however narrow its band is. */
  final double width;

  final double t;
  final double lambda;
  final double kappa;
  final double power;
  final Marginals marginals;
  final double[] logWeights;
  final double[] potentials;
  final @Nullable Seed measured;

  /** The form with all column potentials 0. */
  public ClosedForm(Settings.Objective objective, double t, double lambda, Marginals marginals) {
    this.t = t;
    this.lambda = lambda;
    this.marginals = marginals;
    kappa = (t - 1) * (2 - t) * lambda;
    power = (2 - t) / (t - 1);
    ramp = power > 0 && power < STEP_LIKE ? RAMP : 0;
    width = 0;
    boolean expected = objective == Settings.Objective.EXPECTED || t == 1;
    measured = expected ? null : new Seed(objective, t, lambda, marginals);
    logWeights = Arrays.stream(marginals.columns().weights()).map(Math::log).toArray();
    potentials = new double[logWeights.length];
  }

  private ClosedForm(
      ClosedForm form, Marginals marginals, double[] potentials, double ramp, double width) {
    this.width = width;
    this.ramp = ramp;
    t = form.t;
    lambda = form.lambda;
    kappa = form.kappa;
    power = form.power;
    this.marginals = marginals;
    logWeights = form.logWeights;
    measured = form.measured;
    this.potentials = potentials;
  }

  /** The same form at other column potentials. */
  public ClosedForm at(double[] columnPotentials) {
    return new ClosedForm(this, marginals, columnPotentials, ramp, width);
  }

  /** The same form, of the expected cost, for other rows. Any quota keeps its price. */
  public ClosedForm forRows(Marginal rows) {
    Marginals others = new Marginals(rows.atPrice(marginals.price()), marginals.columns());
    return new ClosedForm(this, others, potentials, ramp, width);
  }

  /** Whether another form of the same problem differs from this one only in its potentials. */
  public boolean isLike(ClosedForm other) {
    return lambda == other.lambda
        && ramp == other.ramp
        && width == other.width
        && Double.compare(marginals.price(), other.marginals.price()) == 0;
  }

  /** The same form at another λ. */
  public ClosedForm withLambda(double other) {
    Settings.Objective objective =
        measured == null ? Settings.Objective.EXPECTED : Settings.Objective.MEASURED;
    return new ClosedForm(objective, t, other, marginals).at(potentials).withWidth(width);
  }

  /** The share of the best bracket up to which mass rises linearly; 0 unless t is near 2. */
  public double ramp() {
    return ramp;
  }

  /** The same in a row whose best bracket is this. It exceeds 1 where the whole row is linear. */
  double rampAt(double bracket) {
    return width == 0 ? ramp : Math.max(ramp, kappa * width / bracket);
  }

  /** The same form, with a ramp in every row that is at least so wide in the unit of the costs. */
  public ClosedForm withWidth(double other) {
    return new ClosedForm(this, marginals, potentials, ramp, other);
  }

  /** A smoother form, on the way to this one. */
  public ClosedForm withRamp(double wider) {
    return new ClosedForm(this, marginals, potentials, wider, width);
  }

  public Marginals marginals() {
    return marginals;
  }

  /** For the expected cost at t > 1: the reduced cost M − g at which a row's entries end. */
  public double edge(double rowPotential) {
    return rowPotential + 1 / kappa;
  }

  /** Whether an entry's derivative jumps where it leaves 0: at t = 1.5, and without bound above. */
  public boolean isKinked() {
    return power > 0 && power <= 1;
  }

  /** Whether that jump is without bound, which makes a row slow to solve. */
  public boolean isSteep() {
    return power > 0 && power < 1;
  }

  public boolean isMeasured() {
    return measured != null;
  }

  /** What turns this form's row potentials into those of the theorems' formulas. */
  public double rowOffset() {
    return measured == null ? 0 : 1 / kappa;
  }

  @Override
  public RowSolver planner() {
    return new RowSolver(this);
  }
}
