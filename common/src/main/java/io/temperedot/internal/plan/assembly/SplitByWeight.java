package io.temperedot.internal.plan.assembly;

import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.plan.MassStrip;
import io.temperedot.internal.problem.Axis;
import io.temperedot.internal.problem.Layout;
import io.temperedot.internal.strip.Row;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Vectors;
import java.util.stream.IntStream;

/**
 * Splits a tempered plan between merged points among their repeats, in proportion to the weights.
 *
 * @param rowStarts where each merged row starts among the members
 * @param rowShares each member's share of its merged row's weight
 */
public record SplitByWeight(
    int[] rowStarts, double[] rowShares, int[] columnStarts, double[] columnShares)
    implements Strips.Mapper<MassStrip, MassStrip> {

  /** For the repeats of a layout. A shard's rows, counted from 0, each stand for one point. */
  public static Strips.Mapper<MassStrip, MassStrip> of(Layout layout) {
    int[] starts = layout.columns().starts();
    double[] shares = shares(layout.columns(), layout.instance().columns());
    if (layout.sharded().isEmpty()) {
      return new SplitByWeight(
          layout.rows().starts(), shares(layout.rows(), layout.instance().rows()), starts, shares);
    }
    return strip ->
        new SplitByWeight(
                IntStream.rangeClosed(0, strip.rows()).toArray(),
                Vectors.filled(strip.rows(), 1),
                starts,
                shares)
            .apply(strip);
  }

  private static double[] shares(Axis axis, Marginal merged) {
    double[] totals = axis.spread(merged.weights());
    return Vectors.of(totals.length, k -> axis.given().weights()[axis.members()[k]] / totals[k]);
  }

  @Override
  public MassStrip apply(MassStrip merged) {
    int first = rowStarts[merged.firstRow()];
    return new MassStrip(
        first,
        rowStarts[merged.firstRow() + merged.rows()] - first,
        merged.bytes(),
        () -> cursor(merged));
  }

  private void split(Row merged, int member, Row masses) {
    int length = 0;
    for (int k = 0; k < merged.length; k++) {
      length += columnStarts[merged.columns[k] + 1] - columnStarts[merged.columns[k]];
    }
    masses.reset(length);
    for (int k = 0; k < merged.length; k++) {
      double mass = merged.values[k] * rowShares[member];
      for (int j = columnStarts[merged.columns[k]]; j < columnStarts[merged.columns[k] + 1]; j++) {
        masses.add(j, merged.costs[k], mass * columnShares[j]);
      }
    }
    masses.keepAbove(Double.MIN_NORMAL);
  }

  private MassStrip.Cursor cursor(MassStrip merged) {
    MassStrip.Cursor groups = merged.cursor();
    Row whole = new Row();
    return new MassStrip.Cursor() {
      private int group = merged.firstRow() - 1;
      private double potential;

      @Override
      public double read(int row, Row masses) {
        if (row >= rowStarts[group + 1]) {
          while (row >= rowStarts[group + 1]) {
            group++;
          }
          potential = groups.read(group, whole);
        }
        split(whole, row, masses);
        return potential;
      }
    };
  }
}
