package io.temperedot.internal.verify;

import io.temperedot.internal.cost.rule.PairMax;
import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.cost.stored.RowCursor;
import io.temperedot.internal.cost.stored.SparseCosts;
import io.temperedot.internal.plan.LinkList;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;

/** What one plain reading of every cost finds of some potentials and links. It skips no pair. */
final class AllPairs implements Serializable {
  private static final long serialVersionUID = 1;

  /** By row, how far its lowest reduced cost is below 0; strip by strip. */
  private final ArrayList<double[]> violations = new ArrayList<>();

  /** The pair with the most negative reduced cost. */
  double worst;

  int worstRow;
  int worstColumn;

  /** The links that are no allowed pair, or whose cost is not the pair's. */
  long strangers;

  /** The links that carry more than their pair may. */
  long overfull;

  /** The sum of all negative reduced costs, each times the most that its pair can carry. */
  double gain;

  /**
   * By side, the rows' first: how much the pairs can carry that join each point to a marked one.
   */
  double[] rowContacts;

  final double[] columnContacts;

  private AllPairs(int rows, int columns) {
    rowContacts = new double[rows];
    columnContacts = new double[columns];
  }

  /**
   * What to check. Potentials are −∞ for a point that takes no part.
   *
   * @param markedRows may be empty, as may the columns
   * @param rowMost the most that each row can carry in all
   */
  record Claim(
      double[] rows,
      double[] columns,
      LinkList links,
      PairMax most,
      double[] rowMost,
      boolean[] markedRows,
      boolean[] markedColumns)
      implements Serializable {}

  /** Reads the costs. */
  static AllPairs of(Strips<CostStrip> values, Claim claim) {
    return values.reduce(
        "check the proof",
        Pass.<CostStrip, AllPairs>of(
            () ->
                new AllPairs(
                    claim.markedColumns.length > 0 ? claim.rows.length : 0,
                    claim.markedRows.length > 0 ? claim.columns.length : 0),
            (found, strip) -> found.add(strip, claim),
            (earlier, later) -> earlier.addAll(later)));
  }

  double[] violations() {
    return Vectors.joined(violations, part -> part);
  }

  private void add(CostStrip strip, Claim claim) {
    double[] f = claim.rows;
    double[] g = claim.columns;
    SparseCosts links = claim.links.pairs();
    double[] part = new double[strip.rows()];
    for (RowCursor row = strip.cursor(); row.next(); ) {
      int i = row.row();
      int[] columns = row.columns();
      double[] costs = row.costs();
      double least = 0;
      for (int k = 0; k < row.length(); k++) {
        double reduced = costs[k] - g[columns[k]] - f[i];
        if (reduced < 0) {
          least = Math.min(least, reduced);
          gain += reduced * Math.min(claim.most.of(row, k), claim.rowMost[i]);
          consider(reduced, i, columns[k]);
        }
      }
      countContacts(row, claim);
      part[i - strip.firstRow()] = -least;
      for (int at = links.starts()[i]; at < links.starts()[i + 1]; at++) {
        int k = Arrays.binarySearch(columns, 0, row.length(), links.columns()[at]);
        double stated = links.values()[at];
        strangers += k >= 0 && Math.abs(costs[k] - stated) <= 1e-12 * Math.abs(stated) ? 0 : 1;
        overfull += k >= 0 && claim.links.masses()[at] > (1 + 1e-9) * claim.most.of(row, k) ? 1 : 0;
      }
    }
    violations.add(part);
  }

  private void countContacts(RowCursor row, Claim claim) {
    boolean marked = claim.markedRows.length > 0 && claim.markedRows[row.row()];
    for (int k = 0; k < row.length() && (marked || rowContacts.length > 0); k++) {
      if (Double.isFinite(row.costs()[k])) {
        if (marked) {
          columnContacts[row.columns()[k]] += claim.most.of(row, k);
        } else if (claim.markedColumns[row.columns()[k]]) {
          rowContacts[row.row()] += claim.most.of(row, k);
        }
      }
    }
  }

  private void consider(double reduced, int row, int column) {
    if (reduced < worst) {
      worst = reduced;
      worstRow = row;
      worstColumn = column;
    }
  }

  /** Drops what it has for each row, so that it adds up with the findings in other rows. */
  AllPairs withoutRows() {
    violations.clear();
    rowContacts = new double[0];
    return this;
  }

  void addAll(AllPairs later) {
    violations.addAll(later.violations);
    strangers += later.strangers;
    overfull += later.overfull;
    gain += later.gain;
    Vectors.addInto(rowContacts, later.rowContacts);
    Vectors.addInto(columnContacts, later.columnContacts);
    consider(later.worst, later.worstRow, later.worstColumn);
  }
}
