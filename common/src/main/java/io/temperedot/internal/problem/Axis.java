package io.temperedot.internal.problem;

import io.temperedot.internal.cost.point.Cloud;
import io.temperedot.internal.cost.point.SpatialOrder;
import io.temperedot.internal.marginal.Bounded;
import io.temperedot.internal.marginal.Fixed;
import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * How one side's points became the rows or the columns. Each of those is a group of the user's
 * points: one point, or the repeats of one.
 *
 * @param given the side's condition, by the user's positions
 * @param members the user's positions, group after group
 * @param starts where each group starts among the members, and last where they end
 */
public record Axis(Marginal given, int[] members, int[] starts) implements Serializable {

  /** Every point by itself, in the user's order. */
  static Axis asGiven(Marginal given) {
    return apart(given, IntStream.range(0, given.size()).toArray());
  }

  /**
   * The points with weight, each by itself. If none has any, the first stands in, to carry none.
   */
  static Axis weighty(Marginal given) {
    int[] members = IntStream.range(0, given.size()).filter(k -> given.weights()[k] > 0).toArray();
    return apart(given, members.length > 0 ? members : new int[1]);
  }

  /** Each run of so many points as a group. */
  public static Axis inRuns(Marginal given, int run) {
    int size = given.size();
    return new Axis(
        given,
        IntStream.range(0, size).toArray(),
        IntStream.rangeClosed(0, (size + run - 1) / run)
            .map(group -> Math.min(size, group * run))
            .toArray());
  }

  private static Axis apart(Marginal given, int[] members) {
    return new Axis(given, members, IntStream.rangeClosed(0, members.length).toArray());
  }

  /** The points with weight as a sparse solver wants them: ordered if they can be. */
  public static Axis forSparse(Cloud cloud, Marginal given, boolean mergeRepeats) {
    return weighty(given).forSparse(cloud, mergeRepeats);
  }

  /** These points, each of which is by itself, in that form. */
  Axis forSparse(Cloud cloud, boolean mergeRepeats) {
    if (cloud.dimensions() == 1 && cloud.rule().pairs() == null) {
      // Sorting shows at once whether any point repeats, and merging keeps the order.
      int[] sorted = SpatialOrder.of(cloud, members);
      double[] places = Vectors.of(sorted.length, k -> cloud.point(sorted[k])[0]);
      return mergeRepeats
              && IntStream.range(1, sorted.length).anyMatch(k -> places[k] == places[k - 1])
          ? apart(given, sorted).withRepeatsMerged(cloud)
          : apart(given, sorted);
    }
    Axis axis = mergeRepeats ? withRepeatsMerged(cloud) : this;
    return axis.inSpatialOrder(cloud);
  }

  /**
   * These points, each of which is by itself, in an order that follows from their coordinates and
   * names alone. However a table's rows are shuffled, the solver then breaks ties alike.
   */
  Axis byContent(Cloud cloud, IntFunction<String> names) {
    double[] keys =
        Vectors.of(members.length, k -> hash(cloud.point(members[k]), given, members[k]));
    int[] order = Vectors.order(keys);
    int[] sorted = Arrays.stream(order).map(k -> members[k]).toArray();
    for (int from = 0, to = 1; from < order.length; from = to++) {
      while (to < order.length && keys[order[to]] == keys[order[from]]) {
        to++;
      }
      if (to - from > 1) {
        int[] tied =
            Arrays.stream(sorted, from, to)
                .mapToObj(position -> Map.entry(position, names.apply(position)))
                .sorted(
                    Comparator.<Map.Entry<Integer, String>, double[]>comparing(
                            named -> cloud.point(named.getKey()), Arrays::compare)
                        .thenComparing(Map.Entry::getValue))
                .mapToInt(Map.Entry::getKey)
                .toArray();
        System.arraycopy(tied, 0, sorted, from, tied.length);
      }
    }
    return apart(given, sorted);
  }

  /** The sources with weight, with neighbours next to each other in an order of their own. */
  public static Axis inOwnOrder(Problem problem, Cloud sources, boolean mergeRepeats) {
    return weighty(new Fixed(problem.sourceWeights()))
        .byContent(sources, problem.sourceName())
        .forSparse(sources, mergeRepeats);
  }

