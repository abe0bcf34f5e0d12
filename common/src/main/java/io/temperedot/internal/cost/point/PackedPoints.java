package io.temperedot.internal.cost.point;

import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.cost.stored.RowCursor;
import io.temperedot.internal.strip.Workers;

/**
 * Costs from points that the strip itself holds to a cloud that the workers share.
 *
 * @param coordinates as {@link Cloud#packed} gives them
 */
public record PackedPoints(double[] coordinates, int rows, Workers.Resident<Cloud> columns)
    implements CostStrip {

  /** Takes points as the user gave them, and their traits. */
  public static PackedPoints of(
      double[][] given, double[][] traits, Workers.Resident<Cloud> columns) {
    Cloud alike = columns.get();
    return new PackedPoints(
        Cloud.of(given, alike.metric(), alike.rule(), traits).packed(), given.length, columns);
  }

  @Override
  public int firstRow() {
    return 0;
  }

  @Override
  public long bytes() {
    return 8L * coordinates.length;
  }

  @Override
  public RowCursor cursor() {
    return unpacked().cursor();
  }

  public PointCosts unpacked() {
    return new PointCosts(columns.get().unpack(coordinates), columns.get(), 0, rows);
  }

  /** The rows at these places. */
  public PackedPoints select(int[] places) {
    return new PackedPoints(unpacked().rowPoints().select(places).packed(), places.length, columns);
  }
}
