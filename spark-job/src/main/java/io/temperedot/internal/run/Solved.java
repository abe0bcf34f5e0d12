package io.temperedot.internal.run;

import com.fasterxml.jackson.databind.JsonNode;
import io.temperedot.internal.checkpoint.Checkpoints;
import io.temperedot.internal.cluster.SessionSettings;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.option.Centring;
import io.temperedot.internal.option.Command;
import io.temperedot.internal.option.Option;
import io.temperedot.internal.option.Options;
import io.temperedot.internal.option.Posed;
import io.temperedot.internal.option.Terms;
import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.publish.Publication;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.id.GroupKey;
import io.temperedot.internal.report.Balance;
import io.temperedot.internal.report.LinkSketch;
import io.temperedot.internal.report.Report;
import io.temperedot.internal.report.SummaryView;
import io.temperedot.internal.verify.RecordedInputs;
import io.temperedot.internal.write.BalanceTable;
import io.temperedot.internal.write.CentreTable;
import io.temperedot.internal.write.PlanCsv;
import io.temperedot.internal.write.PlanTable;
import io.temperedot.internal.write.PointTable;
import io.temperedot.internal.write.ResultFrames;
import io.temperedot.internal.write.ResultParts;
import io.temperedot.internal.write.ResultTables;
import io.temperedot.internal.write.Status;
import io.temperedot.internal.write.StoredResult;
import io.temperedot.internal.write.SummaryJson;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;

/**
 * A converged solve, published if it had an output. Closing it releases all that it holds.
 *
 * @param report makes the report's page, until this is closed
 * @param matchedData gives {@link MatchedData}, likewise
 */
