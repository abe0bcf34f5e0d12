package io.temperedot.internal.solver;

import io.temperedot.internal.cost.Pricing;
import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.marginal.Marginals;
import io.temperedot.internal.marginal.Relaxed;
import io.temperedot.internal.plan.assembly.RowPlan;
import io.temperedot.internal.problem.Instance;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Strength;
import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/**
 * Solves a problem with both sides relaxed as one whose lowest cost is 0, however far its clouds
 * lie apart. Masses fall as exp(−cost/ρ), so doubles cannot follow the problem as it is given.
 *
 * <p>With p = (2−t)/(t−1), κ = (t−1)(2−t)λ and ρ the sum of both penalties, the optimum for costs M
 * is exp(u) times the one for M − C at κ′ = κ exp(−u/p), where uρ = 1/κ − 1/κ′ − C.
 *
 * <p>Rows that only have capacities count as having no penalty, if they are so far that none can
 * fill up: every entry is then below R.
 *
 * @param lowest C
 */
record CostShift(Marginal rows, Marginal columns, double lowest, Settings settings) {
  /** Within so many penalties of 0, the costs are left alone. */
  private static final double NEAR = 4;

  /**
   * 1/κ′ is at least this share of ρ, and so many roundings of C. A sharper plan differs from that
   * one by less than a change of the costs by 1/κ′ does.
   */
  private static final double NARROWEST = 1e-7;

  private static final double ROUNDINGS = 1e8;

  /** Capacities that cannot fill up are so many times as large beside the lowered costs. */
  private static final double BOUNDLESS = 1e30;

  /** Empty if there is no need for a shift, or the formula does not hold. */
  static Optional<CostShift> of(Instance instance, Settings settings, Progress progress) {
    boolean closedForm =
        settings.t() == 1
            || (settings.solver() == Settings.Solver.EXACT
                && settings.objective() == Settings.Objective.EXPECTED);
    Marginal rows = instance.rows();
    Marginal columns = instance.columns();
    boolean capacities =
        settings.targetCapacity()
            && IntStream.range(0, rows.size())
                .allMatch(i -> rows.least(i) == 0 && rows.most(i) >= rows.weights()[i]);
    if (!closedForm
        || settings.strength() instanceof Strength.Radius
        || !(rows.isRelaxed() || capacities)
        || !columns.isRelaxed()) {
      return Optional.empty();
    }
    progress.countPass();
    double[] zeros = columns.masked(new double[columns.size()]);
    double open = Double.POSITIVE_INFINITY;
    double[] ceilings = rows.masked(Vectors.filled(rows.size(), open));
    Pricing.Query query = new Pricing.Query(ceilings, zeros, open, 1, new int[0], 0, 0, 0);
    double[] minima = Pricing.of(instance.geometry(), query).rowPotentials();
    double lowest = Arrays.stream(minima).filter(Double::isFinite).min().orElse(0);
    CostShift shift = new CostShift(rows, columns, lowest, settings);
    double lightest = Arrays.stream(rows.weights()).filter(weight -> weight > 0).min().orElse(1);
    double far = rows.isRelaxed() ? NEAR : NEAR - Math.min(0, Math.log(lightest));
    return lowest > far * shift.rho() ? Optional.of(shift) : Optional.empty();
  }

  Marginals nearMarginals() {
    Marginal unfilled = rows.isRelaxed() ? rows : rows.upTo(i -> BOUNDLESS * rows.weights()[i]);
    return new Marginals(unfilled, new Relaxed(columns.weights(), columns.rho(), lowest));
  }

  /** The simplex finds its own. */
  Optional<Guess> start(Instance instance) {
    return Optional.of(Guess.of(instance, Vectors.filled(columns.size(), lowest)))
        .filter(any -> !settings.sparse());
  }

  Settings nearSettings() {
    if (!(settings.strength() instanceof Strength.Lambda given) || settings.t() == 1) {
      return settings;
    }
    double logScale = root(u -> u * rho() + lowest + widening(given.value(), u));
    double narrowest = Math.max(NARROWEST * rho(), ROUNDINGS * Math.ulp(lowest));
    double sharpest = settings.t() > 1 ? 1 / kappa(narrowest) : Double.MAX_VALUE;
    double lambda = given.value() * Math.exp(-logScale / power());
    return settings.with(new Strength.Lambda(Math.min(lambda, Math.max(sharpest, given.value()))));
  }

  /** The plan for the costs as given, from the one for the lowered costs. */
  RowPlan restored(RowPlan near) {
    double lambda = settings.strength().value();
    double logScale;
    if (settings.strength() instanceof Strength.Lambda && settings.t() != 1) {
      logScale = (1 / kappa(lambda) - 1 / kappa(near.lambda()) - lowest) / rho();
    } else {
      logScale = root(u -> u * rho() + lowest - widening(near.lambda(), -u));
      lambda = near.lambda() * Math.exp(logScale / power());
    }
    double scale = Math.exp(logScale);
    double[] g = near.columnPotentials();
    return new RowPlan(
        near.strips().view(strip -> strip.times(scale)),
        near.total(),
        Vectors.of(g.length, j -> g[j] - lowest - columns.rho() * logScale),
        near.rowOffset() - (rho() - columns.rho()) * logScale,
        lambda,
        near.price(),
        near.bound());
  }

  /** (exp(u/p) − 1)/κ, which rises with u. */
  private double widening(double lambda, double u) {
    return settings.t() == 1 ? u / lambda : Math.expm1(u / power()) / kappa(lambda);
  }

  /** Of a rising function of u, by bisection. */
  private double root(DoubleUnaryOperator rising) {
    double low = -lowest / rho();
    double high = 0;
    for (double middle = low / 2; low < middle && middle < high; middle = (low + high) / 2) {
      boolean above = rising.applyAsDouble(middle) > 0;
      low = above ? low : middle;
      high = above ? middle : high;
    }
    return high;
  }

  private double rho() {
    return (rows.isRelaxed() ? rows.rho() : 0) + columns.rho();
  }

  private double power() {
    return (2 - settings.t()) / (settings.t() - 1);
  }

  private double kappa(double lambda) {
    return (settings.t() - 1) * (2 - settings.t()) * lambda;
  }
}
