package io.temperedot.internal.cost.pricing;

import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.strip.Row;
import java.io.Serializable;

/** Finds the lowest reduced costs of rows, at fixed column potentials. It is sent to executors. */
public interface Pricer extends Serializable {
  /** Reads every cost of a row, whatever the strip. */
  static Pricer scanning(double[] columnPotentials) {
    return new RowScan(columnPotentials);
  }

  /** How a row's lowest costs are found: "scan", "screen" or "tree". */
  default String search() {
    return "scan";
  }

  /** A new cursor, standing before the strip's first row. */
  Cursor open(CostStrip strip);

  /** Walks the rows of one strip. */
  interface Cursor {
    /** Steps to the next row. */
    void next();

    /** Offers every pair of this row that could be among the lowest. It may be asked again. */
    void offerTo(Lowest lowest);

    /** Lets the columns pick from this row, if it was read whole. All rows take the same picks. */
    default void offerTo(ColumnPicks picks, double rowPotential) {}

    /** Completes the columns' picks after the last row. Until then some may be put off. */
    default void finish() {}

    /** Adds the pair that a random number falls on, if it is allowed. */
    void addPair(int random, Row into);

    /** How many pairs of this row are allowed. */
    int allowed();
  }
}
