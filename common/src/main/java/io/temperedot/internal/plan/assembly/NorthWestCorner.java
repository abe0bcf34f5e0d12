package io.temperedot.internal.plan.assembly;

import io.temperedot.internal.plan.LinkList;
import io.temperedot.internal.problem.Axis;
import io.temperedot.internal.problem.Layout;

/**
 * Splits a vertex between merged points among their repeats, by the north-west corner rule. That
 * keeps it a vertex, and keeps whole masses whole.
 */
public final class NorthWestCorner {
  /** A remainder below this share of a merged point's sum is rounding. */
  private static final double ROUNDING = 1e-14;

  private NorthWestCorner() {}

  /**
   * The plan between the members.
   *
   * @param total the source total, in the unit of the masses
   */
  public static LinkList split(LinkList merged, Layout layout, double total) {
    return split(merged, layout.rows(), layout.columns(), total, layout.instance().isWhole());
  }

  /** The same for any merging of the rows and the columns. */
  public static LinkList split(
      LinkList merged, Axis rows, Axis columns, double total, boolean whole) {
    LinkList byColumn = splitRows(merged, rows, total, whole).transposed(columns.size());
    return splitRows(byColumn, columns, total, whole).transposed(rows.members().length);
  }

  /**
   * Splits the columns of some rows of a plan.
   *
   * @param sums each merged column's sum over all rows
   * @param earlier the part of that which the rows before these send
   */
  public static LinkList splitColumns(
      LinkList merged, Axis columns, double[] sums, double[] earlier, double total, boolean whole) {
    double[] room = memberSums(sums, columns, total, whole);
    for (int group = 0; group < sums.length; group++) {
      double left = earlier[group];
      for (int k = columns.starts()[group]; k < columns.starts()[group + 1]; k++) {
        double part = Math.min(left, room[k]);
        room[k] -= part;
        left -= part;
      }
    }
    return fill(merged.transposed(sums.length), columns, sums, room, whole)
        .transposed(merged.pairs().rows());
  }

  /** Splits the rows alone. Those of the result are in the order of the axis's members. */
  public static LinkList splitRows(LinkList merged, Axis axis, double total, boolean whole) {
    if (!axis.hasRepeats()) {
      return merged;
    }
    double[] sums = merged.sums(false, axis.size());
    return fill(merged, axis, sums, memberSums(sums, axis, total, whole), whole);
  }

  /** Fills the room of each merged row's members, one after another. */
  private static LinkList fill(
      LinkList merged, Axis axis, double[] sums, double[] room, boolean whole) {
    int[] next = axis.starts().clone();
    LinkList.Builder built = new LinkList.Builder();
    merged.forEach(
        (group, column, cost, mass) -> {
          double dust = whole ? 0 : ROUNDING * sums[group];
          int last = axis.starts()[group + 1] - 1;
          for (double left = mass; left > 0; ) {
            while (next[group] < last && room[next[group]] <= dust) {
              next[group]++;
            }
            int member = next[group];
            double part = member == last || left <= room[member] + dust ? left : room[member];
            built.visit(member, column, cost, part);
            room[member] -= part;
            left -= part;
          }
        });
    return built.build(room.length);
  }

  /** Raises the members of each group level by level, one after another, until its sum is spent. */
  private static double[] memberSums(double[] sums, Axis axis, double total, boolean whole) {
    double[][] levels = axis.ofMembers().steps(1).levels();
    double[] shares = new double[axis.members().length];
    for (int group = 0; group < sums.length; group++) {
      double left = sums[group];
      for (double[] level : levels) {
        for (int k = axis.starts()[group]; k < axis.starts()[group + 1]; k++) {
          double wanted = whole ? Math.rint(level[k] * total) : level[k] * total;
          double part = Math.min(left, wanted - shares[k]);
          shares[k] += part;
          left -= part;
        }
      }
    }
    return shares;
  }
}
