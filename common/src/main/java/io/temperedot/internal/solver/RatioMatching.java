package io.temperedot.internal.solver;

import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.cost.stored.RowCursor;
import io.temperedot.internal.marginal.Bounded;
import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.plan.assembly.Assembly;
import io.temperedot.internal.plan.assembly.RowPlan;
import io.temperedot.internal.plan.proof.HallViolation;
import io.temperedot.internal.problem.Layout;
import io.temperedot.internal.solver.vertex.Precision;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Releases;
import io.temperedot.internal.strip.Strips;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;

/**
 * Gives as many sources as possible a first partner, then a second, and so on, at the least cost.
 *
 * <p>The sources' feasible sums form a polymatroid, so one plan reaches the maximum flow under
 * every cap of k partners at once (Federgruen and Groenevelt, 1986). Those plans are the ones that
 * leave the fewest places empty over all caps together. An empty place gets a price, which rises
 * until the cheapest plan leaves no more than the maximum flows do. So no price is much larger than
 * it must be.
 */
final class RatioMatching {
  /** The first price is so many typical costs, and each later one so many times the last. */
  private static final double RISE = 16;

  private static final int ROWS_SAMPLED = 4;

  private RatioMatching() {}

  /** A vertex, with the price that it was found at, and the layout that it counts by. */
  record Found(Layout layout, RowPlan plan) {}

  static Found solve(Layout layout, int ratio, Function<Layout, RowSet> rows, Request request) {
    double one = 1 / layout.demands().unit();
    double empty = emptyPlaces(layout, ratio, rows);
    if (empty == 0) {
      return at(
          layout.with(side -> side.exactly(side::most), side -> side), Double.NaN, rows, request);
    }
    for (double next = RISE * typicalCost(layout); ; next *= RISE) {
      double price = next;
      Layout priced = layout.with(side -> Bounded.inSteps(side, ratio, price), side -> side);
      try (Releases tried = new Releases()) {
        Found found = at(priced, price, rows, request);
        Plan plan = Assembly.of(found.plan, priced, request.settings(), new int[0], tried).plan();
        if (layout.rule().shown(plan.objectiveValue() - plan.expectedCost()) / price / one
            < empty + 0.5) {
          return found;
        }
      }
    }
  }

  private static Found at(
      Layout layout, double price, Function<Layout, RowSet> rows, Request request) {
    try (RowSet set = rows.apply(layout)) {
      set.checkTotals();
      set.optimise(request);
      RowPlan plan = set.vertex();
      request.releases().keep(plan.strips());
      return new Found(
          layout,
          new RowPlan(
              plan.strips(),
              plan.total(),
              plan.columnPotentials(),
              0,
              Double.NaN,
              price,
              plan.bound()));
    }
  }

  /** The sum, over all caps, of the places that a maximum flow leaves empty. */
  private static double emptyPlaces(Layout layout, int ratio, Function<Layout, RowSet> rows) {
    double sources = (double) layout.demands().sources().count();
    double most = maximumFlow(layout, ratio, ratio, rows);
    double empty = 0;
    double flow = 0;
    for (int cap = 1; cap <= ratio && most < ratio * sources; cap++) {
      flow = flow == most || cap == ratio ? most : maximumFlow(layout, cap, ratio, rows);
      empty += cap * sources - flow;
    }
    return empty;
  }

  private static double maximumFlow(
      Layout layout, int cap, int ratio, Function<Layout, RowSet> rows) {
    double unit = layout.demands().unit();
    Optional<HallViolation> cut =
        Cuts.ofMinima(
            layout.with(side -> side.exactly(k -> side.most(k) * cap / ratio), side -> side),
            rows,
            Progress.aside());
    cut.flatMap(HallViolation::marked).ifPresent(Strips::close);
    return cap * (double) layout.demands().sources().count()
        - Math.rint(cut.map(HallViolation::shortfall).orElse(0.0) * unit);
  }

  /** Of the first rows of each strip, the largest median size of a cost; 1 if there is none. */
  private static double typicalCost(Layout layout) {
    Pass.Adder<double[], CostStrip> sampling =
        (lowest, strip) -> {
          RowCursor row = strip.cursor();
          for (int k = 0; k < ROWS_SAMPLED && row.next(); k++) {
            double[] allowed =
                Arrays.stream(row.costs(), 0, row.length()).filter(Double::isFinite).toArray();
            double median = Precision.medianSize(allowed, 256);
            lowest[0] = median > 0 ? Math.min(lowest[0], -median) : lowest[0];
          }
        };
    double typical = -layout.instance().costs().reduce("measure", Pass.minima(1, sampling))[0];
    return typical > 0 ? typical : 1;
  }
}
