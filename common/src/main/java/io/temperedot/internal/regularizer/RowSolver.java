package io.temperedot.internal.regularizer;

import io.temperedot.internal.cost.stored.RowCursor;
import io.temperedot.internal.kernel.Kernels;
import io.temperedot.internal.kernel.Power;
import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.strip.Row;
import org.jspecify.annotations.Nullable;

/**
 * Solves one row of a {@link ClosedForm}.
 *
 * <p>The unknown is ℓ, the logarithm of the bracket's power at the row's best entry. That entry's
 * bracket is B = exp(ℓ/p), and one whose reduced cost is higher by d has B (1 − κ d/B). In ℓ the
 * row's log-sum is nearly linear for every t, and the pole of t < 1 is out of reach.
 */
public final class RowSolver implements RowPlanner {
  private static final int MOST_STEPS = 200;
  private static final double STEEPEST = 1e7;

  final ClosedForm form;
  private final Marginal rows;

  /** The rows' KL penalty; +∞ if they have none. */
  private final double rho;

  /** At p = 1 a row is solved without powers. */
  private final boolean linear;

  /** Below that, this guesses the root. */
  private final @Nullable EdgeSearch edges;

  /** For the few entries of a sparse row. */
  private final @Nullable Power power;

  private final Row seed = new Row();

  final ReducedRow entries = new ReducedRow();
  private final Row live = entries.live;

  /** By active entry: its bracket as a share of the best one, and its term of the row's sum. */
  double[] shares = {};

  private double[] terms = {};
  private int[] places = {};
  private int active;
  private double logSum;
  private double termSum;
  private double steepness;

  /** The best entry's bracket and mass. */
  double bracket;

  double topMass;

  /** Up to this share of that bracket, mass rises linearly. */
  private double ramp;

  private double value;

  /** The last root, which is a good first guess for the next row. */
  private double lastLevel = Double.NaN;

  private double lastEdge = Double.MAX_VALUE;

  private double stiffness;

  /** The next row's ℓ if it is known already, and the last row's. */
  private double expected = Double.NaN;

  private double known = Double.NaN;

  /** The last root: the row's sum, and how far f lies above the lowest reduced cost. */
  private double rootSum;

  private double rootLift;

  RowSolver(ClosedForm form) {
    this.form = form;
    rows = form.marginals.rows();
    rho = rows.rho();
    linear = form.power == 1 && form.measured == null && Double.isInfinite(rho);
    power = form.measured == null && Power.suits(form.power) ? Power.to(form.power) : null;
    edges =
        form.isSteep() && form.measured == null && Double.isInfinite(rho)
            ? new EdgeSearch(form)
            : null;
  }

  @Override
  public double plan(RowCursor costs, Row masses) {
    if (form.measured == null) {
      return plan(costs.row(), costs.columns(), costs.costs(), costs.length(), masses);
    }
    form.measured.logs(costs, seed);
    entries.load(form, seed, rows.weights()[costs.row()] > 0 ? seed.length : 0);
    return planEntries(costs.row(), masses);
  }

  /**
   * The same for a row that may have been solved at these potentials before.
   *
   * @param root what this returned then, or NaN
   */
  public double replan(RowCursor costs, Row masses, double root) {
    expected = root;
    plan(costs, masses);
    expected = Double.NaN;
    return known;
  }

  /** As {@link #plan(RowCursor, Row)}, for the expected cost on any entries of a row. */
  public double plan(int row, int[] columns, double[] costs, int length, Row masses) {
    entries.load(form, columns, costs, rows.weights()[row] > 0 ? length : 0);
    return planEntries(row, masses);
  }

  private double planEntries(int row, Row masses) {
    masses.reset(live.length);
    known = Double.NaN;
    value = 0;
    stiffness = 0;
    if (shares.length < live.values.length) {
      shares = new double[live.values.length];
      terms = new double[live.values.length];
      places = new int[live.values.length];
    }
    if (live.length == 0) {
      return Double.NaN;
    }
    double weight = rows.weights()[row];
    rootLift = Double.NaN;
    double potential = rows.meet(row, sum -> solve(sum, weight));
    stiffness = rows.stiffness(row, potential);
    if (potential == rootLift + entries.best + entries.offset) {
      fill(rows.demand(row, potential, rootSum), linear, masses);
    } else {
      fill(weight * shareAt(potential), false, masses);
    }
    value += rows.value(row, rows.isFixed() ? rootLift + entries.best : potential);
    // Below t = 1, a row without a maximum can be held beyond the pole, where there is no plan.
    value = form.kappa < 0 && bracket <= 0 ? Double.NEGATIVE_INFINITY : value;
    return potential;
  }

