package io.temperedot.internal.cost.pricing;

import io.temperedot.internal.cost.point.Cloud;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.cost.rule.CostRule;
import io.temperedot.internal.cost.rule.PairRules;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * A cloud of few dimensions with its potentials, laid out so that single points are read fast.
 *
 * <p>Bounds know only distances. So a point's charge is taken off its {@link #potential}, and the
 * searching point's charge and the move cost are taken off the {@link #bar}. The pairs of an
 * earlier plan, which cost less than that, are {@link #offerEarlier offered apart}.
 */
final class PricedPoints implements Serializable {
  private static final long serialVersionUID = 1;

  private final Metric metric;
  private final int dimensions;
  final CostRule rule;

  /** A sum above which every pair is beyond the rule's limit. */
  final double limitSum;

  /** Each point's coordinates, then its potential. */
  private final double[] points;

  private final @Nullable Ruled ruled;

  /**
   * What the rules on pairs need beside that.
   *
   * @param potentials as they were given
   * @param earlier each mark of an earlier plan with its point's position below it, ascending
   */
  private record Ruled(PairRules pairs, Cloud cloud, double[] potentials, long[] earlier)
      implements Serializable {
    static Ruled of(PairRules pairs, Cloud cloud, double[] potentials) {
      LongStream.Builder earlier = LongStream.builder();
      IntStream.range(0, cloud.size())
          .forEach(j -> pairs.earlierMarks(cloud.point(j)).forEach(m -> earlier.add(key(m) | j)));
      return new Ruled(pairs, cloud, potentials.clone(), earlier.build().sorted().toArray());
    }

    void offerMarked(double[] from, int mark, Lowest lowest) {
      int found = Arrays.binarySearch(earlier, key(mark));
      int at = found < 0 ? ~found : found;
      for (; at < earlier.length && earlier[at] < key(mark + 1); at++) {
        offer(from, (int) earlier[at], lowest);
      }
    }

    void offer(double[] from, int position, Lowest lowest) {
      double cost = cloud.cost(from, position);
      if (cost - potentials[position] <= lowest.bar()) {
        lowest.offer(cost - potentials[position], position, cost);
      }
    }

    private static long key(int mark) {
      return (long) mark << 32;
    }
  }

  PricedPoints(Cloud cloud, double[] potentials) {
    metric = cloud.metric();
    rule = cloud.rule();
    limitSum = metric.mostSum(TileBounds.raised(rule.limit(), 0));
    dimensions = cloud.dimensions();
    points = new double[Math.multiplyExact(cloud.size(), dimensions + 1)];
    for (int j = 0; j < cloud.size(); j++) {
      System.arraycopy(cloud.point(j), 0, points, j * (dimensions + 1), dimensions);
      points[j * (dimensions + 1) + dimensions] = potentials[j] - rule.leastCharge(cloud.point(j));
    }
    PairRules pairs = rule.pairs();
    ruled = pairs == null ? null : Ruled.of(pairs, cloud, potentials);
  }

  /** Whether neighbouring points want nearly the same of these. */
  boolean suitNeighboursAlike() {
    return Double.isInfinite(rule.limit())
        && metric.power() == 1
        && (ruled == null || ruled.pairs.calipers().length + ruled.earlier.length == 0);
  }

  /** By caliper, the lowest and the highest value in a run of points. */
  double[] valueRanges(int from, int to) {
    return ruled == null ? new double[0] : ruled.cloud.valueRanges(from, to);
  }

  /** The bar for a distance's cost less a {@link #potential}. */
  double bar(double[] from, Lowest lowest) {
    return ruled == null
        ? lowest.bar()
        : lowest.bar() - (rule.leastCharge(from) + rule.leastMoveCost());
  }

  Metric metric() {
    return metric;
  }

  int dimensions() {
    return dimensions;
  }

  int size() {
    return points.length / (dimensions + 1);
  }

  double coordinate(int position, int axis) {
    return points[position * (dimensions + 1) + axis];
  }

  double potential(int position) {
    return coordinate(position, dimensions);
  }

  /** The sum over the axes, from which the cost follows. */
  double sum(double[] from, int position) {
    int at = position * (dimensions + 1);
    // The usual dimensions are spelled out, since starting a loop takes longer than their terms.
    if (dimensions == 2 || dimensions == 3) {
      double sum = metric.term(from[0] - points[at]) + metric.term(from[1] - points[at + 1]);
      return dimensions == 2 ? sum : sum + metric.term(from[2] - points[at + 2]);
    }
    double sum = 0;
    for (int axis = 0; axis < dimensions; axis++) {
      sum += metric.term(from[axis] - points[at + axis]);
    }
    return sum;
  }

  /** The cost less the potential as given; +∞ if the pair is forbidden. */
  double reducedCost(double[] from, int position) {
    if (ruled != null) {
      return ruled.cloud.cost(from, position) - ruled.potentials[position];
    }
    double cost = metric.costOf(sum(from, position));
    return cost <= rule.limit() ? cost - potential(position) : Double.POSITIVE_INFINITY;
  }

  /** Offers the points with which this one is paired in an earlier plan. */
  void offerEarlier(double[] from, Lowest lowest) {
    Ruled rules = ruled;
    if (rules != null && rules.earlier.length > 0) {
      rules.pairs.earlierMarks(from).forEach(mark -> rules.offerMarked(from, mark, lowest));
    }
  }

  /** Offers a run of points. */
  void offer(double[] from, int first, int end, Lowest lowest) {
    double bar = bar(from, lowest);
    for (int j = first; j < end; j++) {
      if (sum(from, j) <= metric.mostSum(TileBounds.raised(bar, potential(j)))) {
        offer(from, j, lowest);
        bar = bar(from, lowest);
      }
    }
  }

  /** Offers any other point if it is under the bar. Most are turned away before a root is taken. */
  void offer(double[] from, int position, Lowest lowest) {
    double sum = sum(from, position);
    double potential = potential(position);
    double bar = bar(from, lowest);
    if (!(sum <= limitSum && sum <= metric.mostSum(TileBounds.raised(bar, potential)))) {
      return;
    }
    if (ruled == null) {
      double cost = metric.costOf(sum);
      if (cost - potential <= bar && cost <= rule.limit()) {
        lowest.offer(cost - potential, position, cost);
      }
    } else if (!ruled.pairs.isListed(from, ruled.cloud.point(position))) {
      ruled.offer(from, position, lowest);
    }
  }
}
