package io.temperedot.internal.read;

import io.temperedot.internal.cost.CostStrip;
import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.table.Quoted;
import io.temperedot.internal.read.table.Rows;

/** Costs, with the two sides in the order that the costs have. */
record Matrix(Side sources, Side targets, Costs costs) {
  /** A stored cost as strips hold it. */
  static double cost(double value, Rows place, Object source, Object target) {
    if (value >= CostStrip.FORBIDDEN_FROM) {
      return Double.POSITIVE_INFINITY;
    }
    if (value > Double.NEGATIVE_INFINITY) {
      return value;
    }
    throw new InvalidInput(
        "%s: the cost from %s to %s is %s. Give a number, or inf to forbid the pair.",
        place.place(),
        Quoted.value(source),
        Quoted.value(target),
        Double.isNaN(value) ? "missing or NaN" : value);
  }
}
