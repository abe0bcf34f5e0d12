package io.temperedot.internal.read.batch;

import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The points of some rows in one array.
 *
 * @param starts where each point starts, and last where they end. Empty if all are equally long
 */
public record PackedCoordinates(int size, double[] values, int[] starts) implements Serializable {
  public static final PackedCoordinates NONE = of(List.of());

  static PackedCoordinates of(List<double[]> points) {
    int[] starts = new int[points.size() + 1];
    Arrays.setAll(starts, k -> k == 0 ? 0 : starts[k - 1] + points.get(k - 1).length);
    boolean even = points.stream().allMatch(point -> point.length == starts[1]);
    return new PackedCoordinates(
        points.size(), Vectors.joined(points, point -> point), even ? new int[0] : starts);
  }

  static PackedCoordinates joined(List<PackedCoordinates> parts) {
    return parts.stream()
            .allMatch(part -> part.starts.length == 0 && part.width(0) == parts.get(0).width(0))
        ? new PackedCoordinates(
            parts.stream().mapToInt(PackedCoordinates::size).sum(),
            Vectors.joined(parts, PackedCoordinates::values),
            new int[0])
        : of(parts.stream().flatMap(part -> Arrays.stream(part.points())).toList());
  }

  /** How many coordinates a row has; 0 if the table has none. */
  public int width(int row) {
    return size == 0 ? 0 : start(row + 1) - start(row);
  }

  /** New arrays, one for each row. */
  public double[][] points() {
    return IntStream.range(0, size).mapToObj(this::point).toArray(double[][]::new);
  }

  PackedCoordinates select(int[] rows) {
    if (size == 0) {
      return this;
    }
    return starts.length == 0
        ? new PackedCoordinates(rows.length, Vectors.pick(values, rows, width(0)), starts)
        : of(Arrays.stream(rows).mapToObj(this::point).toList());
  }

  private double[] point(int row) {
    return Arrays.copyOfRange(values, start(row), start(row + 1));
  }

  private int start(int row) {
    return starts.length == 0 ? row * (values.length / size) : starts[row];
  }
}
