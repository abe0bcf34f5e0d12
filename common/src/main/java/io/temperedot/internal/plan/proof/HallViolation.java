package io.temperedot.internal.plan.proof;

import io.temperedot.internal.marginal.Bounded;
import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.marginal.Marginals;
import io.temperedot.internal.plan.MarkedRows;
import io.temperedot.internal.plan.Proof;
import io.temperedot.internal.problem.Instance;
import io.temperedot.internal.problem.Layout;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Rows or columns that need more than all their partners can give: Hall's condition fails, so no
 * plan exists. Thrown, as it ends the iterations from any depth.
 */
public final class HallViolation extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** Fractional amounts that should balance may miss by this share of their total. */
  public static final double ROUNDING = 1e-14;

  private final boolean ofColumns;
  private final int[] members;
  private final double weight;
  private final double reachable;
  private final transient @Nullable Strips<MarkedRows> marked;

  /** The amounts are over the source total. */
  public HallViolation(boolean ofColumns, int[] members, double weight, double reachable) {
    this(ofColumns, members, weight, reachable, null);
  }

  private HallViolation(
      boolean ofColumns,
      int[] members,
      double weight,
      double reachable,
      @Nullable Strips<MarkedRows> marked) {
    super(null, null, false, false);
    this.marked = marked;
    this.ofColumns = ofColumns;
    this.members = members;
    this.weight = weight;
    this.reachable = reachable;
  }

  /**
   * The points of a side that a closed set holds.
   *
   * @param withQuota whether the set also holds the side's quota
   * @param lacking by how much the set is not served
   */
  public static HallViolation of(
      boolean ofColumns, Bounded side, IntPredicate inside, boolean withQuota, double lacking) {
    int[] members =
        IntStream.range(0, side.size())
            .filter(k -> inside.test(k) && (withQuota ? side.most(k) : side.least(k)) > 0)
            .toArray();
    double needed = Arrays.stream(members).mapToDouble(side::least).sum();
    if (withQuota) {
      needed +=
          side.quota()
              - Vectors.sum(
                  side.size(), k -> inside.test(k) ? 0 : side.levels()[1][k] - side.least(k));
    }
    return new HallViolation(ofColumns, members, needed, Math.max(0, needed - lacking));
  }

  /** Throws if some points of a side must have partners, and have none. */
  public static void checkPartners(Marginals marginals, boolean ofColumns, IntPredicate alone) {
    Marginal side = marginals.side(ofColumns);
    int[] members =
        IntStream.range(0, side.size()).filter(k -> side.least(k) > 0 && alone.test(k)).toArray();
    if (members.length > 0) {
      throw new HallViolation(
          ofColumns, members, Arrays.stream(members).mapToDouble(side::least).sum(), 0);
    }
  }

  /** Throws if a side must move more than it has, or than the whole other side can take. */
  public static void checkTotals(Instance instance) {
    Marginals marginals = instance.marginals();
    for (boolean ofColumns : new boolean[] {true, false}) {
      Marginal side = marginals.side(ofColumns);
      double least = Vectors.sum(side.size(), side::least);
      double needed = least + (side.quota() > 0 ? side.quota() : 0);
      double room = Math.min(room(side), room(marginals.side(!ofColumns)));
      if (needed - room > rounding(needed, instance)) {
        int[] members =
            IntStream.range(0, side.size())
                .filter(k -> (needed > least ? side.most(k) : side.least(k)) > 0)
                .toArray();
        throw new HallViolation(ofColumns, members, needed, room);
      }
    }
  }

  /** By how much a sum of this size may be off. Whole amounts are off by less than half a unit. */
  private static double rounding(double sum, Instance instance) {
    return instance.isWhole() ? Math.max(0.5 / instance.units(), 0x1p-51 * sum) : ROUNDING * sum;
  }

  /** The most that a side can move. */
  private static double room(Marginal side) {
    double most = Vectors.sum(side.size(), side::most);
    return side.hasQuota() && side.steps(1).prices().length == 1
        ? Math.min(most, Vectors.sum(side.size(), side::least) + side.quota())
        : most;
  }

  /** Of rows that lie in shards. Whoever catches it closes the strips. */
  public static HallViolation ofShards(Strips<MarkedRows> members, double needed, double lacking) {
    return new HallViolation(false, new int[0], needed, Math.max(0, needed - lacking), members);
  }

  /** The members, if they lie in shards. */
  public Optional<Strips<MarkedRows>> marked() {
    return Optional.ofNullable(marked);
  }

  /** The same with its amounts in another unit. */
  public HallViolation times(double factor) {
    return new HallViolation(ofColumns, members, weight * factor, reachable * factor, marked);
  }

  /** The same, where its members count through these positions. */
  public HallViolation at(int[] positions) {
    return new HallViolation(
        ofColumns,
        Arrays.stream(members).map(k -> positions[k]).sorted().toArray(),
        weight,
        reachable);
  }

  /** How much cannot be moved. */
  public double shortfall() {
    return weight - reachable;
  }

  /** What the points need. */
  public double weight() {
    return weight;
  }

  public boolean ofColumns() {
    return ofColumns;
  }

  public int[] members() {
    return members;
  }

  /** The same points, as another layout of the problem numbers them. It has no merged points. */
  public HallViolation renumbered(Layout from, Layout to) {
    boolean side = ofColumns == (from.transposed() == to.transposed());
    int[] order = to.axis(side).members();
    int[] found =
        Arrays.stream(from.axis(ofColumns).positions(members))
            .map(k -> Arrays.binarySearch(order, k))
            .toArray();
    return new HallViolation(side, found, weight, reachable);
  }

  /** The same in the user's terms. */
  public Proof proof(Layout layout) {
    int[] positions = layout.axis(ofColumns).positions(members);
    return new Proof(
        layout.areTargets(ofColumns),
        positions,
        positions.length,
        layout.demands().amount(weight),
        layout.demands().amount(reachable));
  }
}
