package io.temperedot.internal.strip;

import java.io.Serializable;

/**
 * Sums that keep twice a double's digits (Knuth's two-sum), so that the order in which parts are
 * added leaves no trace in the doubles that come out.
 */
public final class CompensatedSums implements Serializable {
  private static final long serialVersionUID = 1;

  private final double[] high;
  private final double[] low;

  /** Takes the first parts over. */
  public CompensatedSums(double... parts) {
    high = parts;
    low = new double[parts.length];
  }

  public void add(CompensatedSums more) {
    for (int k = 0; k < high.length; k++) {
      double sum = high[k] + more.high[k];
      double taken = sum - high[k];
      low[k] += more.low[k] + ((high[k] - (sum - taken)) + (more.high[k] - taken));
      high[k] = sum;
    }
  }

  public double get(int k) {
    return high[k] + low[k];
  }

  public int size() {
    return high.length;
  }

  public CompensatedSums copy() {
    CompensatedSums copy = new CompensatedSums(new double[size()]);
    copy.add(this);
    return copy;
  }
}
