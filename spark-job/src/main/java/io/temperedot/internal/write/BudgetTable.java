package io.temperedot.internal.write;

import io.temperedot.internal.option.Accounts;
import io.temperedot.internal.option.Spending;
import io.temperedot.internal.plan.Ledger;
import io.temperedot.internal.read.id.GroupKey;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/**
 * One budget's rows of {@code budgets/}: {@code column, key, limit, used, price}.
 *
 * @param keys empty if it has no {@code per}, and then the one row's key is null
 */
public record BudgetTable(
    GroupKey group,
    String column,
    List<String> keys,
    double[] limits,
    double[] used,
    double[] prices)
    implements Serializable {
  public static final String FOLDER = "budgets";
  static final List<String> NAMES = List.of("column", "key", "limit", "used", "price");

  /** All budgets of one problem. Without a ledger, nothing is used. */
  public static List<BudgetTable> of(GroupKey group, Accounts accounts, Optional<Ledger> ledger) {
    List<BudgetTable> tables = new ArrayList<>();
    for (Spending.Clause clause : accounts.spending().budgets()) {
      int number = tables.size();
      Map<String, Double> limits = accounts.limits().get(number);
      Optional<Ledger.Account> account = ledger.map(all -> all.budgets().get(number));
      tables.add(
          new BudgetTable(
              group,
              clause.column(),
              clause.key() == null ? List.of() : List.copyOf(limits.keySet()),
              limits.values().stream().mapToDouble(Double::doubleValue).toArray(),
              account.map(Ledger.Account::used).orElse(new double[limits.size()]),
              account.map(Ledger.Account::prices).orElse(new double[limits.size()])));
    }
    return tables;
  }

  static StructType schema(StructType keys) {
    StructType schema = keys;
    for (String name : NAMES) {
      schema =
          schema.add(
              name,
              NAMES.indexOf(name) < 2 ? DataTypes.StringType : DataTypes.DoubleType,
              name.equals("key"));
    }
    return schema;
  }

  Iterator<Row> rows() {
    return IntStream.range(0, limits.length)
        .mapToObj(
            k ->
                group.row(
                    column, keys.isEmpty() ? null : keys.get(k), limits[k], used[k], prices[k]))
        .iterator();
  }
}