public record Solved(
    ResultFrames tables,
    SummaryJson summary,
    Supplier<String> report,
    Function<String, Dataset<Row>> matchedData,
    Runnable release)
    implements AutoCloseable {
  /**
   * The plan of one problem, or the plans of all groups. The summary has their figures by now.
   *
   * @param report makes the page from the summary, and from a sketch of the links if it shows them
   * @param balance the rows of a matching's table of that name
   * @param published runs once the result is safe
   */
  public record Found(
      ResultParts parts,
      StructType keys,
      List<DataType> idTypes,
      Optional<Dataset<Row>> groups,
      List<Balance.Row> balance,
      BiFunction<JsonNode, Supplier<LinkSketch>, String> report,
      Runnable published,
      Optional<CentreTable.Form> centres) {
    /** Of targets that were given. */
    public Found(
        ResultParts parts,
        StructType keys,
        List<DataType> idTypes,
        Optional<Dataset<Row>> groups,
        List<Balance.Row> balance,
        BiFunction<JsonNode, Supplier<LinkSketch>, String> report,
        Runnable published) {
      this(parts, keys, idTypes, groups, balance, report, published, Optional.empty());
    }

    /** The same for targets that were found, with other parts and another page. */
    Found with(
        CentreTable.Form form,
        ResultParts others,
        BiFunction<JsonNode, Supplier<LinkSketch>, String> page) {
      return new Found(others, keys, idTypes, groups, balance, page, published, Optional.of(form));
    }
  }

  /** Runs a command that finds a plan. Any other outcome than a plan is a {@link Failure}. */
  public static Solved of(Request request, Command command) {
    return Run.execute(request, command, Solved::solve);
  }

  /** The result in an output folder. Its tables are read from there at each use. */
  public static Solved stored(SparkSession session, String location) {
    StoredResult result =
        StoredResult.open("The result", location, SessionSettings.hadoop(session));
    ResultFrames tables = result.frames(session);
    SparkWorkers workers = new SparkWorkers(session);
    return new Solved(
        tables,
        SummaryJson.parse(result.summary().toString()),
        result::report,
        indicator ->
            new MatchedData(
                    workers,
                    RecordedInputs.options(
                        Options.NONE,
                        result.summary(),
                        List.of(Option.COST, Option.FORBID, Option.PREVIOUS)),
                    tables)
                .rows(indicator),
        workers::close);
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
    Found found = find(run, settings, terms.centring());
    JsonNode figures = run.summary().tree();
    if (new SummaryView(figures).hasProof()) {
      run.summary().inputs(RecordedInputs.locations(run.options(), run.workers().hadoop()));
    }
    if (figures.path("nonzeros").asLong() == 0 && terms.asksForNothing()) {
      run.warn(
          "No source needs a partner, so the cheapest plan has no pairs. Give --source-min, or --maximize if the values are scores.");
    }
    List<String> absent = figures.has("subclasses") ? List.of() : PointTable.OF_SETS;
    return finish(
        run,
        found,
        role ->
            PointTable.names(terms, role).stream().filter(name -> !absent.contains(name)).toList(),
        table);
  }

  /** Makes the tables, whose sides have these columns, and saves and publishes them if asked to. */
  public static Solved finish(
      Run run, Found found, Function<Role, List<String>> columns, Optional<PlanTable> table) {
    ResultTables tables = tables(run, found, columns);
    Runnable save = () -> table.ifPresent(saved -> saved.replace(tables.plan()));
    run.publication()
        .ifPresentOrElse(output -> publish(run, output, tables, found.report, save), save);
    found.published.run();
    // A published summary stays as it was written, times and all.
    SummaryJson summary = run.publication().isPresent() ? run.summary() : run.stamped();
    return new Solved(
        tables,
        summary,
        () -> found.report.apply(summary.tree(), tables::sketchPlan),
        new MatchedData(run.workers(), run.options(), tables)::rows,
        run::release);
  }

  private static Found find(Run run, Settings settings, Centring centring) {
    boolean grouped = GroupRun.isAsked(run.options());
    if (centring.clusters()) {
      return grouped ? Clusters.byGroup(run, settings) : Clusters.solve(run, settings);
    }
    if (centring.isAsked()) {
      return Barycenter.solve(run, settings);
    }
    return grouped ? GroupPlans.solve(run, settings) : solveOne(run, settings);
  }

  private static Found solveOne(Run run, Settings settings) {
    Optional<WarmStart> earlier =
        run.options()
            .origin(Option.WARM_START)
            .map(origin -> WarmStart.open(run.workers(), origin));
    Posed posed = run.pose(run.options(), run.terms(), run.needs(settings));
    Continuation continuation = Continuation.of(run, posed, settings, earlier);
    Site site = run.site(continuation.saver());
    Answer answer = Answer.of(posed, settings, site, continuation.start());
    site.releases().add(answer::close);
    continuation.checkpoints().flatMap(Checkpoints::warning).ifPresent(run::warnOfMishap);
    return found(
        run,
        site,
        answer,
        settings,
        () -> continuation.checkpoints().ifPresent(Checkpoints::discard));
  }

  /** Puts the answer to one problem into the summary. It fails if that has no plan. */
  static Found found(Run run, Site site, Answer answer, Settings settings, Runnable published) {
    Posed posed = answer.posed();
    run.summary().solution(answer.solution(), answer.message(), answer.named());
    if (answer.status() != Status.CONVERGED) {
      throw new Failure(run.summary(), null);
    }
    run.tell(site.remarks());
    Plan plan = answer.plan();
    run.summary()
        .optimum(plan.costLowerBound().orElse(Double.NaN), plan.boundIsOptimum(), posed.terms());
    if (answer.solution().solver() != Settings.Solver.SIMPLEX) {
      run.confirmSolver();
    }
    PointTable.totalled(posed.terms())
        .forEach(name -> run.summary().put(name, answer.ofSources(name)));
    Optional<Matched> matched =
        posed.terms().matching()
            ? Optional.of(Matched.of(posed, answer::tabled))
            : Optional.empty();
    matched.ifPresent(all -> all.tell(run));
    ResultParts parts = answer.parts(GroupKey.NONE, true);
    return new Found(
        matched.map(all -> all.finish(parts, 0)).orElse(parts),
        new StructType(),
        List.of(posed.loaded().sourceIds().type(), posed.loaded().targetIds().type()),
        Optional.empty(),
        matched.map(all -> all.balance().rows()).orElse(List.of()),
        (summary, links) ->
            Report.of(summary, new PlanSketches(settings, posed.terms()).of(answer, links.get())),
        published);
  }

  /** The tables of some parts, whose sizes the summary has. */
  private static ResultTables tables(Run run, Found found, Function<Role, List<String>> columns) {
    JsonNode figures = run.summary().tree();
    Function<Role, ResultTables.Side> side =
        role ->
            new ResultTables.Side(
                figures.path(role + "s").asLong(),
                found.idTypes.get(role.ordinal()),
                columns.apply(role));
    ResultTables.Heading heading =
        new ResultTables.Heading(
            found.keys,
            side.apply(Role.SOURCE),
            side.apply(Role.TARGET),
            figures.path("nonzeros").asLong(),
            figures.path("total_mass").asDouble(),
            run.options().has(Option.BUDGET));
    return new ResultTables(run.workers(), heading, found.parts, found.groups)
        .with(new BalanceTable(found.balance))
        .with(found.centres);
  }

  /**
   * Writes the tables and any CSV file, and publishes them.
   *
   * @param last what else must succeed before the output counts as complete
   */
  private static void publish(
      Run run,
      Publication output,
      ResultTables tables,
      BiFunction<JsonNode, Supplier<LinkSketch>, String> report,
      Runnable last) {
    run.phase("write");
    tables.writeSides(output.staging());
    Optional<LinkSketch> written =
        run.options().isAlternative(Option.PLAN)
            ? Optional.empty()
            : Optional.of(tables.writePlan(output.staging()));
    if (run.options().isAlternative(Option.FORMAT)) {
      long links = run.summary().tree().path("nonzeros").asLong();
      PlanCsv.write(run.workers(), tables.plan(), links, output.staging(), run::note);
    }
    last.run();
    run.commit(
        output, summary -> report.apply(summary, () -> written.orElseGet(tables::sketchPlan)));
  }
}
