package io.temperedot.internal.cost.rule;

import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.cost.stored.RowCursor;
import io.temperedot.internal.cost.stored.SparseCosts;
import io.temperedot.internal.strip.Workers;
import java.io.Serializable;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * How the values that the user gave become costs.
 *
 * @param maximize whether they are scores, whose negatives are the costs
 * @param limit a pair that costs more, before any charge, is forbidden; +∞ for no such caliper
 * @param pairs present exactly if the points have traits
 * @param most a pair for which it is 0 is forbidden
 */
public record CostRule(boolean maximize, double limit, @Nullable PairRules pairs, PairMax most)
    implements Serializable {
  public static final CostRule AS_GIVEN = new CostRule(false, Double.POSITIVE_INFINITY);

  /** Covers the rounding of a sum, as a share of its terms. */
  private static final double ROUNDING = 1e-13;

  /** A rule that treats all pairs alike. */
  public CostRule(boolean maximize, double limit) {
    this(maximize, limit, null);
  }

  /** A rule under which a pair may carry any mass. */
  public CostRule(boolean maximize, double limit, @Nullable PairRules pairs) {
    this(maximize, limit, pairs, PairMax.NONE);
  }

  public CostRule with(PairMax other) {
    return new CostRule(maximize, limit, pairs, other);
  }

  /** The cost of a pair with this value, between two points that end in their traits. */
  public double costOf(double value, double[] source, double[] target) {
    return pairs == null ? costOf(value) : pairs.costOf(costOf(value), source, target);
  }

  /** Before the rules on pairs. A forbidden pair stays forbidden, whichever way values count. */
  private double costOf(double value) {
    double cost = maximize && value < Double.POSITIVE_INFINITY ? 0 - value : value;
    return cost <= limit ? cost : Double.POSITIVE_INFINITY;
  }

  /** A cost, or anything in its unit, as the user counts it. */
  public double shown(double cost) {
    return maximize ? 0 - cost : cost;
  }

  /** A shard's stored values as costs. It carries the traits of its own rows. */
  public CostStrip on(
      CostStrip values, double[][] rowTraits, Workers.Resident<double[][]> columns) {
    check(rowTraits, values.rows());
    return equals(AS_GIVEN) ? values : new Ruled(values, this, new Carried(rowTraits), columns);
  }

  /** A point adds at least this to each of its costs, whatever the rounding. */
  public double leastCharge(double[] point) {
    double charge = pairs == null ? 0 : PairRules.charge(point);
    return charge - ROUNDING * Math.abs(charge);
  }

  /** A pair that is not listed costs at least this more. */
  public double leastMoveCost() {
    return pairs == null ? 0 : (1 - ROUNDING) * pairs.moveCost();
  }

  /** Rules without their traits, or traits without their rules, must not pass in silence. */
  public void check(double[][] traits, int points) {
    if (traits.length != (pairs == null ? 0 : points)) {
      throw new IllegalArgumentException(
          "%d of %d points have traits, under %s".formatted(traits.length, points, this));
    }
  }

  /** Traits that travel with their strip. */
  public record Carried(double[][] get) implements Workers.Resident<double[][]> {}

  /** Stored values as costs. */
  public record Ruled(
      CostStrip values,
      CostRule rule,
      Workers.Resident<double[][]> rowTraits,
      Workers.Resident<double[][]> columnTraits)
      implements CostStrip {
    @Override
    public int firstRow() {
      return values.firstRow();
    }

    @Override
    public int rows() {
      return values.rows();
    }

    @Override
    public long bytes() {
      return values.bytes() + (rule.pairs == null ? 0 : 48L * rows());
    }

    @Override
    public Optional<SparseCosts> limits() {
      return rule.most.varies() ? Optional.of(rule.most.fractions(values)) : Optional.empty();
    }

    @Override
    public RowCursor cursor() {
      RowCursor given = values.cursor();
      double[][] ofRows = rowTraits.get();
      double[][] ofColumns = columnTraits.get();
      return new RowCursor(this) {
        private double[] ruled = {};

        @Override
        protected void load(int row) {
          given.next();
          ruled = ruled.length < given.length() ? new double[2 * given.length()] : ruled;
          for (int k = 0; k < given.length(); k++) {
            ruled[k] =
                rule.pairs == null
                    ? rule.costOf(given.costs()[k])
                    : rule.costOf(given.costs()[k], ofRows[row], ofColumns[given.columns()[k]]);
            ruled[k] = rule.most.of(given, k) > 0 ? ruled[k] : Double.POSITIVE_INFINITY;
          }
          show(given.columns(), ruled, given.length());
        }

        @Override
        public double extra(int column, int k) {
          return given.extra(column, k);
        }
      };
    }
  }
}
