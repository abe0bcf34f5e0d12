package io.temperedot.internal.kernel;

/**
 * Gets the kernels compiled. Until then the Vector API is far slower than plain loops, so a command
 * runs this on a spare thread while Spark starts. Each kernel is called often, on little data.
 */
public final class WarmUp {
  private static final int ROUNDS = 6000;
  private static final int WIDTH = 67;

  private WarmUp() {}

  /** The kernels that screen pairs of points in many dimensions. */
  public static void screening() {
    Kernels kernels = Kernels.chosen();
    float[][] rows = new float[Kernels.GROUP][WIDTH];
    float[] group = new float[2 * Kernels.GROUP];
    float[] panel = new float[2 * Kernels.FLOAT_PANEL];
    for (int round = 0; round < ROUNDS; round++) {
      kernels.products(group, panel, rows, 0, 0);
      kernels.nextAtMost(rows[0], rows[1], round % 2 - 1, 0, WIDTH);
    }
  }

  /** The kernels that work on whole rows of costs or of a plan. */
  public static void wholeRows() {
    Kernels kernels = Kernels.chosen();
    double[] values = new double[WIDTH + Kernels.SLACK];
    double[][] rows = new double[Kernels.GROUP][WIDTH];
    float[][] floats = new float[Kernels.GROUP][WIDTH];
    double[] x = new double[WIDTH];
    double[] sums = new double[WIDTH];
    double[] group = new double[8 * Kernels.GROUP];
    double[] panel = new double[8 * Kernels.PANEL];
    for (int round = 0; round < ROUNDS; round++) {
      kernels.distances(group, panel, true, rows, 0, 0);
      kernels.exp(values, WIDTH);
      kernels.log(values, WIDTH);
      kernels.max(values, WIDTH);
      kernels.min(values, WIDTH);
      kernels.nextAtMost(x, sums, round % 2 - 1, 0, WIDTH);
      kernels.sweep(floats, x, sums, (row, product) -> 0);
      kernels.sweep(rows, x, sums, (row, product) -> 0);
    }
  }
}
