package io.temperedot.internal.cost;

import io.temperedot.internal.cost.point.Cloud;
import io.temperedot.internal.cost.pricing.Pricer;
import io.temperedot.internal.cost.pricing.RowScan;
import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.strip.Strips;
import java.util.function.Function;

/**
 * The costs of rows that are known only where they lie. Each strip counts its rows from 0.
 *
 * @param pricers makes the pricer for some column potentials
 */
public record ShardGeometry(
    Strips<CostStrip> strips, Function<double[], Pricer> pricers, boolean isComplete)
    implements Geometry {

  /** Stored costs. */
  public static ShardGeometry stored(Strips<CostStrip> strips) {
    return new ShardGeometry(strips, RowScan::new, false);
  }

  /** Strips of {@link PackedPoints}, against columns in {@link SpatialOrder}. */
  public static ShardGeometry points(Strips<CostStrip> strips, long rows, Cloud columns) {
    return new ShardGeometry(
        strips, given -> PointGeometry.pricer(columns, given, rows), columns.isComplete());
  }

  @Override
  public Pricer pricer(double[] columnPotentials) {
    return pricers.apply(columnPotentials);
  }

  /** Unknown, and not needed: no pairs are kept between passes. */
  @Override
  public double workPerRow() {
    return Double.NaN;
  }

  @Override
  public void close() {
    strips.close();
  }
}
