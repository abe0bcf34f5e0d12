package io.temperedot.internal.read;

import java.util.Arrays;

/**
 * The sources or the targets, on the driver.
 *
 * @param table where they came from, for messages
 * @param index each row's position in a matrix as its table gives it; empty if it does not
 * @param points empty beside a cost matrix
 */
record Side(String table, Ids ids, double[] weights, double[] index, double[][] points) {
  /** A side that is known only from the costs, so its weights are uniform. */
  static Side of(String table, Ids ids) {
    return new Side(table, ids, uniform(ids.size()), new double[0], new double[0][]);
  }

  /** Equal weights with a total of 1. */
  static double[] uniform(int size) {
    double[] weights = new double[size];
    Arrays.fill(weights, 1.0 / size);
    return weights;
  }

  int size() {
    return weights.length;
  }

  boolean hasIds() {
    return ids instanceof Ids.Listed;
  }

  /** The same weights under other ids. */
  Side named(Ids others) {
    return new Side(table, others, weights, index, points);
  }

  /** The ids and weights in another order: the k-th is from row {@code rows[k]}. */
  Side reordered(int[] rows) {
    return new Side(
        table,
        hasIds()
            ? new Ids.Listed(Arrays.stream(rows).mapToObj(ids::get).toArray(), ids.type())
            : ids,
        Arrays.stream(rows).mapToDouble(row -> weights[row]).toArray(),
        new double[0],
        new double[0][]);
  }
}
