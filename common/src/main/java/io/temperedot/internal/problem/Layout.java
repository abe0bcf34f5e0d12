package io.temperedot.internal.problem;

import io.temperedot.internal.cost.Cloud;
import io.temperedot.internal.cost.CostRule;
import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.Geometry;
import io.temperedot.internal.cost.PointGeometry;
import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.marginal.Marginals;
import io.temperedot.internal.strip.Vectors;
import io.temperedot.internal.strip.Workers;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * A problem turned into rows and columns, and the way back to the user's sources and targets.
 *
 * @param transposed whether the rows are the targets
 */
public record Layout(
    Instance instance, Axis rows, Axis columns, boolean transposed, Demands demands, CostRule rule)
    implements AutoCloseable {

  /**
   * Lays a problem out. Of points, the longer side becomes the rows.
   *
   * @param sparse whether the solver keeps only a few pairs for each point. Repeated points are
   *     then merged: as R = r cᵀ, the optimum is the merged one, split by weight
   */
  public static Layout of(Problem problem, Demands demands, boolean sparse, Workers workers) {
    Costs costs = problem.costs();
    CostRule rule = problem.constraints().rule();
    if (costs instanceof Costs.Stored stored) {
      boolean transposed = stored.transposed();
      Axis rows = Axis.asGiven(transposed ? demands.targets() : demands.sources());
      Axis columns = Axis.asGiven(transposed ? demands.sources() : demands.targets());
      double perRow = Math.min(columns.size(), (double) stored.entries() / rows.size());
      Geometry geometry = Geometry.stored(stored, rule, perRow, workers);
      return of(geometry, rows, columns, transposed, demands, rule, workers);
    }
    Costs.Points points = (Costs.Points) costs;
    Stream<Boolean> sides = Stream.of(false, true);
    List<Arranged> both =
        (workers.parallelism() > 1 ? sides.parallel() : sides)
            .map(
                ofTargets ->
                    Arranged.of(
                        points.cloud(ofTargets, rule),
                        ofTargets ? demands.targets() : demands.sources(),
                        sparse,
                        demands.mergesRepeats()))
            .toList();
    boolean transposed = both.get(1).axis.size() > both.get(0).axis.size();
    Arranged rows = both.get(transposed ? 1 : 0);
    Arranged columns = both.get(transposed ? 0 : 1);
    Geometry geometry =
        sparse
            ? PointGeometry.sparse(rows.cloud, columns.cloud, workers)
            : PointGeometry.dense(rows.cloud, columns.cloud, workers);
    return of(geometry, rows.axis, columns.axis, transposed, demands, rule, workers);
  }

  private static Layout of(
      Geometry geometry,
      Axis rows,
      Axis columns,
      boolean transposed,
      Demands demands,
      CostRule rule,
      Workers workers) {
    Marginals marginals = new Marginals(rows.ofGroups(), columns.ofGroups()).residentOn(workers);
    Instance instance =
        new Instance(
            marginals,
            geometry,
            rows.repeats(),
            columns.repeats(),
            demands.units(),
            demands.pairLimit());
    return new Layout(instance, rows, columns, transposed, demands, rule);
  }

  /** The points of one side that have weight, in the order that the solver wants. */
  private record Arranged(Axis axis, Cloud cloud) {
    static Arranged of(Cloud cloud, Marginal marginal, boolean sparse, boolean mergeable) {
      Axis axis = sparse ? Axis.forSparse(cloud, marginal, mergeable) : Axis.weighty(marginal);
      return new Arranged(axis, cloud.select(axis.firsts()));
    }
  }

  /** The same with other marginals for the solver. */
  public Layout with(Marginals marginals) {
    return new Layout(instance.with(marginals), rows, columns, transposed, demands, rule);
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
    double[] known = columns.scatter(columns.spread(shown(potentials)), Double.NaN);
    double[] unknown = Vectors.filled(rows.given().size(), Double.NaN);
    return new Start(
        lambda, transposed ? known : unknown, transposed ? unknown : known, iterations);
  }

  /** Another layout's potentials, as this one's column potentials; 0 where there are none. */
  public double[] columnPotentials(Layout other, double[] ofRows, double[] ofColumns) {
    boolean same = transposed == other.transposed;
    Axis axis = other.axis(same);
    double[] known =
        columns.gather(axis.scatter(axis.spread(same ? ofColumns : ofRows), Double.NaN));
    return Arrays.stream(known).map(potential -> Double.isNaN(potential) ? 0 : potential).toArray();
  }

  /** A start's potentials for the columns, or else the rows; NaN where it has none. */
  public double[] potentials(Start start, boolean ofColumns) {
    return shown(
        axis(ofColumns)
            .gather(areTargets(ofColumns) ? start.targetPotentials() : start.sourcePotentials()));
  }

  /** Potentials as the user counts them, or back again. */
  private double[] shown(double[] potentials) {
    return Vectors.of(potentials.length, k -> rule.shown(potentials[k]));
  }

  @Override
  public void close() {
    instance.geometry().close();
  }
}
