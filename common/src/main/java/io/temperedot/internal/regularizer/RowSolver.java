package io.temperedot.internal.regularizer;

import io.temperedot.internal.cost.RowCursor;
import io.temperedot.internal.kernel.Kernels;
import io.temperedot.internal.marginal.Bounded;
import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.marginal.Relaxed;
import io.temperedot.internal.strip.Row;

/**
 * Solves one row of a {@link ClosedForm}.
 *
 * <p>The unknown is ℓ, the logarithm of the bracket's power at the row's best entry. That entry's
 * bracket is B = exp(ℓ/p), and one whose reduced cost is higher by d has B (1 − κ d/B). In ℓ the
 * row's log-sum is nearly linear for every t, and the pole of t < 1 is out of reach.
 */
public final class RowSolver implements RowPlanner {
  private static final int MOST_STEPS = 200;

  private final double ramp;
  private final ClosedForm form;
  private final Marginal rows;

  /** The rows' KL penalty; +∞ if they have none. */
  private final double rho;

  /** At p = 1 a row is solved without powers. */
  private final boolean linear;

  private final Row seed = new Row();

  /** The entries still in play, with their distance d as the value. */
  private final Row live = new Row();

  private double[] logWeights = {};
  private double[] shares = {};
  private double[] terms = {};
  private int[] places = {};
  private int active;
  private double logSum;
  private double termSum;
  private double steepness;

  /** The lowest reduced cost is {@code offset + best}; apart, they keep a shifted cost's digits. */
  private double offset;

  private double best;
  private double bestLogWeight;
  private double bracket;
  private double value;
  private double topMass;

  /** The last root, which is a good first guess for the next row. */
  private double lastLevel = Double.NaN;

  private double lastEdge = Double.MAX_VALUE;

  private double stiffness;

  /** The last root: the row's sum, and how far f lies above the lowest reduced cost. */
  private double rootSum;

  private double rootLift;

  RowSolver(ClosedForm form) {
    this.form = form;
    rows = form.marginals.rows();
    ramp = form.ramp;
    rho = rows instanceof Relaxed relaxed ? relaxed.rho() : Double.POSITIVE_INFINITY;
    linear = form.power == 1 && form.measured == null && Double.isInfinite(rho);
  }

  @Override
  public double plan(RowCursor costs, Row masses) {
    if (form.measured == null) {
      return plan(costs.row(), costs.columns(), costs.costs(), costs.length(), masses);
    }
    form.measured.logs(costs, seed);
    return plan(costs.row(), seed.columns, seed.costs, seed.length, masses);
  }

  /** As {@link #plan(RowCursor, Row)}, for the expected cost on any entries of a row. */
  public double plan(int row, int[] columns, double[] costs, int length, Row masses) {
    masses.reset(length);
    value = 0;
    stiffness = 0;
    load(columns, costs, rows.weights()[row] > 0 ? length : 0);
    if (live.length == 0) {
      return Double.NaN;
    }
    double weight = rows.weights()[row];
    rootLift = Double.NaN;
    double potential =
        rows instanceof Bounded bounded
            ? bounded.meet(row, sum -> solve(sum, weight))
            : solve(weight, weight);
    stiffness = rows.stiffness(row, potential);
    if (potential == rootLift + best + offset) {
      fill(rows.demand(row, potential, rootSum), linear, masses);
    } else {
      fill(weight * shareAt(potential), false, masses);
    }
    value += rows.value(row, rows.isFixed() ? rootLift + best : potential);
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
    return rootLift + best + offset;
  }

