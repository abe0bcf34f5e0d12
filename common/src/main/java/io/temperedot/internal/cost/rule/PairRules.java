package io.temperedot.internal.cost.rule;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Rules that follow from the <i>traits</i> of a pair's two points: a charge, a value for each
 * caliper, and marks. The rules are symmetric, so either point may come first.
 *
 * <p>A pair is listed, as forbidden or as part of an earlier plan, by giving both its points the
 * same mark: the position of its point on the shorter side. So that side has one mark a point at
 * most, and the lists themselves lie with the rows, wherever those are.
 *
 * <p>Traits are read from the end of an array, and a {@code Cloud} keeps them behind each point's
 * coordinates. So whatever moves or compares points cannot leave them out.
 *
 * @param calipers the most by which a pair may differ in each value; 0 asks for equality
 * @param moveCost what a unit costs more on a pair that the earlier plan lacks. It is not negative
 */
public record PairRules(double[] calipers, double moveCost) implements Serializable {
  /**
   * One point's traits: its marks in ascending order, the forbidden ones below zero, then its
   * values, its charge, and the number of its marks.
   *
   * @param charge for each unit that the point sends or takes
   * @param values finite, one for each caliper. For equality, any numbering of the values will do
   * @param marks in any order. That of a forbidden pair is the complement of a position
   */
  public static double[] traits(double charge, double[] values, int[] marks) {
    int[] sorted = marks.length > 1 ? Arrays.stream(marks).sorted().distinct().toArray() : marks;
    double[] traits = new double[sorted.length + values.length + 2];
    for (int k = 0; k < sorted.length; k++) {
      traits[k] = sorted[k];
    }
    System.arraycopy(values, 0, traits, sorted.length, values.length);
    traits[traits.length - 2] = charge;
    traits[traits.length - 1] = sorted.length;
    return traits;
  }

  /** A pair's cost from what it would be without these rules. It never falls as that rises. */
  double costOf(double plain, double[] one, double[] other) {
    for (int k = 0; k < calipers.length; k++) {
      if (Math.abs(value(one, k) - value(other, k)) > calipers[k]) {
        return Double.POSITIVE_INFINITY;
      }
    }
    double mark = sharedMark(one, other);
    return mark < 0
        ? Double.POSITIVE_INFINITY
        : plain + (charge(one) + charge(other)) + (mark >= 0 ? 0 : moveCost);
  }

  /** Whether the pair is forbidden by name, or is in the earlier plan. */
  public boolean isListed(double[] one, double[] other) {
    return !Double.isNaN(sharedMark(one, other));
  }

  /** Whether no pair of this point can be forbidden. */
  public boolean allowsAll(double[] point) {
    return calipers.length == 0 && !forbidsByName(point);
  }

  /** Whether some pair of this point is listed as forbidden. */
  public boolean forbidsByName(double[] point) {
    return markCount(point) > 0 && point[firstMark(point)] < 0;
  }

  /** Whether a caliper keeps a point from all values between these lowest and highest ones. */
  public boolean excludes(double[] point, double[] ranges) {
    for (int k = 0; k < calipers.length; k++) {
      double value = value(point, k);
      if (ranges[2 * k] - value > calipers[k] || value - ranges[2 * k + 1] > calipers[k]) {
        return true;
      }
    }
    return false;
  }

  public IntStream earlierMarks(double[] point) {
    return Arrays.stream(point, firstMark(point), firstMark(point) + markCount(point))
        .mapToInt(mark -> (int) mark)
        .filter(mark -> mark >= 0);
  }

  public double value(double[] point, int caliper) {
    return point[point.length - 2 - calipers.length + caliper];
  }

  /** How many numbers the traits have that end before this place. */
  public int length(double[] numbers, int end) {
    return (int) numbers[end - 1] + calipers.length + 2;
  }

  static double charge(double[] point) {
    return point[point.length - 2];
  }

  /** The lowest mark that both have, or NaN. */
  private double sharedMark(double[] one, double[] other) {
    if (markCount(one) > markCount(other)) {
      return sharedMark(other, one);
    }
    int from = firstMark(other);
    for (int k = firstMark(one), end = k + markCount(one); k < end; k++) {
      if (Arrays.binarySearch(other, from, from + markCount(other), one[k]) >= 0) {
        return one[k];
      }
    }
    return Double.NaN;
  }

  private int firstMark(double[] point) {
    return point.length - length(point, point.length);
  }

  private static int markCount(double[] point) {
    return (int) point[point.length - 1];
  }
}
