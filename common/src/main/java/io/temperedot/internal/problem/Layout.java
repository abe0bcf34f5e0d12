package io.temperedot.internal.problem;

import io.temperedot.internal.cost.Cloud;
import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.Geometry;
import io.temperedot.internal.cost.PointGeometry;
import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.marginal.Marginals;
import io.temperedot.internal.strip.Vectors;
import io.temperedot.internal.strip.Workers;
import java.util.List;
import java.util.stream.Stream;

/**
 * A problem turned into rows and columns, and the way back to the user's sources and targets.
 *
 * @param transposed whether the rows are the targets
 * @param unit the total source weight
 */
public record Layout(Instance instance, Axis rows, Axis columns, boolean transposed, double unit)
    implements AutoCloseable {

  /**
   * Lays a problem out. Of points, the longer side becomes the rows.
   *
   * @param sparse whether the solver keeps only a few pairs for each point. Repeated points are
   *     then merged: as R = r cᵀ, the optimum is the merged one, split by weight
   */
  public static Layout of(Costs costs, Demands demands, boolean sparse, Workers workers) {
    if (costs instanceof Costs.Stored stored) {
      boolean transposed = stored.transposed();
      Axis rows = Axis.asGiven(transposed ? demands.targets() : demands.sources());
      Axis columns = Axis.asGiven(transposed ? demands.sources() : demands.targets());
      double perRow = Math.min(columns.size(), (double) stored.entries() / rows.size());
      Geometry geometry = Geometry.stored(stored.strips(), perRow);
      return of(geometry, rows, columns, transposed, demands, workers);
    }
    Costs.Points points = (Costs.Points) costs;
    List<Arranged> both =
        Stream.of(false, true)
            .parallel()
            .map(
                ofTargets ->
                    Arranged.of(
                        Cloud.of(ofTargets ? points.targets() : points.sources(), points.metric()),
                        ofTargets ? demands.targets() : demands.sources(),
                        sparse))
            .toList();
    boolean transposed = both.get(1).axis.size() > both.get(0).axis.size();
    Arranged rows = both.get(transposed ? 1 : 0);
    Arranged columns = both.get(transposed ? 0 : 1);
    Geometry geometry =
        sparse
            ? PointGeometry.sparse(rows.cloud, columns.cloud, workers)
            : PointGeometry.dense(rows.cloud, columns.cloud, workers);
    return of(geometry, rows.axis, columns.axis, transposed, demands, workers);
  }

  private static Layout of(
      Geometry geometry,
      Axis rows,
      Axis columns,
      boolean transposed,
      Demands demands,
      Workers workers) {
    Marginals marginals = new Marginals(rows.ofGroups(), columns.ofGroups()).residentOn(workers);
    Instance instance =
        new Instance(marginals, geometry, rows.repeats(), columns.repeats(), demands.units());
    return new Layout(instance, rows, columns, transposed, demands.unit());
  }

  /** The points of one side that have weight, in the order that the solver wants. */
  private record Arranged(Axis axis, Cloud cloud) {
    static Arranged of(Cloud cloud, Marginal marginal, boolean sparse) {
      Axis axis = Axis.weighty(marginal);
      if (sparse) {
        axis = axis.withRepeatsMerged(cloud);
      }
      if (sparse && cloud.dimensions() <= PointGeometry.MOST_ORDERED_DIMENSIONS) {
        axis = axis.inSpatialOrder(cloud);
      }
      return new Arranged(axis, cloud.select(axis.firsts()));
    }
  }

  /** The same with other marginals for the solver. */
  public Layout with(Marginals marginals) {
    return new Layout(instance.with(marginals), rows, columns, transposed, unit);
  }

  /** The columns' axis, or else the rows'. */
  public Axis axis(boolean ofColumns) {
    return ofColumns ? columns : rows;
  }

  /** Whether the columns, or else the rows, are the targets. */
  public boolean areTargets(boolean ofColumns) {
    return ofColumns != transposed;
  }

  /** Column potentials as a point to resume from. */
  public Start start(double lambda, double[] potentials, int iterations) {
    double[] known = columns.scatter(columns.spread(potentials), Double.NaN);
    double[] unknown = Vectors.filled(rows.given().size(), Double.NaN);
    return new Start(
        lambda, transposed ? known : unknown, transposed ? unknown : known, iterations);
  }

  /** A start's potentials for the columns, or else the rows; NaN where it has none. */
  public double[] potentials(Start start, boolean ofColumns) {
    return axis(ofColumns)
        .gather(areTargets(ofColumns) ? start.targetPotentials() : start.sourcePotentials());
  }

  @Override
  public void close() {
    instance.geometry().close();
  }
}
