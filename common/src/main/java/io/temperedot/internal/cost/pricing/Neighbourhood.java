package io.temperedot.internal.cost.pricing;

import io.temperedot.internal.cost.point.Cloud;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The columns that a run of neighbouring rows may have among their lowest reduced costs, filtered
 * from those of a longer run (as in Kanungo et al., 2002).
 *
 * <p>A cost is convex in the row's point, so over the run it lies above its tangent at the centre.
 * The best columns' tangents slope nearly alike. Less their mean slope, each column's reduced cost
 * thus has a close floor that holds for the whole run. Columns whose floor is above a ceiling are
 * left out. That ceiling is only an estimate, so each row must ask whether it is {@link #covered}.
 */
final class Neighbourhood {
  /** A floor is lowered by this share of its terms, to cover their rounding. */
  private static final double ROUNDING = 1e-13;

  /** The same where a root is taken of a difference, which may lose half of the digits. */
  private static final double ROOT_ROUNDING = 1e-7;

  private final PricedPoints columns;
  private final Metric metric;
  private final int dimensions;

  /**
   * The run's points lie within the radius of the centre, and within the depth along the normal.
   */
  private final double[] centre;

  private final double[] normal;
  private double radius;
  private double depth;

  private final double[] meanSlope;
  private final double[] slope;
  private final Lowest best = new Lowest();
  private double ceiling;

  private int size;
  private int[] members = {};
  private double[] floors = {};

  Neighbourhood(PricedPoints columns) {
    this.columns = columns;
    metric = columns.metric();
    dimensions = columns.dimensions();
    centre = new double[dimensions];
    normal = new double[dimensions];
    meanSlope = new double[dimensions];
    slope = new double[dimensions];
  }

  int size() {
    return size;
  }

  /**
   * Keeps what the rows of a run need for about their lowest {@code count}.
   *
   * @param wider that of a run which holds this one; null to choose among all columns
   */
  void filter(@Nullable Neighbourhood wider, Cloud rows, int from, int to, int count) {
    enclose(rows, from, to);
    size = wider == null ? columns.size() : wider.size;
    if (members.length < size) {
      members = new int[size];
      floors = new double[size];
    }
    best.reset(count);
    for (int k = 0; k < size; k++) {
      int j = wider == null ? k : wider.members[k];
      members[k] = j;
      floors[k] = metric.costOf(columns.sum(centre, j));
      double reduced = floors[k] - columns.potential(j);
      if (reduced <= best.bar()) {
        best.offer(reduced, j, floors[k]);
      }
    }
    estimateCeiling();
    dropAboveCeiling();
  }

  /** Puts the lowest floors first, as {@link #offerTo} needs them. It is meant for few columns. */
  void sort() {
    Vectors.sortFew(floors, members, 0, size);
  }

  /** Offers every member that could be among the lowest of one of the run's points. */
  void offerTo(double[] point, Lowest lowest) {
    double rise = rise(point);
    for (int k = 0; k < size && !(floors[k] + rise > columns.bar(point, lowest)); k++) {
      columns.offer(point, members[k], lowest);
    }
  }

  /**
   * Whether every column that this filter left out is above the bar, for one of the run's points.
   */
  boolean covered(double[] point, Lowest lowest) {
    return ceiling + rise(point) >= columns.bar(point, lowest);
  }

  /** What all floors gain from the centre to a point. */
  private double rise(double[] point) {
    double rise = 0;
    for (int axis = 0; axis < dimensions; axis++) {
      double offset = point[axis] - centre[axis];
      rise += (meanSlope[axis] + metric.curvature() * offset) * offset;
    }
    return rise;
  }

  /** A patch of a sphere is nearly flat, so slopes along its normal hardly count. */
  private void enclose(Cloud rows, int from, int to) {
    double square = 0;
    for (int axis = 0; axis < dimensions; axis++) {
      double[] ends = rows.range(axis, from, to);
      centre[axis] = ends[0] + (ends[1] - ends[0]) / 2;
      square += centre[axis] * centre[axis];
    }
    for (int axis = 0; axis < dimensions; axis++) {
      normal[axis] = metric.isSpherical() && square > 0.25 ? centre[axis] / Math.sqrt(square) : 0;
    }
    double farthest = 0;
    depth = 0;
    for (int i = from; i < to; i++) {
      double[] point = rows.point(i);
      double distance = 0;
      double along = 0;
      for (int axis = 0; axis < dimensions; axis++) {
        double offset = point[axis] - centre[axis];
        distance += offset * offset;
        along += offset * normal[axis];
      }
      farthest = distance > farthest ? distance : farthest;
      depth = Math.abs(along) > depth ? Math.abs(along) : depth;
    }
    radius = Math.sqrt(farthest + Double.MIN_NORMAL);
  }

  /** About the highest that the centre's best columns reach in the run, less the mean slope. */
  private void estimateCeiling() {
    Arrays.fill(meanSlope, 0);
    for (int k = 0; k < best.size(); k++) {
      if (findSlope(best.position(k))) {
        for (int axis = 0; axis < dimensions; axis++) {
          meanSlope[axis] += slope[axis] / best.size();
        }
      }
    }
    ceiling = best.full() ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
    for (int k = 0; k < best.size(); k++) {
      findSlope(best.position(k));
      ceiling = Math.max(ceiling, best.value(k) + swing() + bend(best.position(k)));
    }
  }

  private void dropAboveCeiling() {
    double common =
        (Math.sqrt(Vectors.dot(meanSlope, meanSlope)) + metric.curvature() * radius) * radius;
    int kept = 0;
    for (int k = 0; k < size; k++) {
      int j = members[k];
      double cost = findSlope(j) ? floors[k] : nearestCost(j);
      double potential = columns.potential(j);
      double swing = swing();
      double floor =
          cost - potential - swing - ROUNDING * (cost + Math.abs(potential) + swing + common);
      if (potential > Double.NEGATIVE_INFINITY && !(floor > ceiling)) {
        members[kept] = j;
        floors[kept++] = Double.isNaN(floor) ? Double.NEGATIVE_INFINITY : floor;
      }
    }
    size = kept;
  }

  /** Finds the slope of a column's cost at the centre. If it has none, that is left as 0. */
  private boolean findSlope(int column) {
    double pull = metric.pull(columns.sum(centre, column));
    boolean found = metric.is(Metric.CITYBLOCK) || Double.isFinite(pull);
    for (int axis = 0; axis < dimensions; axis++) {
      double offset = centre[axis] - columns.coordinate(column, axis);
      slope[axis] = metric.is(Metric.CITYBLOCK) ? Math.signum(offset) : found ? pull * offset : 0;
    }
    return found;
  }

  /** The most that the last slope's tangent differs from the mean one's, within the run. */
  private double swing() {
    double square = 0;
    double along = 0;
    for (int axis = 0; axis < dimensions; axis++) {
      double difference = slope[axis] - meanSlope[axis];
      square += difference * difference;
      along += difference * normal[axis];
    }
    return Math.sqrt((1 + ROOT_ROUNDING) * square - along * along) * radius
        + Math.abs(along) * depth;
  }

  /** About how far a column's cost rises above its tangent, beyond what {@link #rise} counts. */
  private double bend(int column) {
    if (metric.is(Metric.CITYBLOCK)) {
      double bend = 0;
      for (int axis = 0; axis < dimensions; axis++) {
        bend += 2 * Math.max(0, radius - Math.abs(centre[axis] - columns.coordinate(column, axis)));
      }
      return bend;
    }
    double most = 2 * metric.costOf(radius * radius);
    double bend = metric.pull(columns.sum(centre, column)) * radius * radius / 2;
    return metric.curvature() > 0 ? 0 : bend < most ? bend : most;
  }

  /** No point of the run has a lower cost to a column. */
  private double nearestCost(int column) {
    double distance = Math.max(0, Math.sqrt(columns.sum(centre, column)) - radius);
    return metric.costOf((1 - ROOT_ROUNDING) * distance * distance);
  }
}