  /** The potential at which the row has this sum, or if it is relaxed, meets its demand. */
  private double solve(double sum, double weight) {
    rootSum = sum;
    if (linear) {
      linearRoot(sum / weight);
      rootLift = (bracket - 1) / form.kappa;
    } else {
      rootLift = lift(root(Math.log(sum / weight)));
    }
    return rootLift + entries.best + entries.offset;
  }

  /** The row's sum over its weight, at a potential that its condition holds it to. */
  private double shareAt(double potential) {
    double z = potential - (entries.best + entries.offset);
    if (form.kappa * z <= -1) {
      bracket = 1 + form.kappa * z;
      active = 0;
      return 0;
    }
    double level = form.t == 1 ? form.lambda * z : form.power * Math.log1p(form.kappa * z);
    evaluate(level);
    return Math.exp(level + logSum);
  }

  /** Shares a mass out among the active entries, and starts the row's value with their part. */
  private void fill(double mass, boolean fromLinearRoot, Row masses) {
    double scale = mass / termSum;
    double weighted = 0;
    topMass =
        fromLinearRoot
            ? scale * Math.exp(entries.bestLogWeight)
            : mass * Math.exp(entries.bestLogWeight - logSum);
    for (int k = 0; k < active; k++) {
      double entry = scale * terms[k];
      if (entry > Double.MIN_NORMAL) {
        shares[masses.length] = shares[k];
        weighted += entry * shares[k];
        masses.add(live.columns[places[k]], live.costs[places[k]], entry);
      }
    }
    weighted -= form.width > 0 ? savedByRamp(masses) : 0;
    value = -weighted * bracket / ((2 - form.t) * form.lambda);
  }

  /** How much less than mass × share the entries count in the row's value, as the ramp is lower. */
  private double savedByRamp(Row masses) {
    double[] weights = form.marginals.columns().weights();
    double within = 0;
    double beyond = 0;
    for (int k = 0; k < masses.length; k++) {
      within += shares[k] < ramp ? masses.values[k] * shares[k] : 0;
      beyond += shares[k] < ramp ? 0 : weights[masses.columns[k]];
    }
    beyond *= beyond > 0 ? topMass * Math.exp(-entries.bestLogWeight) * ramp * massOf(ramp) : 0;
    return (1 - form.power) / 2 * (within + beyond);
  }

  /** In the last row, the power of a share of the best bracket, or its ramp. */
  double massOf(double share) {
    if (form.power == 1) {
      return share;
    }
    if (share < ramp) {
      return share / ramp * massOf(ramp);
    }
    return power == null ? Math.exp(form.power * Math.log(share)) : power.of(share);
  }

  /** p times an entry's mass over its slope. */
  double runOf(double share) {
    return share < ramp ? form.power * share : share;
  }

  /** The last row's term of the dual objective, up to a constant. */
  public double value() {
    return value;
  }

  /** For the expected cost at t > 1: how far the last row's edge lies above its lowest cost. */
  public double band() {
    return live.length == 0 ? 0 : Math.abs(bracket) / form.kappa;
  }

  /** How fast the last row's demand falls as its potential rises; +∞ if the potential is stuck. */
  public double stiffness() {
    return stiffness;
  }

  /**
   * At p = 1 the sum is convex and piecewise linear in the edge, so Newton's method needs no powers
   * and ends exactly: after its first step the support only shrinks.
   */
  private void linearRoot(double ratio) {
    double[] weights = form.marginals.columns().weights();
    double[] distances = live.values;
    double edge = lastEdge;
    int before = -1;
    for (int step = 0; ; step++) {
      double total = 0;
      double moment = 0;
      int looked = step > 1 ? active : live.length;
      active = 0;
      for (int at = 0; at < looked; at++) {
        int k = step > 1 ? places[at] : at;
        // The sign bit in place of a branch, which would be mispredicted at every other entry.
        places[active] = k;
        active += (int) (Double.doubleToRawLongBits(distances[k] - edge) >>> 63);
      }
      if (active == before) {
        break;
      }
      for (int k = 0; k < active; k++) {
        double weight = weights[live.columns[places[k]]];
        total += weight;
        moment += weight * distances[places[k]];
      }
      before = active;
      edge = (ratio / form.kappa + moment) / total;
    }
    lastEdge = edge;
    bracket = form.kappa * edge;
    termSum = 0;
    for (int k = 0; k < active; k++) {
      shares[k] = 1 - distances[places[k]] / edge;
      terms[k] = weights[live.columns[places[k]]] * shares[k];
      termSum += terms[k];
    }
  }

