package io.temperedot.internal.run;

import io.temperedot.internal.cluster.Parts;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.option.Option;
import io.temperedot.internal.option.Options;
import io.temperedot.internal.option.Posed;
import io.temperedot.internal.option.Terms;
import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.plan.assembly.NewPairs;
import io.temperedot.internal.problem.Constraints;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.id.GroupKey;
import io.temperedot.internal.report.Listing;
import io.temperedot.internal.report.Report;
import io.temperedot.internal.write.BudgetTable;
import io.temperedot.internal.write.PointTable;
import io.temperedot.internal.write.ResultParts;
import io.temperedot.internal.write.ResultParts.Slice;
import io.temperedot.internal.write.ResultTables;
import io.temperedot.internal.write.Status;
import io.temperedot.internal.write.SummaryJson;
import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;

/**
 * Finds the plan of each group.
 *
 * @param withLinks whether a task keeps the links of the plans that it finds
 */
record GroupPlans(Settings settings, boolean withLinks, Finder finder) implements GroupRun.Job {
  /** Solves one group, and may add figures of its own. */
  interface Finder extends Serializable {
    Answer find(Posed posed, Site site, Map<String, Double> figures);
  }

  /** All groups' plans, and what was found of them. */
  record All(Solved.Found found, GroupRun groups, GroupRun.Results results) {
    Listing listing() {
      return groups.listing(results);
    }
  }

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

  /**
   * Figures for the summary alone: a group's bound on its total cost, and 1 if no plan may reach
   * it.
   */
  private static final String BOUND = "bound";

  private static final String LOOSE = "loose";

  /** For {@code solve} or {@code match} with {@code --by}. */
  static Solved.Found solve(Run run, Settings settings) {
    List<String> more = run.terms().rules().countsMoves() ? List.of(NewPairs.MOVED) : List.of();
    return solve(
            run,
            settings,
            read(run, settings, more),
            (posed, site, figures) -> Answer.of(posed, settings, site))
        .found;
  }

  /** Reads groups whose rows are to have some more figures. */
  static GroupRun read(Run run, Settings settings, List<String> more) {
    List<String> figures = Stream.concat(FIGURES.stream(), more.stream()).toList();
    return new GroupRun(
        run, settings, run.needs(settings), figures, ResultTables.names(run.terms()));
  }

  static All solve(Run run, Settings settings, GroupRun groups, Finder finder) {
    Terms terms = run.terms();
    Options options = run.options();
    // Without a plan to publish, the links are found again only if a caller asks for them.
    boolean withLinks =
        !options.isAlternative(Option.PLAN)
            || !options.has(Option.OUTPUT)
            || options.has(Option.OUTPUT_TABLE)
            || options.isAlternative(Option.FORMAT);
    GroupRun.Results results = groups.solve(new GroupPlans(settings, withLinks, finder));
    GroupTally tally = results.tally();
    double weight = tally.sum("source_weight", 0);
    double bound = tally.sum(BOUND, Double.NaN) / weight;
    SummaryJson summary = run.summary().verdict(Status.CONVERGED, GroupRun.verdict(tally));
    Stream.of("total_mass", "total_cost").forEach(name -> summary.put(name, tally.sum(name, 0)));
    summary
        .put("marginal_error", tally.max("marginal_error"))
        .put("nonzeros", (long) tally.sum("nonzeros", 0))
        .put("expected_cost", tally.sum("total_cost", 0) / weight)
        .put("cost_lower_bound", bound)
        .optimum(bound, tally.sum(LOOSE, 0) == 0, terms);
    PointTable.totalled(terms).forEach(name -> summary.put(name, tally.sum(name, 0)));
    JavaRDD<GroupRun.Ended> linked =
        withLinks ? results.small() : groups.inTasks(new GroupPlans(settings, true, finder));
    Matched matched = Matched.none();
    JavaRDD<ResultParts> small = results.small().map(group -> group.outcome().parts());
    List<ResultParts> large =
        results.large().stream().map(group -> group.outcome().parts()).toList();
    if (terms.matching()) {
      MatchedGroups all = MatchedGroups.of(run.workers(), results);
      matched = all.whole();
      matched.tell(run);
      small = all.small();
      large = all.large();
    }
    ResultParts parts =
        ResultParts.of(run.workers(), linked.map(group -> group.outcome().parts()), small, large);
    String title =
        terms.matching()
            ? "Matchings by group"
            : terms.centring().clusters() ? "Clusters by group" : "Plans by group";
    Solved.Found found =
        new Solved.Found(
            parts,
            groups.groups().keys(),
            groups.groups().idTypes(),
            Optional.of(groups.table(results)),
            matched.balance().rows(),
            (shown, links) -> Report.of(shown, title, groups.listing(results)),
            () -> {});
    return new All(found, groups, results);
  }

