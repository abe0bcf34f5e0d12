package io.temperedot.internal.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.RuledPairs;
import io.temperedot.internal.cost.rule.CostRule;
import io.temperedot.internal.cost.rule.PairMax;
import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.cost.stored.SparseBuilder;
import io.temperedot.internal.plan.Ledger;
import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.plan.assembly.MatchedSets;
import io.temperedot.internal.problem.Budgets;
import io.temperedot.internal.problem.Constraints;
import io.temperedot.internal.problem.Constraints.Bounds;
import io.temperedot.internal.problem.Design;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.strip.Releases;
import io.temperedot.internal.strip.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.function.DoubleSupplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.ojalgo.optimisation.Expression;
import org.ojalgo.optimisation.ExpressionsBasedModel;
import org.ojalgo.optimisation.Optimisation;
import org.ojalgo.optimisation.Variable;

/** Rules on pairs, pair limits and designs, mixed with bounds, against ojAlgo's LP solver. */
class RulesAgainstLpTest {
  private static final double NONE = Double.POSITIVE_INFINITY;
  private static final Settings.Builder SIMPLEX =
      Settings.builder().solver(Settings.Solver.SIMPLEX);
  private static final int SEEDS = Integer.getInteger("seeds", 40);

  /** A variable for each allowed pair, and the sums of both sides. */
  private record Program(ExpressionsBasedModel model, Expression[] sent, Expression[] received) {
    static Program of(double[][] costs, double[][] limits) {
      ExpressionsBasedModel model = new ExpressionsBasedModel();
      Expression[] sent =
          Stream.generate(model::addExpression).limit(costs.length).toArray(Expression[]::new);
      Expression[] received =
          Stream.generate(model::addExpression).limit(costs[0].length).toArray(Expression[]::new);
      for (int i = 0; i < sent.length; i++) {
        for (int j = 0; j < received.length; j++) {
          boolean allowed = costs[i][j] < NONE;
          Variable mass =
              model
                  .addVariable()
                  .lower(0)
                  .upper(allowed ? Math.min(1e4, limits[i][j]) : 0)
                  .weight(allowed ? costs[i][j] : 0);
          sent[i].set(mass, 1);
          received[j].set(mass, 1);
        }
      }
      return new Program(model, sent, received);
    }

    void bound(Expression[] sums, Bounds bounds) {
      for (int k = 0; k < sums.length; k++) {
        sums[k].lower(bounds.least()[k]).upper(Math.min(1e5, bounds.most()[k]));
      }
    }

    /** Lets a source fall short by so much, at a price. */
    void excuse(int source, double amount, double price) {
      sent[source].set(model.addVariable().lower(0).upper(amount).weight(price), 1);
    }

    /** +∞ if there is no plan. */
    double optimum() {
      Optimisation.Result result = model.minimise();
      return result.getState().isFeasible() ? result.getValue() : NONE;
    }
  }

  private static Bounds bounds(int size, double least, double most) {
    return new Bounds(Vectors.filled(size, least), Vectors.filled(size, most));
  }

  private static double[][] filled(int n, int m, DoubleSupplier value) {
    return Stream.generate(() -> DoubleStream.generate(value).limit(m).toArray())
        .limit(n)
        .toArray(double[][]::new);
  }

  /** The values as an edge list with the limits beside them. */
  private static Costs listed(RuledPairs ruled, double[][] limits, boolean transposed) {
    int rows = transposed ? limits[0].length : limits.length;
    int columns = transposed ? limits.length : limits[0].length;
    SparseBuilder built = new SparseBuilder(0, rows, 0, 1);
    for (int row = 0; row < rows; row++, built.endRow()) {
      for (int column = 0; column < columns; column++) {
        int i = transposed ? column : row;
        built.add(
            column,
            ruled.values()[i][row + column - i],
            new double[][] {limits[i]},
            row + column - i);
      }
    }
    return new Costs.Stored(
        Case.THREADS.of(List.<CostStrip>of(built.build())),
        transposed,
        (long) rows * columns,
        ruled.points().traits());
  }

  private static List<Solution> onEveryPath(
      RuledPairs ruled, double[][] limits, double[] weights, Constraints constraints) {
    List<Costs> forms =
        new ArrayList<>(List.of(listed(ruled, limits, false), listed(ruled, limits, true)));
    if (!constraints.rule().most().varies()) {
      forms.add(ruled.points());
    }
    return forms.stream()
        .map(
            costs ->
                new Problem(weights, Vectors.filled(limits[0].length, 1), costs).with(constraints))
        .flatMap(
            problem -> Stream.of(Case.solve(problem, SIMPLEX), InShards.solve(problem, SIMPLEX)))
        .toList();
  }