  /** The row's sum over its weight, at a potential that its condition holds it to. */
  private double shareAt(double potential) {
    double z = potential - (best + offset);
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
        fromLinearRoot ? scale * Math.exp(bestLogWeight) : mass * Math.exp(bestLogWeight - logSum);
    for (int k = 0; k < active; k++) {
      double entry = scale * terms[k];
      if (entry > Double.MIN_NORMAL) {
        shares[masses.length] = shares[k];
        weighted += entry * shares[k];
        masses.add(live.columns[places[k]], live.costs[places[k]], entry);
      }
    }
    value = -weighted * bracket / ((2 - form.t) * form.lambda);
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

  /** Replaces the last row's masses by their derivatives with respect to f + g, and sums them. */
  public double differentiate(Row masses) {
    double sum = 0;
    double rate = (2 - form.t) * (2 - form.t) * form.lambda / bracket;
    for (int k = 0; k < masses.length; k++) {
      masses.values[k] *= rate / runOf(shares[k]);
      sum += masses.values[k];
    }
    return sum;
  }

  /**
   * As above, for a form with kinks. There the tangent misleads: it is 0 just outside the support
   * and steep just inside, so Newton's method hops across the edge for ever. An entry that is no
   * further from the edge than it moved in the last step gets a secant's slope if that is steeper.
   *
   * @param earlier has planned the same row at the potentials of the step before
   */
  public double differentiate(Row masses, RowSolver earlier) {
    if (masses.length == 0) {
      return 0;
    }
    double[] weights = form.marginals.columns().weights();
    double scale = form.kappa * topMass / bracket;
    double linearScale = scale * Math.exp(-bestLogWeight);
    double sum = 0;
    masses.length = 0;
    for (int k = 0; k < live.length; k++) {
      double now = 1 - form.kappa * live.values[k] / bracket;
      double then = (earlier.bracket - form.kappa * earlier.live.values[k]) / bracket;
      double slope = now > 0 ? form.power * power(now) / runOf(now) : 0;
      double moved = Math.abs(now - then);
      if (Math.abs(now) < moved) {
        slope = Math.max(slope, power(now + moved) / (2 * moved));
      }
      if (slope > 0) {
        slope *=
            form.measured == null
                ? linearScale * weights[live.columns[k]]
                : scale * Math.exp(logWeights[k] - bestLogWeight);
        masses.add(live.columns[k], live.costs[k], slope);
        sum += slope;
      }
    }
    return sum;
  }

  private double power(double share) {
    if (share < ramp) {
      return share * Math.pow(ramp, form.power - 1);
    }
    return form.power == 1 ? share : Math.pow(share, form.power);
  }

  /** p times an entry's mass over its slope. */
  private double runOf(double share) {
    return share < ramp ? form.power * share : share;
  }

  private void load(int[] columns, double[] costs, int length) {
    live.reset(length);
    if (shares.length < live.values.length) {
      logWeights = new double[live.values.length];
      shares = new double[live.values.length];
      terms = new double[live.values.length];
      places = new int[live.values.length];
    }
    boolean expected = form.measured == null;
    offset = expected ? Double.POSITIVE_INFINITY : 0;
    for (int k = 0; expected && k < length; k++) {
      offset = costs[k] < offset ? costs[k] : offset;
    }
    best = Double.POSITIVE_INFINITY;
    for (int k = 0; k < length; k++) {
      int j = columns[k];
      double logWeight = form.logWeights[j] + (expected ? 0 : seed.values[k]);
      if (logWeight > Double.NEGATIVE_INFINITY && costs[k] < Double.POSITIVE_INFINITY) {
        double reduced = (expected ? costs[k] - offset : 0) - form.potentials[j];
        if (reduced < best) {
          best = reduced;
          bestLogWeight = logWeight;
        }
        logWeights[live.length] = logWeight;
        live.add(j, costs[k], reduced);
      }
    }
    for (int k = 0; k < live.length; k++) {
      live.values[k] -= best;
    }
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
    double level = -bestLogWeight - (lastLevel >= 0 && lastLevel < 20 ? lastLevel : 1);
    double stride = 4;
    double lastExcess = Double.POSITIVE_INFINITY;
    double earlierExcess = lastExcess;
    for (int step = 0; step < MOST_STEPS; step++) {
      evaluate(level);
      double excess = level + logSum - logRatio;
      double slope = steepness;
      if (Double.isFinite(rho)) {
        excess += (lift(level) + best + offset) / rho;
        slope += bracket / ((2 - form.t) * (2 - form.t) * form.lambda * rho);
      }
      if (Math.abs(excess) < 1e-13 * (1 + Math.abs(level))) {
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
    lastLevel = -bestLogWeight - level;
    return level;
  }

  /** How far f lies above the row's lowest reduced cost. */
  private double lift(double level) {
    return form.t == 1 ? level / form.lambda : Math.expm1(level / form.power) / form.kappa;
  }

  /** Finds the entries that are positive at ℓ, their terms, and the log-sum with its slope. */
  private void evaluate(double level) {
    bracket = Math.exp(Math.max(-600, Math.min(600, level / form.power)));
    double rate = form.kappa / bracket;
    if (form.power == -2 && form.measured == null) {
      evaluateInverseSquares(rate);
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
    if (!steep) {
      Kernels.chosen().log(terms, active);
    }
    double largest = Double.NEGATIVE_INFINITY;
    for (int k = 0; k < active; k++) {
      double log = steep ? steepLog(distances[places[k]], rate) : form.power * terms[k];
      if (shares[k] < ramp) {
        log = terms[k] + (form.power - 1) * Math.log(ramp);
      }
      terms[k] = log + logWeights[places[k]];
      largest = terms[k] > largest ? terms[k] : largest;
    }
    for (int k = 0; k < active; k++) {
      terms[k] -= largest;
    }
    Kernels.chosen().exp(terms, active);
    termSum = 0;
    double slope = 0;
    for (int k = 0; k < active; k++) {
      termSum += terms[k];
      slope += terms[k] / runOf(shares[k]);
    }
    logSum = largest + Math.log(termSum);
    steepness = slope / termSum;
  }

  /** At t = 0, all entries are positive and need no powers. */
  private void evaluateInverseSquares(double rate) {
    double[] weights = form.marginals.columns().weights();
    double sum = 0;
    double slope = 0;
    active = live.length;
    for (int k = 0; k < active; k++) {
      shares[k] = 1 - rate * live.values[k];
      double inverse = 1 / shares[k];
      terms[k] = weights[live.columns[k]] * inverse * inverse;
      places[k] = k;
      sum += terms[k];
      slope += terms[k] * inverse;
    }
    termSum = sum;
    logSum = Math.log(sum);
    steepness = slope / sum;
  }

  private double steepLog(double distance, double rate) {
    return form.t == 1 ? -form.lambda * distance : form.power * Math.log1p(-rate * distance);
  }
}
