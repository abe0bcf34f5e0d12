package io.temperedot.internal.run;

import io.temperedot.internal.checkpoint.Checkpoints;
import io.temperedot.internal.cluster.Shared;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.Metric;
import io.temperedot.internal.option.Terms;
import io.temperedot.internal.plan.LopsidedSolution;
import io.temperedot.internal.plan.MarkedRows;
import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.plan.Proof;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.problem.LopsidedProblem;
import io.temperedot.internal.problem.Observer;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.read.Loaded;
import io.temperedot.internal.read.LongRows;
import io.temperedot.internal.read.LongSide;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.id.Ids;
import io.temperedot.internal.report.LinkSketch;
import io.temperedot.internal.report.ReportInput;
import io.temperedot.internal.report.SideSketch;
import io.temperedot.internal.solver.LopsidedTransport;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Strip;
import io.temperedot.internal.write.IdColumn;
import io.temperedot.internal.write.PointTable;
import io.temperedot.internal.write.ResultParts.Ends;
import io.temperedot.internal.write.ResultParts.Linked;
import io.temperedot.internal.write.ResultParts.Side;
import io.temperedot.internal.write.ResultParts.Slice;
import io.temperedot.internal.write.ResultTables;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;

/** Runs {@code solve} or {@code match} on a problem whose longer side stays on the executors. */
final class LopsidedPlan {
  /** A proof lists no more of the longer side's ids. */
  private static final int IDS_LISTED = 1000;

  private final Run run;
  private final Settings settings;
  private final Terms terms;
  private final LongSide side;
  private final SparkWorkers workers;
  private final Role longer;
  private final Loaded frame;
  private final ShardTerms shardTerms;
  private final JavaRDD<Numbered> shards;

  /** A shard, with how many shards and how many rows come before it. */
  private record Numbered(int number, long first, LongRows rows) {}

  /** A shard's rows of {@code sources/} or {@code targets/}. */
  private record Tabled(PointTable table, long first, LongRows rows) implements Strip {
    @Override
    public long bytes() {
      return rows.bytes();
    }
  }

  LopsidedPlan(Run run, Settings settings, Terms terms, LongSide side) {
    this.run = run;
    this.settings = settings;
    this.terms = terms;
    this.side = side;
    workers = run.workers();
    longer = side.shape().role();
    Problem problem = terms.apply(side.frame(), run::note);
    Metric metric = null;
    if (problem.costs() instanceof Costs.Points points) {
      metric = points.metric();
      problem = problem.with(terms.scaled(points, side.scaling(), run::note));
    }
    frame = side.frame().with(problem);
    shardTerms = new ShardTerms(side.shape(), terms, side.scaling().orElse(null), metric);
    long[] firsts = side.shards().firsts();
    shards =
        side.shards()
            .rows()
            .mapPartitionsWithIndex(
                (k, one) -> List.of(new Numbered(k, firsts[k], one.next())).iterator(), false);
  }

  Solved solve(Optional<WarmStart> earlier) {
    ShardTerms under = shardTerms;
    LopsidedProblem problem =
        new LopsidedProblem(
            frame.problem(),
            longer == Role.TARGET,
            workers.inPlace(shards.map(shard -> under.forSolver(shard.number, shard.rows))));
    Continuation continuation =
        Continuation.of(
            run, frame, earlier, folder -> Checkpoints.open(workers, folder, problem, settings));
    Observer observer = run.watching(continuation.saver());
    LopsidedSolution found =
        new Explanation(frame.problem(), settings)
            .refusing(
                () ->
                    LopsidedTransport.solve(
                        problem, settings, workers, continuation.start(), observer));
    Solution solution = found.solution();
    if (solution.proof().isPresent() && found.marked().isPresent()) {
      refuse(solution, workers.rdd(found.marked().get()));
    }
    Plan plan = Solved.planOf(run, settings, terms, solution, frame);
    PointTable shorter = PointTable.of(longer.other(), frame, plan, terms);
    JavaRDD<Tabled> tabled = tabled(found);
    if (PointTable.names(terms, Role.SOURCE).contains(PointTable.UNMATCHED)) {
      run.summary()
          .put(
              PointTable.UNMATCHED,
              longer == Role.SOURCE ? unmatched(tabled) : shorter.total(PointTable.UNMATCHED));
    }
    return Solved.of(
        run,
        solution,
        continuation,
        tables(plan, tabled, shorter),
        links -> sketches(tabled, shorter, links, solution.errors()));
  }

