package io.temperedot.internal.cost.pricing;

import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.cost.rule.PairRules;
import io.temperedot.internal.optim.LeastSquares;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Lower bounds on cost − potential over the tiles of one level of a cloud in {@link SpatialOrder}.
 *
 * <p>Potentials slope steeply wherever mass travels far, and then "nearest corner less highest
 * potential" is a poor bound. So each tile also holds a surface, quadratic along each axis, that
 * lies under its potentials' negative. Added to the cost's expansion at the tile's centre, it gives
 * a function whose minimum over the box is found axis by axis.
 */
final class TileBounds implements Serializable {
  private static final long serialVersionUID = 1;

  /** A bound is lowered by this share of its terms, to cover their rounding. */
  private static final double ROUNDING = 1e-13;

  /** Any surface is valid, as its height is set last. So a sample of points is enough to fit it. */
  private static final int SAMPLE = 64;

  /** A patch of a sphere is nearly flat. Without a ridge, a fit would be steep across it. */
  private static final double SPHERE_RIDGE = 1e-3;

  private static final int TOP = 0;
  private static final int HEIGHT = 1;
  private static final int MIDDLE = 2;
  private static final int HALF_THICKNESS = 3;
  private static final int AXES = 4;
  private static final int HALF_WIDTH = 1;
  private static final int SLOPE = 2;
  private static final int BEND = 3;

  /** The lowest point lies slope/(2 bend) from the centre, or without a bend at the edge. */
  private static final int STEP_PER_SLOPE = 4;

  private static final int LEAST_STEP = 5;
  private static final int NORMAL = 6;
  private static final int PER_AXIS = 7;

  private final Metric metric;
  private final int dimensions;
  private final int stride;

  /**
   * By tile: the highest potential, the surface's height, and from each axis's centre to its bend.
   */
  private final double[] tiles;

  private final @Nullable PairRules pairs;

  /** By tile, the ranges of the values under calipers. */
  private final double[][] valueRanges;

  /** Describes tiles of {@code span} points. */
  TileBounds(PricedPoints points, long span) {
    metric = points.metric();
    dimensions = points.dimensions();
    stride = AXES + PER_AXIS * dimensions;
    tiles = new double[(int) ((points.size() + span - 1) / span) * stride];
    pairs = points.rule.pairs();
    valueRanges = new double[pairs == null ? 0 : count()][];
    for (int tile = 0; tile < count(); tile++) {
      int from = (int) (tile * span);
      int to = (int) Math.min(points.size(), from + span);
      box(points, from, to, tile * stride);
      if (metric.isSpherical()) {
        slab(points, from, to, tile * stride);
      }
      fit(points, from, to, tile * stride);
      lower(points, from, to, tile * stride);
      if (pairs != null) {
        valueRanges[tile] = points.valueRanges(from, to);
      }
    }
  }

  int count() {
    return tiles.length / stride;
  }

  /** A cost above this has a reduced cost above the bar, whatever the rounding. */
  static double raised(double bar, double potential) {
    return bar + potential + ROUNDING * (Math.abs(bar) + Math.abs(potential));
  }

  /**
   * No point of the tile has a lower reduced cost from the given one, unless it is above the bar.
   *
   * @param limitSum points with a higher sum over the axes are forbidden
   * @param plane if the bound is finite, receives from a place on the height and the slopes of a
   *     plane that bounds the tile from any point
   */
  double bound(
      int tile, double[] from, double bar, double limitSum, double @Nullable [] plane, int place) {
    int at = tile * stride;
    if (tiles[at + TOP] == Double.NEGATIVE_INFINITY
        || (pairs != null && pairs.excludes(from, valueRanges[tile]))) {
      return Double.POSITIVE_INFINITY;
    }
    double curvature = metric.curvature();
    // Charges and a move cost make the potentials jump, and the box then bounds better.
    if (curvature > 0 && Double.isInfinite(limitSum) && pairs == null) {
      return surfaceBound(at, from, 2 * curvature);
    }
    double toBox = 0;
    double toCentre = 0;
    for (int axis = 0, k = at + AXES; axis < dimensions; axis++, k += PER_AXIS) {
      double outside = Math.abs(from[axis] - tiles[k]) - tiles[k + HALF_WIDTH];
      toBox += metric.term((outside + Math.abs(outside)) / 2);
      toCentre += metric.term(from[axis] - tiles[k]);
    }
    if (toBox > limitSum || toBox > metric.mostSum(raised(bar, tiles[at + TOP]))) {
      return Double.POSITIVE_INFINITY;
    }
    // These costs are convex in the coordinates, so a tangent plane lies below them.
    double pull = metric.pull(toCentre);
    boolean tangent = Double.isFinite(pull);
    double bound = tangent ? surfaceBound(at, from, pull) : -tiles[at + TOP];
    if (plane != null) {
      plane[place] = bound;
      for (int axis = 0, k = at + AXES; axis < dimensions; axis++, k += PER_AXIS) {
        double slope = tangent ? costSlope(from[axis] - tiles[k], pull) : 0;
        plane[place + 1 + axis] = slope;
        plane[place] -= slope * from[axis] + ROUNDING * Math.abs(slope * from[axis]);
      }
    }
    return bound;
  }

  private double costSlope(double offset, double pull) {
    return pull * (metric.is(Metric.CITYBLOCK) ? Math.signum(offset) : offset);
  }

