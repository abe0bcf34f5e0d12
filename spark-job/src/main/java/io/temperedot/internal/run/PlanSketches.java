package io.temperedot.internal.run;

import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.Metric;
import io.temperedot.internal.option.Terms;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.read.Loaded;
import io.temperedot.internal.read.column.CoordinateNames;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.report.Link;
import io.temperedot.internal.report.LinkSketch;
import io.temperedot.internal.report.Point;
import io.temperedot.internal.report.ReportInput;
import io.temperedot.internal.report.SideSketch;
import io.temperedot.internal.report.Space;
import io.temperedot.internal.write.PointTable;
import java.util.Map;
import java.util.Objects;

/**
 * Fills the report's input from a problem and a plan whose sides are on the driver.
 *
 * @param given the problem with its coordinates as read, before any are standardised
 */
record PlanSketches(Loaded given, Settings settings, Terms terms) {
  private static final double[] NO_COORDINATES = {};

  /** The same terms, except that they leave the coordinates as they are. */
  static Terms unscaled(Terms terms) {
    return new Terms(
        terms.matching(),
        terms.sources(),
        terms.targets(),
        terms.rule(),
        terms.unmatchedPrice(),
        terms.mass(),
        false,
        false);
  }

  ReportInput of(PointTable sources, PointTable targets, LinkSketch links, double[] errors) {
    Space space =
        given.problem().costs() instanceof Costs.Points points
            ? new Space(
                CoordinateNames.in(given.notes()),
                points.metric() == Metric.HAVERSINE,
                terms.standardizes() || terms.whitens())
            : Space.NONE;
    return new ReportInput(
        space,
        side(Role.SOURCE, sources, links.ends(Link::source)),
        side(Role.TARGET, targets, links.ends(Link::target)),
        links,
        errors);
  }

  private SideSketch side(Role role, PointTable table, long[] ends) {
    Map<String, double[]> columns = table.columns();
    double[] weights = Objects.requireNonNull(columns.get("weight"));
    double[] masses = Objects.requireNonNull(columns.get("mass"));
    double[] potentials = Objects.requireNonNull(columns.get("potential"));
    double[] least = columns.get("min");
    double[] most = columns.get("max");
    double[] unmatched = columns.get(PointTable.UNMATCHED);
    double[][] coordinates =
        given.problem().costs() instanceof Costs.Points points
            ? role == Role.SOURCE ? points.sources() : points.targets()
            : null;
    SideSketch sketch = new SideSketch(weights.length, ends, terms.matching());
    for (int k = 0; k < weights.length; k++) {
      sketch.add(
          new Point(
              k,
              table.ids().get(k),
              coordinates == null ? NO_COORDINATES : coordinates[k],
              weights[k],
              masses[k],
              potentials[k],
              least == null || most == null
                  ? bounds(role, weights[k])
                  : new Point.Bounds(least[k], most[k]),
              unmatched == null ? 0 : unmatched[k]));
    }
    return sketch;
  }

  /** What the settings make of a weight, where a side has no bounds of its own. */
  private Point.Bounds bounds(Role role, double weight) {
    if (Double.isFinite(role == Role.SOURCE ? settings.relaxSource() : settings.relaxTarget())) {
      return new Point.Bounds(0, Double.POSITIVE_INFINITY);
    }
    return new Point.Bounds(role == Role.TARGET && settings.targetCapacity() ? 0 : weight, weight);
  }
}
