package io.temperedot.internal.run;

import com.fasterxml.jackson.databind.JsonNode;
import io.temperedot.internal.checkpoint.Checkpoints;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.option.Command;
import io.temperedot.internal.option.Option;
import io.temperedot.internal.option.Terms;
import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.problem.Observer;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Start;
import io.temperedot.internal.publish.Publication;
import io.temperedot.internal.read.Loaded;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.report.LinkSketch;
import io.temperedot.internal.report.Report;
import io.temperedot.internal.report.ReportInput;
import io.temperedot.internal.write.IdColumn;
import io.temperedot.internal.write.PlanCsv;
import io.temperedot.internal.write.PlanTable;
import io.temperedot.internal.write.PointTable;
import io.temperedot.internal.write.ResultFrames;
import io.temperedot.internal.write.ResultTables;
import io.temperedot.internal.write.SummaryJson;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/** A converged solve, published if it had an output. Closing it releases all that it holds. */
public record Solved(ResultFrames tables, SummaryJson summary, Runnable release)
    implements AutoCloseable {

  /** Runs {@code solve} or {@code match}. Any other outcome than a plan is a {@link Failure}. */
  public static Solved of(Request request, Command command) {
    return Run.execute(request, command, Solved::solve);
  }

  @Override
  public void close() {
    release.run();
  }

  private static Solved solve(Run run) {
    Settings settings = run.settle(run.options());
    Terms terms = run.terms();
    // A faulty value is refused before the work is done.
    Stream.of(Option.PLAN, Option.FORMAT).forEach(run.options()::isAlternative);
    Optional<PlanTable> table = PlanTable.of(run.workers(), run.options(), run::note);
    Solved solved =
        GroupRun.isAsked(run.options())
            ? GroupPlans.solve(run, settings, terms)
            : solveOne(run, settings, terms);
    table.ifPresent(saved -> saved.replace(solved.tables.plan()));
    return solved;
  }

  private static Solved solveOne(Run run, Settings settings, Terms terms) {
    Optional<WarmStart> earlier =
        run.options().text(Option.WARM_START).map(folder -> WarmStart.open(run.workers(), folder));
    // The report shows the coordinates as they were given.
    Terms unscaled = PlanSketches.unscaled(terms);
    Loaded given = run.read(run.options(), unscaled);
    Loaded loaded = unscaled.equals(terms) ? given : given.with(terms.apply(given, run::note));
    IdColumn sourceIds = new IdColumn(loaded.sourceIds());
    IdColumn targetIds = new IdColumn(loaded.targetIds());
    Optional<Checkpoints> checkpoints =
        run.options()
            .text(Option.CHECKPOINT)
            .map(folder -> Checkpoints.open(run.workers(), folder, loaded.problem(), settings));
    checkpoints.ifPresent(saved -> saved.notes().forEach(run::note));
    Optional<Start> start =
        checkpoints
            .flatMap(Checkpoints::start)
            .or(() -> earlier.map(warm -> warm.match(sourceIds, targetIds, run::note)));
    OptimumWatch watch =
        new OptimumWatch(checkpoints.isPresent() ? checkpoints.get() : Observer.SILENT);
    Solution solution = run.solve(loaded.problem(), settings, start, watch);
    run.summary()
        .solution(solution, new Explanation(loaded.problem(), settings).of(solution), loaded);
    Plan plan = solution.plan().orElseThrow(() -> new Failure(run.summary(), null));
    run.summary().put(OptimumWatch.KEY, watch.optimum(loaded.problem(), settings, plan));
    if (solution.solver() == Settings.Solver.SIMPLEX) {
      run.summary().inputs(Verify.locations(run));
    } else {
      run.confirmSolver();
    }
    PointTable sources = PointTable.of(Role.SOURCE, loaded, plan, terms);
    if (sources.columns().containsKey(PointTable.UNMATCHED)) {
      run.summary().put(PointTable.UNMATCHED, sources.total(PointTable.UNMATCHED));
    }
    SparkWorkers workers = run.workers();
    PointTable targets = PointTable.of(Role.TARGET, loaded, plan, terms);
    ResultTables tables = new ResultTables(workers, plan, sources, targets);
    Function<LinkSketch, ReportInput> sketches =
        links ->
            new PlanSketches(given, settings, terms).of(sources, targets, links, solution.errors());
    SummaryJson summary = run.stamped();
    run.publication().ifPresent(output -> publish(run, output, tables, plan, sketches));
    checkpoints.ifPresent(Checkpoints::discard);
    return new Solved(
        tables,
        summary,
        () -> {
          try (workers) {
            solution.close();
          }
        });
  }

  private static void publish(
      Run run,
      Publication output,
      ResultTables tables,
      Plan plan,
      Function<LinkSketch, ReportInput> sketches) {
    run.phase("write");
    tables.writeSides(output.staging());
    LinkSketch links =
        run.options().isAlternative(Option.PLAN)
            ? LinkSketch.of(plan)
            : tables.writePlan(output.staging());
    commit(run, output, tables, summary -> Report.of(summary, sketches.apply(links)));
  }

  /**
   * Adds any CSV file, the summary and the report to the tables that are written, and publishes.
   */
  static void commit(
      Run run, Publication output, ResultFrames tables, Function<JsonNode, String> report) {
    if (run.options().isAlternative(Option.FORMAT)) {
      long links = run.summary().tree().path("nonzeros").asLong();
      PlanCsv.write(run.workers(), tables.plan(), links, output.staging(), run::note);
    }
    commit(run, output, report);
  }

  /** Adds the summary and the report, and publishes. */
  static void commit(Run run, Publication output, Function<JsonNode, String> report) {
    SummaryJson summary = run.stamped();
    output.write(SummaryJson.FILE, summary.toString());
    output.write(Report.FILE, report.apply(summary.tree()));
    output.commit();
  }
}
