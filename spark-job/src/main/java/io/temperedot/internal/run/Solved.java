package io.temperedot.internal.run;

import io.temperedot.internal.checkpoint.Checkpoints;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.option.Command;
import io.temperedot.internal.option.Option;
import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.problem.Observer;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Start;
import io.temperedot.internal.publish.Publication;
import io.temperedot.internal.read.Loaded;
import io.temperedot.internal.report.PlanSketch;
import io.temperedot.internal.report.Report;
import io.temperedot.internal.write.IdColumn;
import io.temperedot.internal.write.PlanCsv;
import io.temperedot.internal.write.PlanTable;
import io.temperedot.internal.write.ResultTables;
import io.temperedot.internal.write.SummaryJson;
import java.util.Optional;

/** A converged solve, published if it had an output. Closing it releases all that it holds. */
public record Solved(
    SparkWorkers workers,
    Problem problem,
    Solution solution,
    ResultTables tables,
    SummaryJson summary)
    implements AutoCloseable {

  /** Runs {@code solve}. Any other outcome than a plan is a {@link Failure}. */
  public static Solved of(Request request) {
    return Run.execute(request, Command.SOLVE, Solved::solve);
  }

  public Plan plan() {
    return solution.plan().orElseThrow();
  }

  @Override
  public void close() {
    try (workers) {
      solution.close();
    }
  }

  private static Solved solve(Run run) {
    Settings settings = run.settle(run.options());
    boolean withPlan = !run.options().isAlternative(Option.PLAN);
    boolean asCsv = run.options().isAlternative(Option.FORMAT);
    Optional<PlanTable> table = PlanTable.of(run.workers(), run.options(), run::note);
    Optional<WarmStart> earlier =
        run.options().text(Option.WARM_START).map(folder -> WarmStart.open(run.workers(), folder));
    Loaded loaded = run.read();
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
    Observer saver = checkpoints.isPresent() ? checkpoints.get() : Observer.SILENT;
    Solution solution = run.solve(loaded.problem(), settings, start, saver);
    run.summary()
        .solution(solution, new Explanation(loaded.problem(), settings).of(solution), loaded);
    if (solution.solver() == Settings.Solver.SIMPLEX) {
      run.summary().inputs(Verify.locations(run));
    } else if (solution.plan().isPresent()) {
      run.confirmSolver();
    }
    Plan plan = solution.plan().orElseThrow(() -> new Failure(run.summary(), null));
    ResultTables tables = new ResultTables(run.workers(), plan, sourceIds, targetIds);
    Solved solved = new Solved(run.workers(), loaded.problem(), solution, tables, run.stamped());
    run.publication().ifPresent(output -> solved.publish(run, output, withPlan, asCsv));
    table.ifPresent(saved -> saved.replace(tables.plan()));
    checkpoints.ifPresent(Checkpoints::discard);
    return solved;
  }

  private void publish(Run run, Publication output, boolean withPlan, boolean asCsv) {
    run.phase("write");
    tables.writeSides(output.staging());
    PlanSketch sketch = withPlan ? tables.writePlan(output.staging()) : PlanSketch.of(plan());
    if (asCsv) {
      PlanCsv.write(run.workers(), tables.plan(), plan().nonzeros(), output.staging(), run::note);
    }
    String text = run.stamped().toString();
    output.write(SummaryJson.FILE, text);
    output.write("report.html", Report.html(text, solution, sketch, problem));
    output.commit();
  }
}
