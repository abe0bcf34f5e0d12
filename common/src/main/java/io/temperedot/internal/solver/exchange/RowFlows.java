package io.temperedot.internal.solver.exchange;

import io.temperedot.internal.marginal.Bounded;
import io.temperedot.internal.plan.LinkList;
import io.temperedot.internal.solver.vertex.FlowUnits;
import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;

/**
 * The {@link RowFlow}s of consecutive rows. Row k has the entries from its start up to the next.
 */
record RowFlows(int[] starts, int[] columns, double[] costs, long[] masses)
    implements Serializable {

  /** Tells whether a mass is too small to be a link. */
  interface Dust {
    boolean is(double mass, int row, int column);
  }

  int rows() {
    return starts.length - 1;
  }

  long bytes() {
    return 4L * starts.length + 20L * columns.length;
  }

  void read(int row, RowFlow into) {
    into.length = 0;
    for (int at = starts[row]; at < starts[row + 1]; at++) {
      into.append(columns[at], costs[at], masses[at]);
    }
  }

  /** Adds each entry to its column's sum, or with a sign of −1 takes it off. */
  void addTo(long[] sums, int sign) {
    for (int at = 0; at < columns.length; at++) {
      sums[columns[at]] += sign * masses[at];
    }
  }

  /** The entries whose mass is more than dust. */
  LinkList links(Dust dust) {
    LinkList.Builder built = new LinkList.Builder();
    for (int row = 0; row < rows(); row++) {
      for (int at = starts[row]; at < starts[row + 1]; at++) {
        if (!dust.is((double) masses[at], row, columns[at])) {
          built.visit(row, columns[at], costs[at], (double) masses[at]);
        }
      }
    }
    return built.build(rows());
  }

  RowFlows select(int[] rows) {
    Builder built = new Builder(rows.length);
    RowFlow row = new RowFlow();
    for (int k : rows) {
      read(k, row);
      built.add(row);
    }
    return built.build();
  }

  /** How much of the rows' quota, if they have one, those take that are not open. */
  long takenOfQuota(Bounded steps, BitSet open, FlowUnits units) {
    long taken = 0;
    for (int i = open.nextClearBit(0);
        steps.hasQuota() && i < rows();
        i = open.nextClearBit(i + 1)) {
      long sum = Arrays.stream(masses, starts[i], starts[i + 1]).sum();
      long first = units.of(steps.levels()[0][i]);
      taken += Math.max(0, Math.min(sum, units.of(steps.levels()[1][i])) - first);
    }
    return taken;
  }

  /** Takes the rows in order. */
  static final class Builder {
    private final int[] starts;
    private final RowFlow all;
    private int rows;

    Builder(int rows) {
      starts = new int[rows + 1];
      all = new RowFlow(rows);
    }

    void add(RowFlow row) {
      for (int k = 0; k < row.length; k++) {
        all.append(row.columns[k], row.costs[k], row.masses[k]);
      }
      starts[++rows] = all.length;
    }

    RowFlows build() {
      return new RowFlows(
          starts,
          Arrays.copyOf(all.columns, all.length),
          Arrays.copyOf(all.costs, all.length),
          Arrays.copyOf(all.masses, all.length));
    }
  }

  /** Each entry's limit, where these are the given rows of their shard. */
  long[] limits(int[] rows, RoundTerms.Limits limits) {
    long[] own = new long[columns.length];
    for (int k = 0; k < rows.length; k++) {
      for (int at = starts[k]; at < starts[k + 1]; at++) {
        own[at] = limits.of(rows[k], columns[at]);
      }
    }
    return own;
  }
}
