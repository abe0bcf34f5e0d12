package io.temperedot.internal.read.side;

import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.table.Quoted;
import io.temperedot.internal.read.table.TableCursor;
import java.util.Objects;

/** Costs, with the two sides in the order that the costs have. */
public record AlignedCosts(SidePoints sources, SidePoints targets, Costs costs) {
  /** The costs between two sides' points. Either side may have none. */
  public static AlignedCosts between(SidePoints sources, SidePoints targets, Metric metric) {
    if (sources.size() > 0 && targets.size() > 0) {
      checkWidths(
          sources.table(), sources.points()[0].length, targets.table(), targets.points()[0].length);
    }
    return new AlignedCosts(
        sources, targets, new Costs.Points(sources.points(), targets.points(), metric));
  }

  /** Refuses sides whose points have different numbers of coordinates. */
  public static void checkWidths(String sources, int ofSources, String targets, int ofTargets) {
    if (ofSources != ofTargets) {
      throw new InvalidInput(
          "The points in %s have %d coordinates, and those in %s have %d. Give both the same --features.",
          sources, ofSources, targets, ofTargets);
    }
  }

  /** A stored cost as strips hold it; NaN if it is no cost. */
  public static double cost(double value) {
    if (value >= CostStrip.FORBIDDEN_FROM) {
      return Double.POSITIVE_INFINITY;
    }
    return value > Double.NEGATIVE_INFINITY ? value : Double.NaN;
  }

  /** The cost in an edge list's row, whose two ids are there. */
  public static double costOfPair(TableCursor rows) {
    double cost = cost(rows.number(0));
    if (Double.isNaN(cost)) {
      throw noCost(
          rows.number(0),
          rows.place(),
          Objects.requireNonNull(rows.id(0)),
          Objects.requireNonNull(rows.id(1)));
    }
    return cost;
  }

  /** The fault of a value that is no cost. */
  public static InvalidInput noCost(double value, String place, Object source, Object target) {
    return new InvalidInput(
        "%s: the cost from %s to %s is %s. Give a number, or inf to forbid the pair.",
        place,
        Quoted.value(source),
        Quoted.value(target),
        Double.isNaN(value) ? "missing or NaN" : value);
  }
}
