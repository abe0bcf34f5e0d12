package io.temperedot.internal.run;

import static org.apache.spark.sql.functions.col;

import com.fasterxml.jackson.databind.JsonNode;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.option.Option;
import io.temperedot.internal.option.Options;
import io.temperedot.internal.option.Terms;
import io.temperedot.internal.plan.Margin;
import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.plan.PlanStrip;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.publish.Publication;
import io.temperedot.internal.read.GroupKey;
import io.temperedot.internal.read.Loaded;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.report.Listing;
import io.temperedot.internal.report.Report;
import io.temperedot.internal.strip.ThreadStrips;
import io.temperedot.internal.strip.Vectors;
import io.temperedot.internal.write.PointTable;
import io.temperedot.internal.write.ResultFrames;
import io.temperedot.internal.write.ResultTables;
import io.temperedot.internal.write.Status;
import io.temperedot.internal.write.SummaryJson;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructType;

/** The plans of {@code solve} or {@code match} with {@code --by}. */
final class GroupPlans implements ResultFrames {
  private static final List<String> FIGURES =
      List.of(
          "nonzeros",
          "source_weight",
          "total_mass",
          "total_cost",
          "expected_cost",
          "cost_lower_bound",
          PointTable.UNMATCHED,
          "price",
          "lambda",
          "marginal_error");

  /** Solves a group, wherever it is. */
  private record Method(Settings settings, Terms terms, boolean withPlan)
      implements GroupRun.InTask {
    @Override
    public GroupOutcome solve(Loaded loaded, GroupRun.Engine engine) {
      if (loaded.sourceIds().size() == 0 || loaded.targetIds().size() == 0) {
        return oneSided(loaded);
      }
      try (Solution solution = engine.solve(loaded.problem(), settings)) {
        if (solution.plan().isEmpty()) {
          return failure(loaded, solution);
        }
        Plan plan = solution.plan().get();
        List<Row> links = new ArrayList<>();
        for (PlanStrip strip :
            withPlan ? ((ThreadStrips<PlanStrip>) plan.strips()).toList() : List.<PlanStrip>of()) {
          strip
              .links()
              .forEachRemaining(
                  batch ->
                      IntStream.range(0, batch.masses().length)
                          .forEach(
                              k ->
                                  links.add(
                                      ResultFrames.planRow(
                                          batch, k, loaded.sourceIds(), loaded.targetIds()))));
        }
        PointTable sources = PointTable.of(Role.SOURCE, loaded, plan, terms);
        PointTable targets = PointTable.of(Role.TARGET, loaded, plan, terms);
        return outcome(
            loaded,
            solution,
            sources,
            List.of(links.toArray(Row[]::new), rows(sources), rows(targets)));
      }
    }

    GroupOutcome failure(Loaded loaded, Solution solution) {
      return GroupOutcome.failed(
          Status.of(solution.status().name()),
          new Explanation(loaded.problem(), settings).of(solution));
    }

    GroupOutcome outcome(Loaded loaded, Solution solution, PointTable sources, List<Row[]> tables) {
      Plan plan = solution.plan().orElseThrow();
      Map<String, Double> figures = new HashMap<>(ofSources(sources));
      figures.put("nonzeros", (double) plan.nonzeros());
      figures.put("total_cost", plan.totalCost());
      figures.put("expected_cost", plan.expectedCost());
      figures.put("cost_lower_bound", plan.costLowerBound().orElse(Double.NaN));
      figures.put("price", plan.price());
      figures.put("lambda", solution.lambda());
      figures.put("marginal_error", solution.marginalError());
      String message = new Explanation(loaded.problem(), settings).of(solution);
      return new GroupOutcome(Status.CONVERGED, message, figures, tables);
    }

    private static Map<String, Double> ofSources(PointTable sources) {
      return Map.of(
          "source_weight",
          sources.total("weight"),
          "total_mass",
          sources.total("mass"),
          PointTable.UNMATCHED,
          sources.total(PointTable.UNMATCHED));
    }

    /** Where sources may fall short and targets need nothing, all its points stay unmatched. */
    private GroupOutcome oneSided(Loaded loaded) {
      Problem problem = loaded.problem();
      boolean needed =
          problem.constraints().targets().stream()
              .flatMapToDouble(bounds -> Arrays.stream(bounds.least()))
              .anyMatch(least -> least > 0);
      if (!terms.allowsUnmatched() || needed) {
        return GroupOutcome.oneSided(
                loaded, needed ? "" : " Give --unmatched fewest to leave it unmatched.")
            .orElseThrow();
      }
      int[] all = IntStream.range(0, loaded.sourceIds().size()).toArray();
      PointTable sources =
          PointTable.of(Role.SOURCE, loaded, idle(problem.sourceWeights()), all, terms);
      PointTable targets =
          PointTable.of(Role.TARGET, loaded, idle(problem.targetWeights()), all, terms);
      Map<String, Double> figures = new HashMap<>(ofSources(sources));
      Stream.of("nonzeros", "total_cost", "expected_cost", "cost_lower_bound", "marginal_error")
          .forEach(name -> figures.put(name, 0.0));
      return new GroupOutcome(
          Status.CONVERGED,
          "It is on one side only, and stays unmatched.",
          figures,
          List.of(new Row[0], rows(sources), rows(targets)));
    }

    private static Margin idle(double[] weights) {
      return new Margin(
          weights,
          new double[weights.length],
          Vectors.filled(weights.length, Double.NaN),
          new int[weights.length]);
    }

    private static Row[] rows(PointTable table) {
      return IntStream.range(0, table.ids().size()).mapToObj(table::row).toArray(Row[]::new);
    }
  }

