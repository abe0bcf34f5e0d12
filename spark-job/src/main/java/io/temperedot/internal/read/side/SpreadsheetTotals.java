package io.temperedot.internal.read.side;

import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.column.Names;
import io.temperedot.internal.read.table.Quoted;
import java.util.Set;

/** Recognises the totals that a spreadsheet puts after its data. */
public final class SpreadsheetTotals {
  private static final Set<String> LABELS =
      Set.of("total", "totals", "grandtotal", "sum", "all", "summe", "gesamt", "somme", "totale");

  /** A spreadsheet sums before it rounds what it shows. */
  private static final double ROUNDING = 0.01;

  private SpreadsheetTotals() {}

  /** Whether an id is a word for a total. */
  static boolean isLabel(String id) {
    return LABELS.contains(Names.plain(id));
  }

  /**
   * Refuses a last row or column that is labelled as a total and adds up to the others.
   *
   * @param sum of all values, the last included
   */
  public static void refuse(String table, String line, String label, double last, double sum) {
    if (isLabel(label) && last != 0 && Math.abs(sum - 2 * last) <= ROUNDING * Math.abs(last)) {
      throw new InvalidInput(
          "The last %s of %s, %s, is the total of the others. Remove it; or, if it is data, give it"
              + " another id.",
          line, table, Quoted.value(label));
    }
  }
}
