package io.temperedot.internal.run;

import io.temperedot.internal.cluster.Parts;
import io.temperedot.internal.cluster.Shared;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.option.Posed;
import io.temperedot.internal.option.Terms;
import io.temperedot.internal.plan.LopsidedSolution;
import io.temperedot.internal.plan.Margin;
import io.temperedot.internal.plan.MarkedRows;
import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.plan.PlanStrip;
import io.temperedot.internal.plan.Proof;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Start;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.id.GroupKey;
import io.temperedot.internal.read.id.Ids;
import io.temperedot.internal.read.shard.Shards;
import io.temperedot.internal.read.side.SidePoints;
import io.temperedot.internal.solver.LopsidedTransport;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Workers;
import io.temperedot.internal.write.IdColumn;
import io.temperedot.internal.write.PointTable;
import io.temperedot.internal.write.ResultParts;
import io.temperedot.internal.write.Status;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;

/**
 * A problem and what the solver found, with the one path from its plan to the tables of a result.
 *
 * @param message the verdict, with any caveat or remedy
 * @param named the ids that a proof's positions stand for
 */
record Answer(Posed posed, Workers workers, LopsidedSolution found, String message, Ids named)
    implements AutoCloseable {
  /** A proof lists no more ids of a side that is in shards. */
  private static final int IDS_LISTED = 1000;

  /**
   * Some rows of {@code sources/} or {@code targets/}.
   *
   * @param first how many points of the side come before them
   * @param points their coordinates as they were read; none beside stored costs
   */
  record Tabled(PointTable table, long first, double[][] points) {}

  /** Solves from a cold start. */
  static Answer of(Posed posed, Settings settings, Site site) {
    return of(posed, settings, site, Optional.empty());
  }

  static Answer of(Posed posed, Settings settings, Site site, Optional<Start> start) {
    Problem problem = posed.problem();
    Workers workers = site.workers();
    Explanation explanation = new Explanation(problem, settings);
    LopsidedSolution found =
        posed.loaded().shards().isEmpty()
            ? new LopsidedSolution(
                explanation.solve(workers, start, site.observer()),
                Optional.empty(),
                Optional.empty())
            : explanation.refusing(
                () ->
                    LopsidedTransport.solve(
                        posed.sharded((SparkWorkers) workers).orElseThrow(),
                        settings,
                        workers,
                        start,
                        site.observer()));
    Solution solution = found.solution();
    site.remarks().notes().addAll(explanation.notes(solution));
    explanation.warning(solution).ifPresent(site.remarks().warnings()::add);
    if (solution.proof().isEmpty() || found.marked().isEmpty()) {
      boolean ofTargets = solution.proof().filter(Proof::ofTargets).isPresent();
      return new Answer(
          posed,
          workers,
          found,
          explanation.of(solution),
          posed.loaded().side(ofTargets ? Role.TARGET : Role.SOURCE).ids());
    }
    return withShardsNamed(posed, settings, (SparkWorkers) workers, found);
  }

  /** Fetches some ids of a proof that lies in the shards. */
  private static Answer withShardsNamed(
      Posed posed, Settings settings, SparkWorkers workers, LopsidedSolution found) {
    record Named(long count, Object[] ids) implements Serializable {}
    Shards side = posed.loaded().shards().orElseThrow();
    JavaRDD<Shards.Part> shards = side.shards().rdd(workers);
    int each = 1 + 16 * IDS_LISTED / shards.getNumPartitions();
    List<Named> parts =
        workers.collect(
            "name the proof",
            shards
                .zip(workers.rdd(found.marked().orElseThrow()))
                .map(
                    both ->
                        new Named(
                            both._2().rows().length,
                            Arrays.stream(both._2().rows())
                                .limit(each)
                                .mapToObj(both._1().ids()::get)
                                .toArray())));
    Ids ids =
        new Ids.Listed(
            parts.stream().flatMap(part -> Arrays.stream(part.ids)).limit(IDS_LISTED).toArray(),
            side.format().idType());
    Proof bare = found.solution().proof().orElseThrow();
    Solution told =
        found
            .solution()
            .with(
                new Proof(
                    bare.ofTargets(),
                    IntStream.range(0, ids.size()).toArray(),
                    parts.stream().mapToLong(Named::count).sum(),
                    bare.weight(),
                    bare.reachableWeight()));
    Problem problem = posed.problem();
    Problem naming =
        new Problem(
            problem.sourceWeights(),
            problem.targetWeights(),
            problem.costs(),
            ids::text,
            ids::text,
            problem.constraints());
    return new Answer(
        posed,
        workers,
        new LopsidedSolution(told, found.margins(), found.marked()),
        new Explanation(naming, settings).of(told),
        ids);
  }

  Solution solution() {
    return found.solution();
  }

  Status status() {
    return Status.of(solution().status().name());
  }

  Plan plan() {
    return solution().plan().orElseThrow();
  }

  /** A side's table: whole, or shard by shard. */
  Parts<Tabled> tabled(Role role) {
    Terms terms = posed.terms();
    Optional<Shards> sharded = posed.loaded().shards(role);
    if (sharded.isEmpty()) {
      return new Parts.Here<>(
          List.of(new Tabled(table(role), 0, posed.loaded().side(role).points())));
    }
    SparkWorkers spark = (SparkWorkers) workers;
    JavaRDD<Shards.Part> shards = sharded.get().shards().rdd(spark);
    JavaRDD<MarkedRows> bottleneck =
        found
            .marked()
            .map(spark::rdd)
            .orElseGet(
                () ->
                    spark.numbers(shards.getNumPartitions()).map(k -> new MarkedRows(new int[0])));
    return new Parts.Spread<>(
        spark,
        shards
            .zip(spark.rdd(found.margins().orElseThrow()).zip(bottleneck))
            .map(
                all -> {
                  SidePoints side = all._1().side();
                  return new Tabled(
                      PointTable.of(role, side, all._2()._1(), all._2()._2().rows(), terms),
                      all._1().first(),
                      side.points());
                }));
  }

  /** The sum of a column of {@code sources/}. */
  double ofSources(String column) {
    return tabled(Role.SOURCE).sum("add up the sources", part -> part.table.total(column));
  }

  /** The plan's tables. In a task they are computed now, and otherwise when they are written. */
  ResultParts parts(GroupKey key, boolean withLinks) {
    return new ResultParts(
        withLinks ? links(key) : ResultParts.NONE.links(),
        slices(key, Role.SOURCE),
        slices(key, Role.TARGET));
  }

  private PointTable table(Role role) {
    Margin margin = role == Role.SOURCE ? plan().sources() : plan().targets();
    return PointTable.of(
        role, posed.loaded().side(role), margin, plan().bottleneck(), posed.terms());
  }

  private Parts<ResultParts.Slice> slices(GroupKey key, Role role) {
    return posed.loaded().shards(role).isEmpty()
        ? ResultParts.Slice.of(key, table(role))
        : tabled(role)
            .map(part -> new ResultParts.Slice(key, part.table, 0, part.table.ids().size()));
  }

  private Parts<ResultParts.Linked> links(GroupKey key) {
    ResultParts.Ends sources = new ResultParts.Ends(posed.loaded().sourceIds());
    ResultParts.Ends targets = new ResultParts.Ends(posed.loaded().targetIds());
    if (!(workers instanceof SparkWorkers spark)) {
      return new Parts.Here<>(
          plan()
              .strips()
              .reduce(
                  "links",
                  Pass.<PlanStrip, ResultParts.Linked>listing(
                      strip ->
                          new ResultParts.Linked(
                              key, ResultParts.Listed.of(strip), sources, targets))));
    }
    Shared<List<ResultParts.Ends>> held = spark.share(List.of(sources, targets));
    JavaRDD<PlanStrip> strips = spark.rdd(plan().strips());
    Shards side = posed.loaded().shards().orElse(null);
    if (side == null) {
      return new Parts.Spread<>(
          spark,
          strips.map(
              strip -> new ResultParts.Linked(key, strip, held.get().get(0), held.get().get(1))));
    }
    boolean ofSources = side.role() == Role.SOURCE;
    return new Parts.Spread<>(
        spark,
        side.shards()
            .rdd(spark)
            .zip(strips)
            .map(
                both -> {
                  Shards.Part shard = both._1();
                  ResultParts.Ends own =
                      new ResultParts.Ends(
                          new IdColumn(shard.ids()), shard.first(), shard.rows().positions());
                  return new ResultParts.Linked(
                      key,
                      both._2(),
                      ofSources ? own : held.get().get(0),
                      ofSources ? held.get().get(1) : own);
                }));
  }

  @Override
  public void close() {
    solution().close();
  }
}
