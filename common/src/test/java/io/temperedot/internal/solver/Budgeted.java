package io.temperedot.internal.solver;

import static org.assertj.core.api.Assertions.assertThat;

import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.cost.rule.CostRule;
import io.temperedot.internal.cost.rule.PairMax;
import io.temperedot.internal.cost.rule.PairRules;
import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.cost.stored.SparseBuilder;
import io.temperedot.internal.problem.Budgets;
import io.temperedot.internal.problem.Budgets.Amount;
import io.temperedot.internal.problem.Budgets.Budget;
import io.temperedot.internal.problem.Budgets.Of;
import io.temperedot.internal.problem.Constraints;
import io.temperedot.internal.problem.Design;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.strip.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.function.Function;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import org.ojalgo.optimisation.Expression;
import org.ojalgo.optimisation.ExpressionsBasedModel;
import org.ojalgo.optimisation.Optimisation;
import org.ojalgo.optimisation.Variable;
import org.ojalgo.optimisation.integer.IntegerStrategy;

/**
 * A small seeded problem that mixes sizes and budgets with all other constraints, and the same as a
 * plain list of linear conditions for ojAlgo.
 *
 * @param costs +∞ for a forbidden pair
 * @param units a source's masses are multiples of its unit, in a whole plan
 * @param shared the targets' bounds, then each budget by key, then any amount to move
 */