  /** Ends the run with a proof that lies on the longer side, of which some ids are fetched. */
  private void refuse(Solution solution, JavaRDD<MarkedRows> marked) {
    record Named(long count, Object[] ids) implements Serializable {}
    int each = 1 + 16 * IDS_LISTED / shards.getNumPartitions();
    List<Named> parts =
        workers.collect(
            "name the proof",
            shards
                .zip(marked)
                .map(
                    both -> {
                      int[] rows = both._2().rows();
                      return new Named(
                          rows.length,
                          Arrays.stream(rows).limit(each).mapToObj(both._1().rows::id).toArray());
                    }));
    Object[] ids =
        parts.stream().flatMap(part -> Arrays.stream(part.ids)).limit(IDS_LISTED).toArray();
    Proof bare = solution.proof().orElseThrow();
    Proof proof =
        new Proof(
            bare.ofTargets(),
            IntStream.range(0, ids.length).toArray(),
            parts.stream().mapToLong(Named::count).sum(),
            bare.weight(),
            bare.reachableWeight());
    Solved.planOf(
        run,
        settings,
        terms,
        solution.with(proof),
        side.naming(frame.problem(), new Ids.Listed(ids, side.shape().idType())));
  }

  private JavaRDD<Tabled> tabled(LopsidedSolution found) {
    ShardTerms under = shardTerms;
    JavaRDD<MarkedRows> bottleneck =
        found
            .marked()
            .map(workers::rdd)
            .orElseGet(
                () ->
                    workers
                        .numbers(shards.getNumPartitions())
                        .map(k -> new MarkedRows(new int[0])));
    return shards
        .zip(workers.rdd(found.margins().orElseThrow()).zip(bottleneck))
        .map(
            all -> {
              Numbered shard = all._1();
              PointTable table =
                  PointTable.of(
                      under.shape().role(),
                      under.loaded(shard.rows),
                      all._2()._1(),
                      all._2()._2().rows(),
                      under.terms());
              return new Tabled(table, shard.first, shard.rows);
            });
  }

  private double unmatched(JavaRDD<Tabled> tabled) {
    Pass<Tabled, double[]> adding =
        Pass.sums(1, (sum, part) -> sum[0] += part.table.total(PointTable.UNMATCHED));
    return workers.inPlace(tabled).reduce("count the unmatched", adding)[0];
  }

  private ResultTables tables(Plan plan, JavaRDD<Tabled> tabled, PointTable shorter) {
    Shared<PointTable> shared = workers.share(shorter);
    LongSide.Shape shape = side.shape();
    boolean sources = longer == Role.SOURCE;
    JavaRDD<Linked> links =
        shards
            .zip(workers.rdd(plan.strips()))
            .map(
                both -> {
                  LongRows rows = both._1().rows;
                  Ends own =
                      new Ends(
                          new IdColumn(rows.ids(shape.idType())),
                          both._1().first,
                          rows.positions());
                  Ends other = new Ends(shared.get().ids());
                  return new Linked(both._2(), sources ? own : other, sources ? other : own);
                });
    Side own =
        new Side(
            tabled.map(part -> new Slice(part.table, 0, part.rows.size())),
            shape.size(),
            shape.idType(),
            PointTable.names(terms, longer));
    Side other = Side.of(workers, shared);
    return new ResultTables(workers, plan, links, sources ? own : other, sources ? other : own);
  }

  private ReportInput sketches(
      JavaRDD<Tabled> tabled, PointTable shorter, LinkSketch links, double[] errors) {
    PlanSketches sketches = new PlanSketches(settings, terms);
    ShardTerms under = shardTerms;
    long[] ends = PlanSketches.ends(longer, links);
    SideSketch own =
        workers
            .inPlace(tabled)
            .reduce(
                "sketch the " + longer + "s",
                Pass.<Tabled, SideSketch>of(
                    () -> new SideSketch(under.shape().size(), ends, under.terms().matching()),
                    (sketch, part) ->
                        sketches.add(
                            sketch,
                            under.shape().role(),
                            part.table,
                            under.points(part.rows),
                            part.first),
                    (earlier, later) -> earlier.merge(later)));
    SideSketch other = sketches.side(side.frame(), longer.other(), shorter, links);
    boolean sources = longer == Role.SOURCE;
    return new ReportInput(
        sketches.space(side.frame()), sources ? own : other, sources ? other : own, links, errors);
  }
}