  /** By the plain formula. It checks the pairs' limits and the targets' bounds on the way. */
  private static double cost(
      RuledPairs ruled, double[][] masses, double[][] limits, Bounds targets) {
    double total = 0;
    for (int j = 0; j < masses[0].length; j++) {
      double received = 0;
      for (int i = 0; i < masses.length; i++) {
        assertThat(masses[i][j]).isLessThanOrEqualTo(limits[i][j] + 1e-12);
        received += masses[i][j];
        total += masses[i][j] > 0 ? masses[i][j] * ruled.costs()[i][j] : 0;
      }
      assertThat(received).isBetween(targets.least()[j] - 1e-9, targets.most()[j] + 1e-9);
    }
    return total;
  }

  @ParameterizedTest
  @CsvSource({"1, false", "1, true", "0.37, false", "0.37, true"})
  void pairLimitsGiveTheOptimumOrNoPlan(double unit, boolean varying) {
    int infeasible = 0;
    for (int seed = 0; seed < SEEDS; seed++) {
      Random random = new Random(seed * 7919L);
      int n = 3 + random.nextInt(14);
      int m = 2 + random.nextInt(12);
      RuledPairs ruled = RuledPairs.of(random, n, m, 2, random.nextInt(RuledPairs.MIXES));
      double usual = (1 + random.nextInt(3)) * (seed % 5 == 0 ? 0.75 : unit);
      double[] choices = {0, usual, 2 * usual, usual, NONE};
      double[][] limits = filled(n, m, () -> varying ? choices[random.nextInt(5)] : usual);
      double[] weights = Vectors.of(n, i -> unit * (1 + random.nextInt(4)));
      Bounds sources =
          new Bounds(weights, Vectors.of(n, i -> weights[i] + unit * random.nextInt(2)));
      Bounds targets = bounds(m, seed % 7 == 0 ? unit : 0, unit * (2 + 3 * n / m));
      OptionalDouble price = seed % 2 == 0 ? OptionalDouble.of(90) : OptionalDouble.empty();
      Program program = Program.of(ruled.costs(), limits);
      program.bound(program.sent, sources);
      program.bound(program.received, targets);
      price.ifPresent(
          paid -> IntStream.range(0, n).forEach(i -> program.excuse(i, weights[i], paid)));
      double expected = program.optimum();
      infeasible += expected == NONE ? 1 : 0;

      CostRule rule = ruled.rule().with(varying ? PairMax.inColumn(0) : PairMax.of(usual));
      Constraints constraints =
          new Constraints(
              Optional.of(sources),
              Optional.of(targets),
              false,
              rule,
              price,
              OptionalDouble.empty());
      for (Solution found : onEveryPath(ruled, limits, weights, constraints)) {
        assertThat(found.status())
            .as("seed %d", seed)
            .isEqualTo(expected == NONE ? Solution.Status.INFEASIBLE : Solution.Status.CONVERGED);
        if (expected < NONE) {
          double[][] masses = Case.dense(found);
          double cost = cost(ruled, masses, limits, targets);
          double lacking =
              Vectors.sum(n, i -> Math.max(0, weights[i] - Arrays.stream(masses[i]).sum()));
          assertThat(cost + 90 * lacking).as("seed %d", seed).isCloseTo(expected, within(1e-6));
          assertThat(
                  Case.converged(found).costLowerBound().orElseThrow()
                      * Arrays.stream(weights).sum())
              .isCloseTo(cost, within(1e-6));
        }
      }
    }
    assertThat(infeasible).isBetween(1, SEEDS / 2);
  }

