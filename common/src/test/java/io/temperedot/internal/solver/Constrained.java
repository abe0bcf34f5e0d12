package io.temperedot.internal.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.cost.rule.CostRule;
import io.temperedot.internal.problem.Constraints;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jgrapht.Graph;
import org.jgrapht.alg.flow.mincost.CapacityScalingMinimumCostFlow;
import org.jgrapht.alg.flow.mincost.MinimumCostFlowProblem;
import org.jgrapht.graph.DirectedWeightedMultigraph;

/**
 * A small seeded problem with whole values that mixes all constraints, and JGraphT's optimum of it.
 */
record Constrained(Problem problem, double[][] values) {
  static final double HUGE = 1e12;
  private static final double NONE = Double.POSITIVE_INFINITY;

  /**
   * JGraphT takes no cost from 1e9 on. These keep the order of huge costs, and of the unmatched.
   */
  private static final double HUGE_FOR_ORACLE = 1e5;

  private static final double FEWEST_FOR_ORACLE = 1e8;
  private static final int UNLIMITED = 1000;

  static Constrained of(Random random, int most, boolean matching, boolean huge) {
    int n = 1 + random.nextInt(most);
    int m = 1 + random.nextInt(most);
    boolean maximize = random.nextInt(3) == 0;
    boolean points = random.nextInt(3) == 0;
    double[][] from = grid(random, n);
    double[][] to = grid(random, m);
    double[][] values = Case.squaredDistances(from, to);
    double holes = random.nextInt(3) * 0.2;
    for (int i = 0; i < n && !points; i++) {
      Arrays.setAll(
          values[i],
          j ->
              random.nextDouble() < holes
                  ? NONE
                  : huge && random.nextInt(6) == 0
                      ? maximize ? -HUGE : HUGE
                      : random.nextInt(-2, 12));
    }
    int kind = random.nextInt(5);
    Constraints.Bounds sources = bounds(random, n, kind == 2 ? 0 : 1, 2, matching);
    Constraints.Bounds targets = bounds(random, m, 0, 1 + 3 * n / m, true);
    Constraints constraints =
        new Constraints(
            Optional.of(sources),
            Optional.of(targets),
            matching,
            new CostRule(
                maximize,
                random.nextInt(3) == 0 ? random.nextInt(4, 12) - (maximize ? 12 : 0) : NONE),
            kind < 2
                ? OptionalDouble.of(kind == 0 ? NONE : random.nextInt(10))
                : OptionalDouble.empty(),
            kind == 2 ? OptionalDouble.of(1 + random.nextInt(n)) : OptionalDouble.empty());
    Case plain = new Case(Vectors.filled(n, 1), Vectors.filled(m, 1), values);
    Problem problem = plain.problem(2, random.nextBoolean()).with(constraints);
    return new Constrained(
        points ? problem.with(new Costs.Points(from, to, Metric.SQEUCLIDEAN)) : problem, values);
  }

  private static double[][] grid(Random random, int size) {
    int side = 2 + (int) Math.sqrt(size);
    return Stream.generate(() -> random.ints(2, 0, side).asDoubleStream().toArray())
        .limit(size)
        .toArray(double[][]::new);
  }

  private static Constraints.Bounds bounds(
      Random random, int size, int usual, int spread, boolean mayBeUnlimited) {
    int style = random.nextInt(4);
    double[] least =
        Vectors.of(size, k -> style == 0 && random.nextInt(4) == 0 ? random.nextInt(3) : usual);
    boolean unlimited = mayBeUnlimited && style == 1;
    return new Constraints.Bounds(
        least,
        Vectors.of(
            size, k -> unlimited ? NONE : style == 2 ? 1 : least[k] + random.nextInt(spread + 1)));
  }

  Constraints constraints() {
    return problem.constraints();
  }

