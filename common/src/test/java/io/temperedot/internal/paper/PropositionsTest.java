package io.temperedot.internal.paper;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.temperedot.internal.paper.Instance.Solved;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Settings.Objective;
import io.temperedot.internal.problem.Strength;
import io.temperedot.internal.regularizer.Tempered;
import java.util.Arrays;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.PropertyDefaults;
import net.jqwik.api.constraints.DoubleRange;

/** The paper's Propositions 1 to 4, on small cases. */
@PropertyDefaults(tries = 60)
class PropositionsTest {
  private static final int[][] ORDERS = {
    {0, 1, 2}, {0, 2, 1}, {1, 0, 2}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}
  };

  @Property(seed = "1", tries = 300)
  void measuredCostMeetsTheWeakTriangleInequality(
      @ForAll long seed, @ForAll @DoubleRange(max = 1) double t) {
    Random random = new Random(seed);
    double[][] points = Instance.uniform(random, 3);
    double scale = Math.pow(10, random.nextInt(-3, 4));
    double[][] metric =
        Instance.table(
            3,
            (i, j) -> scale * Math.hypot(points[i][0] - points[j][0], points[i][1] - points[j][1]));
    double[] x = Instance.simplex(random, 3);
    double[] y = Instance.simplex(random, 3);
    double[] z = Instance.simplex(random, 3);
    Tempered algebra = new Tempered(t);
    double total = Arrays.stream(metric).flatMapToDouble(Arrays::stream).sum();
    double byWayOfY = leastCost(x, y, metric, algebra) + leastCost(y, z, metric, algebra);
    assertThat(Math.pow(leastCost(x, z, metric, algebra), 2 - t))
        .isPositive()
        .isLessThanOrEqualTo(Math.pow(total, 1 - t) * byWayOfY * (1 + 1e-12));
  }

  @Property(seed = "2")
  void theBallIsPowerConvex(
      @ForAll long seed,
      @ForAll @DoubleRange(max = 1.8) double t,
      @ForAll @DoubleRange(max = 1) double beta) {
    Random random = new Random(seed);
    Instance problem = Instance.random(random, 5, t);
    double radius = 0.05;
    Settings.Builder ball = Settings.builder().strength(new Strength.Radius(radius));
    double[][] p = problem.solve(ball).orElseThrow().plan();
    double[][] q = problem.with(Instance.uniform(random, 5)).solve(ball).orElseThrow().plan();
    double[][] mixed = problem.table((i, j) -> beta * p[i][j] + (1 - beta) * q[i][j]);
    double edge = Math.max(divergence(problem, p), divergence(problem, q));
    assertThat(edge).isCloseTo(radius, within(radius / 100));
    assertThat(problem.marginalError(mixed)).isLessThan(1e-9);
    assertThat(divergence(problem, mixed)).isLessThanOrEqualTo(edge + 1e-12);
  }

  /** The printed bound, exp_t(ε)^(1−t), is above 1, and no plan's inner product is. */
  @Property(seed = "3")
  void theBallIsABoundOnAnInnerProduct(
      @ForAll long seed,
      @ForAll @DoubleRange(max = 0.99) double t,
      @ForAll @DoubleRange(min = 0.5, max = 30) double lambda) {
    Instance problem = Instance.random(new Random(seed), 5, t);
    Solved solved =
        problem.solve(Settings.builder().strength(new Strength.Lambda(lambda))).orElseThrow();
    double[][] plan = solved.plan();
    double inner = problem.sum((i, j) -> problem.tilde(plan[i][j]) * problem.interaction(i, j));
    double divergence = divergence(problem, plan);
    assertThat(solved.divergence()).isCloseTo(divergence, within(1e-8));
    double inside = 1.01 * divergence;
    double outside = 0.99 * divergence;
    assertThat(inner).isBetween(1 - (1 - t) * inside, 1 - (1 - t) * outside);
    assertThat(inner).isLessThan(Math.pow(problem.algebra().exp(inside), 1 - t));
  }

  @Property(seed = "4")
  void theRegularisedMeasuredCostIsAMeasuredCostOfShiftedCosts(
      @ForAll long seed,
      @ForAll @DoubleRange(max = 0.99) double t,
      @ForAll @DoubleRange(min = 0.01, max = 0.1) double lambda) {
    Instance problem = Instance.random(new Random(seed), 5, t);
    Settings.Builder exact =
        Settings.builder()
            .solver(Settings.Solver.EXACT)
            .objective(Objective.MEASURED)
            .strength(new Strength.Lambda(lambda));
    Solved solved = problem.solve(exact).orElseThrow();
    double[][] shifted = problem.shiftedCosts(lambda);
    double cost = problem.sum((i, j) -> problem.tilde(solved.plan()[i][j]) * shifted[i][j]);
    assertThat(lambda * solved.objective()).isCloseTo(1 / (1 - t) + cost, within(1e-7));
  }

  private static double divergence(Instance problem, double[][] plan) {
    return problem.divergence((i, j) -> problem.tilde(plan[i][j]), problem::independent);
  }

  /**
   * The unregularised measured cost. It is concave for t ≤ 1, so the least is at a vertex, and each
   * vertex of a 3 × 3 problem is the north-west corner plan of some order of rows and columns.
   */
  private static double leastCost(double[] r, double[] c, double[][] costs, Tempered algebra) {
    double least = Double.POSITIVE_INFINITY;
    for (int[] rows : ORDERS) {
      for (int[] columns : ORDERS) {
        double[] supply = r.clone();
        double[] demand = c.clone();
        double cost = 0;
        for (int i : rows) {
          for (int j : columns) {
            double moved = Math.min(supply[i], demand[j]);
            supply[i] -= moved;
            demand[j] -= moved;
            cost += algebra.toCoSimplex(moved) * costs[i][j];
          }
        }
        least = Math.min(least, cost);
      }
    }
    return least;
  }
}
