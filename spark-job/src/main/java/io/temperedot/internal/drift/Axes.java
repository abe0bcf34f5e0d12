package io.temperedot.internal.drift;

import io.temperedot.internal.read.side.ColumnChunk;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.Random;
import java.util.SplittableRandom;

/**
 * The lines on which two tables are compared: their columns, or else some directions.
 *
 * @param directions empty for the columns
 */
public record Axes(int count, double[][] directions) implements Serializable {
  public static Axes columns(int count) {
    return new Axes(count, new double[0][]);
  }

  /**
   * Directions that are uniform on the sphere (Rabin and others, 2011), once each coordinate is
   * divided by its scale. One of 0 leaves its coordinate out.
   */
  public static Axes drawn(int count, long seed, double[] scales) {
    Random random = new Random(new SplittableRandom(seed).nextLong());
    double[][] directions = new double[count][];
    for (int k = 0; k < count; k++) {
      double[] normal = Vectors.of(scales.length, axis -> random.nextGaussian());
      double length = Math.sqrt(Vectors.dot(normal, normal));
      directions[k] =
          Vectors.of(
              scales.length, axis -> scales[axis] > 0 ? normal[axis] / length / scales[axis] : 0);
    }
    return new Axes(count, directions);
  }

  /** Where some rows lie on the k-th line. */
  double[] places(ColumnChunk chunk, int k) {
    if (directions.length == 0) {
      return chunk.columns()[k];
    }
    double[] places = new double[chunk.rows()];
    for (int axis = 0; axis < chunk.columns().length; axis++) {
      double[] column = chunk.columns()[axis];
      double factor = directions[k][axis];
      for (int row = 0; row < places.length; row++) {
        places[row] += factor * column[row];
      }
    }
    return places;
  }
}