record Budgeted(
    Problem problem,
    double[][] costs,
    double[] units,
    List<Condition> own,
    List<Condition> shared) {
  static final double NONE = Double.POSITIVE_INFINITY;

  enum Kind {
    MATCH,
    UNSPLIT,
    FRACTIONAL
  }

  /** Bounds on a weighted sum of the masses. */
  record Condition(double[][] factors, double least, double most) {
    double sum(double[][] masses) {
      return IntStream.range(0, masses.length)
          .mapToDouble(i -> Vectors.dot(factors[i], masses[i]))
          .sum();
    }
  }

  static Budgeted of(Random random, Kind kind) {
    int n = 1 + random.nextInt(7);
    int m = 1 + random.nextInt(4);
    boolean points = random.nextInt(3) == 0;
    boolean maximize = random.nextInt(3) == 0;
    double[][] from = table(n, 1, (i, j) -> random.nextInt(5));
    double[][] to = table(m, 1, (i, j) -> random.nextInt(5));
    double[][] values =
        points
            ? Case.squaredDistances(from, to)
            : table(n, m, (i, j) -> random.nextInt(7) == 0 ? NONE : random.nextInt(-2, 20));
    double limit = random.nextInt(4) == 0 ? (maximize ? 0 : 15) : NONE;
    // Each side has an amount and a key. Under rules it also has a charge and a caliper's value.
    double[][] ofSources = table(4, n, (column, i) -> column == 1 ? i % 2 : random.nextInt(1, 5));
    double[][] ofTargets = table(4, m, (column, j) -> column == 1 ? j % 2 : random.nextInt(1, 5));
    double[][] ofPairs = table(n, m, (i, j) -> random.nextInt(10) / 2.0);
    boolean ruled = random.nextInt(3) == 0;
    double[][] costs =
        table(
            n,
            m,
            (i, j) -> {
              double plain = maximize && values[i][j] < NONE ? -values[i][j] : values[i][j];
              boolean apart = ruled && Math.abs(ofSources[3][i] - ofTargets[3][j]) > 2;
              return plain > limit || apart
                  ? NONE
                  : plain + (ruled ? ofSources[2][i] + ofTargets[2][j] : 0);
            });
    Function<Amount, double[][]> amounts = amounts(ofPairs, ofSources, ofTargets);
    int partial = random.nextInt(8);
    double[] weights = Vectors.of(n, i -> kind == Kind.MATCH ? 1 : random.nextInt(1, 9) / 2.0);
    double[] least =
        Vectors.of(
            n,
            i -> partial == 2 || (kind != Kind.UNSPLIT && random.nextInt(4) == 0) ? 0 : weights[i]);
    double[] most =
        Vectors.of(n, i -> weights[i] + (kind == Kind.UNSPLIT ? 0 : random.nextInt(4) / 2));
    // The limits lie near what some plan uses, so that many problems are barely feasible or not.
    double[][] some = new double[n][m];
    IntStream.range(0, n).forEach(i -> some[i][random.nextInt(m)] = weights[i]);
    Amount size = kind == Kind.MATCH ? new Amount(Of.values()[random.nextInt(3)], 0) : Amount.MASS;
    size = points && size.of() == Of.PAIR ? Amount.MASS : size;
    List<Condition> shared = loads(random, amounts.apply(size), some);
    Constraints.Bounds room =
        new Constraints.Bounds(
            Vectors.of(m, j -> shared.get(j).least), Vectors.of(m, j -> shared.get(j).most));
    List<Budget> budgets = new ArrayList<>();
    for (int count = random.nextInt(3); count > 0; count--) {
      Of of = Of.values()[random.nextInt(4)];
      Amount amount = new Amount(points && of == Of.PAIR ? Of.SOURCE : of, 0);
      Amount key =
          List.of(Amount.MASS, new Amount(Of.SOURCE, 1), new Amount(Of.TARGET, 1))
              .get(random.nextInt(3));
      budgets.add(budget(random, amount, key, amounts, some, shared));
    }
    double pairMax = kind != Kind.MATCH && random.nextInt(4) == 0 ? 3 : NONE;
    double mass = Math.ceil(Arrays.stream(weights).sum() / 2);
    if (partial == 2) {
      shared.add(new Condition(amounts.apply(Amount.MASS), mass, mass));
    }
    Constraints constraints =
        new Constraints(
            Optional.of(new Constraints.Bounds(least, most)),
            Optional.of(room),
            kind == Kind.MATCH,
            new CostRule(
                maximize,
                limit,
                ruled ? new PairRules(new double[] {2}, 0) : null,
                PairMax.of(pairMax)),
            partial < 2
                ? OptionalDouble.of(partial == 0 ? NONE : random.nextInt(15))
                : OptionalDouble.empty(),
            partial == 2 ? OptionalDouble.of(mass) : OptionalDouble.empty(),
            Design.NONE,
            Optional.of(
                new Budgets(kind == Kind.UNSPLIT, size, budgets, 1e-6, ofSources, ofTargets)));
    Costs given =
        points
            ? new Costs.Points(from, to, Metric.SQEUCLIDEAN)
            : edges(values, ofPairs, random.nextInt(4) == 0);
    return new Budgeted(
        new Problem(
                weights,
                Vectors.filled(m, 1),
                ruled ? given.with(new Costs.Traits(traits(ofSources), traits(ofTargets))) : given)
            .with(constraints),
        costs,
        weights,
        IntStream.range(0, n)
            .mapToObj(
                row ->
                    new Condition(table(n, m, (i, j) -> i == row ? 1 : 0), least[row], most[row]))
            .toList(),
        shared);
  }

  private static Function<Amount, double[][]> amounts(
      double[][] ofPairs, double[][] ofSources, double[][] ofTargets) {
    int n = ofPairs.length;
    int m = ofPairs[0].length;
    return amount ->
        table(
            n,
            m,
            (i, j) ->
                switch (amount.of()) {
                  case MASS -> 1;
                  case PAIR -> ofPairs[i][j];
                  case SOURCE -> ofSources[amount.place()][i];
                  case TARGET -> ofTargets[amount.place()][j];
                });
  }

  private static List<Condition> loads(Random random, double[][] sizes, double[][] some) {
    int n = some.length;
    int m = some[0].length;
    List<Condition> shared = new ArrayList<>();
    for (int target : IntStream.range(0, m).toArray()) {
      double[][] factors = table(n, m, (i, j) -> j == target ? sizes[i][j] : 0);
      double load = new Condition(factors, 0, 0).sum(some);
      shared.add(
          new Condition(
              factors,
              random.nextInt(6) == 0 ? Math.floor(load / 2) : 0,
              random.nextInt(8) == 0 ? NONE : Math.ceil(load) + random.nextInt(4)));
    }
    return shared;
  }

  private static Budget budget(
      Random random,
      Amount amount,
      Amount key,
      Function<Amount, double[][]> amounts,
      double[][] some,
      List<Condition> shared) {
    int keys = key.of() == Of.MASS ? 1 : 2;
    Budget budget = new Budget(amount, key, new double[keys], new double[keys]);
    int sense = random.nextInt(5);
    double[][] all = amounts.apply(amount);
    double[][] keyOf = amounts.apply(key);
    for (int k : IntStream.range(0, keys).toArray()) {
      double[][] factors =
          table(
              some.length, some[0].length, (i, j) -> keys == 1 || keyOf[i][j] == k ? all[i][j] : 0);
      double used = new Condition(factors, 0, 0).sum(some);
      budget.least()[k] = sense > 1 ? -NONE : sense == 0 ? used : used * random.nextInt(6, 12) / 10;
      budget.most()[k] = sense > 1 ? used * random.nextInt(8, 14) / 10 : sense == 0 ? used : NONE;
      shared.add(new Condition(factors, budget.least()[k], budget.most()[k]));
    }
    return budget;
  }

  private static double[][] traits(double[][] columns) {
    return IntStream.range(0, columns[0].length)
        .mapToObj(k -> PairRules.traits(columns[2][k], new double[] {columns[3][k]}, new int[0]))
        .toArray(double[][]::new);
  }

  private static Costs edges(double[][] values, double[][] extra, boolean transposed) {
    int rows = transposed ? values[0].length : values.length;
    SparseBuilder built = new SparseBuilder(0, rows, 0, 1);
    for (int row = 0; row < rows; row++) {
      for (int column = 0; column < (transposed ? values.length : values[0].length); column++) {
        int i = transposed ? column : row;
        int j = transposed ? row : column;
        if (values[i][j] < NONE) {
          built.add(column, values[i][j], new double[][] {extra[i]}, j);
        }
      }
      built.endRow();
    }
    return new Costs.Stored(Case.THREADS.of(List.<CostStrip>of(built.build())), transposed);
  }

  private static double[][] table(
      int rows, int columns, ToDoubleBiFunction<Integer, Integer> entry) {
    return IntStream.range(0, rows)
        .mapToObj(i -> Vectors.of(columns, j -> entry.applyAsDouble(i, j)))
        .toArray(double[][]::new);
  }

  private double most(int source) {
    return Math.min(own.get(source).most, problem.constraints().rule().most().amount());
  }

  /** What a unit costs that stays unmatched; 0 if as few as possible are to, or none may. */
  double price() {
    return problem.constraints().unmatchedPrice().stream().filter(Double::isFinite).sum();
  }

  double unmatched(double[][] masses) {
    return own.stream().mapToDouble(row -> Math.max(0, row.least - row.sum(masses))).sum();
  }

  /** A plan's cost with its penalty, after checking that it keeps every condition. */
  double judge(double[][] masses, boolean whole) {
    double slack = whole ? 1e-12 : 1e-5;
    double total = price() * unmatched(masses);
    for (int i = 0; i < masses.length; i++) {
      for (int j = 0; j < masses[i].length; j++) {
        total += masses[i][j] > 0 ? masses[i][j] * costs[i][j] : 0;
        assertThat(masses[i][j]).isLessThanOrEqualTo(most(i) + slack);
        assertThat(!whole || masses[i][j] == 0 || masses[i][j] == units[i]).as("whole").isTrue();
      }
      boolean optional = problem.constraints().unmatchedPrice().isPresent();
      assertThat(own.get(i).sum(masses))
          .isBetween(optional ? 0 : own.get(i).least - slack, own.get(i).most + slack);
    }
    shared.forEach(
        limit -> assertThat(limit.sum(masses)).isBetween(limit.least - slack, limit.most + slack));
    return total;
  }

  /**
   * The optimum under some of the shared conditions; empty if there is no plan.
   *
   * @param unmatched the most that may stay so; NaN to find the least that can
   */
  OptionalDouble optimum(boolean whole, List<Condition> kept, double unmatched) {
    // Its presolvers call a few whole problems infeasible, and without them it breaks a few others.
    ExpressionsBasedModel.clearPresolvers();
    Optimisation.Result result = model(whole, kept, unmatched).minimise();
    ExpressionsBasedModel.resetPresolvers();
    if (whole && result.getState().isFeasible() && !model(true, kept, unmatched).validate(result)) {
      result = model(true, kept, unmatched).minimise();
    }
    return result.getState().isFeasible()
        ? OptionalDouble.of(result.getValue())
        : OptionalDouble.empty();
  }

  private ExpressionsBasedModel model(boolean whole, List<Condition> kept, double unmatched) {
    ExpressionsBasedModel model = new ExpressionsBasedModel();
    boolean counting = Double.isNaN(unmatched);
    boolean capped = problem.constraints().matching();
    Variable[][] pairs = new Variable[costs.length][costs[0].length];
    for (int i = 0; i < costs.length; i++) {
      for (int j = 0; j < costs[i].length; j++) {
        boolean allowed = costs[i][j] < NONE;
        pairs[i][j] =
            model
                .addVariable()
                .lower(0)
                .upper(
                    !allowed
                        ? 0
                        : capped
                            ? 1
                            : problem.constraints().budgets().orElseThrow().unsplit()
                                ? Math.floor(most(i) / units[i])
                                : most(i) / units[i])
                .integer(whole);
        pairs[i][j].weight(allowed && !counting ? costs[i][j] * units[i] : 0);
      }
    }
    Expression lacking = model.addExpression().upper(counting ? 1e3 : Math.min(1e3, unmatched));
    for (Condition row : own) {
      double may = problem.constraints().unmatchedPrice().isPresent() ? row.least : 0;
      Variable shortfall = model.addVariable().lower(0).upper(may).weight(counting ? 1 : price());
      lacking.set(shortfall, 1);
      add(model, pairs, row).set(shortfall, 1);
    }
    kept.forEach(limit -> add(model, pairs, limit));
    model.options.integer(
        IntegerStrategy.newConfigurable()
            .withParallelism(() -> 1)
            .withGMICutConfiguration(
                new IntegerStrategy.GMICutConfiguration().withFractionality(0.6)));
    return model;
  }

  private Expression add(ExpressionsBasedModel model, Variable[][] pairs, Condition condition) {
    Expression sum =
        model
            .addExpression()
            .lower(Math.max(-1e3, condition.least))
            .upper(Math.min(1e3, condition.most));
    for (int i = 0; i < pairs.length; i++) {
      for (int j = 0; j < pairs[i].length; j++) {
        sum.set(pairs[i][j], condition.factors[i][j] * units[i]);
      }
    }
    return sum;
  }
}
