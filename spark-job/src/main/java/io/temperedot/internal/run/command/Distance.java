package io.temperedot.internal.run.command;

import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.option.Command;
import io.temperedot.internal.option.Option;
import io.temperedot.internal.option.Options;
import io.temperedot.internal.option.Posed;
import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.problem.Observer;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Strength;
import io.temperedot.internal.read.Needs;
import io.temperedot.internal.read.id.GroupKey;
import io.temperedot.internal.report.Listing;
import io.temperedot.internal.report.Numerals;
import io.temperedot.internal.report.Report;
import io.temperedot.internal.run.Answer;
import io.temperedot.internal.run.Failure;
import io.temperedot.internal.run.GroupOutcome;
import io.temperedot.internal.run.GroupRun;
import io.temperedot.internal.run.Request;
import io.temperedot.internal.run.Run;
import io.temperedot.internal.run.Site;
import io.temperedot.internal.write.ResultFrames;
import io.temperedot.internal.write.ResultParts;
import io.temperedot.internal.write.Status;
import io.temperedot.internal.write.SummaryJson;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.catalyst.expressions.XXH64;

/**
 * The debiased divergence of two point sets, F(a, b) − F(a, a)/2 − F(b, b)/2, where F is the
 * optimal objective at one λ and each set has total weight 1. With the simplex the last two terms
 * are 0, so the longer set may stay on the executors.
 *
 * @param order the power of a true metric that the costs are; NaN if they are none
 * @param between whether only F(a, b) is wanted, for its λ
 */
