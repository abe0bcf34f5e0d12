package io.temperedot.internal.solve;

import io.temperedot.internal.algebra.Tempered;
import io.temperedot.internal.candidate.Scene;
import io.temperedot.internal.cost.Cloud;
import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.PointCosts;
import io.temperedot.internal.cost.PointSearch;
import io.temperedot.internal.cost.SpatialOrder;
import io.temperedot.internal.plan.Proof;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.problem.Marginal;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Sides;
import io.temperedot.internal.problem.Start;
import io.temperedot.internal.strip.Workers;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A problem turned into rows and columns, with weights scaled to a source total of 1, and the way
 * back to the user's sources and targets.
 *
 * @param sources the sources' condition, by the user's positions, over {@code unit}
 * @param unit the total source weight
 * @param rowPositions each row's position on its side
 */
record Layout(
    Scene scene,
    Marginal sources,
    Marginal targets,
    double unit,
    boolean transposed,
    int[] rowPositions,
    int[] columnPositions) {

  /** Totals this close differ only by rounding, as with float32 weights. */
  private static final double SAME_TOTAL = 1e-6;

  /** Rows in a strip of candidates. */
  static final int SPARSE_ROWS = 1 << 16;

  static Layout of(Problem problem, Settings settings, Workers workers) {
    double[] supply = untempered(problem.sourceWeights(), settings);
    double[] demand = untempered(problem.targetWeights(), settings);
    double supplied = Arrays.stream(supply).sum();
    double demanded = Arrays.stream(demand).sum();
    if (!Double.isFinite(supplied + demanded)) {
      throw new InvalidInput("The weights add up to more than a double holds. Scale them down.");
    }
    boolean same = Math.abs(supplied - demanded) <= SAME_TOTAL * Math.max(supplied, demanded);
    if (settings.balanced() && !same && !settings.normalize()) {
      throw new InvalidInput(
          "The source weights total %s and the target weights %s%s. Give --normalize to scale both"
              + " to 1, --target-capacity if the target weights are upper bounds, or --relax-source"
              + " or --relax-target to let a side differ at a price.",
          Wording.number(supplied),
          Wording.number(demanded),
          settings.temperedWeights() ? ", after raising them to the power 2 - t" : "");
    }
    boolean rescale =
        settings.normalize() || (same && (settings.balanced() || demanded < supplied));
    Marginal sources = new Marginal(over(supply, supplied), settings.relaxSource(), false);
    Marginal targets =
        new Marginal(
            over(demand, rescale ? demanded : supplied),
            settings.relaxTarget(),
            settings.targetCapacity());
    double unit = settings.normalize() ? 1 : supplied;
    if (problem.costs() instanceof Costs.Stored stored) {
      Sides sides = stored.transposed() ? new Sides(targets, sources) : new Sides(sources, targets);
      return new Layout(
          new Scene(sides, stored.strips(), Optional.empty()),
          sources,
          targets,
          unit,
          stored.transposed(),
          IntStream.range(0, sides.rows().size()).toArray(),
          IntStream.range(0, sides.columns().size()).toArray());
    }
    return ofPoints((Costs.Points) problem.costs(), sources, targets, unit, settings, workers);
  }

  private static Layout ofPoints(
      Costs.Points points,
      Marginal sources,
      Marginal targets,
      double unit,
      Settings settings,
      Workers workers) {
    boolean transposed = targets.size() > sources.size();
    boolean sparse = SparseExact.applies(settings);
    boolean search = sparse && Cloud.dimensions(points) <= PointSearch.MOST_DIMENSIONS;
    List<Arranged> both =
        Stream.of(transposed, !transposed)
            .parallel()
            .map(
                ofTargets ->
                    Arranged.of(
                        Cloud.of(ofTargets ? points.targets() : points.sources(), points.metric()),
                        ofTargets ? targets : sources,
                        search))
            .toList();
    Arranged rows = both.get(0);
    Arranged columns = both.get(1);
    int most = sparse ? SPARSE_ROWS : PointCosts.denseRows(columns.cloud.size());
    boolean skipping = !Boolean.getBoolean("temperedot.visitAllTiles");
    Scene scene =
        new Scene(
            new Sides(rows.marginal, columns.marginal),
            PointCosts.strips(rows.cloud, columns.cloud, most, workers),
            search
                ? Optional.of(new Scene.Clouds(rows.cloud, columns.cloud, skipping))
                : Optional.empty());
    return new Layout(scene, sources, targets, unit, transposed, rows.positions, columns.positions);
  }

  /** The points of one side that have weight, in the order that the solver wants. */
  private record Arranged(Cloud cloud, Marginal marginal, int[] positions) {
    static Arranged of(Cloud cloud, Marginal marginal, boolean spatial) {
      double[] weights = marginal.weights();
      int[] weighty = IntStream.range(0, weights.length).filter(k -> weights[k] > 0).toArray();
      int[] positions = spatial ? SpatialOrder.of(cloud, weighty) : weighty;
      return new Arranged(
          cloud.select(positions), marginal.with(pick(weights, positions)), positions);
    }
  }

  private static double[] untempered(double[] weights, Settings settings) {
    return settings.temperedWeights()
        ? Arrays.stream(weights).map(new Tempered(settings.t())::fromCoSimplex).toArray()
        : weights;
  }

  private static double[] over(double[] weights, double total) {
    return Arrays.stream(weights).map(weight -> weight / total).toArray();
  }

  /** The values at these positions. */
  static double[] pick(double[] values, int[] positions) {
    return Arrays.stream(positions).mapToDouble(k -> values[k]).toArray();
  }

  /** A vector over the rows or the columns, by the user's positions, with a filler elsewhere. */
  double[] scatter(double[] values, boolean ofColumns, double filler) {
    int[] positions = ofColumns ? columnPositions : rowPositions;
    double[] scattered = new double[(areTargets(ofColumns) ? targets : sources).size()];
    Arrays.fill(scattered, filler);
    for (int k = 0; k < values.length; k++) {
      scattered[positions[k]] = values[k];
    }
    return scattered;
  }

  /** Whether the columns, or else the rows, are the targets. */
  boolean areTargets(boolean columns) {
    return columns != transposed;
  }

  /** Column potentials as a point to resume from. */
  Start start(double lambda, double[] potentials, int iterations) {
    double[] columns = scatter(potentials, true, Double.NaN);
    double[] rows = scatter(new double[0], false, Double.NaN);
    return new Start(lambda, transposed ? columns : rows, transposed ? rows : columns, iterations);
  }

  /** An obstacle in the user's terms. */
  Proof proof(Obstacle obstacle) {
    int[] positions = obstacle.ofColumns() ? columnPositions : rowPositions;
    return new Proof(
        areTargets(obstacle.ofColumns()),
        Arrays.stream(obstacle.members()).map(k -> positions[k]).sorted().toArray(),
        unit * obstacle.weight(),
        unit * obstacle.reachable());
  }
}
