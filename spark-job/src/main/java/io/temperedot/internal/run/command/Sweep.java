package io.temperedot.internal.run.command;

import io.temperedot.internal.kernel.Kernels;
import io.temperedot.internal.option.Command;
import io.temperedot.internal.option.Option;
import io.temperedot.internal.option.Options;
import io.temperedot.internal.option.Posed;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.problem.Observer;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.run.Answer;
import io.temperedot.internal.run.Request;
import io.temperedot.internal.run.Run;
import io.temperedot.internal.run.Site;
import io.temperedot.internal.solver.Session;
import io.temperedot.internal.write.PointTable;
import io.temperedot.internal.write.Status;
import io.temperedot.internal.write.SummaryJson;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** Solves one problem, read once, at every listed t and strength. */
public final class Sweep {
  /** The key of the summary that holds one solve's summary for each point of the grid. */
  public static final String RUNS = "runs";

  private Sweep() {}

  /** Runs {@code sweep}. An infeasible or unconverged setting is a row, and not a failure. */
  public static SummaryJson run(Request request) {
    return Run.summarise(request, Command.SWEEP, Sweep::sweep);
  }

  private static void sweep(Run run) {
    List<Options> grid = expand(List.of(run.options()), Option.T);
    for (Option strength : Option.STRENGTHS) {
      grid = expand(grid, strength);
    }
    grid = grid.stream().map(point -> point.withSolver().pinned()).toList();
    boolean shards = grid.stream().allMatch(point -> run.needs(point.settings()).shards());
    Posed posed = run.pose(run.options(), run.terms(), run.terms().needs(shards).by(false));
    Site site = run.site(Observer.SILENT);
    List<SummaryJson> rows = new ArrayList<>();
    try (Session session = Session.open(posed.problem(), site.workers())) {
      for (Options point : grid) {
        Settings settings = point.settings();
        Supplier<Solution> solver =
            () -> session.solve(settings, Optional.empty(), site.observer());
        try (Answer answer = Answer.of(posed, settings, site, solver)) {
          SummaryJson row = SummaryJson.ofSolve().settings(settings).sizes(posed.loaded());
          row.solution(answer.solution(), answer.message(), answer.named());
          if (row.status() == Status.CONVERGED) {
            PointTable.totalled(posed.terms())
                .forEach(name -> row.put(name, answer.ofSources(name)));
          }
          rows.add(row.put("kernel", Kernels.chosen().name()).options(point));
        }
        run.tell(site.remarks());
      }
    }
    long converged = rows.stream().filter(row -> row.status() == Status.CONVERGED).count();
    run.summary()
        .verdict(Status.DONE, converged + " of " + rows.size() + " settings gave a plan.")
        .putAll(RUNS, rows.stream().map(SummaryJson::tree).toList());
  }

  private static List<Options> expand(List<Options> grid, Option axis) {
    List<Options> finer = new ArrayList<>();
    for (Options point : grid) {
      if (point.has(axis)) {
        point.list(axis).forEach(value -> finer.add(point.with(axis, value)));
      } else {
        finer.add(point);
      }
    }
    return finer;
  }
}
