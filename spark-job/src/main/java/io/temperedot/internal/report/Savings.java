package io.temperedot.internal.report;

import io.temperedot.internal.read.column.Role;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;

/**
 * Reads potentials as what one more unit of capacity at a point would save.
 *
 * <p>A capacity that binds has a negative potential, and saves as much. Where the amount to move is
 * set, the unit must be taken from another point, at best from the one with the highest potential,
 * so only the difference is saved. The optimum is convex in the capacities, so the true saving is
 * never more, and it is less only where the next unit takes another route.
 */
record Savings(SummaryView summary, ReportInput input) {
  /** Whether the potentials are prices. Those of the other plans only scale a formula. */
  boolean areKnown() {
    return (summary.isSimplex() && summary.option("ratio").isEmpty())
        || summary.number("t") == 1
        || (summary.text("solver").equals("exact") && summary.text("objective").equals("expected"));
  }

  /** For a side with capacities; or for either side, if the weights of both are fixed. */
  Optional<ToDoubleFunction<Point>> of(Role role, List<Point> points) {
    boolean capped = isCapped(role);
    if (!areKnown() || !(capped || (isFixed(role) && isFixed(role.other())))) {
      return Optional.empty();
    }
    double sign = summary.maximizes() ? -1 : 1;
    double highest =
        points.stream()
            .mapToDouble(point -> sign * point.potential())
            .filter(Double::isFinite)
            .max()
            .orElse(Double.NaN);
    double level =
        !capped ? highest : isFixed(role.other()) || isAmountSet() ? Math.min(0, highest) : 0;
    return Optional.of(point -> Math.max(0, level - sign * point.potential()));
  }

  /** Whether the options, and not the weights, say how much moves in all. */
  boolean isAmountSet() {
    return !summary.option("mass").isEmpty()
        || summary.option("unmatched").equalsIgnoreCase("fewest");
  }

  private boolean isCapped(Role role) {
    return side(role).hasCapacities() && !mayFallShort(role);
  }

  private boolean isFixed(Role role) {
    return side(role).isFixed() && !mayFallShort(role);
  }

  /** The price of falling short, or of the amount to move, is then part of the potentials. */
  private boolean mayFallShort(Role role) {
    return role == Role.SOURCE && !(summary.option("unmatched") + summary.option("mass")).isEmpty();
  }

  private SideSketch side(Role role) {
    return role == Role.SOURCE ? input.sources() : input.targets();
  }
}
