package io.temperedot.internal.kernel;

import static io.temperedot.internal.kernel.Kernels.FLOAT_PANEL;
import static io.temperedot.internal.kernel.Kernels.GROUP;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/** The vector kernels in floats, which screen pairs before their costs are computed. */
final class VectorScreen {
  private static final VectorSpecies<Float> FLOATS =
      VectorSpecies.of(float.class, VectorKernels.DOUBLES.vectorShape());
  private static final int LANES = FLOATS.length();

  private VectorScreen() {}

  static void products(float[] group, float[] panel, float[][] out, int row, int column) {
    for (int offset = 0; offset < FLOAT_PANEL; offset += 2 * LANES) {
      products(group, panel, offset, out, row, column + offset);
    }
  }

  private static void products(
      float[] group, float[] panel, int offset, float[][] out, int row, int column) {
    FloatVector a0 = FloatVector.zero(FLOATS);
    FloatVector a1 = a0;
    FloatVector b0 = a0;
    FloatVector b1 = a0;
    FloatVector c0 = a0;
    FloatVector c1 = a0;
    FloatVector d0 = a0;
    FloatVector d1 = a0;
    int dimensions = group.length / GROUP;
    for (int k = 0; k < dimensions; k++) {
      FloatVector y0 = FloatVector.fromArray(FLOATS, panel, k * FLOAT_PANEL + offset);
      FloatVector y1 = FloatVector.fromArray(FLOATS, panel, k * FLOAT_PANEL + offset + LANES);
      FloatVector x = FloatVector.broadcast(FLOATS, group[k * GROUP]);
      a0 = y0.fma(x, a0);
      a1 = y1.fma(x, a1);
      x = FloatVector.broadcast(FLOATS, group[k * GROUP + 1]);
      b0 = y0.fma(x, b0);
      b1 = y1.fma(x, b1);
      x = FloatVector.broadcast(FLOATS, group[k * GROUP + 2]);
      c0 = y0.fma(x, c0);
      c1 = y1.fma(x, c1);
      x = FloatVector.broadcast(FLOATS, group[k * GROUP + 3]);
      d0 = y0.fma(x, d0);
      d1 = y1.fma(x, d1);
    }
    a0.intoArray(out[row], column);
    a1.intoArray(out[row], column + LANES);
    b0.intoArray(out[row + 1], column);
    b1.intoArray(out[row + 1], column + LANES);
    c0.intoArray(out[row + 2], column);
    c1.intoArray(out[row + 2], column + LANES);
    d0.intoArray(out[row + 3], column);
    d1.intoArray(out[row + 3], column + LANES);
  }

  static int nextAtMost(float[] values, float[] offsets, float bar, int from, int to) {
    int k = from;
    // Most stretches have nothing, and one branch for two vectors is enough to pass them.
    while (k + 2 * LANES <= to
        && !difference(values, offsets, k)
            .compare(VectorOperators.LE, bar)
            .or(difference(values, offsets, k + LANES).compare(VectorOperators.LE, bar))
            .anyTrue()) {
      k += 2 * LANES;
    }
    return ScalarKernels.scan(values, offsets, bar, k, to);
  }

  private static FloatVector difference(float[] values, float[] offsets, int at) {
    return FloatVector.fromArray(FLOATS, values, at)
        .sub(FloatVector.fromArray(FLOATS, offsets, at));
  }
}
