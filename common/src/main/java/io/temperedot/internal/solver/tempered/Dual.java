package io.temperedot.internal.solver.tempered;

import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.optim.Concave;
import io.temperedot.internal.strip.Vectors;

/** The dual objective as a function of the column potentials, the rows being solved exactly. */
public interface Dual extends Concave<DualPoint> {
  Marginal columns();

  @Override
  default double[] weights(DualPoint point) {
    double[] sums = point.sums();
    return Vectors.of(sums.length, j -> sums[j] + Math.max(0, point.gradient()[j]));
  }

  @Override
  default double nextKink(DualPoint point, int column, boolean upwards) {
    return columns().nextStep(column, point.position()[column], point.gradient()[column], upwards);
  }
}