  private final Run run;
  private final GroupRun groups;
  private final Map<GroupKey, ResultTables> large = new LinkedHashMap<>();
  private final List<Solution> solutions = new ArrayList<>();

  private GroupPlans(Run run, GroupRun groups) {
    this.run = run;
    this.groups = groups;
  }

  static Solved solve(Run run, Settings settings, Terms terms) {
    GroupPlans plans = new GroupPlans(run, new GroupRun(run, settings, true));
    try {
      Options options = run.options();
      boolean withPlan =
          !options.isAlternative(Option.PLAN)
              || !options.has(Option.OUTPUT)
              || options.has(Option.OUTPUT_TABLE)
              || options.isAlternative(Option.FORMAT);
      plans.solve(new Method(settings, terms, withPlan));
      SummaryJson summary = run.stamped();
      run.publication().ifPresent(plans::publish);
      SparkWorkers workers = run.workers();
      return new Solved(
          plans,
          summary,
          () -> plans.report(summary.tree(), plans.groups.listing()),
          () -> {
            try (workers) {
              plans.release();
            }
          });
    } catch (Exception thrown) { // Scala throws checked exceptions without declaring them.
      plans.release();
      throw thrown;
    }
  }

  private void solve(Method method) {
    List<StructType> schemas =
        new ArrayList<>(
            List.of(
                ResultFrames.planSchema(groups.idType(Role.SOURCE), groups.idType(Role.TARGET))));
    Stream.of(Role.values())
        .forEach(
            role ->
                schemas.add(
                    PointTable.schema(groups.idType(role), PointTable.names(method.terms, role))));
    groups.solve(FIGURES, schemas, method, (key, loaded) -> solveLarge(key, loaded, method));
    Row totals =
        groups.summarise(
            GroupRun.total("nonzeros").as("nonzeros"),
            GroupRun.total("source_weight").as("weight"),
            GroupRun.total("total_mass").as("total_mass"),
            GroupRun.total("total_cost").as("total_cost"),
            GroupRun.total(PointTable.UNMATCHED).as(PointTable.UNMATCHED),
            functions
                .coalesce(functions.max("marginal_error"), functions.lit(0.0))
                .as("marginal_error"),
            functions
                .coalesce(
                    functions.sum(col("cost_lower_bound").multiply(col("source_weight"))),
                    functions.lit(Double.NaN))
                .as("bound"));
    double weight = totals.getAs("weight");
    SummaryJson summary = run.summary().verdict(Status.CONVERGED, groups.verdict());
    Stream.of("total_mass", "total_cost", "marginal_error")
        .forEach(name -> summary.put(name, totals.<Double>getAs(name)));
    summary
        .put("nonzeros", totals.<Double>getAs("nonzeros").longValue())
        .put("expected_cost", totals.<Double>getAs("total_cost") / weight)
        .put("cost_lower_bound", totals.<Double>getAs("bound") / weight);
    // A group that is solved in a task is small enough for the simplex to give its bound.
    summary.optimum(totals.<Double>getAs("bound") / weight, large.isEmpty(), method.terms);
    if (PointTable.names(method.terms, Role.SOURCE).contains(PointTable.UNMATCHED)) {
      summary.put(PointTable.UNMATCHED, totals.<Double>getAs(PointTable.UNMATCHED));
    }
    if (method.settings.solver() == Settings.Solver.SIMPLEX) {
      summary.inputs(Verify.locations(run));
    }
  }

  private GroupOutcome solveLarge(GroupKey key, Loaded loaded, Method method) {
    Solution solution = run.solve(loaded.problem(), method.settings);
    solutions.add(solution);
    if (solution.plan().isEmpty()) {
      return method.failure(loaded, solution);
    }
    Plan plan = solution.plan().get();
    PointTable sources = PointTable.of(Role.SOURCE, loaded, plan, method.terms);
    PointTable targets = PointTable.of(Role.TARGET, loaded, plan, method.terms);
    large.put(key, ResultTables.of(run.workers(), plan, sources, targets));
    return method.outcome(loaded, solution, sources, List.of());
  }

  private void publish(Publication output) {
    run.phase("write");
    if (!run.options().isAlternative(Option.PLAN)) {
      ResultFrames.write(plan(), output.staging(), "plan");
    }
    ResultFrames.write(sources(), output.staging(), "sources");
    ResultFrames.write(targets(), output.staging(), "targets");
    ResultFrames.write(groups(), output.staging(), "groups");
    Listing listed = groups.listing();
    Solved.commit(run, output, this, summary -> report(summary, listed));
  }

  private String report(JsonNode summary, Listing listed) {
    return Report.of(
        summary, run.terms().matching() ? "Matchings by group" : "Plans by group", listed);
  }

  private void release() {
    groups.close();
    solutions.forEach(Solution::close);
  }

  @Override
  public Dataset<Row> plan() {
    return table(0, ResultTables::plan);
  }

  @Override
  public Dataset<Row> sources() {
    return table(1, ResultTables::sources);
  }

  @Override
  public Dataset<Row> targets() {
    return table(2, ResultTables::targets);
  }

  @Override
  public Dataset<Row> groups() {
    return groups.table();
  }

  private Dataset<Row> table(int nested, Function<ResultTables, Dataset<Row>> ofLarge) {
    return large.entrySet().stream()
        .map(group -> groups.keyed(group.getKey(), ofLarge.apply(group.getValue())))
        .reduce(groups.nested(nested), Dataset::union);
  }
}