  /**
   * The budgets' prices must prove the optimum too, or where there is no plan, that there is none.
   */
  @Test
  void budgetsOnSetsOfTargetsKeepTheSimplex() {
    int infeasible = 0;
    for (int seed = 0; seed < 2 * SEEDS; seed++) {
      Random random = new Random(seed * 7919L);
      int n = 3 + random.nextInt(8);
      int m = 2 * n + random.nextInt(8);
      boolean matching = seed % 2 == 0;
      double unit = matching ? 1 : 0.37;
      RuledPairs ruled = RuledPairs.of(random, n, m, 2, random.nextInt(RuledPairs.MIXES) & ~33);
      double[][] limits = filled(n, m, () -> matching ? 1 : NONE);
      double[] keys = Vectors.of(m, j -> j % 3);
      double[] least = Vectors.of(3, k -> unit * random.nextInt(n / 2 + 1));
      double[] most = Vectors.of(3, k -> least[k] + unit * random.nextInt(n));
      Bounds sources = bounds(n, unit, unit * (1 + random.nextInt(2)));
      Bounds targets = bounds(m, 0, unit * (1 + random.nextInt(2)));
      Program program = Program.of(ruled.costs(), limits);
      program.bound(program.sent, sources);
      program.bound(program.received, targets);
      for (int k = 0; k < 3; k++) {
        Expression set = program.model.addExpression().lower(least[k]).upper(most[k]);
        for (int pair = 0; pair < n * m; pair++) {
          set.set(pair, keys[pair % m] == k ? 1 : 0);
        }
      }
      double expected = program.optimum();
      infeasible += expected == NONE ? 1 : 0;

      Budgets.Amount key = new Budgets.Amount(Budgets.Of.TARGET, 0);
      List<Budgets.Budget> list =
          List.of(
              new Budgets.Budget(Budgets.Amount.MASS, key, least, Vectors.filled(3, NONE)),
              new Budgets.Budget(Budgets.Amount.MASS, key, Vectors.filled(3, -NONE), most));
      Constraints constraints =
          new Constraints(
                  Optional.of(sources),
                  Optional.of(targets),
                  matching,
                  ruled.rule(),
                  OptionalDouble.empty(),
                  OptionalDouble.empty())
              .with(
                  Optional.of(
                      new Budgets(
                          false,
                          Budgets.Amount.MASS,
                          list,
                          1e-4,
                          new double[0][],
                          new double[][] {keys})));
      for (Costs costs : List.of(ruled.points(), listed(ruled, limits, true))) {
        Solution found =
            Case.solve(
                new Problem(Vectors.filled(n, unit), Vectors.filled(m, 1), costs).with(constraints),
                SIMPLEX);
        assertThat(found.strategy()).containsEntry("method", "simplex_with_prices");
        assertThat(found.status())
            .as("seed %d", seed)
            .isEqualTo(expected == NONE ? Solution.Status.INFEASIBLE : Solution.Status.CONVERGED);
        if (expected < NONE) {
          assertThat(cost(ruled, Case.dense(found), limits, targets))
              .as("seed %d", seed)
              .isCloseTo(expected, within(1e-6));
          assertThat(bound(ruled.costs(), limits, sources, keys, found.ledger().orElseThrow()))
              .as("seed %d", seed)
              .isCloseTo(expected, within(1e-6));
        } else if (found.ledger().isPresent()) {
          double[][] free =
              Stream.of(ruled.costs())
                  .map(row -> Arrays.stream(row).map(cost -> cost < NONE ? 0 : NONE).toArray())
                  .toArray(double[][]::new);
          assertThat(bound(free, limits, sources, keys, found.ledger().get()))
              .as("seed %d", seed)
              .isGreaterThan(1e-6);
        }
      }
    }
    assertThat(infeasible).isBetween(1, SEEDS);
  }

  /** The sources' cheapest choices at a ledger's prices, less what the limits are worth. */
  private static double bound(
      double[][] costs, double[][] limits, Bounds sources, double[] keys, Ledger ledger) {
    double[][] priced = Stream.of(costs).map(double[]::clone).toArray(double[][]::new);
    double worth = 0;
    for (Ledger.Account account :
        List.of(ledger.targets(), ledger.budgets().get(0), ledger.budgets().get(1))) {
      double[] prices = account.prices();
      worth +=
          Vectors.sum(
              prices.length,
              k ->
                  prices[k] == 0
                      ? 0
                      : prices[k] * (prices[k] > 0 ? account.most() : account.least())[k]);
      for (double[] row : priced) {
        Arrays.setAll(row, j -> row[j] + prices[prices.length == keys.length ? j : (int) keys[j]]);
      }
    }
    Program choices = Program.of(priced, limits);
    choices.bound(choices.sent, sources);
    return choices.optimum() - worth;
  }

  private static Constraints designed(
      RuledPairs ruled, Bounds sources, Bounds targets, Design design) {
    return new Constraints(
        Optional.of(sources),
        Optional.of(targets),
        true,
        ruled.rule(),
        OptionalDouble.empty(),
        OptionalDouble.empty(),
        design);
  }

