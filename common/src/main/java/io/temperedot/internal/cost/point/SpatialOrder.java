package io.temperedot.internal.cost.point;

import io.temperedot.internal.cost.rule.PairRules;
import io.temperedot.internal.strategy.Strategy;
import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Orders points so that every aligned run of 2, 4, 8, … of them is a cell of a k-d tree. The values
 * under calipers are further axes, which are cut first: a cell is of no use if its points cannot
 * have the same partners.
 */
public final class SpatialOrder {
  /** A cell is cut along a caliper's axis while it is wider than so many of that caliper. */
  private static final int CALIPERS_WIDE = 2;

  /** So many points tell which axes are wide. */
  private static final int SAMPLE = 1000;

  private final double[] calipers;

  /** The calipers' axes come first. */
  private final int dimensions;

  private final double[] coordinates;
  private final int[] order;

  private SpatialOrder(Cloud cloud, int[] positions) {
    PairRules pairs = cloud.rule().pairs();
    calipers = pairs == null ? new double[0] : pairs.calipers();
    int[] axes = axesOf(cloud, positions);
    dimensions = calipers.length + axes.length;
    order = positions.clone();
    coordinates = new double[Math.multiplyExact(order.length, dimensions)];
    for (int k = 0; k < order.length; k++) {
      double[] point = cloud.point(order[k]);
      for (int axis = 0; pairs != null && axis < calipers.length; axis++) {
        coordinates[k * dimensions + axis] = pairs.value(point, axis);
      }
      for (int axis = 0; axis < axes.length; axis++) {
        coordinates[k * dimensions + calipers.length + axis] = point[axes[axis]];
      }
    }
  }

  /** All axes, or of many those along which the points vary the most. */
  private static int[] axesOf(Cloud cloud, int[] positions) {
    int all = cloud.dimensions();
    if (Strategy.orderedAxes(all) == all) {
      return IntStream.range(0, all).toArray();
    }
    Moments moments = new Moments(false);
    for (int k = 0; k < positions.length; k += 1 + positions.length / SAMPLE) {
      moments.add(Arrays.copyOf(cloud.point(positions[k]), all), 1);
    }
    int[] widestFirst = Vectors.order(Vectors.of(all, axis -> -moments.variance(axis)));
    return Arrays.copyOf(widestFirst, Strategy.orderedAxes(all));
  }

  /** The given positions of a cloud, reordered. On a line they ascend. */
  public static int[] of(Cloud cloud, int[] positions) {
    SpatialOrder sorter = new SpatialOrder(cloud, positions);
    if (sorter.dimensions == 1) {
      return Arrays.stream(Vectors.order(sorter.coordinates)).map(k -> positions[k]).toArray();
    }
    sorter.split(0, positions.length);
    return sorter.order;
  }

  private void split(int from, int to) {
    if (to - from > 2) {
      int middle = from + Integer.highestOneBit(to - from - 1);
      int axis = widestAxis(from, to, 0);
      partition(from, to - 1, middle, axis);
      cutTies(from, to, middle, axis);
      split(from, middle);
      split(middle, to);
    }
  }

  /**
   * Points that share the value at a caliper's cut are cut along a later axis, and so stay cells.
   */
  private void cutTies(int from, int to, int middle, int axis) {
    if (axis >= calipers.length) {
      return;
    }
    double value = at(middle, axis);
    int low = middle;
    int high = middle;
    for (int k = middle - 1; k >= from; k--) {
      if (at(k, axis) == value) {
        swap(k, --low);
      }
    }
    for (int k = middle; k < to; k++) {
      if (at(k, axis) == value) {
        swap(k, high++);
      }
    }
    if (low < middle) {
      int later = widestAxis(low, high, axis + 1);
      partition(low, high - 1, middle, later);
      cutTies(low, high, middle, later);
    }
  }

  private int widestAxis(int from, int to, int first) {
    int widest = 0;
    double width = -1;
    for (int axis = first; axis < dimensions; axis++) {
      double low = at(from, axis);
      double high = low;
      for (int k = from + 1; k < to; k++) {
        double x = at(k, axis);
        low = x < low ? x : low;
        high = x > high ? x : high;
      }
      if (axis < calipers.length) {
        if (high - low > CALIPERS_WIDE * calipers[axis]) {
          return axis;
        }
      } else if (high - low > width) {
        width = high - low;
        widest = axis;
      }
    }
    return widest;
  }

  /** Quickselect. The pivot's place is hashed, so that no usual order of input is slow. */
  private void partition(int first, int last, int nth, int axis) {
    int low = first;
    int high = last;
    while (low < high) {
      int place = low + Math.floorMod((low * 31 + high) * 0x9E3779B9 >> 4, high - low + 1);
      double pivot = at(place, axis);
      int left = low;
      int right = high;
      while (left <= right) {
        while (at(left, axis) < pivot) {
          left++;
        }
        while (at(right, axis) > pivot) {
          right--;
        }
        if (left <= right) {
          swap(left++, right--);
        }
      }
      if (nth > right && nth < left) {
        return;
      }
      low = nth >= left ? left : low;
      high = nth <= right ? right : high;
    }
  }

  private double at(int k, int axis) {
    return coordinates[k * dimensions + axis];
  }

  private void swap(int a, int b) {
    int position = order[a];
    order[a] = order[b];
    order[b] = position;
    for (int axis = 0; axis < dimensions; axis++) {
      double x = at(a, axis);
      coordinates[a * dimensions + axis] = at(b, axis);
      coordinates[b * dimensions + axis] = x;
    }
  }
}
