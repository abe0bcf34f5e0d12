package io.temperedot.internal.run;

import com.fasterxml.jackson.databind.JsonNode;
import io.temperedot.internal.checkpoint.Checkpoints;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.option.Command;
import io.temperedot.internal.option.Option;
import io.temperedot.internal.option.Terms;
import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.publish.Publication;
import io.temperedot.internal.read.Loaded;
import io.temperedot.internal.read.LongSide;
import io.temperedot.internal.read.Reading;
import io.temperedot.internal.read.Sharding;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.report.LinkSketch;
import io.temperedot.internal.report.Report;
import io.temperedot.internal.report.ReportInput;
import io.temperedot.internal.solver.LopsidedTransport;
import io.temperedot.internal.write.PlanCsv;
import io.temperedot.internal.write.PlanTable;
import io.temperedot.internal.write.PointTable;
import io.temperedot.internal.write.ResultFrames;
import io.temperedot.internal.write.ResultTables;
import io.temperedot.internal.write.SummaryJson;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * A converged solve, published if it had an output. Closing it releases all that it holds.
 *
 * @param report makes the report's page, until this is closed
 */
public record Solved(
    ResultFrames tables, SummaryJson summary, Supplier<String> report, Runnable release)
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
    Sharding sharding =
        LopsidedTransport.serves(settings)
            ? Sharding.of(terms.standardizes(), terms.whitens(), terms.rule().maximize())
            : Sharding.NEVER;
    Reading reading = run.read(run.options(), terms, sharding);
    return reading instanceof LongSide side
        ? new LopsidedPlan(run, settings, terms, side).solve(earlier)
        : onDriver(run, settings, terms, (Loaded) reading, earlier);
  }

  private static Solved onDriver(
      Run run, Settings settings, Terms terms, Loaded given, Optional<WarmStart> earlier) {
    Loaded loaded = given.with(terms.apply(given, run::note));
    Continuation continuation =
        Continuation.of(
            run,
            loaded,
            earlier,
            folder -> Checkpoints.open(run.workers(), folder, loaded.problem(), settings));
    Solution solution =
        run.solve(loaded.problem(), settings, continuation.start(), continuation.saver());
    Plan plan = planOf(run, settings, terms, solution, loaded);
    PointTable sources = PointTable.of(Role.SOURCE, loaded, plan, terms);
    PointTable targets = PointTable.of(Role.TARGET, loaded, plan, terms);
    if (sources.columns().containsKey(PointTable.UNMATCHED)) {
      run.summary().put(PointTable.UNMATCHED, sources.total(PointTable.UNMATCHED));
    }
    return of(
        run,
        solution,
        continuation,
        ResultTables.of(run.workers(), plan, sources, targets),
        links ->
            new PlanSketches(settings, terms)
                .of(given, sources, targets, links, solution.errors()));
  }

  /** Puts a solution into the summary. One without a plan is a {@link Failure}. */
  static Plan planOf(Run run, Settings settings, Terms terms, Solution solution, Loaded loaded) {
    run.summary()
        .solution(solution, new Explanation(loaded.problem(), settings).of(solution), loaded);
    Plan plan = solution.plan().orElseThrow(() -> new Failure(run.summary(), null));
    run.summary().optimum(plan.costLowerBound().orElse(Double.NaN), plan.boundIsOptimum(), terms);
    if (solution.solver() == Settings.Solver.SIMPLEX) {
      run.summary().inputs(Verify.locations(run));
    } else {
      run.confirmSolver();
    }
    return plan;
  }

  /** Publishes a plan's tables if there is an output, and drops the checkpoints. */
  static Solved of(
      Run run,
      Solution solution,
      Continuation continuation,
      ResultTables tables,
      Function<LinkSketch, ReportInput> sketches) {
    SparkWorkers workers = run.workers();
    SummaryJson summary = run.stamped();
    run.publication().ifPresent(output -> publish(run, output, tables, sketches));
    continuation.checkpoints().ifPresent(Checkpoints::discard);
    return new Solved(
        tables,
        summary,
        () -> Report.of(summary.tree(), sketches.apply(tables.sketchPlan())),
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
      Function<LinkSketch, ReportInput> sketches) {
    run.phase("write");
    tables.writeSides(output.staging());
    LinkSketch links =
        run.options().isAlternative(Option.PLAN)
            ? tables.sketchPlan()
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
