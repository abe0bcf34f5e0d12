package io.temperedot.internal.cost.point;

import io.temperedot.internal.kernel.Kernels;
import io.temperedot.internal.strategy.Strategy;
import java.util.Arrays;

/**
 * The box round each block of a cloud's consecutive points. In spatial order a block is a cell of a
 * k-d tree, so clustered points have small boxes even in many dimensions.
 */
public final class Boxes {
  /** The points of a block. */
  public static final int SPAN = 4 * Kernels.FLOAT_PANEL;

  /** A box is widened by this share, to cover rounding. */
  private static final double ROUNDING = 1e-13;

  private final int count;

  /** By axis and block. Of many axes the first ones are enough for a lower bound. */
  private final double[][] centres;

  private final double[][] halfWidths;

  Boxes(Cloud cloud) {
    count = (cloud.size() + SPAN - 1) / SPAN;
    int axes = Strategy.orderedAxes(cloud.dimensions());
    centres = new double[axes][count];
    halfWidths = new double[axes][count];
    for (int block = 0; block < count; block++) {
      for (int axis = 0; axis < axes; axis++) {
        double low = Double.POSITIVE_INFINITY;
        double high = Double.NEGATIVE_INFINITY;
        for (int j = block * SPAN; j < Math.min(cloud.size(), (block + 1) * SPAN); j++) {
          low = Math.min(low, cloud.point(j)[axis]);
          high = Math.max(high, cloud.point(j)[axis]);
        }
        double centre = low / 2 + high / 2;
        centres[axis][block] = centre;
        halfWidths[axis][block] = Math.max(high - centre, centre - low) * (1 + ROUNDING);
      }
    }
  }

  public int count() {
    return count;
  }

  /** Writes, by block, at most the squared distance from a point to the box. */
  public void squaredGaps(double[] from, double[] into) {
    Arrays.fill(into, 0);
    for (int axis = 0; axis < centres.length; axis++) {
      double x = from[axis];
      double[] centre = centres[axis];
      double[] halfWidth = halfWidths[axis];
      for (int block = 0; block < into.length; block++) {
        double outside = Math.abs(x - centre[block]) - halfWidth[block];
        double gap = (outside + Math.abs(outside)) * 0.5;
        into[block] += gap * gap;
      }
    }
  }
}
