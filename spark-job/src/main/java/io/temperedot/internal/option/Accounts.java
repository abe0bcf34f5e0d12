package io.temperedot.internal.option;

import io.temperedot.internal.problem.Budgets;
import io.temperedot.internal.problem.Budgets.Amount;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.Loaded;
import io.temperedot.internal.read.column.NamedColumn;
import io.temperedot.internal.read.column.NamedColumn.Holder;
import io.temperedot.internal.read.column.NamedColumns;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.side.SidePoints;
import io.temperedot.internal.read.table.Quoted;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A problem's budgets with their keys numbered. It gives points the numbers that the solver reads,
 * wherever the points lie.
 *
 * @param limits by budget, the limit of each key. Without {@code per}, the one key is empty
 */
public record Accounts(Spending spending, NamedColumns named, List<TreeMap<String, Double>> limits)
    implements Serializable {
  /** Takes a pass for each key of a side in shards. */
  static Accounts of(Spending spending, Loaded loaded) {
    NamedColumns named = loaded.named();
    List<TreeMap<String, Double>> limits = new ArrayList<>();
    for (Spending.Clause clause : spending.budgets()) {
      NamedColumn key = clause.key();
      limits.add(
          key == null
              ? new TreeMap<>(Map.of("", clause.number()))
              : loaded
                  .parts(named.get(key).holder().role())
                  .reduce(
                      "list the budgets' keys",
                      side -> limits(clause, named.get(key), named, side),
                      (earlier, later) -> {
                        later.forEach((text, limit) -> put(earlier, clause, text, limit));
                        return earlier;
                      }));
    }
    return new Accounts(spending, named, limits);
  }

  private static TreeMap<String, Double> limits(
      Spending.Clause clause, NamedColumn.Found key, NamedColumns named, SidePoints side) {
    NamedColumn column = clause.limit();
    if (column != null && named.get(column).holder() != key.holder()) {
      throw new InvalidInput(
          "--budget takes the limit %s for each %s, but they are columns of different tables. Put the limit beside its key.",
          Quoted.value(column.name()), Quoted.value(key.name()));
    }
    double[] given =
        column == null
            ? Vectors.filled(side.size(), clause.number())
            : side.column(named.get(column).name());
    String[] keys = SideTraits.keys(side, key.name(), Option.BUDGET);
    int[] codes = side.labels(key.name()).coded().codes();
    TreeMap<String, Double> limits = new TreeMap<>();
    double[] seen = Vectors.filled(keys.length, Double.NaN);
    for (int i = 0; i < codes.length; i++) {
      if (seen[codes[i]] != given[i]) {
        seen[codes[i]] = given[i];
        put(limits, clause, keys[codes[i]], given[i]);
      }
    }
    return limits;
  }

  private static void put(
      Map<String, Double> limits, Spending.Clause clause, String key, double limit) {
    double known = limits.computeIfAbsent(key, any -> limit);
    if (known != limit) {
      throw new InvalidInput(
          "The budget on %s has both the limit %s and %s for the key %s. Give all rows of a key the same limit.",
          Quoted.value(clause.column()),
          Math.min(known, limit),
          Math.max(known, limit),
          Quoted.value(key));
    }
  }

  /** Empty unless the options ask for some. */
  Optional<Budgets> budgets(Loaded loaded) {
    List<Budgets.Budget> list = new ArrayList<>();
    for (int b = 0; b < limits.size(); b++) {
      Spending.Clause clause = spending.budgets().get(b);
      double[] given = limits.get(b).values().stream().mapToDouble(Double::doubleValue).toArray();
      list.add(
          new Budgets.Budget(
              amount(clause.amount()),
              amount(clause.key()),
              clause.sign().equals("<=")
                  ? Vectors.filled(given.length, Double.NEGATIVE_INFINITY)
                  : given,
              clause.sign().equals(">=")
                  ? Vectors.filled(given.length, Double.POSITIVE_INFINITY)
                  : given));
    }
    return Optional.of(
            new Budgets(
                spending.unsplit(),
                amount(spending.size()),
                list,
                spending.gap(),
                amounts(Role.SOURCE, loaded.sources()),
                amounts(Role.TARGET, loaded.targets())))
        .filter(any -> spending.isAsked());
  }

  private Amount amount(@Nullable NamedColumn column) {
    if (column == null) {
      return Amount.MASS;
    }
    Holder holder = named.get(column).holder();
    return holder == Holder.EDGE
        ? new Amount(Budgets.Of.PAIR, named.get(column).extra())
        : new Amount(
            holder == Holder.SOURCE ? Budgets.Of.SOURCE : Budgets.Of.TARGET,
            columns(holder.role()).indexOf(column));
  }

  private List<NamedColumn> columns(Role role) {
    return spending.columns().stream()
        .distinct()
        .filter(column -> named.get(column).holder() == Holder.of(role))
        .toList();
  }

  /** The named columns of a whole side or of one shard, with each key as its number. */
  public double[][] amounts(Role role, SidePoints side) {
    return columns(role).stream()
        .map(
            column ->
                column.use() == NamedColumn.Use.KEY
                    ? numbers(column, side)
                    : side.column(named.get(column).name()))
        .toArray(double[][]::new);
  }

  private double[] numbers(NamedColumn key, SidePoints side) {
    int budget = spending.budgets().stream().map(Spending.Clause::key).toList().indexOf(key);
    String[] all = limits.get(budget).keySet().toArray(String[]::new);
    String name = named.get(key).name();
    int[] numbers =
        Stream.of(SideTraits.keys(side, name, Option.BUDGET))
            .mapToInt(text -> Arrays.binarySearch(all, text))
            .toArray();
    return Arrays.stream(side.labels(name).coded().codes())
        .mapToDouble(code -> numbers[code])
        .toArray();
  }
}
