package io.temperedot.internal.kernel;

/**
 * Gets the kernels compiled. Until then the Vector API is far slower than plain loops, so a command
 * runs this on a spare thread while Spark starts.
 */
public final class WarmUp {
  private static final int ROUNDS = 6000;
  private static final int WIDTH = 67;

  private WarmUp() {}

  /** Calls each kernel often, on little data. */
  public static void run() {
    Kernels kernels = Kernels.chosen();
    double[] values = new double[WIDTH + Kernels.SLACK];
    double[][] rows = new double[Kernels.GROUP][WIDTH];
    float[][] floats = new float[Kernels.GROUP][WIDTH];
    float[] floatGroup = new float[8 * Kernels.GROUP];
    float[] floatPanel = new float[8 * Kernels.FLOAT_PANEL];
    double[] x = new double[WIDTH];
    double[] sums = new double[WIDTH];
    double[] group = new double[8 * Kernels.GROUP];
    double[] panel = new double[8 * Kernels.PANEL];
    for (int round = 0; round < ROUNDS; round++) {
      kernels.distances(group, panel, true, rows, 0, 0);
      kernels.exp(values, WIDTH);
      kernels.log(values, WIDTH);
      kernels.max(values, WIDTH);
      kernels.nextAtMost(x, sums, round % 2 - 1, 0, WIDTH);
      kernels.sweep(rows, x, sums, (row, product) -> 0);
      kernels.products(floatGroup, floatPanel, floats, 0, 0);
      kernels.nextAtMost(floats[0], floats[1], round % 2 - 1, 0, WIDTH);
    }
  }
}