  /** {@code pull} times the offset from the centre is the cost's slope there. */
  private double surfaceBound(int at, double[] from, double pull) {
    double across = 0;
    for (int axis = 0, k = at + AXES;
        axis < dimensions && metric.isSpherical();
        axis++, k += PER_AXIS) {
      across += (tiles[k + SLOPE] - pull * (from[axis] - tiles[k])) * tiles[k + NORMAL];
    }
    double toCentre = 0;
    double dip = Math.abs(across) * tiles[at + HALF_THICKNESS] - across * tiles[at + MIDDLE];
    double size = Math.abs(tiles[at + HEIGHT]) + Math.abs(dip);
    for (int axis = 0, k = at + AXES; axis < dimensions; axis++, k += PER_AXIS) {
      double offset = from[axis] - tiles[k];
      toCentre += metric.term(offset);
      double costSlope = costSlope(offset, pull);
      double slope = Math.abs(tiles[k + SLOPE] - costSlope - across * tiles[k + NORMAL]);
      double bend = tiles[k + BEND];
      double width = tiles[k + HALF_WIDTH];
      // Without a branch, which would be mispredicted half of the time.
      double step = Math.min(width, slope * tiles[k + STEP_PER_SLOPE] + tiles[k + LEAST_STEP]);
      dip += (slope - bend * step) * step;
      size += (slope + Math.abs(costSlope) + Math.abs(across) + Math.abs(bend) * width) * width;
    }
    double cost = metric.costOf(toCentre);
    return cost + tiles[at + HEIGHT] - dip - ROUNDING * (cost + size);
  }

  private void box(PricedPoints points, int from, int to, int at) {
    for (int axis = 0, k = at + AXES; axis < dimensions; axis++, k += PER_AXIS) {
      double low = points.coordinate(from, axis);
      double high = low;
      for (int j = from; j < to; j++) {
        low = Math.min(low, points.coordinate(j, axis));
        high = Math.max(high, points.coordinate(j, axis));
      }
      tiles[k] = low + (high - low) / 2;
      tiles[k + HALF_WIDTH] = Math.max(high - tiles[k], tiles[k] - low) * (1 + ROUNDING);
    }
  }

  /** Finds how far the points lie from the centre along the sphere's normal there. */
  private void slab(PricedPoints points, int from, int to, int at) {
    double norm =
        Math.sqrt(Vectors.sum(dimensions, axis -> Math.pow(tiles[at + AXES + PER_AXIS * axis], 2)));
    for (int axis = 0, k = at + AXES; axis < dimensions; axis++, k += PER_AXIS) {
      tiles[k + NORMAL] = norm > 0 ? tiles[k] / norm : 0;
    }
    double low = Double.POSITIVE_INFINITY;
    double high = Double.NEGATIVE_INFINITY;
    for (int j = from; j < to; j++) {
      double along = 0;
      for (int axis = 0, k = at + AXES; axis < dimensions; axis++, k += PER_AXIS) {
        along += (points.coordinate(j, axis) - tiles[k]) * tiles[k + NORMAL];
      }
      low = along < low ? along : low;
      high = along > high ? along : high;
    }
    tiles[at + MIDDLE] = (low + high) / 2;
    tiles[at + HALF_THICKNESS] = (high - low) / 2;
  }

  /** Too few points for the bends leave only the cost's own. */
  private void fit(PricedPoints points, int from, int to, int at) {
    int size = 1 + (to - from > 4 * dimensions ? 2 : 1) * dimensions;
    double[][] gram = new double[size][size];
    double[] products = new double[size];
    double[] features = new double[1 + 2 * dimensions];
    features[0] = 1;
    double level = Double.NaN;
    for (int j = from; j < to; j += (to - from) / SAMPLE | 1) {
      if (points.potential(j) == Double.NEGATIVE_INFINITY) {
        continue;
      }
      level = Double.isNaN(level) ? points.potential(j) : level;
      for (int axis = 0; axis < dimensions; axis++) {
        double offset = points.coordinate(j, axis) - tiles[at + AXES + PER_AXIS * axis];
        features[1 + axis] = offset;
        features[1 + dimensions + axis] = offset * offset;
      }
      for (int a = 0; a < size; a++) {
        products[a] += features[a] * (level - points.potential(j));
        for (int b = 0; b < size; b++) {
          gram[a][b] += features[a] * features[b];
        }
      }
    }
    for (int a = 1; a < size && metric.isSpherical(); a++) {
      gram[a][a] *= 1 + SPHERE_RIDGE;
    }
    double[] fitted = Arrays.copyOf(LeastSquares.solve(gram, products), features.length);
    boolean usable = Arrays.stream(fitted).allMatch(Double::isFinite);
    for (int axis = 0, k = at + AXES; axis < dimensions; axis++, k += PER_AXIS) {
      tiles[k + SLOPE] = usable ? fitted[1 + axis] : 0;
      tiles[k + BEND] = metric.curvature() + (usable ? fitted[1 + dimensions + axis] : 0);
      boolean bent = tiles[k + BEND] > Double.MIN_NORMAL;
      tiles[k + STEP_PER_SLOPE] = bent ? 0.5 / tiles[k + BEND] : 0;
      tiles[k + LEAST_STEP] = bent ? 0 : tiles[k + HALF_WIDTH];
    }
  }

  /** Lowers the surface until no point is under it. */
  private void lower(PricedPoints points, int from, int to, int at) {
    double top = points.potential(from);
    double height = Double.POSITIVE_INFINITY;
    for (int j = from; j < to; j++) {
      double above = -points.potential(j);
      for (int axis = 0, k = at + AXES; axis < dimensions; axis++, k += PER_AXIS) {
        double offset = points.coordinate(j, axis) - tiles[k];
        above -= (tiles[k + SLOPE] + (tiles[k + BEND] - metric.curvature()) * offset) * offset;
      }
      top = points.potential(j) > top ? points.potential(j) : top;
      height = above < height ? above : height;
    }
    tiles[at + TOP] = top;
    tiles[at + HEIGHT] = height - ROUNDING * Math.abs(top);
  }
}
