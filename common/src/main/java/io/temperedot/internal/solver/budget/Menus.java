package io.temperedot.internal.solver.budget;

import io.temperedot.internal.cost.rule.PairMax;
import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.problem.Budgets;
import io.temperedot.internal.problem.Demands;
import io.temperedot.internal.problem.Layout;
import io.temperedot.internal.strip.Strip;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Vectors;
import io.temperedot.internal.strip.Workers;
import java.io.Serializable;
import java.util.Arrays;

/**
 * A strip of sources with all that their choices depend on.
 *
 * @param number of the shard; 0 for resident rows, which are counted through
 */
record Menus(
    int number,
    CostStrip costs,
    Workers.Resident<Sources> sources,
    Workers.Resident<SharedLimits> limits,
    Kind kind)
    implements Strip {
  /** What is indexed by row. The weights are as reported. */
  record Sources(Marginal marginal, double[] weights, double[][] amounts) implements Serializable {}

  /**
   * What holds for all rows.
   *
   * @param shortPrice of a unit that stays unmatched; NaN if none may
   * @param costShare 1, or 0 to leave the costs out
   */
  record Kind(
      Demands demands,
      PairMax pairMax,
      boolean matching,
      boolean unsplit,
      double shortPrice,
      double costShare)
      implements Serializable {
    boolean whole() {
      return matching || unsplit;
    }

    /** The same without costs, but for this price on any unit that may stay unmatched. */
    Kind costless(double price) {
      return new Kind(
          demands, pairMax, matching, unsplit, Double.isNaN(shortPrice) ? shortPrice : price, 0);
    }
  }

  private record Carried(Sources get) implements Workers.Resident<Sources> {}

  /** A view of the layout's rows, which the caller closes. */
  static Strips<Menus> of(Layout layout, Budgets budgets, SharedLimits limits, Kind kind) {
    Workers.Resident<SharedLimits> shared = layout.workers().resident(limits);
    if (layout.sharded().isPresent()) {
      return layout
          .sharded()
          .get()
          .shards()
          .view(
              shard ->
                  new Menus(
                      shard.number(),
                      shard.costs(),
                      new Carried(new Sources(shard.marginal(), shard.weights(), shard.amounts())),
                      shared,
                      kind));
    }
    int[] members = layout.rows().members();
    Workers.Resident<Sources> sources =
        layout
            .workers()
            .resident(
                new Sources(
                    layout.instance().rows(),
                    Vectors.pick(
                        layout.demands().reported(false, layout.problem().sourceWeights()),
                        members),
                    Arrays.stream(budgets.sources())
                        .map(column -> Vectors.pick(column, members))
                        .toArray(double[][]::new)));
    return layout.instance().costs().view(costs -> new Menus(0, costs, sources, shared, kind));
  }

  Menus with(Kind other) {
    return new Menus(number, costs, sources, limits, other);
  }

  @Override
  public long bytes() {
    return costs.bytes();
  }
}
