package io.temperedot.internal.run;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.temperedot.internal.cost.rule.CostRule;
import io.temperedot.internal.plan.Margin;
import io.temperedot.internal.read.Loaded;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.id.GroupKey;
import io.temperedot.internal.report.Listing;
import io.temperedot.internal.report.SideSketch;
import io.temperedot.internal.strip.Vectors;
import io.temperedot.internal.write.BudgetTable;
import io.temperedot.internal.write.PointTable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;

/** The report's tables of the targets and of the budgets. Each lists its dearest limits first. */
final class LimitListings {
  private static final int ROWS = 200;

  private LimitListings() {}

  /** The targets are listed if they have capacities, and are the fewer. */
  static List<Listing> of(Answer answer, SideSketch targets) {
    Loaded loaded = answer.posed().loaded();
    List<Listing> tables = new ArrayList<>();
    if (loaded.shards(Role.TARGET).isEmpty()
        && (answer.solution().ledger().isPresent()
            || (targets.hasCapacities() && loaded.size(Role.TARGET) < loaded.size(Role.SOURCE)))) {
      tables.add(ofTargets(answer));
    }
    List<ObjectNode> budgets = new ArrayList<>();
    for (BudgetTable budget : answer.budgets(GroupKey.NONE)) {
      for (int k = 0; k < budget.limits().length; k++) {
        budgets.add(
            JsonNodeFactory.instance
                .objectNode()
                .put("budget", budget.column())
                .put("key", budget.keys().isEmpty() ? null : budget.keys().get(k))
                .put("used", budget.used()[k])
                .put("limit", budget.limits()[k])
                .put("price", budget.prices()[k]));
      }
    }
    if (!budgets.isEmpty()) {
      tables.add(
          listing(
              "budget",
              2,
              budgets.stream().mapToDouble(row -> row.path("price").asDouble()).toArray(),
              budgets::get));
    }
    return tables;
  }

  private static Listing ofTargets(Answer answer) {
    PointTable table = answer.table(Role.TARGET);
    Margin margin = answer.plan().targets();
    double[] loads = table.columns().getOrDefault(PointTable.USED, margin.masses());
    double[] capacities = table.columns().getOrDefault("max", margin.weights());
    CostRule rule = answer.posed().terms().rule();
    double[] prices =
        Arrays.stream(margin.potentials())
            .map(g -> Double.isNaN(g) ? 0 : 0 - rule.shown(g))
            .toArray();
    return listing(
        "target",
        1,
        prices,
        j ->
            JsonNodeFactory.instance
                .objectNode()
                .put("target", table.ids().text(j))
                .put("load", loads[j])
                .put("capacity", Double.isFinite(capacities[j]) ? (Double) capacities[j] : null)
                .put("sources", margin.links()[j])
                .put("price", prices[j]));
  }

  private static Listing listing(
      String noun, int keys, double[] prices, IntFunction<JsonNode> row) {
    int[] order = Vectors.order(Vectors.of(prices.length, k -> -Math.abs(prices[k])));
    return new Listing(
        noun, keys, Arrays.stream(order).limit(ROWS).mapToObj(row).toList(), prices.length);
  }
}
