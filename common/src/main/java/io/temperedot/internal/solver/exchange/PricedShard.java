package io.temperedot.internal.solver.exchange;

import io.temperedot.internal.marginal.Bounded;
import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.plan.LinkList;
import io.temperedot.internal.problem.Shard;
import io.temperedot.internal.simplex.NetworkSimplex;
import io.temperedot.internal.solver.vertex.Precision;
import io.temperedot.internal.strip.Strip;
import java.io.Serializable;
import java.util.stream.IntStream;

/**
 * A shard in one round of the {@link Exchange}: what its rows hold, and what they offer.
 *
 * @param open the rows that go to the driver one by one, ascending
 * @param potentials the rows'
 * @param floors by row: no node that it could move mass to has a lower value. It is −∞ for a row
 *     that must search in the next round in any case
 */
record PricedShard(
    RowFlows flows,
    int[] open,
    double[] potentials,
    double[] floors,
    Bundles bundles,
    Report report)
    implements Strip {

  /**
   * What the driver sees of a shard.
   *
   * @param taken how much of the rows' quota those that are not open have taken
   */
  record Report(
      Bundles.Arcs bundles,
      RowFlows openRows,
      long[] openLimits,
      Marginal openMarginal,
      double[] openPotentials,
      long taken,
      Residuals residuals)
      implements Serializable {}

  /** How far some rows are from the optimum. Costs are per unit of source weight. */
  static final class Residuals implements Serializable {
    private static final long serialVersionUID = 1;

    /** The rows that would gain by a move. */
    long unsettled;

    /** The rows with more moves in doubt than can go to the driver. */
    long undecided;

    /** The rows that the last flows on bundles left split. */
    long newlySplit;

    /** The rows that could move mass across the cut. */
    long crossing;

    /** The units that rows must send, and have no pair for. */
    long stranded;

    long links;
    double mass;

    /** With the rows' penalty. */
    double cost;

    /** The same, with every term counted as positive. */
    double size;

    /** The rows' part of the dual objective. */
    double bound;

    /** The median size of a link's cost; NaN if all are 0. Not added up. */
    double typicalCost;

    /** Completes a shard's residuals with what follows from its rows' sums and potentials. */
    void addRows(
        Bounded steps,
        RowFlows held,
        double[] sums,
        double[] potentials,
        RoundTerms terms,
        RoundTerms.Limits limits) {
      double penalty = steps.penalty(sums);
      cost += penalty;
      size += Math.abs(penalty);
      bound = steps.apartFromQuota().value(potentials);
      // Where pairs have a limit, a full one may cost less than f + g. The bound falls by that.
      for (int i = 0; i < sums.length && terms.pairLimit() < NetworkSimplex.UNLIMITED; i++) {
        for (int at = held.starts()[i]; at < held.starts()[i + 1]; at++) {
          double reduced =
              held.costs()[at] - terms.potentials()[held.columns()[at]] - potentials[i];
          double limit = (double) limits.of(i, held.columns()[at]) / terms.units().total();
          bound += Math.min(0, reduced) * Math.min(limit, steps.most(i));
        }
      }
      typicalCost = Precision.medianSize(held.costs(), 256);
    }

    void add(Residuals other) {
      unsettled += other.unsettled;
      undecided += other.undecided;
      newlySplit += other.newlySplit;
      crossing += other.crossing;
      stranded += other.stranded;
      links += other.links;
      mass += other.mass;
      cost += other.cost;
      size += other.size;
      bound += other.bound;
    }
  }

  /** The flows that are not 0 on one report's arcs: its bundles, and then its open rows' pairs. */
  record Flows(int[] arcs, long[] amounts) implements Serializable {}

  @Override
  public long bytes() {
    return flows.bytes() + 16L * potentials.length + bundles.bytes();
  }

  /** Adds what the rows that are not open send to each column. */
  void addSettled(long[] sums) {
    flows.addTo(sums, 1);
    report.openRows.addTo(sums, -1);
  }

  /** Its rows once its share of the flows of all shards is carried out. There may be none. */
  After after(Flows[] all, Shard shard, int columns) {
    return new After(all.length == 0 ? standing() : all[shard.number()], columns);
  }

  /** The flows that leave all rows as they are. */
  private Flows standing() {
    long[] masses = report.openRows.masses();
    int first = bundles.arcs().size();
    return new Flows(IntStream.range(first, first + masses.length).toArray(), masses);
  }

  /** Reads the rows in order, as they are once these flows are carried out. */
  final class After {
    private final int columns;
    private final long[] openMasses = new long[report.openRows.masses().length];

    /** By row: its move plus one, that move's bundle, and the amount that it takes. */
    private final int[] moves = new int[flows.rows()];

    private final int[] arcs = new int[moves.length];
    private final long[] amounts = new long[moves.length];
    private int nextOpen;

    After(Flows flows, int columns) {
      this.columns = columns;
      for (int k = 0; k < flows.arcs.length; k++) {
        int arc = flows.arcs[k];
        long left = flows.amounts[k];
        if (arc >= bundles.arcs().size()) {
          openMasses[arc - bundles.arcs().size()] = left;
          continue;
        }
        for (int move = bundles.starts()[arc]; left > 0; move++) {
          int row = bundles.rows()[move];
          moves[row] = move + 1;
          arcs[row] = arc;
          amounts[row] = Math.min(left, bundles.amounts()[move]);
          left -= amounts[row];
        }
      }
    }

    /** All rows' links, with masses in units. */
    LinkList links() {
      LinkList.Builder built = new LinkList.Builder();
      RowFlow row = new RowFlow();
      for (int i = 0; i < moves.length; i++) {
        read(i, row);
        row.dropEmpty();
        for (int k = 0; k < row.length; k++) {
          built.visit(i, row.columns[k], row.costs[k], (double) row.masses[k]);
        }
      }
      return built.build(moves.length);
    }

    /** The row's floor, if the flows left it as it was. */
    double floor(int row) {
      return moves[row] > 0 ? Double.NEGATIVE_INFINITY : floors[row];
    }

    /** Fills in the next row, and tells whether it was open. */
    boolean read(int row, RowFlow into) {
      flows.read(row, into);
      if (nextOpen < open.length && open[nextOpen] == row) {
        System.arraycopy(
            openMasses, report.openRows.starts()[nextOpen++], into.masses, 0, into.length);
        return true;
      }
      if (moves[row] > 0) {
        int tail = bundles.arcs().tails()[arcs[row]];
        int head = bundles.arcs().heads()[arcs[row]];
        if (tail < columns) {
          into.add(tail, 0, -amounts[row]);
        }
        if (head < columns) {
          into.add(head, bundles.pairCosts()[moves[row] - 1], amounts[row]);
        }
      }
      into.dropEmpty();
      return false;
    }
  }
}
