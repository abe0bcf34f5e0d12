package io.temperedot.internal.verify;

import io.temperedot.internal.cost.rule.PairMax;
import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.cost.stored.RowCursor;
import io.temperedot.internal.option.Accounts;
import io.temperedot.internal.option.Posed;
import io.temperedot.internal.option.Spending;
import io.temperedot.internal.plan.LinkList;
import io.temperedot.internal.problem.Budgets;
import io.temperedot.internal.problem.Budgets.Amount;
import io.temperedot.internal.problem.Budgets.Budget;
import io.temperedot.internal.problem.Constraints;
import io.temperedot.internal.read.batch.Batch;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.id.Ids;
import io.temperedot.internal.read.side.SidePoints;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The limits of a plan under sizes or budgets, at the prices that its result gives. Any prices
 * prove a bound: the sum of the sources' cheapest choices at those prices, less what the limits are
 * worth. A plain reading of all pairs finds that, and what the plan uses of each limit.
 *
 * @param limits the targets' bounds, then the budgets, then any amount to move
 * @param prices of each of those by key, with a maximum's above 0
 * @param targets the columns that the limits name
 * @param falling what a unit costs that stays unmatched; +∞ if none may
 */
record PricedLimits(
    Accounts accounts,
    List<Budget> limits,
    double[][] prices,
    double[][] targets,
    PairMax most,
    double falling)
    implements Serializable {
  /** A limit holds within this share of its size, unless the plan has a tolerance. */
  private static final double ROUNDING = 1e-10;

  /** What some sources add up to. */
  static final class Sums implements Serializable {
    private static final long serialVersionUID = 1;

    /** By limit and key: what the plan uses, and the sum of the sizes of that. */
    final double[][] used;

    final double[][] gross;
    double cheapest;
    double size;
    long split;

    Sums(double[][] prices) {
      used = Stream.of(prices).map(each -> new double[each.length]).toArray(double[][]::new);
      gross = Stream.of(used).map(double[]::clone).toArray(double[][]::new);
    }

    void addAll(Sums more) {
      for (int b = 0; b < used.length; b++) {
        Vectors.addInto(used[b], more.used[b]);
        Vectors.addInto(gross[b], more.gross[b]);
      }
      cheapest += more.cheapest;
      size += more.size;
      split += more.split;
    }
  }

  /**
   * Empty if the table of budgets has other rows than the inputs ask for.
   *
   * @param mass what one more unit to move costs
   */
  static Optional<PricedLimits> of(
      Posed posed, StoredSide targets, Batch stated, double mass, double falling) {
    Constraints constraints = posed.problem().constraints();
    Budgets budgets = constraints.budgets().orElseThrow();
    int size = targets.ids.size();
    List<Budget> limits = new ArrayList<>();
    limits.add(
        new Budget(
            budgets.size(),
            Amount.MASS,
            Vectors.of(size, targets::least),
            Vectors.of(size, targets::most)));
    List<double[]> prices = new ArrayList<>();
    prices.add(Arrays.stream(targets.potentials()).map(g -> Double.isFinite(g) ? -g : 0).toArray());
    double[] asked =
        posed.accounts().limits().stream()
            .flatMap(each -> each.values().stream())
            .mapToDouble(Double::doubleValue)
            .toArray();
    if (!Arrays.equals(asked, stated.number("limit"))) {
      return Optional.empty();
    }
    int from = 0;
    for (Budget budget : budgets.list()) {
      limits.add(budget);
      prices.add(Arrays.copyOfRange(stated.number("price"), from, from + budget.least().length));
      from += budget.least().length;
    }
    for (double amount : constraints.mass().stream().toArray()) {
      limits.add(
          new Budget(Amount.MASS, Amount.MASS, new double[] {amount}, new double[] {amount}));
      prices.add(new double[] {-mass});
    }
    PairMax most = constraints.rule().most();
    return Optional.of(
        new PricedLimits(
            posed.accounts(),
            limits,
            prices.toArray(double[][]::new),
            budgets.targets(),
            constraints.matching() && !most.isSet() ? PairMax.of(1) : most,
            falling));
  }

  /** Reads the costs of some sources. */
  Sums sums(SidePoints given, StoredSide sources, LinkList links, Strips<CostStrip> costs) {
    double[][] amounts = accounts.amounts(Role.SOURCE, given);
    double[] least = Vectors.of(given.size(), sources::least);
    double[] highest = Vectors.of(given.size(), sources::most);
    return costs.reduce(
        "check the limits",
        Pass.<CostStrip, Sums>of(
            () -> new Sums(prices),
            (sums, strip) -> {
              for (RowCursor row = strip.cursor(); row.next(); ) {
                addLinks(sums, row, amounts, links);
                double cheapest = cheapest(row, amounts, least[row.row()], highest[row.row()]);
                sums.cheapest += cheapest;
                sums.size += Math.abs(cheapest);
              }
            },
            (earlier, later) -> earlier.addAll(later)));
  }

  private double value(Amount amount, RowCursor row, int k, double[][] sources) {
    return switch (amount.of()) {
      case MASS -> 1;
      case PAIR -> row.extra(amount.place(), k);
      case SOURCE -> sources[amount.place()][row.row()];
      case TARGET -> targets[amount.place()][row.columns()[k]];
    };
  }

  private int key(int limit, RowCursor row, int k, double[][] sources) {
    Amount key = limits.get(limit).key();
    return limit == 0
        ? row.columns()[k]
        : key.of() == Budgets.Of.MASS ? 0 : (int) value(key, row, k, sources);
  }

  private void addLinks(Sums sums, RowCursor row, double[][] sources, LinkList links) {
    int[] starts = links.pairs().starts();
    sums.split += starts[row.row() + 1] - starts[row.row()] > 1 ? 1 : 0;
    for (int at = starts[row.row()]; at < starts[row.row() + 1]; at++) {
      int k = Arrays.binarySearch(row.columns(), 0, row.length(), links.pairs().columns()[at]);
      for (int b = 0; b < limits.size() && k >= 0; b++) {
        double taken = links.masses()[at] * value(limits.get(b).amount(), row, k, sources);
        sums.used[b][key(b, row, k, sources)] += taken;
        sums.gross[b][key(b, row, k, sources)] += Math.abs(taken);
      }
    }
  }

  /** Takes pairs by rising price: up to the minimum in any case, and beyond it while they gain. */
  private double cheapest(RowCursor row, double[][] sources, double least, double highest) {
    double[] reduced = Arrays.copyOf(row.costs(), row.length() + 1);
    double[] room = new double[reduced.length];
    for (int k = 0; k < row.length(); k++) {
      for (int b = 0; b < limits.size(); b++) {
        reduced[k] +=
            prices[b][key(b, row, k, sources)] * value(limits.get(b).amount(), row, k, sources);
      }
      double capacity =
          accounts.spending().sized()
              ? Double.POSITIVE_INFINITY
              : limits.get(0).most()[row.columns()[k]];
      boolean unfit = capacity == 0 || (accounts.spending().unsplit() && most.of(row, k) < highest);
      room[k] =
          unfit ? 0 : Math.min(most.of(row, k), Double.isFinite(highest) ? highest : capacity);
    }
    reduced[row.length()] = falling;
    room[row.length()] = least;
    double sum = 0;
    double taken = 0;
    for (int k : Vectors.order(reduced)) {
      double mass = Math.min(room[k], (reduced[k] < 0 ? highest : least) - taken);
      if (mass > 0 && reduced[k] < Double.POSITIVE_INFINITY) {
        sum += mass * reduced[k];
        taken += mass;
      }
    }
    return sum;
  }

  /** What all limits are worth at their prices, and the sum of the sizes of that. */
  double[] worth() {
    double[] worth = new double[2];
    for (int b = 0; b < prices.length; b++) {
      for (int k = 0; k < prices[b].length; k++) {
        double price = prices[b][k];
        double term =
            price == 0 ? 0 : price * (price > 0 ? limits.get(b).most() : limits.get(b).least())[k];
        worth[0] += term;
        worth[1] += Math.abs(term);
      }
    }
    return worth;
  }

  /**
   * The first limit of each kind that is broken or misreported, a sentence each.
   *
   * @param stated what the result says is used: of the targets' bounds, and of all budgets
   */
  List<String> faults(Sums sums, Ids ids, double[] loads, double[] stated, double tolerance) {
    List<String> faults = new ArrayList<>();
    if (accounts.spending().unsplit() && sums.split > 0) {
      faults.add("%d sources are split between targets.".formatted(sums.split));
    }
    for (int b = 0, from = 0;
        b <= accounts.limits().size();
        from += b == 0 ? 0 : prices[b].length, b++) {
      for (int k = 0; k < prices[b].length; k++) {
        double used = sums.used[b][k];
        double kept = Math.max(limits.get(b).least()[k], Math.min(limits.get(b).most()[k], used));
        double said = b > 0 ? stated[from + k] : loads.length > 0 ? loads[k] : used;
        double scale = Math.max(sums.gross[b][k], Math.abs(kept));
        boolean holds =
            Math.abs(used - kept) <= Math.max(ROUNDING * scale, tolerance * (scale + 1e-3));
        if (!holds || !(Math.abs(used - said) <= 10 * ROUNDING * scale)) {
          String name = b == 0 ? "target '%s'".formatted(ids.text(k)) : name(b - 1, k);
          faults.add(
              "The plan uses %s of %s, but %s."
                  .formatted(
                      used, name, holds ? "the result says " + said : "its limit is " + kept));
          break;
        }
      }
    }
    return faults;
  }

  private String name(int budget, int key) {
    Spending.Clause clause = accounts.spending().budgets().get(budget);
    return "the budget on "
        + clause.column()
        + (clause.key() == null
            ? ""
            : " for '%s'".formatted(accounts.limits().get(budget).keySet().toArray()[key]));
  }
}
