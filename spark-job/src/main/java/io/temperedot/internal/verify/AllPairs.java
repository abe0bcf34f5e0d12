package io.temperedot.internal.verify;

import io.temperedot.internal.cost.CostStrip;
import io.temperedot.internal.cost.RowCursor;
import io.temperedot.internal.cost.SparseCosts;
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

  /**
   * Reads the costs.
   *
   * @param rows potentials, with −∞ for a point that takes no part
   */
  static AllPairs of(Strips<CostStrip> costs, double[] rows, double[] columns, LinkList links) {
    return costs.reduce(
        "check the proof",
        Pass.<CostStrip, AllPairs>of(
            () -> new AllPairs(),
            (found, strip) -> found.add(strip, rows, columns, links.pairs()),
            (earlier, later) -> earlier.addAll(later)));
  }

  double[] violations() {
    return Vectors.joined(violations, part -> part);
  }

  private void add(CostStrip strip, double[] f, double[] g, SparseCosts links) {
    double[] part = new double[strip.rows()];
    for (RowCursor row = strip.cursor(); row.next(); ) {
      int i = row.row();
      int[] columns = row.columns();
      double[] costs = row.costs();
      double least = 0;
      for (int k = 0; k < row.length(); k++) {
        double reduced = costs[k] - g[columns[k]] - f[i];
        if (reduced < least) {
          least = reduced;
          consider(reduced, i, columns[k]);
        }
      }
      part[i - strip.firstRow()] = -least;
      for (int at = links.starts()[i]; at < links.starts()[i + 1]; at++) {
        int k = Arrays.binarySearch(columns, 0, row.length(), links.columns()[at]);
        double stated = links.values()[at];
        strangers += k >= 0 && Math.abs(costs[k] - stated) <= 1e-12 * Math.abs(stated) ? 0 : 1;
      }
    }
    violations.add(part);
  }

  private void consider(double reduced, int row, int column) {
    if (reduced < worst) {
      worst = reduced;
      worstRow = row;
      worstColumn = column;
    }
  }

  private void addAll(AllPairs later) {
    violations.addAll(later.violations);
    strangers += later.strangers;
    consider(later.worst, later.worstRow, later.worstColumn);
  }
}
