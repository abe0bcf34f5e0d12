package io.temperedot.internal.paper;

import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.cost.stored.DenseCosts;
import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.plan.PlanStrip;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.problem.Observer;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.regularizer.Tempered;
import io.temperedot.internal.solver.Session;
import io.temperedot.internal.strip.ThreadStrips;
import io.temperedot.internal.strip.Threads;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;

/** A small square problem, and the paper's quantities on it, each written as the paper has it. */
record Instance(double[] r, double[] c, double[][] costs, Tempered algebra) {
  /** A formula of a row and a column. */
  interface Entry {
    double at(int i, int j);
  }

  /** A plan's entries, with the totals that the solver gave. */
  record Solved(double[][] plan, double divergence, double objective) {}

  static Instance random(Random random, int size, double t) {
    return new Instance(
        simplex(random, size), simplex(random, size), uniform(random, size), new Tempered(t));
  }

  static double[] simplex(Random random, int size) {
    double[] weights = random.doubles(size, 0.2, 1).toArray();
    double total = Arrays.stream(weights).sum();
    return Arrays.stream(weights).map(weight -> weight / total).toArray();
  }

  static double[][] uniform(Random random, int size) {
    return table(size, (i, j) -> random.nextDouble());
  }

  static double[][] table(int size, Entry entry) {
    return IntStream.range(0, size)
        .mapToObj(i -> IntStream.range(0, size).mapToDouble(j -> entry.at(i, j)).toArray())
        .toArray(double[][]::new);
  }

  Instance with(double[][] otherCosts) {
    return new Instance(r, c, otherCosts, algebra);
  }

  double t() {
    return algebra.t();
  }

  double[][] table(Entry entry) {
    return table(r.length, entry);
  }

  double sum(Entry entry) {
    return Arrays.stream(table(entry)).flatMapToDouble(Arrays::stream).sum();
  }

  double tilde(double mass) {
    return algebra.toCoSimplex(mass);
  }

  /** The independence table r̃ c̃ᵀ. */
  double independent(int i, int j) {
    return tilde(r[i] * c[j]);
  }

  /** M_t of Proposition 3. */
  double interaction(int i, int j) {
    return Math.pow(independent(i, j), 1 - t());
  }

  /** M′ of Proposition 4. */
  double[][] shiftedCosts(double lambda) {
    return table((i, j) -> lambda * costs[i][j] - interaction(i, j) / (1 - t()));
  }

  /** D_t between two tempered matrices, by its definition as a Bregman divergence. */
  double divergence(Entry first, Entry second) {
    Tempered lower = new Tempered(t() - 1);
    return sum(
        (i, j) -> {
          double u = first.at(i, j);
          double v = second.at(i, j);
          double own = u == 0 ? 0 : u * (algebra.log(u) - algebra.log(v));
          return own - lower.log(u) + lower.log(v);
        });
  }

  /** The L1 error of both marginals. */
  double marginalError(double[][] plan) {
    return IntStream.range(0, r.length)
        .mapToDouble(
            k ->
                Math.abs(r[k] - Arrays.stream(plan[k]).sum())
                    + Math.abs(c[k] - Arrays.stream(plan).mapToDouble(row -> row[k]).sum()))
        .sum();
  }

  /** Empty if the solver proves that there is no plan. */
  Optional<Solved> solve(Settings.Builder settings) {
    Threads thread = new Threads(1);
    List<CostStrip> strips = List.of(new DenseCosts(0, costs));
    Problem problem = new Problem(r, c, new Costs.Stored(thread.of(strips), false));
    Settings chosen = settings.t(t()).tolerance(1e-10).build();
    try (Solution solution =
        Session.solveOnce(problem, chosen, thread, Optional.empty(), Observer.SILENT)) {
      if (solution.status() == Solution.Status.INFEASIBLE) {
        return Optional.empty();
      }
      Plan plan = solution.plan().orElseThrow(() -> new AssertionError(solution.remark()));
      double[][] masses = table((i, j) -> 0);
      for (PlanStrip strip : ((ThreadStrips<PlanStrip>) plan.strips()).toList()) {
        strip
            .links()
            .forEachRemaining(
                links -> {
                  for (int k = 0; k < links.masses().length; k++) {
                    masses[links.sources()[k]][links.targets()[k]] = links.masses()[k];
                  }
                });
      }
      return Optional.of(new Solved(masses, plan.divergence(), plan.objectiveValue()));
    }
  }
}