public record Distance(Settings settings, String metric, double order, boolean between)
    implements GroupRun.Job {
  /** The key of the summary that lists the first groups. */
  public static final String DISTANCES = "distances";

  private static final List<String> FIGURES =
      List.of(
          "distance",
          "lambda",
          "objective_between",
          "objective_within_source",
          "objective_within_target",
          "wasserstein");

  private static final List<String> SOLVES =
      List.of("between sets", "within source", "within target");

  /** About so many groups choose the λ for all. */
  private static final int GROUPS_SAMPLED = 256;

  /** Weighted points in an order that does not depend on how they were stored. */
  private record Cloud(double[][] points, double[] weights) {
    static Cloud sorted(double[][] points, double[] weights) {
      Comparator<Integer> byPoint = (i, j) -> Arrays.compare(points[i], points[j]);
      List<Integer> order =
          IntStream.range(0, points.length)
              .boxed()
              .sorted(byPoint.thenComparingDouble(i -> weights[i]))
              .toList();
      return new Cloud(
          order.stream().map(i -> points[i]).toArray(double[][]::new),
          order.stream().mapToDouble(i -> weights[i]).toArray());
    }

    boolean sameAs(Cloud other) {
      return Arrays.deepEquals(points, other.points) && Arrays.equals(shares(), other.shares());
    }

    private double[] shares() {
      double total = Arrays.stream(weights).sum();
      return Arrays.stream(weights).map(weight -> weight / total).toArray();
    }

    Problem to(Cloud other, Metric metric) {
      return new Problem(weights, other.weights, new Costs.Points(points, other.points, metric));
    }
  }

  /** Runs {@code distance}. */
  public static SummaryJson run(Request request) {
    return Run.summarise(request, Command.DISTANCE, Distance::measure);
  }

  private static void measure(Run run) {
    Options given = run.options();
    if (!given.has(Option.SOURCE) || !given.has(Option.TARGET)) {
      throw new InvalidInput("distance compares two tables of points. Give --source and --target.");
    }
    Metric metric = given.metric().orElse(Metric.SQEUCLIDEAN);
    if (metric.is(Metric.DOT)) {
      throw new InvalidInput(
          "--metric dot is a score, and gives no distance. Try --metric cosine.");
    }
    boolean grouped = GroupRun.isAsked(given);
    if (given.has(Option.OUTPUT) && !grouped && !given.isOn(Option.EACH_COLUMN)) {
      throw new InvalidInput(
          "Without --by, distance gives one number and writes nothing. Leave out --output, and read it from --json.");
    }
    if (ColumnDistance.measured(run)) {
      return;
    }
    // Sinkhorn's plan is the optimum only at t = 1, and the formula needs optima.
    boolean needsExact = !given.has(Option.SOLVER) && given.settings().t() != 1;
    run.settle(needsExact ? given.with(Option.SOLVER, "exact") : given.withSolver());
    Settings settings = run.options().with(Option.NORMALIZE, "true").settings();
    Distance distance =
        new Distance(
            settings,
            given.metricName(),
            metric.is(Metric.COSINE) ? Double.NaN : metric.exponent(),
            false);
    run.summary().put("metric", distance.metric).put("order", distance.order);
    Needs needs = distance.isPlain() ? run.needs(settings) : Needs.RESIDENT;
    if (grouped) {
      distance.measureGroups(run, needs);
      return;
    }
    Posed posed = run.pose(run.options(), run.terms(), needs);
    Site site = run.site(Observer.SILENT);
    GroupOutcome outcome = distance.run(GroupKey.NONE, posed, site);
    run.summary().verdict(outcome.status(), outcome.message());
    if (outcome.hasFailed()) {
      throw new Failure(run.summary(), null);
    }
    run.tell(site.remarks());
    run.summary().strategy(outcome.strategy());
    FIGURES.forEach(name -> run.summary().put(name, outcome.figure(name)));
  }

  private void measureGroups(Run run, Needs needs) {
    GroupRun groups = new GroupRun(run, settings, needs, FIGURES, Stream.empty());
    Settings shared =
        isPlain() || settings.strength() instanceof Strength.Lambda
            ? settings
            : withOneLambda(run, groups);
    GroupRun.Results results = groups.solve(new Distance(shared, metric, order, false));
    Listing first = groups.listing(results);
    String more =
        first.size() > first.rows().size() && run.publication().isEmpty()
            ? " These are the first; --output writes all."
            : "";
    run.summary()
        .settings(shared)
        .verdict(Status.DONE, GroupRun.verdict(results.tally()) + more + " " + caveat())
        .putAll(DISTANCES, first.rows());
    run.publication()
        .ifPresent(
            output -> {
              run.phase("write");
              ResultFrames.write(groups.table(results), output.staging(), "groups");
              run.commit(output, summary -> Report.of(summary, "Distances by group", first));
            });
  }

  /**
   * Groups can be compared only at one λ: the median of their own, in which each point counts once.
   */
  private Settings withOneLambda(Run run, GroupRun groups) {
    run.phase("solve");
    long stride = 1 + groups.groups().count() / GROUPS_SAMPLED;
    Distance search = new Distance(settings, metric, order, true);
    GroupRun.Job sampled =
        (key, posed, site) ->
            XXH64.hashInt(key.hashCode(), 0) % stride == 0
                ? search.run(key, posed, site)
                : GroupOutcome.failed(Status.DONE, "");
    JavaRDD<GroupRun.Ended> small = groups.inTasks(sampled).filter(group -> group.lambda() > 0);
    List<GroupRun.Ended> own = new ArrayList<>(run.workers().collect("search for lambda", small));
    groups.acrossCluster(sampled).stream().filter(group -> group.lambda() > 0).forEach(own::add);
    own.sort(Comparator.comparingDouble(GroupRun.Ended::lambda));
    long half = own.stream().mapToLong(group -> group.sources() + group.targets()).sum() / 2;
    for (GroupRun.Ended group : own) {
      half -= group.sources() + group.targets();
      if (half <= 0) {
        return settings.with(new Strength.Lambda(group.lambda()));
      }
    }
    return settings; // No group has a plan, and each will say why.
  }

  private boolean isPlain() {
    return settings.solver() == Settings.Solver.SIMPLEX;
  }

  private String caveat() {
    String costs =
        metric.endsWith("euclidean") && order == 2
            ? "Costs are squared Euclidean distances"
            : "Costs are %s distances%s"
                .formatted(
                    metric.replace("sqeuclidean", "euclidean"),
                    order == 1 || Double.isNaN(order)
                        ? ""
                        : " to the power " + Numerals.plain(order, 6));
    return costs
        + (isPlain()
            ? ", and this is the least mean cost of any plan."
            : ", and values are comparable only at one t and one lambda.");
  }

  @Override
  public GroupOutcome run(GroupKey key, Posed posed, Site site) {
    if (posed.lacking().isPresent()) {
      return GroupOutcome.lacks(posed.lacking().get(), "");
    }
    List<Problem> problems = isPlain() ? List.of(posed.problem()) : debiasing(posed.problem());
    double[] objectives = new double[3];
    Map<String, Double> figures = new HashMap<>();
    Map<String, String> strategy = Map.of();
    Settings next = settings;
    for (int k = 0; k < (between ? 1 : problems.size()); k++) {
      Site named = problems.size() == 1 ? site : site.solving(SOLVES.get(k));
      try (Answer answer = Answer.of(posed.with(problems.get(k)), next, named)) {
        if (answer.status() != Status.CONVERGED) {
          return GroupOutcome.failed(answer.status(), answer.message());
        }
        objectives[k] = answer.plan().objectiveValue();
        if (k == 0) {
          strategy = answer.solution().strategy();
          figures.put("lambda", answer.solution().lambda());
          figures.put("wasserstein", wasserstein(answer.plan()));
          next = settings.with(new Strength.Lambda(answer.solution().lambda()));
        }
      }
    }
    if (!isPlain() && problems.size() == 1) {
      Arrays.fill(objectives, objectives[0]);
    }
    figures.put("distance", objectives[0] - objectives[1] / 2 - objectives[2] / 2);
    IntStream.range(0, objectives.length)
        .forEach(k -> figures.put(FIGURES.get(2 + k), objectives[k]));
    return new GroupOutcome(Status.DONE, caveat(), figures, strategy, ResultParts.NONE);
  }

  /** For equal sets the three problems are one, and one solve leaves no rounding between them. */
  private static List<Problem> debiasing(Problem problem) {
    Costs.Points points = (Costs.Points) problem.costs();
    Cloud a = Cloud.sorted(points.sources(), problem.sourceWeights());
    Cloud b = Cloud.sorted(points.targets(), problem.targetWeights());
    Metric metric = points.metric();
    return a.sameAs(b)
        ? List.of(a.to(b, metric))
        : List.of(a.to(b, metric), a.to(a, metric), b.to(b, metric));
  }

  /** W_p under the p-th power of a true metric, where the simplex has found the optimum. */
  private double wasserstein(Plan plan) {
    if (!plan.boundIsOptimum()) {
      return Double.NaN;
    }
    double optimum =
        isPlain() ? plan.expectedCost() : Math.max(0, plan.costLowerBound().orElseThrow());
    return Math.pow(optimum, 1 / order);
  }
}
