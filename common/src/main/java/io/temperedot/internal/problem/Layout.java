package io.temperedot.internal.problem;

import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.Geometry;
import io.temperedot.internal.cost.PointGeometry;
import io.temperedot.internal.cost.point.Cloud;
import io.temperedot.internal.cost.rule.CostRule;
import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.marginal.Marginals;
import io.temperedot.internal.strip.Releases;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Vectors;
import io.temperedot.internal.strip.Workers;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A problem turned into rows and columns, and the way back to the user's sources and targets.
 *
 * @param instance where the rows lie in shards, their {@link Sharded#outline outline}. The axis of
 *     rows is then empty
 * @param transposed whether the rows are the targets
 * @param releases takes the strips of this layout, and of those that are made from it
 */
public record Layout(
    Problem problem,
    Demands demands,
    Instance instance,
    Optional<Sharded> sharded,
    Axis rows,
    Axis columns,
    boolean transposed,
    Workers workers,
    Releases releases) {

  /**
   * Lays a problem out. Of points, the longer side becomes the rows, or under budgets the sources.
   *
   * @param sparse whether the solver keeps only a few pairs for each point. Repeated points are
   *     then merged: as R = r cᵀ, the optimum is the merged one, split by weight
   * @param moving whether the targets are to be {@link #moved}. They are then the columns, each by
   *     itself, and the order in which the sources were given leaves no trace
   */
  public static Layout of(
      Problem problem,
      Demands demands,
      boolean sparse,
      boolean moving,
      Workers workers,
      Releases releases) {
    Stream<Boolean> sides = Stream.of(false, true);
    List<Arranged> both =
        (workers.parallelism() > 1 ? sides.parallel() : sides)
            .map(ofTargets -> Arranged.of(problem, demands, ofTargets, sparse, moving))
            .toList();
    boolean transposed =
        problem
            .shards()
            .map(Problem.ShardedSide::ofTargets)
            .orElse(
                problem.costs() instanceof Costs.Stored stored
                    ? stored.transposed()
                    : !moving
                        && problem.constraints().budgets().isEmpty()
                        && both.get(1).axis.size() > both.get(0).axis.size());
    Arranged rows = both.get(transposed ? 1 : 0);
    Arranged columns = both.get(transposed ? 0 : 1);
    Optional<Sharded> sharded =
        problem
            .shards()
            .map(side -> Sharded.of(problem, demands, columns.axis, columns.cloud, workers));
    Instance instance =
        sharded
            .map(Sharded::outline)
            .orElseGet(
                () ->
                    new Instance(
                        new Marginals(rows.axis.ofGroups(), columns.axis.ofGroups())
                            .residentOn(workers),
                        geometry(problem, demands, rows, columns, sparse, workers),
                        rows.axis.repeats(),
                        columns.axis.repeats(),
                        demands.units(),
                        demands.pairLimit()));
    releases.add(() -> sharded.ifPresentOrElse(Sharded::close, instance.geometry()::close));
    return new Layout(
        problem,
        demands,
        instance,
        sharded,
        rows.axis,
        columns.axis,
        transposed,
        workers,
        releases);
  }

  private static Geometry geometry(
      Problem problem,
      Demands demands,
      Arranged rows,
      Arranged columns,
      boolean sparse,
      Workers workers) {
    if (problem.costs() instanceof Costs.Stored stored) {
      double perRow = Math.min(columns.axis.size(), (double) stored.entries() / rows.axis.size());
      return Geometry.stored(
          stored, demands.completed(problem.constraints().rule()), perRow, workers);
    }
    Cloud down = rows.cloud.orElseThrow();
    Cloud across = columns.cloud.orElseThrow();
    return sparse
        ? PointGeometry.sparse(down, across, workers)
        : PointGeometry.dense(down, across, workers);
  }

  /**
   * One side on the driver. Of points, those that have weight, in the order that the solver wants.
   */
  private record Arranged(Axis axis, Optional<Cloud> cloud) {
    static Arranged of(
        Problem problem, Demands demands, boolean ofTargets, boolean sparse, boolean moving) {
      Marginal given =
          demands.marginal(
              ofTargets, problem.weights(ofTargets), problem.constraints().bounds(ofTargets));
      if (given.size() == 0 || !(problem.costs() instanceof Costs.Points points)) {
        return new Arranged(Axis.asGiven(given), Optional.empty());
      }
      Cloud cloud = points.cloud(ofTargets, problem.constraints().rule());
      Axis all = Axis.weighty(given);
      boolean apart = ofTargets && (moving || problem.constraints().budgets().isPresent());
      Axis axis =
          (moving && !ofTargets ? all.byContent(cloud, problem.sourceName()) : all)
              .forSparse(cloud, sparse && demands.mergesRepeats() && !apart);
      return new Arranged(axis, Optional.of(cloud.select(axis.firsts())));
    }
  }

  /**
   * The same rows and columns for a problem whose targets lie elsewhere. It is valid while this
   * layout is, and until its own releases are closed.
   */
  public Layout moved(Problem other, Releases own) {
    Cloud across = ((Costs.Points) other.costs()).cloud(true, rule()).select(columns.firsts());
    Optional<Sharded> shards = sharded.map(all -> all.towards(across));
    Instance changed =
        shards
            .map(Sharded::outline)
            .orElseGet(
                () ->
                    instance.with(
                        PointGeometry.sparse(
                            ((PointGeometry) instance.geometry()).cloud(false), across, workers)));
    own.add(() -> shards.ifPresentOrElse(Sharded::close, changed.geometry()::close));
    return new Layout(other, demands, changed, shards, rows, columns, transposed, workers, own);
  }

  public CostRule rule() {
    return problem.constraints().rule();
  }

  /** The same with other marginals for the solver alone. The rows must be resident. */
  public Layout with(Marginals marginals) {
    return with(instance.with(marginals.residentOn(workers)), sharded, rows, columns);
  }

  /** The same points under other conditions, each of which must follow from the point's own. */
  public Layout with(
      Strips.Mapper<Marginal, Marginal> ofSources, Strips.Mapper<Marginal, Marginal> ofTargets) {
    Strips.Mapper<Marginal, Marginal> down = transposed ? ofTargets : ofSources;
    Strips.Mapper<Marginal, Marginal> across = transposed ? ofSources : ofTargets;
    Marginal ofColumns = across.apply(instance.columns());
    Optional<Sharded> changed = sharded.map(shards -> shards.with(down, ofColumns));
    changed.ifPresent(shards -> releases.add(shards::close));
    Instance other =
        changed
            .map(Sharded::outline)
            .orElseGet(() -> with(new Marginals(down.apply(instance.rows()), ofColumns)).instance);
    return with(other, changed, under(rows, down), under(columns, across));
  }

  /**
   * The same points under conditions of their own. None may stand for repeats.
   *
   * @param shards with the rows' conditions, if they lie there; and otherwise {@code ofRows} has
   *     those
   */
  public Layout with(Marginal ofRows, Optional<Strips<Shard>> shards, Marginal ofColumns) {
    Optional<Sharded> changed = shards.map(others -> sharded.orElseThrow().with(others, ofColumns));
    changed.ifPresent(others -> releases.add(others::close));
    Instance other =
        changed
            .map(Sharded::outline)
            .orElseGet(() -> with(new Marginals(ofRows, ofColumns)).instance);
    return with(
        other,
        changed,
        changed.isPresent() ? rows : rows.between(ofRows),
        columns.between(ofColumns));
  }

  private static Axis under(Axis axis, Strips.Mapper<Marginal, Marginal> change) {
    return new Axis(change.apply(axis.given()), axis.members(), axis.starts());
  }

  private Layout with(Instance other, Optional<Sharded> shards, Axis down, Axis across) {
    return new Layout(problem, demands, other, shards, down, across, transposed, workers, releases);
  }

  /** The targets' marginal, or else the sources', as the solver has it. */
  public Marginal side(boolean ofTargets) {
    return instance.marginals().side(ofTargets != transposed);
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
    return Vectors.of(potentials.length, k -> rule().shown(potentials[k]));
  }
}
