package io.temperedot.internal.run;

import io.temperedot.internal.cluster.Parts;
import io.temperedot.internal.cluster.Shared;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.option.Posed;
import io.temperedot.internal.option.Terms;
import io.temperedot.internal.plan.Margin;
import io.temperedot.internal.plan.MarkedRows;
import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.plan.PlanStrip;
import io.temperedot.internal.plan.Proof;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.plan.assembly.MatchedSets;
import io.temperedot.internal.plan.assembly.Members;
import io.temperedot.internal.plan.assembly.NewPairs;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Start;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.id.GroupKey;
import io.temperedot.internal.read.id.Ids;
import io.temperedot.internal.read.shard.Shards;
import io.temperedot.internal.read.side.SidePoints;
import io.temperedot.internal.solver.Session;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Releases;
import io.temperedot.internal.strip.Workers;
import io.temperedot.internal.write.BudgetTable;
import io.temperedot.internal.write.CentreTable;
import io.temperedot.internal.write.PointTable;
import io.temperedot.internal.write.ResultParts;
import io.temperedot.internal.write.ResultParts.Ends;
import io.temperedot.internal.write.ResultParts.Linked;
import io.temperedot.internal.write.ResultParts.Slice;
import io.temperedot.internal.write.Status;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;

/**
 * A problem and what the solver found, with the one path from its plan to the tables of a result.
 *
 * @param message the verdict, with any caveat or remedy
 * @param named the ids that a proof's positions stand for
 */
