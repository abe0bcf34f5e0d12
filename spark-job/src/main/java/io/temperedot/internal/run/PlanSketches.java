package io.temperedot.internal.run;

import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.option.Terms;
import io.temperedot.internal.plan.assembly.Members;
import io.temperedot.internal.plan.assembly.NewPairs;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.read.Loaded;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.report.Link;
import io.temperedot.internal.report.LinkSketch;
import io.temperedot.internal.report.Point;
import io.temperedot.internal.report.ReportInput;
import io.temperedot.internal.report.SideSketch;
import io.temperedot.internal.report.Space;
import io.temperedot.internal.solver.centre.Sample;
import io.temperedot.internal.write.PointTable;
import java.io.Serializable;
import java.util.Collection;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;

/** Fills the report's input from a plan's sides, on the driver or in a task. */
record PlanSketches(Settings settings, Terms terms) implements Serializable {
  private static final double[] NO_COORDINATES = {};

  ReportInput of(Answer answer, LinkSketch links) {
    Loaded given = answer.posed().loaded();
    Space space =
        given.costs() instanceof Costs.Points points
            ? new Space(given.coordinates(), points.metric().is(Metric.HAVERSINE), terms.scales())
            : Space.NONE;
    SideSketch targets = side(answer, Role.TARGET, links);
    return new ReportInput(
        space,
        side(answer, Role.SOURCE, links),
        targets,
        links,
        answer.solution().errors(),
        LimitListings.of(answer, targets));
  }

  /** Samples of some sets as the sources and their barycenter as the targets, without links. */
  static ReportInput ofSets(Space space, Collection<Sample> sets, double[][] centres) {
    SideSketch sources =
        new SideSketch(sets.stream().mapToLong(set -> set.points().length).sum(), new long[0]);
    long position = 0;
    int colour = 0;
    for (Sample set : sets) {
      for (int k = 0; k < set.points().length; k++) {
        sources.add(point(position++, set.points()[k], set.weights()[k] / set.total(), colour));
      }
      colour++;
    }
    SideSketch targets = new SideSketch(centres.length, new long[0]);
    IntStream.range(0, centres.length)
        .forEach(k -> targets.add(point(k, centres[k], 1.0 / centres.length, -1)));
    return new ReportInput(space, sources, targets, new LinkSketch(0, 0), new double[0]);
  }

  private static Point point(long position, double[] at, double share, int colour) {
    return new Point(
        position,
        position,
        at,
        share,
        share,
        Double.NaN,
        new Point.Bounds(share, share),
        0,
        0,
        colour);
  }

  private SideSketch side(Answer answer, Role role, LinkSketch links) {
    long size = answer.posed().loaded().size(role);
    long[] ends = links.ends(role == Role.SOURCE ? Link::source : Link::target);
    return answer
        .tabled(role)
        .reduce(
            "sketch the " + role + "s",
            part ->
                filled(
                    new SideSketch(size, ends),
                    role,
                    part.table(),
                    part.side().points(),
                    part.first()),
            (earlier, later) -> {
              earlier.merge(later);
              return earlier;
            });
  }

  /** Adds points that have so many of their side before them. There may be no coordinates. */
  private SideSketch filled(
      SideSketch sketch, Role role, PointTable table, double[][] coordinates, long first) {
    Map<String, double[]> columns = table.columns();
    double[] weights = Objects.requireNonNull(columns.get("weight"));
    double[] masses =
        Objects.requireNonNull(columns.getOrDefault(PointTable.USED, columns.get("mass")));
    double[] potentials = Objects.requireNonNull(columns.get("potential"));
    double[] least = columns.get("min");
    double[] most = columns.get("max");
    double[] unmatched = columns.get(PointTable.UNMATCHED);
    double[] moved = columns.get(NewPairs.MOVED);
    double[] clusters = columns.get(Members.CLUSTER);
    for (int k = 0; k < weights.length; k++) {
      sketch.add(
          new Point(
              first + k,
              table.ids().get(k),
              coordinates.length == 0 ? NO_COORDINATES : coordinates[k],
              weights[k],
              masses[k],
              potentials[k],
              least == null || most == null
                  ? bounds(role, weights[k])
                  : new Point.Bounds(least[k], most[k]),
              unmatched == null ? 0 : unmatched[k],
              moved == null ? 0 : moved[k],
              clusters == null ? -1 : (int) clusters[k]));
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
