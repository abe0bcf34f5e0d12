package io.temperedot.internal.read;

import io.temperedot.internal.cluster.Parts;
import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.point.Moments;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.read.column.NamedColumns;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.id.Ids;
import io.temperedot.internal.read.shard.Shards;
import io.temperedot.internal.read.side.SidePoints;
import io.temperedot.internal.read.table.Remarks;
import io.temperedot.internal.strip.Vectors;
import java.util.List;
import java.util.Optional;

/**
 * A problem as read. Its strips live until the workers that read it are closed.
 *
 * @param shards the longer side, if it stays on the executors. It then has no points here
 * @param coordinates their names, where the sources have a column for each
 * @param named where the columns are that options name
 * @param remarks what the readers say of it
 */
public record Loaded(
    SidePoints sources,
    SidePoints targets,
    Costs costs,
    Optional<Shards> shards,
    List<String> coordinates,
    NamedColumns named,
    Remarks remarks) {
  /** The weights and the costs as they are given. */
  public Problem problem() {
    return new Problem(
        sources.weights(), targets.weights(), costs, sourceIds()::text, targetIds()::text);
  }

  /** The same sources with these points as targets, numbered from 0 and all of one weight. */
  public Loaded towards(double[][] points, double weight) {
    SidePoints centres =
        SidePoints.of(targets.table(), new Ids.Positions(points.length))
            .withWeights(Vectors.filled(points.length, weight))
            .at(points);
    Costs others = new Costs.Points(sources.points(), points, ((Costs.Points) costs).metric());
    return new Loaded(sources, centres, others, shards, coordinates, named, remarks);
  }

  public SidePoints side(Role role) {
    return role == Role.SOURCE ? sources : targets;
  }

  /** A side's shards, if it has any. */
  public Optional<Shards> shards(Role role) {
    return shards.filter(side -> side.role() == role);
  }

  /** A side's points: all of them here, or shard by shard. */
  public Parts<SidePoints> parts(Role role) {
    return shards(role)
        .map(side -> side.shards().map(Shards.Part::side))
        .orElseGet(() -> new Parts.Here<>(List.of(side(role))));
  }

  public long size(Role role) {
    return shards(role).map(Shards::size).orElse((long) side(role).size());
  }

  /** How many coordinates a source has. */
  public int dimensions() {
    return shards(Role.SOURCE)
        .map(side -> side.moments().dimensions())
        .orElseGet(() -> sources.points()[0].length);
  }

  /** Of a side's coordinates. The caller must not change them. */
  public Moments moments(Role role, boolean crossed) {
    return shards(role)
        .map(Shards::moments)
        .orElseGet(() -> Moments.of(side(role).points(), crossed));
  }

  public Ids sourceIds() {
    return sources.ids();
  }

  public Ids targetIds() {
    return targets.ids();
  }

  public List<String> notes() {
    return remarks.notes();
  }

  public List<String> warnings() {
    return remarks.warnings().stream().distinct().toList();
  }
}
