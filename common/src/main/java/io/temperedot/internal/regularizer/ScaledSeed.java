package io.temperedot.internal.regularizer;

import io.temperedot.internal.cost.Geometry;
import io.temperedot.internal.cost.point.PointCosts;
import io.temperedot.internal.cost.pricing.Pricer;
import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.cost.stored.RowCursor;
import io.temperedot.internal.kernel.Kernels;
import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.marginal.Marginals;
import io.temperedot.internal.strategy.Strategy;
import io.temperedot.internal.strip.Row;
import io.temperedot.internal.strip.Strips;
import java.io.Serializable;
import java.util.Arrays;

/**
 * A seed with column potentials folded in, and each row divided by its largest entry, so that it
 * neither overflows nor underflows at any λ. The plan at potentials f and g is R · K^β · exp(βλ (f
 * + g)).
 *
 * <p>A row of a sharp seed is <i>cut</i>: it keeps only the entries that can change a sum
 * (Schmitzer, 2019).
 *
 * @param sharpness β, which is below 1 only on the way to a sharp seed
 * @param rate βλ
 * @param folded the column potentials that are folded in
 * @param single whether entries are rounded to floats
 * @param logCut a row that is cut loses the entries that lie so far below its largest
 */
public record ScaledSeed(
    Seed seed,
    Marginals marginals,
    double sharpness,
    double rate,
    double[] folded,
    boolean single,
    double logCut)
    implements Serializable {
  /** How far βλg may spread from the folded potentials, well clear of overflow. */
  public static final double REACH = 300;

  /** At the folded potentials, cutting changes a sum by at most this share of the tolerance. */
  private static final double LOST = 1e-7;

  /**
   * The cut for a tolerance. An entry that it drops is negligible even in the lightest column. A
   * relaxed column's sum may be any share of its weight, so there rows keep all that they can.
   */
  public static double logCut(Marginal columns, double tolerance) {
    double lightest = Arrays.stream(columns.weights()).filter(c -> c > 0).min().orElse(1);
    return columns.isRelaxed()
        ? Double.NEGATIVE_INFINITY
        : Math.log(LOST * Math.min(1, tolerance) * Math.min(1, lightest / columns.total()));
  }

  /** Whether floats have the range for a seed with this cut, and the digits for this tolerance. */
  public static boolean floatsSuffice(double logCut, double tolerance) {
    return logCut > -50 && tolerance >= 8 * Math.ulp(0.5f);
  }

  /** No entry that is dropped from a row is larger than this logarithm. */
  @Override
  public double logCut() {
    return Math.max(logCut, logFloor());
  }

  /** The same with other potentials folded in. */
  public ScaledSeed at(double[] potentials) {
    return new ScaledSeed(seed, marginals, sharpness, rate, potentials, single, logCut);
  }

  /** The same in doubles. */
  public ScaledSeed unrounded() {
    return new ScaledSeed(seed, marginals, sharpness, rate, folded, false, logCut);
  }

  /** Entries this far below their row's largest are dropped. They are no zeros of the seed. */
  public double logFloor() {
    return single ? -86 : -380;
  }

  /** Fills in a row's logarithms, whose largest is 0, and returns what was taken off them. */
  public double logs(RowCursor costs, Row into) {
    seed.logs(costs, into);
    double[] values = into.values;
    int[] columns = into.columns;
    int length = into.length;
    if (length == folded.length) {
      // Without the look-up, the JIT makes this loop a vector one.
      for (int j = 0; j < length; j++) {
        values[j] = sharpness * values[j] + rate * folded[j];
      }
    } else {
      for (int k = 0; k < length; k++) {
        values[k] = sharpness * values[k] + rate * folded[columns[k]];
      }
    }
    double shift = into.max();
    for (int k = 0; k < length; k++) {
      values[k] -= shift;
    }
    return shift;
  }

  /**
   * Turns a row's logarithms into entries, which storing may yet round.
   *
   * @param lasting whether they are to serve at other potentials too. A whole row is dear to read
   *     again, and so is then cut twice as deep
   * @return at most how large an entry is that the row lacks
   */
  public double exponentiate(RowCursor costs, Row row, boolean lasting) {
    int length = row.length;
    double deep = Math.max(2 * logCut, logFloor());
    double cut = costs.isPartial() ? logCut() : logFloor();
    if (!costs.isPartial() && isNarrow(row, deep)) {
      cut = lasting ? deep : logCut();
    }
    row.keepAbove(cut);
    Kernels.chosen().exp(row.values, row.length);
    return costs.isPartial() || row.length < length ? Math.exp(cut) : 0;
  }

  private static boolean isNarrow(Row row, double cut) {
    double[] logs = row.values;
    int most = Strategy.mostEntriesOfCutRow(row.length);
    int kept = 0;
    for (int k = 0; k < row.length && kept <= most; k++) {
      // The sign bit in place of a branch, which would often be mispredicted.
      kept += (int) (Double.doubleToRawLongBits(cut - logs[k]) >>> 63);
    }
    return kept <= most && most > 0;
  }

  /** At t = 1, a search between points finds the entries of a cut row without the others. */
  public Strips.Mapper<CostStrip, CostStrip> narrowing(Geometry geometry) {
    if (!seed.isEntropic() || Strategy.mostEntriesOfCutRow(folded.length) == 0) {
      return all -> all;
    }
    Pricer pricer = geometry.pricer(marginals.columns().masked(folded));
    double width = -logCut() / rate;
    return pricer.search().equals("scan")
        ? all -> all
        : all -> new NearPairs(PointCosts.of(all), pricer, width);
  }

  /** The column scaling that moves the folded potentials to g. */
  public Scaling scaling(double[] potentials) {
    double[] weights = marginals.columns().weights();
    double low = Double.POSITIVE_INFINITY;
    double high = Double.NEGATIVE_INFINITY;
    for (int j = 0; j < weights.length; j++) {
      if (weights[j] > 0) {
        low = Math.min(low, rate * (potentials[j] - folded[j]));
        high = Math.max(high, rate * (potentials[j] - folded[j]));
      }
    }
    double middle = (low + high) / 2;
    double[] factors = new double[weights.length];
    for (int j = 0; j < weights.length; j++) {
      if (weights[j] > 0) {
        factors[j] = weights[j] * Math.exp(rate * (potentials[j] - folded[j]) - middle);
      }
    }
    return new Scaling(factors, middle, high - low, rate, marginals);
  }

  /** The plan at these column potentials, on the entries of this seed. */
  public RowPlanner.Rule rule(double[] potentials, Geometry geometry) {
    return new Scaled(this, scaling(potentials), narrowing(geometry));
  }

  private record Scaled(
      ScaledSeed seed, Scaling scaling, Strips.Mapper<CostStrip, CostStrip> narrowing)
      implements RowPlanner.Rule {
    @Override
    public RowPlanner planner() {
      return (costs, masses) -> seed.plan(scaling, costs, masses);
    }

    @Override
    public CostStrip narrowed(CostStrip pairs) {
      return narrowing.apply(pairs);
    }
  }

  private double plan(Scaling scaling, RowCursor costs, Row masses) {
    double shift = logs(costs, masses);
    if (masses.length == 0) {
      return Double.NaN;
    }
    exponentiate(costs, masses, false);
    double[] values = masses.values;
    double sum = 0;
    for (int k = 0; k < masses.length; k++) {
      values[k] = (single ? (float) values[k] : values[k]) * scaling.factors[masses.columns[k]];
      sum += values[k];
    }
    double balancing = scaling.balancing(shift, sum);
    double factor = scaling.mass(costs.row(), balancing) / sum;
    for (int k = 0; k < masses.length; k++) {
      values[k] *= factor;
    }
    masses.keepAbove(Double.MIN_NORMAL);
    return scaling.potential(costs.row(), balancing);
  }

  /**
   * Column factors, and the row step that answers them.
   *
   * @param logScale what was taken off the factors' logarithms
   * @param spread how far those logarithms lie apart, weights aside
   */
  public record Scaling(
      double[] factors, double logScale, double spread, double rate, Marginals marginals)
      implements Serializable {

    public Marginal rows() {
      return marginals.rows();
    }

    /** The potential at which a row with this shift and product would sum to its weight. */
    public double balancing(double shift, double product) {
      return -(shift + logScale + Math.log(product)) / rate;
    }

    /** The potential that meets the row's condition. */
    public double potential(int row, double balancing) {
      return rows().settle(row, balancing, rate);
    }

    /** One over the derivative of the row's sum less its demand; 0 if the potential is stuck. */
    public double gain(int row, double balancing, double mass) {
      return mass == 0 ? 0 : 1 / (mass * rate + rows().stiffness(row, potential(row, balancing)));
    }

    /** The row's sum at that potential. */
    public double mass(int row, double balancing) {
      double weight = rows().weights()[row];
      return rows().isFixed()
          ? weight
          : weight * Math.exp(rate * (potential(row, balancing) - balancing));
    }
  }
}
