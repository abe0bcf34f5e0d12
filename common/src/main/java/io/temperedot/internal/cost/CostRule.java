package io.temperedot.internal.cost;

import io.temperedot.internal.strip.Strips;
import java.io.Serializable;

/**
 * How the values that the user gave become costs.
 *
 * @param maximize whether they are scores, whose negatives are the costs
 * @param limit a pair that costs more is forbidden; +∞ for no such caliper
 */
public record CostRule(boolean maximize, double limit) implements Serializable {
  public static final CostRule AS_GIVEN = new CostRule(false, Double.POSITIVE_INFINITY);

  /** The cost of a value. A forbidden pair stays forbidden, whichever way values count. */
  public double costOf(double value) {
    double cost = maximize && value < Double.POSITIVE_INFINITY ? 0 - value : value;
    return cost <= limit ? cost : Double.POSITIVE_INFINITY;
  }

  /** A cost, or anything in its unit, as the user counts it. */
  public double shown(double cost) {
    return maximize ? 0 - cost : cost;
  }

  /** Strips of values as costs. The caller closes them. */
  public Strips<CostStrip> on(Strips<CostStrip> values) {
    return values.view(strip -> new Ruled(strip, this));
  }

  /** One strip of values as costs. */
  public CostStrip on(CostStrip values) {
    return equals(AS_GIVEN) ? values : new Ruled(values, this);
  }

  private record Ruled(CostStrip values, CostRule rule) implements CostStrip {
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
      return values.bytes();
    }

    @Override
    public RowCursor cursor() {
      RowCursor given = values.cursor();
      return new RowCursor(this) {
        private double[] ruled = {};

        @Override
        protected void load(int row) {
          given.next();
          ruled = ruled.length < given.length() ? new double[2 * given.length()] : ruled;
          for (int k = 0; k < given.length(); k++) {
            ruled[k] = rule.costOf(given.costs()[k]);
          }
          show(given.columns(), ruled, given.length());
        }
      };
    }
  }
}