  /** Joins the points that have the same coordinates and traits, and ask for the same. */
  Axis withRepeatsMerged(Cloud cloud) {
    int[] table = new int[Integer.highestOneBit(members.length) * 4];
    int[] groupOf = new int[members.length];
    int[] firsts = new int[members.length];
    int[] ends = new int[members.length + 1];
    int groups = 0;
    for (int k = 0; k < members.length; k++) {
      double[] point = cloud.point(members[k]);
      int slot = hash(point, given, members[k]) & table.length - 1;
      while (table[slot] > 0
          && !(Arrays.equals(point, cloud.point(firsts[table[slot] - 1]))
              && given.alike(members[k], firsts[table[slot] - 1]))) {
        slot = slot + 1 & table.length - 1;
      }
      if (table[slot] == 0) {
        firsts[groups] = members[k];
        table[slot] = ++groups;
      }
      groupOf[k] = table[slot] - 1;
      ends[table[slot]]++;
    }
    int[] merged = Arrays.copyOf(ends, groups + 1);
    Vectors.accumulate(merged);
    int[] next = merged.clone();
    int[] sorted = new int[members.length];
    for (int k = 0; k < members.length; k++) {
      sorted[next[groupOf[k]]++] = members[k];
    }
    return new Axis(given, sorted, merged);
  }

  private static int hash(double[] point, Marginal given, int position) {
    long hash = Double.doubleToLongBits(given.most(position) / given.weights()[position]);
    for (double coordinate : point) {
      hash =
          (Long.rotateLeft(hash, 29) ^ Double.doubleToLongBits(coordinate)) * 0x9E3779B97F4A7C15L;
    }
    return (int) ((hash ^ hash >>> 32) * 0x9E3779B97F4A7C15L >>> 32);
  }

  /** The same groups in {@link SpatialOrder}. */
  Axis inSpatialOrder(Cloud cloud) {
    int[] order = SpatialOrder.of(cloud.select(firsts()), IntStream.range(0, size()).toArray());
    int[] moved = new int[members.length];
    int[] bounds = new int[starts.length];
    for (int k = 0; k < order.length; k++) {
      int count = starts[order[k] + 1] - starts[order[k]];
      System.arraycopy(members, starts[order[k]], moved, bounds[k], count);
      bounds[k + 1] = bounds[k] + count;
    }
    return new Axis(given, moved, bounds);
  }

  /** The same points with the bounds that some condition gives their groups of one. */
  Axis between(Marginal bounds) {
    double[] least = scatter(Vectors.of(size(), bounds::least), 0);
    double[] most = scatter(Vectors.of(size(), bounds::most), 0);
    return new Axis(Bounded.between(given.weights(), least, most), members, starts);
  }

  /** The position of each group's first point. */
  public int[] firsts() {
    return IntStream.range(0, size()).map(group -> members[starts[group]]).toArray();
  }

  /** How many groups there are. */
  public int size() {
    return starts.length - 1;
  }

  public boolean hasRepeats() {
    return size() < members.length;
  }

  public int[] repeats() {
    return IntStream.range(0, size()).map(group -> starts[group + 1] - starts[group]).toArray();
  }

  /** The condition on the groups. */
  public Marginal ofGroups() {
    return given.grouped(members, starts);
  }

  /** The condition on the members, in their order. */
  public Marginal ofMembers() {
    return given.select(members);
  }

  /** A value for each group: the first that is finite among its points' values, or NaN. */
  public double[] gather(double[] byPosition) {
    return Vectors.of(
        size(),
        group -> {
          for (int k = starts[group]; k < starts[group + 1]; k++) {
            if (Double.isFinite(byPosition[members[k]])) {
              return byPosition[members[k]];
            }
          }
          return Double.NaN;
        });
  }

  /** Gives each member its group's value. */
  public double[] spread(double[] byGroup) {
    double[] byMember = new double[members.length];
    for (int group = 0; group < size(); group++) {
      Arrays.fill(byMember, starts[group], starts[group + 1], byGroup[group]);
    }
    return byMember;
  }

  /** The members' values by the user's positions, with a filler elsewhere. */
  public double[] scatter(double[] byMember, double filler) {
    double[] scattered = Vectors.filled(given.size(), filler);
    for (int k = 0; k < byMember.length; k++) {
      scattered[members[k]] = byMember[k];
    }
    return scattered;
  }

  /** The user's positions in these groups, ascending. */
  public int[] positions(int[] groups) {
    return Arrays.stream(groups)
        .flatMap(group -> Arrays.stream(members, starts[group], starts[group + 1]))
        .sorted()
        .toArray();
  }
}
