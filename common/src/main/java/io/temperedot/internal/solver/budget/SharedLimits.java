package io.temperedot.internal.solver.budget;

import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.plan.Ledger;
import io.temperedot.internal.problem.Budgets;
import io.temperedot.internal.problem.Budgets.Amount;
import io.temperedot.internal.problem.Budgets.Budget;
import io.temperedot.internal.problem.Demands;
import io.temperedot.internal.problem.Layout;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * All limits that tie the rows together, numbered through: the columns, each budget by key, the
 * amount to move, and the unmatched amount. A pair counts against one limit of each <i>term</i>.
 * Amounts are in the user's unit. A maximum has a price of 0 or more, and a minimum of 0 or less.
 *
 * @param targets the columns that terms name, each by the layout's columns
 * @param weights the columns' factor of the reference measure
 */
record SharedLimits(
    List<Term> terms, double[] least, double[] most, double[][] targets, double[] weights)
    implements Serializable {
  /**
   * A pair takes its amount of the limit {@code first} + its key. The first term's key is its
   * column.
   */
  record Term(Amount amount, Amount key, int first) implements Serializable {}

  static SharedLimits of(Layout layout, Budgets budgets) {
    Demands demands = layout.demands();
    int[] members = layout.columns().members();
    Marginal columns = layout.instance().columns();
    Budget loads =
        layout
            .problem()
            .constraints()
            .targets()
            .map(
                given ->
                    bounds(
                        budgets.size(),
                        Vectors.pick(given.least(), members),
                        Vectors.pick(given.most(), members)))
            .orElseGet(
                () ->
                    bounds(
                        Amount.MASS,
                        Vectors.of(members.length, j -> demands.amount(columns.least(j))),
                        Vectors.of(members.length, j -> demands.amount(columns.most(j)))));
    List<Budget> all = new ArrayList<>(List.of(loads));
    all.addAll(budgets.list());
    if (!Double.isNaN(demands.mass())) {
      all.add(bounds(Amount.MASS, new double[] {demands.mass()}, new double[] {demands.mass()}));
    }
    List<Term> terms = new ArrayList<>();
    int first = 0;
    for (Budget budget : all) {
      terms.add(new Term(budget.amount(), budget.key(), first));
      first += budget.least().length;
    }
    all.add(bounds(Amount.MASS, new double[1], new double[] {Double.POSITIVE_INFINITY}));
    double[] least = Vectors.joined(all, Budget::least);
    // A minimum of 0 on amounts that are never negative needs no price.
    for (int k = 0; k <= first; k++) {
      least[k] =
          least[k] == 0 && (k < members.length || k == first) ? Double.NEGATIVE_INFINITY : least[k];
    }
    return new SharedLimits(
        terms,
        least,
        Vectors.joined(all, Budget::most),
        Arrays.stream(budgets.targets())
            .map(column -> Vectors.pick(column, members))
            .toArray(double[][]::new),
        columns.weights());
  }

  private static Budget bounds(Amount amount, double[] least, double[] most) {
    return new Budget(amount, Amount.MASS, least, most);
  }

  int size() {
    return least.length;
  }

  /** The limit on what the sources leave unmatched. */
  int unmatched() {
    return size() - 1;
  }

  /** Where a term's limits end. */
  int end(int term) {
    return term + 1 < terms.size() ? terms.get(term + 1).first : unmatched();
  }

  /** For one row in so many. */
  SharedLimits sampled(int stride) {
    return new SharedLimits(
        terms,
        Vectors.of(size(), k -> least[k] / stride),
        Vectors.of(size(), k -> most[k] / stride),
        targets,
        weights);
  }

  SharedLimits leavingUnmatched(double amount) {
    double[] changed = most.clone();
    changed[unmatched()] = amount;
    return new SharedLimits(terms, least, changed, targets, weights);
  }

  /** What a limit is worth at a price. */
  double worth(int k, double price) {
    return price == 0 ? 0 : price * (price > 0 ? most[k] : least[k]);
  }

  double worth(double[] prices) {
    return Vectors.sum(size(), k -> worth(k, prices[k]));
  }

  /** How far a use lies above the maximum, or, as a negative number, below the minimum. */
  double excess(int k, double used) {
    return used > most[k] ? used - most[k] : used < least[k] ? used - least[k] : 0;
  }

  /** Use less the bound that the price is for, which is the dual's gradient. */
  double residual(int k, double price, double used) {
    return price == 0 ? excess(k, used) : used - (price > 0 ? most[k] : least[k]);
  }

  /** The nearest price that has a meaning. */
  double clamp(int k, double price) {
    return Double.isFinite(worth(k, price)) ? price : 0;
  }

  Ledger ledger(Layout layout, double[] used, double[] prices) {
    int budgets = layout.problem().constraints().budgets().orElseThrow().list().size();
    List<double[]> all = List.of(least, most, used, prices);
    return new Ledger(
        account(all, values -> layout.columns().scatter(Arrays.copyOf(values, end(0)), 0)),
        IntStream.range(0, budgets)
            .mapToObj(b -> account(all, values -> Arrays.copyOfRange(values, end(b), end(b + 1))))
            .toList(),
        account(all, values -> Arrays.copyOfRange(values, end(budgets), unmatched())));
  }

  private static Ledger.Account account(List<double[]> all, UnaryOperator<double[]> part) {
    List<double[]> parts = all.stream().map(part).toList();
    return new Ledger.Account(parts.get(0), parts.get(1), parts.get(2), parts.get(3));
  }
}
