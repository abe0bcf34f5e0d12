package io.temperedot.internal.regularizer;

import io.temperedot.internal.kernel.Power;
import io.temperedot.internal.strip.Row;
import java.util.Arrays;

/**
 * Finds a row's edge E for the expected cost above t = 1.5, where its sum is Σ c [κ (E − d)]₊^p
 * with p < 1. Each entry joins that sum with an infinite slope, which defeats Newton's method. So
 * this first finds the two entries that E lies between, and there the sum is nearly a power of the
 * distance from the lower one.
 */
final class EdgeSearch {
  private static final long PLACE = (1 << 24) - 1;
  private static final int MOST_STEPS = 12;

  /** A step from this near squares the error, and is the last. */
  private static final double NEAR = 1e-7;

  private final ClosedForm form;
  private final Power power;
  private long[] order = {};
  private double[] distances = {};
  private double[] weights = {};
  private int size;

  /** The last entry below the edge in the row before, which had about as many links. */
  private int last = 8;

  private double lastEdge = Double.POSITIVE_INFINITY;

  /** The derivative of the last sum. */
  private double slope;

  EdgeSearch(ClosedForm form) {
    this.form = form;
    power = Power.to(form.power);
  }

  /** About the edge at which entries, whose values are their d, have this sum. */
  double find(Row entries, double target) {
    // Sorting is most of the work, and fewer entries have an edge that is no nearer.
    double limit = 2 * lastEdge;
    sort(entries, limit);
    lastEdge = edge(target);
    if (lastEdge > limit && size < entries.length) {
      sort(entries, lastEdge);
      lastEdge = edge(target);
    }
    return lastEdge;
  }

  private double edge(double target) {
    int low = 0;
    int high = size;
    double below = 0;
    double above = Double.NaN;
    double slopeAbove = Double.NaN;
    for (int k = last, stride = 1; high - low > 1; stride *= 2) {
      k = k > low && k < high ? k : (low + high) >>> 1;
      double sum = sum(distances[k], k);
      if (sum < target) {
        low = k;
        below = sum;
        k += stride;
      } else {
        high = k;
        above = sum;
        slopeAbove = slope;
        k -= stride;
      }
    }
    last = Math.max(1, low);
    double base = distances[low];
    double most = high < size ? distances[high] - base : Double.POSITIVE_INFINITY;
    double least = 0;
    double x = high < size ? most : Math.max(base, 1 / form.kappa);
    double sum = high < size ? above : sum(base + x, high);
    slope = high < size ? slopeAbove : slope;
    for (int step = 0; step < MOST_STEPS; step++) {
      least = sum < target ? x : least;
      most = sum < target ? most : x;
      // Newton's step for the logarithm of the sum's rise, against that of x.
      double rise = sum - below;
      double next = x * Math.pow((target - below) / rise, rise / (x * slope));
      if (Math.abs(sum - target) <= NEAR * (target - below)) {
        return base + next;
      }
      x = next > least && next < most ? next : least > 0 ? Math.sqrt(least * most) : most / 16;
      sum = sum(base + x, high);
    }
    return base + x;
  }

  private void sort(Row entries, double limit) {
    int length = (int) Math.min(entries.length, PLACE);
    if (order.length < length) {
      order = new long[2 * length];
      distances = new double[order.length];
      weights = new double[order.length];
    }
    // A positive double's high bits sort as it does; the low ones carry its place.
    long most = Double.doubleToRawLongBits(Math.abs(limit));
    size = 0;
    for (int k = 0; k < length; k++) {
      long bits = Double.doubleToRawLongBits(entries.values[k]);
      order[size] = bits & ~PLACE | k;
      size += (int) (bits - most - 1 >>> 63);
    }
    Arrays.sort(order, 0, size);
    double[] all = form.marginals.columns().weights();
    for (int k = 0; k < size; k++) {
      int place = (int) (order[k] & PLACE);
      distances[k] = entries.values[place];
      weights[k] = all[entries.columns[place]];
    }
  }

  /** The sum of the first so many entries at an edge. */
  private double sum(double edge, int count) {
    double ramp = Math.max(form.ramp * edge, form.width);
    double sum = 0;
    double perGap = 0;
    slope = 0;
    for (int k = 0; k < count && distances[k] < edge; k++) {
      double gap = edge - distances[k];
      // Those on the ramp come last, and share one power.
      if (k == 0 || edge - distances[k - 1] > ramp) {
        double run = gap > ramp ? gap : ramp;
        perGap = power.of(form.kappa * run) / run;
      }
      sum += weights[k] * perGap * gap;
      slope += weights[k] * perGap * (gap > ramp ? form.power : 1);
    }
    return sum;
  }
}
