package io.temperedot.internal.regularizer;

import io.temperedot.internal.strip.Row;

/** The entries of a row that may carry mass, each with its reduced cost above the row's lowest. */
final class ReducedRow {
  /** An entry's value is that distance d. */
  final Row live = new Row();

  /** By entry, the logarithm of its factor in the plan's formula, without the row's weight. */
  double[] logWeights = {};

  /** The lowest reduced cost is {@code offset + best}; apart, they keep a shifted cost's digits. */
  double offset;

  double best;
  double bestLogWeight;

  /** For the expected cost. */
  void load(ClosedForm form, int[] columns, double[] costs, int length) {
    double lowest = Double.POSITIVE_INFINITY;
    for (int k = 0; k < length; k++) {
      lowest = Math.min(lowest, costs[k]);
    }
    offset = lowest;
    reserve(length);
    double[] columnLogs = form.logWeights;
    double[] potentials = form.potentials;
    int[] keptColumns = live.columns;
    double[] keptCosts = live.costs;
    double[] reduced = live.values;
    double[] logs = logWeights;
    int kept = 0;
    for (int k = 0; k < length; k++) {
      int j = columns[k];
      if (columnLogs[j] > Double.NEGATIVE_INFINITY && costs[k] < Double.POSITIVE_INFINITY) {
        keptColumns[kept] = j;
        keptCosts[kept] = costs[k];
        logs[kept] = columnLogs[j];
        reduced[kept++] = costs[k] - lowest - potentials[j];
      }
    }
    live.length = kept;
    subtractBest();
  }

  /** For the measured cost, whose costs are in the seed: this has their logarithms as values. */
  void load(ClosedForm form, Row seed, int length) {
    offset = 0;
    reserve(length);
    for (int k = 0; k < length; k++) {
      int j = seed.columns[k];
      double logWeight = form.logWeights[j] + seed.values[k];
      if (logWeight > Double.NEGATIVE_INFINITY && seed.costs[k] < Double.POSITIVE_INFINITY) {
        logWeights[live.length] = logWeight;
        live.add(j, seed.costs[k], 0 - form.potentials[j]);
      }
    }
    subtractBest();
  }

  private void reserve(int length) {
    live.reset(length);
    if (logWeights.length < live.values.length) {
      logWeights = new double[live.values.length];
    }
  }

  /** Without a branch on the values, which come in no order. */
  private void subtractBest() {
    double[] values = live.values;
    int length = live.length;
    double least = Double.POSITIVE_INFINITY;
    for (int k = 0; k < length; k++) {
      least = Math.min(least, values[k]);
    }
    int first = 0;
    for (int k = length - 1; k >= 0; k--) {
      values[k] -= least;
      first = Double.doubleToRawLongBits(values[k]) == 0 ? k : first;
    }
    best = least;
    bestLogWeight = length > 0 ? logWeights[first] : 0;
  }
}