  /** Newton's method on log(sum/demand), which rises with ℓ, kept inside a shrinking interval. */
  private double root(double logRatio) {
    double low = Double.NEGATIVE_INFINITY;
    double high = Double.POSITIVE_INFINITY;
    double level = -entries.bestLogWeight - (lastLevel >= 0 && lastLevel < 20 ? lastLevel : 1);
    if (!Double.isNaN(expected)) {
      level = expected;
    } else if (edges != null) {
      double found = form.power * Math.log(form.kappa * edges.find(live, Math.exp(logRatio)));
      level = Double.isFinite(found) ? found : level;
    }
    double stride = 4;
    double lastExcess = Double.POSITIVE_INFINITY;
    double earlierExcess = lastExcess;
    for (int step = 0; step < MOST_STEPS; step++) {
      evaluate(level);
      double excess = level + logSum - logRatio;
      double slope = steepness;
      if (Double.isFinite(rho)) {
        excess += (lift(level) + entries.best + entries.offset) / rho;
        slope += bracket / ((2 - form.t) * (2 - form.t) * form.lambda * rho);
      }
      // Where the sum is steep, the rounding of ℓ itself sets the limit.
      if (Math.abs(excess) < (1e-13 + 4e-16 * Math.min(slope, STEEPEST)) * (1 + Math.abs(level))) {
        break;
      }
      low = excess < 0 ? level : low;
      high = excess < 0 ? high : level;
      double next = level - excess / slope;
      if (Double.isInfinite(high - low)) {
        if (!(Math.abs(next - level) < stride)) {
          next = level - Math.signum(excess) * stride;
          stride *= 2;
        }
      } else if (!(next > low && next < high)
          || (step > 4 && Math.abs(excess) > 0.5 * earlierExcess)) {
        next = low + (high - low) / 2;
      }
      if (next <= low || next >= high || step + 1 == MOST_STEPS) {
        break;
      }
      earlierExcess = lastExcess;
      lastExcess = Math.abs(excess);
      level = next;
    }
    lastLevel = -entries.bestLogWeight - level;
    known = level;
    return level;
  }

  /** How far f lies above the row's lowest reduced cost. */
  private double lift(double level) {
    return form.t == 1 ? level / form.lambda : Math.expm1(level / form.power) / form.kappa;
  }

  /** Finds the entries that are positive at ℓ, their terms, and the log-sum with its slope. */
  private void evaluate(double level) {
    bracket = Math.exp(Math.max(-600, Math.min(600, level / form.power)));
    ramp = form.rampAt(bracket);
    double rate = form.kappa / bracket;
    if (power != null || (form.power == -2 && form.measured == null)) {
      evaluateWithoutLogarithms(rate);
      return;
    }
    double[] distances = live.values;
    active = 0;
    for (int k = 0; k < live.length; k++) {
      double share = 1 - rate * distances[k];
      if (share > 0) {
        shares[active] = share;
        terms[active] = share;
        places[active++] = k;
      }
    }
    boolean steep = Math.abs(form.power) > Seed.STEEP_POWER;
    Kernels kernels = Kernels.forLength(active);
    if (!steep) {
      kernels.log(terms, active);
    }
    double largest = Double.NEGATIVE_INFINITY;
    for (int k = 0; k < active; k++) {
      double log = steep ? steepLog(distances[places[k]], rate) : form.power * terms[k];
      if (shares[k] < ramp) {
        log = terms[k] + (form.power - 1) * Math.log(ramp);
      }
      terms[k] = log + entries.logWeights[places[k]];
      largest = terms[k] > largest ? terms[k] : largest;
    }
    for (int k = 0; k < active; k++) {
      terms[k] -= largest;
    }
    kernels.exp(terms, active);
    termSum = 0;
    double slope = 0;
    for (int k = 0; k < active; k++) {
      termSum += terms[k];
      slope += terms[k] / runOf(shares[k]);
    }
    logSum = largest + Math.log(termSum);
    steepness = slope / termSum;
  }

  /** For a sparse row of the expected cost, and for t = 0, whose power is an inverse square. */
  private void evaluateWithoutLogarithms(double rate) {
    double[] weights = form.marginals.columns().weights();
    double[] distances = live.values;
    int count = 0;
    for (int k = 0; k < live.length; k++) {
      shares[count] = 1 - rate * distances[k];
      places[count] = k;
      count += shares[count] > 0 ? 1 : 0;
    }
    double sum = 0;
    double slope = 0;
    for (int k = 0; k < count; k++) {
      double inverse = 1 / runOf(shares[k]);
      double mass = power == null ? inverse * inverse : massOf(shares[k]);
      terms[k] = weights[live.columns[places[k]]] * mass;
      sum += terms[k];
      slope += terms[k] * inverse;
    }
    active = count;
    termSum = sum;
    logSum = Math.log(sum);
    steepness = slope / sum;
  }

  private double steepLog(double distance, double rate) {
    return form.t == 1 ? -form.lambda * distance : form.power * Math.log1p(-rate * distance);
  }
}