  @Override
  public GroupOutcome run(GroupKey key, Posed posed, Site site) {
    if (posed.lacking().isPresent() && !posed.terms().centring().isAsked()) {
      return oneSided(key, posed, posed.lacking().get());
    }
    Map<String, Double> figures = new HashMap<>();
    Answer answer = finder.find(posed, site, figures);
    site.releases().add(answer::close);
    if (answer.status() != Status.CONVERGED) {
      return GroupOutcome.failed(answer.status(), answer.message());
    }
    Plan plan = answer.plan();
    figures.putAll(ofSources(answer::ofSources));
    figures.put("nonzeros", (double) plan.nonzeros());
    figures.put("total_cost", plan.totalCost());
    figures.put("expected_cost", plan.expectedCost());
    figures.put("cost_lower_bound", plan.costLowerBound().orElse(Double.NaN));
    figures.put(
        BOUND,
        plan.costLowerBound().orElse(Double.NaN) * figures.getOrDefault("source_weight", 0.0));
    figures.put(LOOSE, plan.boundIsOptimum() ? 0.0 : 1.0);
    figures.put("price", plan.price());
    figures.put("lambda", answer.solution().lambda());
    figures.put("marginal_error", answer.solution().marginalError());
    return new GroupOutcome(
        Status.CONVERGED,
        answer.message(),
        figures,
        answer.solution().strategy(),
        answer.parts(key, withLinks || site.workers() instanceof SparkWorkers),
        posed.terms().matching() ? Matched.of(posed, answer::tabled) : null);
  }

  private static Map<String, Double> ofSources(ToDoubleFunction<String> total) {
    return new HashMap<>(
        Map.of(
            "source_weight",
            total.applyAsDouble("weight"),
            "total_mass",
            total.applyAsDouble("mass"),
            PointTable.UNMATCHED,
            total.applyAsDouble(PointTable.UNMATCHED),
            NewPairs.MOVED,
            total.applyAsDouble(NewPairs.MOVED)));
  }

  /** A group on one side is unused room, or stays unmatched, unless its points need something. */
  private GroupOutcome oneSided(GroupKey key, Posed posed, Role lacking) {
    Terms terms = posed.terms();
    Constraints constraints = posed.problem().constraints();
    Optional<Constraints.Bounds> bounds =
        lacking == Role.SOURCE ? constraints.targets() : constraints.sources();
    boolean needs =
        !terms.study().design().full()
            && bounds
                .map(own -> Arrays.stream(own.least()).anyMatch(least -> least > 0))
                .orElse(lacking == Role.TARGET || !settings.targetCapacity());
    boolean spends =
        constraints.budgets().stream()
            .flatMap(all -> all.list().stream())
            .anyMatch(
                budget ->
                    Arrays.stream(budget.least()).anyMatch(least -> least > 0)
                        || Arrays.stream(budget.most()).anyMatch(most -> most < 0));
    if (constraints.mass().isPresent() || spends || (needs && lacking == Role.SOURCE)) {
      return GroupOutcome.lacks(lacking, "");
    }
    if (needs && !terms.allowsUnmatched()) {
      return GroupOutcome.lacks(lacking, " Give --unmatched fewest to leave it unmatched.");
    }
    PointTable sources = PointTable.idle(Role.SOURCE, posed.loaded().sources(), terms);
    PointTable targets = PointTable.idle(Role.TARGET, posed.loaded().targets(), terms);
    Map<String, Double> figures = ofSources(sources::total);
    Stream.of(
            "nonzeros", "total_cost", "expected_cost", "cost_lower_bound", BOUND, "marginal_error")
        .forEach(name -> figures.put(name, 0.0));
    String message =
        lacking == Role.SOURCE
            ? "It has only targets, whose room is not used."
            : "It has only sources, which stay unmatched.";
    ResultParts parts =
        new ResultParts(
            ResultParts.NONE.links(),
            Slice.of(key, sources),
            Slice.of(key, targets),
            new Parts.Here<>(BudgetTable.of(key, posed.accounts(), Optional.empty())));
    Function<Role, Parts<Answer.Tabled>> tables =
        role ->
            new Parts.Here<>(
                List.of(
                    new Answer.Tabled(
                        role == Role.SOURCE ? sources : targets, 0, posed.loaded().side(role))));
    return new GroupOutcome(
        Status.CONVERGED,
        message,
        figures,
        Map.of(),
        parts,
        terms.matching() ? Matched.of(posed, tables) : null);
  }
}