public record Answer(Posed posed, Workers workers, Solution solution, String message, Ids named)
    implements AutoCloseable {
  /** A proof lists no more ids of a side that is in shards. */
  private static final int IDS_LISTED = 1000;

  /**
   * Some rows of {@code sources/} or {@code targets/}.
   *
   * @param first how many points of the side come before them
   * @param side as it was read
   */
  record Tabled(PointTable table, long first, SidePoints side) {
    static Tabled of(Role role, Shards.Part shard, Margin margin, int[] bottleneck, Terms terms) {
      SidePoints side = shard.side();
      return new Tabled(PointTable.of(role, side, margin, bottleneck, terms), shard.first(), side);
    }
  }

  /** Solves from a cold start. */
  public static Answer of(Posed posed, Settings settings, Site site) {
    return of(posed, settings, site, Optional.empty());
  }

  public static Answer of(Posed posed, Settings settings, Site site, Optional<Start> start) {
    return of(
        posed,
        settings,
        site,
        () -> Session.solveOnce(posed.problem(), settings, site.workers(), start, site.observer()));
  }

  /** Puts what a solver finds into words. */
  public static Answer of(Posed posed, Settings settings, Site site, Supplier<Solution> solver) {
    Explanation explanation = new Explanation(posed.problem(), settings);
    Solution solution = described(explanation.refusing(solver), posed, site.workers());
    site.remarks().notes().addAll(explanation.notes(solution));
    explanation.warning(solution).ifPresent(site.remarks().warnings()::add);
    Role role = solution.proof().filter(Proof::ofTargets).isPresent() ? Role.TARGET : Role.SOURCE;
    if (solution.proof().isEmpty() || solution.marked().isEmpty()) {
      return new Answer(
          posed,
          site.workers(),
          solution,
          new LimitWords(posed.accounts(), posed.problem())
              .of(solution)
              .orElseGet(() -> explanation.of(solution)),
          posed.loaded().side(role).ids());
    }
    // The proof lies in the shards, from which some of its ids are fetched.
    Shards side = posed.loaded().shards().orElseThrow();
    SparkWorkers workers = side.shards().workers();
    int each = 1 + 16 * IDS_LISTED / side.shards().rdd().getNumPartitions();
    JavaRDD<Named> naming =
        side.shards()
            .rdd()
            .zip(workers.rdd(solution.marked().get()))
            .map(both -> Named.of(both._1(), both._2(), each));
    List<Named> parts = workers.collect("name the proof", naming);
    Object[] listed =
        parts.stream().flatMap(part -> Arrays.stream(part.ids)).limit(IDS_LISTED).toArray();
    Ids ids = new Ids.Listed(listed, side.format().idType());
    Proof bare = solution.proof().get();
    long count = parts.stream().mapToLong(Named::count).sum();
    int[] positions = IntStream.range(0, listed.length).toArray();
    Solution told =
        solution.with(
            new Proof(bare.ofTargets(), positions, count, bare.weight(), bare.reachableWeight()));
    Problem own = posed.problem();
    Problem named =
        new Problem(
            own.sourceWeights(),
            own.targetWeights(),
            own.costs(),
            ids::text,
            ids::text,
            own.constraints());
    String message =
        new LimitWords(posed.accounts(), named)
            .of(told)
            .orElseGet(() -> new Explanation(named, settings).of(told));
    return new Answer(posed, workers, told, message, ids);
  }

  /** Adds to a plan's sides what follows from its links. */
  private static Solution described(Solution found, Posed posed, Workers workers) {
    if (found.plan().isEmpty()) {
      return found;
    }
    Releases releases = new Releases();
    Plan plan = found.plan().get();
    if (posed.terms().rules().countsMoves()) {
      plan = NewPairs.apart(plan, posed.problem(), workers, releases);
    }
    if (posed.terms().matching()) {
      plan = MatchedSets.on(plan, posed.problem(), releases);
    }
    if (posed.terms().centring().clusters()) {
      plan = Members.on(plan, posed.problem(), releases);
    }
    return found.with(plan, releases);
  }

  /** How many of a shard's points are in a proof, and the first of their ids. */
  private record Named(long count, Object[] ids) implements Serializable {
    static Named of(Shards.Part shard, MarkedRows marked, int most) {
      Object[] ids = Arrays.stream(marked.rows()).limit(most).mapToObj(shard.ids()::get).toArray();
      return new Named(marked.rows().length, ids);
    }
  }

  public Status status() {
    return Status.of(solution.status().name());
  }

  public Plan plan() {
    return solution.plan().orElseThrow();
  }

  /** A side's table: whole, or shard by shard. */
  Parts<Tabled> tabled(Role role) {
    Terms terms = posed.terms();
    Optional<Shards> sharded = posed.loaded().shards(role);
    if (sharded.isEmpty()) {
      return new Parts.Here<>(List.of(new Tabled(table(role), 0, posed.loaded().side(role))));
    }
    SparkWorkers spark = sharded.get().shards().workers();
    JavaRDD<Shards.Part> shards = sharded.get().shards().rdd();
    JavaRDD<Margin> margins = spark.rdd(plan().shardMargins().orElseThrow());
    JavaRDD<int[]> bottleneck =
        solution
            .marked()
            .map(marked -> spark.rdd(marked).map(MarkedRows::rows))
            .orElse(shards.map(shard -> new int[0]));
    JavaRDD<Tabled> tables =
        shards
            .zip(margins.zip(bottleneck))
            .map(all -> Tabled.of(role, all._1(), all._2()._1(), all._2()._2(), terms));
    return new Parts.Spread<>(spark, tables);
  }

  /** The sum of a column of {@code sources/}. */
  public double ofSources(String column) {
    return tabled(Role.SOURCE).sum("add up the sources", part -> part.table.total(column));
  }

  /** The plan's tables. In a task they are computed now, and otherwise when they are written. */
  ResultParts parts(GroupKey key, boolean withLinks) {
    ResultParts parts =
        new ResultParts(
            withLinks ? links(key) : ResultParts.NONE.links(),
            slices(key, Role.SOURCE),
            slices(key, Role.TARGET),
            new Parts.Here<>(budgets(key)));
    return posed.terms().centring().clusters()
        ? parts.with(new CentreTable(key, posed.loaded().targets().points()))
        : parts;
  }

  List<BudgetTable> budgets(GroupKey key) {
    return BudgetTable.of(key, posed.accounts(), solution.ledger());
  }

  PointTable table(Role role) {
    Margin margin = role == Role.SOURCE ? plan().sources() : plan().targets();
    if (role == Role.TARGET && posed.terms().spending().sized()) {
      margin = margin.with(PointTable.USED, solution.ledger().orElseThrow().targets().used());
    }
    return PointTable.of(
        role, posed.loaded().side(role), margin, plan().bottleneck(), posed.terms());
  }

  private Parts<Slice> slices(GroupKey key, Role role) {
    return posed.loaded().shards(role).isEmpty()
        ? Slice.of(key, table(role))
        : tabled(role).map(part -> new Slice(key, part.table, 0, part.table.ids().size()));
  }

  private Parts<Linked> links(GroupKey key) {
    Ends sources = new Ends(posed.loaded().sourceIds());
    Ends targets = new Ends(posed.loaded().targetIds());
    if (!(workers instanceof SparkWorkers spark)) {
      Pass.Reader<PlanStrip, Linked> listing =
          strip -> new Linked(key, ResultParts.Listed.of(strip), sources, targets);
      return new Parts.Here<>(plan().strips().reduce("links", Pass.listing(listing)));
    }
    Shared<Ends> from = spark.share(sources);
    Shared<Ends> to = spark.share(targets);
    JavaRDD<Linked> links =
        spark.rdd(plan().strips()).map(strip -> new Linked(key, strip, from.get(), to.get()));
    if (posed.loaded().shards().isPresent()) {
      Role role = posed.loaded().shards().get().role();
      JavaRDD<Shards.Part> shards = posed.loaded().shards().get().shards().rdd();
      links = shards.zip(links).map(both -> both._2().with(role, both._1()));
    }
    return new Parts.Spread<>(spark, links);
  }

  @Override
  public void close() {
    solution.close();
  }
}
