package io.temperedot.internal.problem;

import io.temperedot.internal.cost.Geometry;
import io.temperedot.internal.cost.PointGeometry;
import io.temperedot.internal.cost.ShardGeometry;
import io.temperedot.internal.cost.point.Cloud;
import io.temperedot.internal.cost.point.PackedPoints;
import io.temperedot.internal.cost.rule.CostRule;
import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.marginal.Marginals;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Vectors;
import io.temperedot.internal.strip.Workers;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * An instance whose rows lie in shards.
 *
 * @param outline the same instance with the rows of each shard merged into two, those with a
 *     maximum and those without. It answers every question about totals
 * @param rows how many rows there are
 * @param points the columns' cloud, if the costs are between points
 */
public record Sharded(Instance outline, Strips<Shard> shards, long rows, Optional<Cloud> points)
    implements AutoCloseable {

  private record Merged(Marginal marginal, int[] repeats, int rows) implements Serializable {
    static Merged of(Shard shard) {
      Marginal side = shard.marginal();
      int[] weighty = IntStream.range(0, side.size()).filter(i -> side.weights()[i] > 0).toArray();
      int[] limited = Arrays.stream(weighty).filter(i -> Double.isFinite(side.most(i))).toArray();
      int[] members =
          IntStream.concat(
                  Arrays.stream(limited),
                  Arrays.stream(weighty).filter(i -> Double.isInfinite(side.most(i))))
              .toArray();
      return new Merged(
          side.grouped(members, new int[] {0, limited.length, members.length}),
          new int[] {counted(side, limited), counted(side, members) - counted(side, limited)},
          shard.rows());
    }

    private static int counted(Marginal side, int[] rows) {
      return (int) Arrays.stream(rows).filter(i -> side.weights()[i] > Marginal.LIGHT).count();
    }
  }

  /** Gives each row of a problem's sharded side its condition and its costs. */
  static Sharded of(
      Problem problem, Demands demands, Axis columns, Optional<Cloud> cloud, Workers workers) {
    Problem.ShardedSide side = problem.shards().orElseThrow();
    boolean ofTargets = side.ofTargets();
    CostRule rule = demands.completed(problem.constraints().rule());
    Workers.Resident<double[][]> traits = problem.costs().traits().residentOn(workers, !ofTargets);
    Workers.Resident<Cloud> points = cloud.map(workers::resident).orElse(null);
    Strips<Shard> shards =
        side.strips()
            .map(
                "shards",
                given ->
                    new Shard(
                        given.number(),
                        demands.marginal(ofTargets, given.weights(), given.bounds()),
                        demands.reported(ofTargets, given.weights()),
                        points == null
                            ? rule.on(given.pairs(), given.traits(), traits)
                            : PackedPoints.of(given.points(), given.traits(), points),
                        given.amounts()));
    return of(
        shards, columns.ofGroups(), columns.repeats(), cloud, demands.units(), demands.pairLimit());
  }

  /** Takes the shards over, and reads them once. */
  private static Sharded of(
      Strips<Shard> shards,
      Marginal columns,
      int[] columnRepeats,
      Optional<Cloud> points,
      double units,
      double pairLimit) {
    List<Merged> parts = shards.reduce("outline", Pass.<Shard, Merged>listing(Merged::of));
    Strips<CostStrip> costs = shards.view(shard -> shard.costs());
    long rows = parts.stream().mapToLong(Merged::rows).sum();
    Instance outline =
        new Instance(
            new Marginals(Marginal.joined(parts.stream().map(Merged::marginal).toList()), columns),
            points
                .map(cloud -> ShardGeometry.points(costs, rows, cloud))
                .orElse(ShardGeometry.stored(costs)),
            parts.stream().flatMapToInt(part -> Arrays.stream(part.repeats)).toArray(),
            columnRepeats,
            units,
            pairLimit);
    return new Sharded(outline, shards, rows, points);
  }

  /** The same with one row for each run of so many. The costs must be between points. */
  public Sharded sampled(int run) {
    return with(
        shards.mapToSmall("sample", shard -> shard.sampled(run)),
        outline.columns(),
        outline.mergedUnits(),
        outline.pairLimit() * run);
  }

  /** The same with other points for the columns. It is valid while this one is open. */
  Sharded towards(Cloud columns) {
    Strips<Shard> others = shards.view(shard -> shard.towards(columns));
    Geometry geometry = ShardGeometry.points(others.view(shard -> shard.costs()), rows, columns);
    return new Sharded(outline.with(geometry), others, rows, Optional.of(columns));
  }

  /** The same under other conditions. It is valid while this one is open. */
  public Sharded with(Strips.Mapper<Marginal, Marginal> ofRows, Marginal columns) {
    return with(shards.view(shard -> shard.with(ofRows.apply(shard.marginal()))), columns);
  }

  /** The same with other shards of the same rows, which it takes over. */
  Sharded with(Strips<Shard> others, Marginal columns) {
    return with(others, columns, outline.units(), outline.pairLimit());
  }

  private Sharded with(Strips<Shard> others, Marginal columns, double units, double pairLimit) {
    return of(others, columns, outline.columnRepeats(), points, units, pairLimit);
  }

  /**
   * All rows on the driver, as an ordinary instance.
   *
   * @param rows how its rows came from those of the shards, which are counted through
   * @param starts where each shard starts in that count, and last where they end
   */
  public record Gathered(Instance instance, Axis rows, int[] starts) {}

  /** The costs must be between points. */
  public Gathered gathered(Workers workers) {
    record Part(Marginal marginal, double[] coordinates) implements Serializable {}
    List<Part> parts =
        shards.reduce(
            "gather",
            Pass.<Shard, Part>listing(
                shard -> new Part(shard.marginal(), ((PackedPoints) shard.costs()).coordinates())));
    Cloud columns = points.orElseThrow();
    Cloud cloud = columns.unpack(Vectors.joined(parts, Part::coordinates));
    Axis axis =
        Axis.forSparse(
            cloud,
            Marginal.joined(parts.stream().map(Part::marginal).toList()),
            Double.isInfinite(outline.pairLimit()));
    int[] starts = new int[parts.size() + 1];
    Arrays.setAll(starts, k -> k == 0 ? 0 : parts.get(k - 1).marginal().size());
    Vectors.accumulate(starts);
    Instance instance =
        new Instance(
            new Marginals(axis.ofGroups(), outline.columns()),
            PointGeometry.sparse(cloud.select(axis.firsts()), columns, workers),
            axis.repeats(),
            outline.columnRepeats(),
            outline.units(),
            outline.pairLimit());
    return new Gathered(instance, axis, starts);
  }

  @Override
  public void close() {
    outline.geometry().close();
    shards.close();
  }
}
