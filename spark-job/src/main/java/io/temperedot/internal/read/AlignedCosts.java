package io.temperedot.internal.read;

import io.temperedot.internal.cost.CostStrip;
import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.table.Quoted;

/** Costs, with the two sides in the order that the costs have. */
record AlignedCosts(SidePoints sources, SidePoints targets, Costs costs) {
  /** A stored cost as strips hold it; NaN if it is no cost. */
  static double cost(double value) {
    if (value >= CostStrip.FORBIDDEN_FROM) {
      return Double.POSITIVE_INFINITY;
    }
    return value > Double.NEGATIVE_INFINITY ? value : Double.NaN;
  }

  /** The fault of a value that is no cost. */
  static InvalidInput noCost(double value, String place, Object source, Object target) {
    return new InvalidInput(
        "%s: the cost from %s to %s is %s. Give a number, or inf to forbid the pair.",
        place,
        Quoted.value(source),
        Quoted.value(target),
        Double.isNaN(value) ? "missing or NaN" : value);
  }
}
