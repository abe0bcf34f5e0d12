package io.temperedot.internal.run;

import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.Metric;
import io.temperedot.internal.option.Command;
import io.temperedot.internal.option.Option;
import io.temperedot.internal.option.Options;
import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Strength;
import io.temperedot.internal.read.Loaded;
import io.temperedot.internal.report.Listing;
import io.temperedot.internal.report.Report;
import io.temperedot.internal.write.ResultFrames;
import io.temperedot.internal.write.Status;
import io.temperedot.internal.write.SummaryJson;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The debiased divergence of two point sets, F(a, b) − F(a, a)/2 − F(b, b)/2, where F is the
 * optimal objective at one λ and each set has total weight 1. With the simplex the last two terms
 * are 0, and it is the Wasserstein cost.
 */
public final class Distance {
  private Distance() {}

  /** Weighted points in an order that does not depend on how they were stored. */
  private record Cloud(double[][] points, double[] weights) {
    static Cloud sorted(double[][] points, double[] weights) {
      Comparator<Integer> byPoint = (i, j) -> Arrays.compare(points[i], points[j]);
      List<Integer> order =
          IntStream.range(0, points.length)
              .boxed()
              .sorted(byPoint.thenComparingDouble(i -> weights[i]))
              .toList();
      double total = order.stream().mapToDouble(i -> weights[i]).sum();
      return new Cloud(
          order.stream().map(i -> points[i]).toArray(double[][]::new),
          order.stream().mapToDouble(i -> weights[i] / total).toArray());
    }

    boolean sameAs(Cloud other) {
      return Arrays.deepEquals(points, other.points) && Arrays.equals(weights, other.weights);
    }

    Problem to(Cloud other, Metric metric) {
      return new Problem(weights, other.weights, new Costs.Points(points, other.points, metric));
    }
  }

  private record Optimum(double objective, double lambda) {}

  /** The key of the summary that lists the first groups. */
  public static final String DISTANCES = "distances";

  private static final List<String> FIGURES =
      List.of(
          "distance",
          "lambda",
          "objective_between",
          "objective_within_source",
          "objective_within_target");

  /** Ends a measurement whose problem has no plan. */
  private static final class NoPlan extends RuntimeException {
    private static final long serialVersionUID = 1;
    private final Status status;

    NoPlan(Status status, String message) {
      super(message);
      this.status = status;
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
    if (given.metric().filter(Metric.DOT::equals).isPresent()) {
      throw new InvalidInput(
          "--metric dot is a score, and gives no distance. Try --metric cosine.");
    }
    // Sinkhorn's plan is the optimum only at t = 1, and the formula needs optima.
    boolean needsExact = !given.has(Option.SOLVER) && given.settings().t() != 1;
    Settings settings =
        run.settle(needsExact ? given.with(Option.SOLVER, "exact") : given.withSolver());
    if (GroupRun.isAsked(given)) {
      measureGroups(run, settings);
      return;
    }
    if (given.has(Option.OUTPUT)) {
      throw new InvalidInput(
          "Without --by, distance gives one number and writes nothing. Leave out --output, and read it from --json.");
    }
    GroupOutcome outcome = measure(run.read(), settings, run::solve);
    run.summary().verdict(outcome.status(), outcome.message());
    if (outcome.status() != Status.DONE) {
      throw new Failure(run.summary(), null);
    }
    FIGURES.forEach(
        name -> run.summary().put(name, Objects.requireNonNull(outcome.figures().get(name))));
  }

  private static void measureGroups(Run run, Settings settings) {
    try (GroupRun groups = new GroupRun(run, settings, false)) {
      groups.solve(
          FIGURES,
          List.of(),
          (loaded, engine) -> measure(loaded, settings, engine),
          (key, loaded) -> measure(loaded, settings, run::solve));
      groups.summarise();
      Listing first = groups.listing();
      String more =
          first.size() > first.rows().size() && run.publication().isEmpty()
              ? " These are the first; --output writes all."
              : "";
      run.summary()
          .verdict(Status.DONE, groups.verdict() + more + " " + caveat(settings))
          .putAll(DISTANCES, first.rows());
      run.publication()
          .ifPresent(
              output -> {
                run.phase("write");
                ResultFrames.write(groups.table(), output.staging(), "groups");
                Solved.commit(
                    run, output, summary -> Report.of(summary, "Distances by group", first));
              });
    }
  }

  private static String caveat(Settings settings) {
    return settings.solver() == Settings.Solver.SIMPLEX
        ? "This is the Wasserstein cost: the unregularised optimum."
        : "Distances are comparable only at one t and one lambda.";
  }

  private static GroupOutcome measure(Loaded loaded, Settings settings, GroupRun.Engine engine) {
    try {
      return GroupOutcome.oneSided(loaded, "")
          .orElseGet(
              () ->
                  new GroupOutcome(
                      Status.DONE,
                      caveat(settings),
                      figures(loaded.problem(), settings, engine),
                      List.of()));
    } catch (NoPlan failure) {
      return GroupOutcome.failed(failure.status, String.valueOf(failure.getMessage()));
    }
  }

  private static Map<String, Double> figures(
      Problem problem, Settings settings, GroupRun.Engine engine) {
    Costs.Points points = (Costs.Points) problem.costs();
    Cloud a = Cloud.sorted(points.sources(), problem.sourceWeights());
    Cloud b = Cloud.sorted(points.targets(), problem.targetWeights());
    Optimum between = optimum(engine, a.to(b, points.metric()), settings);
    double withinA = 0;
    double withinB = 0;
    if (settings.solver() != Settings.Solver.SIMPLEX) {
      Settings shared = settings.with(new Strength.Lambda(between.lambda()));
      // For equal sets the three problems are one, and one solve leaves no rounding between them.
      boolean same = a.sameAs(b);
      withinA = (same ? between : optimum(engine, a.to(a, points.metric()), shared)).objective();
      withinB = (same ? between : optimum(engine, b.to(b, points.metric()), shared)).objective();
    }
    double[] values = {
      between.objective() - withinA / 2 - withinB / 2,
      between.lambda(),
      between.objective(),
      withinA,
      withinB
    };
    return IntStream.range(0, values.length)
        .boxed()
        .collect(Collectors.toMap(FIGURES::get, k -> values[k]));
  }

  private static Optimum optimum(GroupRun.Engine engine, Problem problem, Settings settings) {
    try (Solution solution = engine.solve(problem, settings)) {
      Plan plan =
          solution
              .plan()
              .orElseThrow(
                  () ->
                      new NoPlan(
                          Status.of(solution.status().name()),
                          new Explanation(problem, settings).of(solution)));
      return new Optimum(plan.objectiveValue(), solution.lambda());
    }
  }
}
