package io.temperedot.internal.cost;

import io.temperedot.internal.strip.Vectors;
import io.temperedot.internal.strip.Workers;

/**
 * Costs from points that the strip itself holds to a cloud that the workers share.
 *
 * @param coordinates as {@link Cloud#packed} gives them
 */
public record PackedPoints(double[] coordinates, int rows, Workers.Resident<Cloud> columns)
    implements CostStrip {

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
    int width = columns.get().dimensions();
    return new PackedPoints(Vectors.pick(coordinates, places, width), places.length, columns);
  }
}