  /** A plan's cost and penalty on the oracle's scale, after checking that it is allowed. */
  double judge(double[][] masses) {
    double total = 0;
    double moved = 0;
    double[] received = new double[values[0].length];
    for (int i = 0; i < values.length; i++) {
      for (int j = 0; j < received.length; j++) {
        total += masses[i][j] > 0 ? masses[i][j] * cost(i, j) : 0;
        received[j] += masses[i][j];
        assertThat(masses[i][j]).isLessThanOrEqualTo(constraints().matching() ? 1 : NONE);
      }
      double sent = Arrays.stream(masses[i]).sum();
      Constraints.Bounds bounds = constraints().sources().orElseThrow();
      boolean mayFallShort = constraints().unmatchedPrice().isPresent();
      assertThat(sent)
          .isBetween(mayFallShort ? 0 : bounds.least()[i] - 1e-5, bounds.most()[i] + 1e-5);
      total += price() * Math.max(0, bounds.least()[i] - sent);
      moved += sent;
    }
    Constraints.Bounds bounds = constraints().targets().orElseThrow();
    for (int j = 0; j < received.length; j++) {
      assertThat(received[j]).isBetween(bounds.least()[j] - 1e-5, bounds.most()[j] + 1e-5);
    }
    assertThat(moved).isCloseTo(constraints().mass().orElse(moved), within(1e-4));
    return total;
  }

  /**
   * How much more one allowed plan costs than another, which leaves as many unmatched if that is
   * asked.
   */
  double excess(double[][] masses, double[][] other) {
    double moreUnmatched =
        constraints().fewestUnmatched() ? unmatched(masses) - unmatched(other) : 0;
    assertThat(moreUnmatched).isCloseTo(0, within(1e-4));
    return judge(masses) - judge(other) - price() * moreUnmatched;
  }

  private double unmatched(double[][] masses) {
    double[] least = constraints().sources().orElseThrow().least();
    return Vectors.sum(least.length, i -> Math.max(0, least[i] - Arrays.stream(masses[i]).sum()));
  }

  private double price() {
    return Math.min(FEWEST_FOR_ORACLE, constraints().unmatchedPrice().orElse(0));
  }

  double cost(int i, int j) {
    double cost =
        values[i][j] == NONE || !constraints().rule().maximize() ? values[i][j] : -values[i][j];
    return cost > constraints().rule().limit() ? NONE : cost == HUGE ? HUGE_FOR_ORACLE : cost;
  }

  private record Arc(int number, int least, int most) {}

  /** Empty if there is no plan. Flow goes round: start, sources, targets, end, and start again. */
  OptionalDouble optimum() {
    int n = values.length;
    int m = values[0].length;
    Graph<Integer, Arc> graph = new DirectedWeightedMultigraph<>(null, null);
    IntStream.range(-2, n + m).forEach(graph::addVertex);
    Constraints.Bounds sources = constraints().sources().orElseThrow();
    Constraints.Bounds targets = constraints().targets().orElseThrow();
    for (int i = 0; i < n; i++) {
      double least = sources.least()[i];
      add(graph, -1, i, constraints().unmatchedPrice().isPresent() ? 0 : least, least, -price());
      add(graph, -1, i, 0, sources.most()[i] - least, 0);
      for (int j = 0; j < m; j++) {
        add(
            graph,
            i,
            n + j,
            0,
            cost(i, j) == NONE ? 0 : constraints().matching() ? 1 : NONE,
            cost(i, j));
      }
    }
    for (int j = 0; j < m; j++) {
      add(graph, n + j, -2, targets.least()[j], targets.most()[j], 0);
    }
    add(graph, -2, -1, constraints().mass().orElse(0), constraints().mass().orElse(1e6), 0);
    try {
      double cost =
          new CapacityScalingMinimumCostFlow<Integer, Arc>()
              .getMinimumCostFlow(
                  new MinimumCostFlowProblem.MinimumCostFlowProblemImpl<>(
                      graph, node -> 0, Arc::most, Arc::least))
              .getCost();
      return OptionalDouble.of(cost + price() * Arrays.stream(sources.least()).sum());
    } catch (IllegalArgumentException infeasible) {
      assertThat(infeasible).hasMessageContaining("no feasible solution");
      return OptionalDouble.empty();
    }
  }

  private static void add(
      Graph<Integer, Arc> graph, int from, int to, double least, double most, double cost) {
    if (most > 0) {
      Arc arc = new Arc(graph.edgeSet().size(), (int) least, most == NONE ? UNLIMITED : (int) most);
      graph.addEdge(from, to, arc);
      graph.setEdgeWeight(arc, cost);
    }
  }
}
