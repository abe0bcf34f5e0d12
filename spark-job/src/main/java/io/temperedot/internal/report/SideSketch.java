package io.temperedot.internal.report;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * What the report shows of the sources or of the targets: totals over all points, an even sample,
 * and the few points that it names. Every point is added once, to this sketch or to one that is
 * merged into it. Which points are kept does not depend on how they were divided.
 */
public final class SideSketch implements Serializable {
  /** The points' fill is counted as empty, in so many equal steps, or as full. */
  static final int FILL_STEPS = 10;

  private static final long serialVersionUID = 1;
  private static final int SAMPLED = 3500;
  private static final int EXTREMES = 20;
  private static final int UNMATCHED_NAMED = 100;

  /** A tempered plan meets a bound only within its tolerance. */
  private static final double FULL = 0.9999;

  /** 2⁶⁴ over the golden ratio, whose multiples spread evenly. */
  private static final long GOLDEN = 0x9E3779B97F4A7C15L;

  private final long size;
  private final long[] ends;

  private final ArrayList<Point> sample = new ArrayList<>();
  private final ArrayList<Point> linked = new ArrayList<>();
  private final Leaders<Point> lowest = new Leaders<>(EXTREMES);
  private final Leaders<Point> highest = new Leaders<>(EXTREMES);
  private final Leaders<Point> unmatched = new Leaders<>(UNMATCHED_NAMED);
  private final Leaders<Point> moved = new Leaders<>(EXTREMES);
  private final long[] fill = new long[FILL_STEPS + 2];

  private long fallingShort;
  private long moving;
  private long free;
  private long capped;

  /**
   * An empty sketch.
   *
   * @param size how many points the whole side has
   * @param ends positions to keep in any case, in ascending order: see {@link LinkSketch#ends}
   */
  public SideSketch(long size, long[] ends) {
    this.size = size;
    this.ends = ends;
  }

  public void add(Point point) {
    long position = point.position();
    if ((position * GOLDEN >>> 11) * 0x1p-53 * size < SAMPLED) {
      sample.add(point);
    } else if (Arrays.binarySearch(ends, position) >= 0) {
      linked.add(point);
    }
    lowest.offer(-point.potential(), position, point);
    highest.offer(point.potential(), position, point);
    if (point.unmatched() > 0) {
      fallingShort++;
      unmatched.offer(point.unmatched(), position, point);
    }
    if (point.moved() > 0) {
      moving++;
      moved.offer(point.moved(), position, point);
    }
    double most = point.bounds().most();
    boolean isFree = point.bounds().least() < most;
    free += isFree ? 1 : 0;
    if (most > 0 && most < Double.POSITIVE_INFINITY) {
      capped += isFree ? 1 : 0;
      double share = point.mass() / most;
      fill[share >= FULL ? FILL_STEPS + 1 : (int) Math.ceil(share * FILL_STEPS)]++;
    }
  }

  /** Adds the sketch of other points of the same side. */
  public void merge(SideSketch other) {
    sample.addAll(other.sample);
    linked.addAll(other.linked);
    lowest.merge(other.lowest);
    highest.merge(other.highest);
    unmatched.merge(other.unmatched);
    moved.merge(other.moved);
    moving += other.moving;
    Arrays.setAll(fill, step -> fill[step] + other.fill[step]);

    fallingShort += other.fallingShort;
    free += other.free;
    capped += other.capped;
  }

  /** Puts the counts into the page's data. {@code fill} is of the points with a finite maximum. */
  void describe(ObjectNode side) {
    side.put("size", size).put("sampled", sample.size());
    side.put("fallingShort", fallingShort).put("fixed", isFixed()).put("moving", moving);
    Arrays.stream(fill).forEach(side.putArray("fill")::add);
  }

  /** By position. */
  List<Point> sample() {
    return sample.stream().sorted(Comparator.comparingLong(Point::position)).toList();
  }

  /** The sample, and then the named points and those at these ascending positions, each once. */
  List<Point> points(long[] wanted) {
    Map<Long, Point> points = new LinkedHashMap<>();
    List<Point> needed =
        linked.stream()
            .filter(point -> Arrays.binarySearch(wanted, point.position()) >= 0)
            .sorted(Comparator.comparingLong(Point::position))
            .toList();
    Stream.of(
            sample(), unmatched.toList(), moved.toList(), lowest.toList(), highest.toList(), needed)
        .flatMap(List::stream)
        .forEach(point -> points.putIfAbsent(point.position(), point));
    return List.copyOf(points.values());
  }

  /** How many points are unmatched, wholly or in part. */
  long fallingShort() {
    return fallingShort;
  }

  boolean hasMoves() {
    return moving > 0;
  }

  /** Whether every point's mass was given. */
  boolean isFixed() {
    return free == 0;
  }

  /** Whether some point may take less than a finite maximum. */
  public boolean hasCapacities() {
    return capped > 0;
  }
}