  /** In the LP an empty place costs more than any whole plan, and an earlier one twice the next. */
  @Test
  void aRatioFillsThePlacesInTurnAtTheLeastCost() {
    for (int seed = 0; seed < SEEDS; seed++) {
      Random random = new Random(seed * 7919L);
      int n = 2 + random.nextInt(9);
      int m = 2 + random.nextInt(22);
      int ratio = 1 + random.nextInt(4);
      RuledPairs ruled = RuledPairs.of(random, n, m, 2, random.nextInt(RuledPairs.MIXES));
      double[][] once = filled(n, m, () -> 1);
      Bounds targets = bounds(m, 0, seed % 3 == 0 ? 2 : 1);
      double[] prices = Vectors.of(ratio, place -> 2e4 * (1 << ratio - place));
      Program program = Program.of(ruled.costs(), once);
      program.bound(program.sent, bounds(n, ratio, ratio));
      program.bound(program.received, targets);
      IntStream.range(0, n * ratio).forEach(k -> program.excuse(k / ratio, 1, prices[k % ratio]));
      double expected = program.optimum();

      Constraints constraints =
          designed(ruled, bounds(n, 0, ratio), targets, new Design(ratio, false));
      for (Solution found : onEveryPath(ruled, once, Vectors.filled(n, 1), constraints)) {
        double[][] masses = Case.dense(found);
        double empty =
            Vectors.sum(
                n, i -> Arrays.stream(prices, (int) Arrays.stream(masses[i]).sum(), ratio).sum());
        assertThat(cost(ruled, masses, once, targets) + empty)
            .as("seed %d", seed)
            .isCloseTo(expected, within(1e-3));
        checkSets(found, masses);
      }
    }
  }

  /** The points repeat, so many links cost nothing. */
  @Test
  void aFullMatchingIsTheCheapestCoverAndHasOnlyStars() {
    for (int seed = 0; seed < SEEDS; seed++) {
      Random random = new Random(seed * 7919L);
      int n = 1 + random.nextInt(24);
      int m = 1 + random.nextInt(12);
      RuledPairs ruled =
          RuledPairs.of(random, n, m, 1 + seed % 2, random.nextInt(RuledPairs.MIXES) & ~4);
      double[][] costs = ruled.costs();
      double[][] once = filled(n, m, () -> 1);
      Bounds sources =
          new Bounds(
              Vectors.of(n, i -> Arrays.stream(costs[i]).anyMatch(Double::isFinite) ? 1 : 0),
              Vectors.filled(n, NONE));
      Bounds targets =
          new Bounds(
              Vectors.of(m, j -> Stream.of(costs).anyMatch(row -> row[j] < NONE) ? 1 : 0),
              Vectors.filled(m, NONE));
      Program program = Program.of(costs, once);
      program.bound(program.sent, sources);
      program.bound(program.received, targets);
      double expected = program.optimum();

      Constraints constraints =
          designed(ruled, bounds(n, 1, NONE), bounds(m, 1, NONE), new Design(0, true));
      for (Solution found : onEveryPath(ruled, once, Vectors.filled(n, 1), constraints)) {
        double[][] masses = Case.dense(found);
        assertThat(cost(ruled, masses, once, targets))
            .as("seed %d", seed)
            .isCloseTo(expected, within(1e-6));
        assertThat(Vectors.of(n, i -> Math.min(1, Arrays.stream(masses[i]).sum())))
            .isEqualTo(sources.least());
        assertThat(checkSets(found, masses)).as("seed %d has only stars", seed).isTrue();
      }
    }
  }

  /** Holds the weights and the sets against plain sums, and tells whether the sets are stars. */
  private static boolean checkSets(Solution found, double[][] masses) {
    int n = masses.length;
    int m = masses[0].length;
    Problem resident =
        new Problem(
            new double[n], new double[m], new Costs.Stored(Case.THREADS.of(List.of()), false));
    Plan plan = MatchedSets.on(Case.converged(found), resident, new Releases());
    double[] sent = Vectors.of(n, i -> Arrays.stream(masses[i]).sum());
    double[] received = Vectors.of(m, j -> Vectors.sum(n, i -> masses[i][j]));
    assertThat(plan.sources().further().get(MatchedSets.WEIGHT))
        .isEqualTo(Vectors.of(n, i -> Math.min(1, sent[i])));
    assertThat(plan.targets().further().get(MatchedSets.WEIGHT))
        .containsExactly(
            Vectors.of(m, j -> Vectors.sum(n, i -> masses[i][j] / Math.max(1, sent[i]))),
            within(1e-12));
    boolean stars =
        IntStream.range(0, n * m)
            .allMatch(
                k -> masses[k / m][k % m] == 0 || Math.min(sent[k / m], received[k % m]) == 1);
    double[] ofSources = plan.sources().further().get(MatchedSets.SUBCLASS);
    double[] ofTargets = plan.targets().further().get(MatchedSets.SUBCLASS);
    assertThat(ofSources != null).isEqualTo(stars);
    for (int k = 0; stars && k < n * m; k++) {
      assertThat(ofSources[k / m] == ofTargets[k % m]).isEqualTo(masses[k / m][k % m] > 0);
    }
    return stars;
  }
}
