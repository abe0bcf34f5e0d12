package io.temperedot.internal.drift;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * Two columns side by side, over all or some of their weight.
 *
 * @param share how much of the weight this covers
 * @param cost the integral of |F⁻¹ − G⁻¹|^p over that share
 * @param mean of the sources' values; {@code squares} is the integral of their deviations' squares
 * @param quantiles of the sources and then of the targets, at evenly spaced shares. May be empty
 */
public record Comparison(
    double share, double cost, double mean, double squares, List<double[]> quantiles)
    implements Serializable {
  /** A distribution is drawn from so many quantiles. */
  private static final int QUANTILES = 100;

  /**
   * Of a stretch and the part of a wider one that it lies beside.
   *
   * @param ends those of the wider one
   */
  static Comparison of(
      Stretch own, double[] others, double[] ends, double power, boolean ofSources, boolean drawn) {
    double[] values = own.atoms().values();
    double[] ownEnds = own.ends();
    int found = Arrays.binarySearch(ends, own.from());
    int j = found < 0 ? ~found : found;
    double origin = ofSources ? values[values.length / 2] : others[j];
    double cost = 0;
    double sum = 0;
    double squares = 0;
    List<double[]> quantiles = new ArrayList<>();
    int next = drawn ? (int) Math.ceil(own.from() * QUANTILES - 0.5) : Integer.MAX_VALUE;
    double at = own.from();
    for (int i = 0; at < own.to(); ) {
      double end = ownEnds[i] < ends[j] ? ownEnds[i] : ends[j];
      if (end > at) {
        double gap = Math.abs(values[i] - others[j]);
        cost += (end - at) * (power == 1 ? gap : Math.pow(gap, power));
        double source = ofSources ? values[i] : others[j];
        sum += (end - at) * (source - origin);
        squares += (end - at) * (source - origin) * (source - origin);
        for (; next + 0.5 < end * QUANTILES; next++) {
          quantiles.add(new double[] {source, ofSources ? others[j] : values[i]});
        }
        at = end;
      }
      i += ownEnds[i] == end ? 1 : 0;
      j += ends[j] == end ? 1 : 0;
    }
    double share = own.to() - own.from();
    return new Comparison(
        share, cost, origin + sum / share, Math.max(0, squares - sum * sum / share), quantiles);
  }

  /** With the one that follows it (Chan, Golub and LeVeque, 1979). */
  Comparison plus(Comparison next) {
    double both = share + next.share;
    double step = next.mean - mean;
    return new Comparison(
        both,
        cost + next.cost,
        mean + step * (next.share / both),
        squares + next.squares + step * step * (share * next.share / both),
        Stream.concat(quantiles.stream(), next.quantiles.stream()).toList());
  }

  /** The sources' standard deviation, with their total weight as its divisor. */
  public double deviation() {
    return Math.sqrt(squares / share);
  }
}
