package io.temperedot.internal.cost.point;

import io.temperedot.internal.kernel.Kernels;
import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A cloud in floats, moved to its centre and scaled to about unit size, from which squared
 * distances to other points can be bounded quickly.
 *
 * <p>With x and y in this form, |x − y|² is |x|² + |y|² − 2 x·y. In floats the product is off by
 * less than {@code error} × (|x|² + |y|²) (Higham, 2002, section 3.1).
 *
 * @param panels in the layout of {@link Kernels#products(float[], float[], float[][], int, int)}
 * @param squares each point's |y|²
 * @param scale what coordinates are multiplied by, a power of 2
 * @param boxes round the points as they were given
 */
public record FloatCloud(
    float[][] panels, double[] squares, double[] centre, double scale, double error, Boxes boxes) {

  static FloatCloud of(Cloud cloud) {
    int dimensions = cloud.dimensions();
    Moments moments = new Moments(false);
    IntStream.range(0, cloud.size())
        .forEach(j -> moments.add(Arrays.copyOf(cloud.point(j), dimensions), 1));
    double spread = Math.sqrt(Vectors.sum(dimensions, moments::variance));
    FloatCloud made =
        new FloatCloud(
            new float[(cloud.size() + Kernels.FLOAT_PANEL - 1) / Kernels.FLOAT_PANEL][],
            new double[cloud.size()],
            Vectors.of(dimensions, moments::mean),
            Math.scalb(1.0, spread > 0 ? -Math.getExponent(spread) : 0),
            (dimensions + 16) * 0x1p-23,
            new Boxes(cloud));
    for (int k = 0; k < made.panels.length; k++) {
      int first = k * Kernels.FLOAT_PANEL;
      made.panels[k] = made.interleave(cloud, first, Kernels.FLOAT_PANEL, 1, made.squares, first);
    }
    return made;
  }

  /**
   * So many points of any cloud in this form, axis by axis and times a factor. Past the cloud's end
   * they are zeros.
   *
   * @param squared receives each one's |x|², from a place on
   */
  public float[] interleave(
      Cloud cloud, int from, int count, int factor, double[] squared, int place) {
    float[] packed = new float[count * centre.length];
    for (int i = 0; i < Math.min(count, cloud.size() - from); i++) {
      double[] point = cloud.point(from + i);
      double sum = 0;
      for (int axis = 0; axis < centre.length; axis++) {
        double x = (point[axis] - centre[axis]) * scale;
        packed[axis * count + i] = (float) (factor * x);
        sum += x * x;
      }
      squared[place + i] = sum;
    }
    return packed;
  }
}
