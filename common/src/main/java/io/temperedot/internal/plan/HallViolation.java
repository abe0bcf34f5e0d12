package io.temperedot.internal.plan;

import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.marginal.Marginals;
import io.temperedot.internal.problem.Layout;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Rows or columns that need more than all their partners can give: Hall's condition fails, so no
 * plan exists. Thrown, as it ends the iterations from any depth.
 */
public final class HallViolation extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final boolean ofColumns;
  private final int[] members;
  private final double weight;
  private final double reachable;

  /** The amounts are over the source total. */
  public HallViolation(boolean ofColumns, int[] members, double weight, double reachable) {
    super(null, null, false, false);
    this.ofColumns = ofColumns;
    this.members = members;
    this.weight = weight;
    this.reachable = reachable;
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

  boolean ofColumns() {
    return ofColumns;
  }

  int[] members() {
    return members;
  }

  /** The same in the user's terms. */
  public Proof proof(Layout layout) {
    double unit = layout.unit();
    DoubleUnaryOperator amount =
        share -> layout.instance().units() == unit ? Math.rint(share * unit) : share * unit;
    return new Proof(
        layout.areTargets(ofColumns),
        layout.axis(ofColumns).positions(members),
        amount.applyAsDouble(weight),
        amount.applyAsDouble(reachable));
  }
}
