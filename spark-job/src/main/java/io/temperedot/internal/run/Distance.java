package io.temperedot.internal.run;

import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.Metric;
import io.temperedot.internal.option.Command;
import io.temperedot.internal.option.Option;
import io.temperedot.internal.option.Options;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.read.Loaded;
import io.temperedot.internal.write.Status;
import io.temperedot.internal.write.SummaryJson;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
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

  /** Runs {@code distance}. */
  public static SummaryJson run(Request request) {
    return Run.summarise(request, Command.DISTANCE, Distance::measure);
  }

  private static void measure(Run run) {
    Options given = run.options();
    if (!given.has(Option.SOURCE) || !given.has(Option.TARGET)) {
      throw new InvalidInput("distance compares two tables of points. Give --source and --target.");
    }
    // Sinkhorn's plan is the optimum only at t = 1, and the formula needs optima.
    boolean needsExact = !given.has(Option.SOLVER) && given.settings().t() != 1;
    Settings settings =
        run.settle(needsExact ? given.with(Option.SOLVER, "exact") : given.withSolver());
    Loaded loaded = run.read();
    Costs.Points points = (Costs.Points) loaded.problem().costs();
    Cloud a = Cloud.sorted(points.sources(), loaded.problem().sourceWeights());
    Cloud b = Cloud.sorted(points.targets(), loaded.problem().targetWeights());

    Optimum between = optimum(run, a.to(b, points.metric()), settings);
    if (settings.solver() == Settings.Solver.SIMPLEX) {
      Optimum none = new Optimum(0, Double.NaN);
      report(run, "The Wasserstein cost: the unregularised optimum.", between, none, none);
      return;
    }
    Options fixed = run.options();
    for (Option strength : Option.STRENGTHS) {
      fixed = fixed.without(strength);
    }
    Settings shared = fixed.with(Option.LAMBDA, Double.toString(between.lambda())).settings();
    // For equal sets the three problems are one, and one solve leaves no rounding between them.
    boolean same = a.sameAs(b);
    Optimum withinA = same ? between : optimum(run, a.to(a, points.metric()), shared);
    Optimum withinB = same ? between : optimum(run, b.to(b, points.metric()), shared);

    report(
        run, "Distances are comparable only at one t and one lambda.", between, withinA, withinB);
  }

  private static void report(
      Run run, String message, Optimum between, Optimum withinA, Optimum withinB) {
    double distance = between.objective() - withinA.objective() / 2 - withinB.objective() / 2;
    run.summary()
        .verdict(Status.DONE, message)
        .put("lambda", between.lambda())
        .put("distance", distance)
        .put("objective_between", between.objective())
        .put("objective_within_source", withinA.objective())
        .put("objective_within_target", withinB.objective());
  }

  private static Optimum optimum(Run run, Problem problem, Settings settings) {
    try (Solution solution = run.solve(problem, settings)) {
      if (solution.plan().isEmpty()) {
        Status status = Status.of(solution.status().name());
        throw new Failure(
            run.summary().verdict(status, new Explanation(problem, settings).of(solution)), null);
      }
      return new Optimum(solution.plan().get().objectiveValue(), solution.lambda());
    }
  }
}
