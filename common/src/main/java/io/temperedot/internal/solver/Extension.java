package io.temperedot.internal.solver;

import io.temperedot.internal.cost.point.Cloud;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.marginal.Fixed;
import io.temperedot.internal.marginal.Marginals;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.regularizer.ClosedForm;
import io.temperedot.internal.strip.Row;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The plan's row for a source point that was not in the problem: it meets the stored targets at
 * their stored potentials. For the expected cost with the exact solver, and for t = 1. A point that
 * was in the problem gets its own row again.
 */
public final class Extension implements Serializable {
  private static final long serialVersionUID = 1;

  /** Which targets a point goes to, and with what share of its weight. The shares add up to 1. */
  public record Shares(int[] targets, double[] shares) {}

  private final Cloud targets;
  private final Metric metric;
  private final ClosedForm form;

  /**
   * Takes a solved problem's targets.
   *
   * @param weights over the total source weight
   * @param potentials NaN for a target that takes no part
   */
  public Extension(
      double[][] points,
      Metric metric,
      double[] weights,
      double[] potentials,
      double t,
      double lambda) {
    this.metric = metric;
    targets = Cloud.of(points, metric);
    double[] active = new double[weights.length];
    Arrays.setAll(active, j -> Double.isFinite(potentials[j]) ? weights[j] : 0);
    Marginals marginals = new Marginals(new Fixed(new double[] {1}), new Fixed(active));
    form = new ClosedForm(Settings.Objective.EXPECTED, t, lambda, marginals).at(potentials);
  }

  /** The row of a point, given as the targets were. Safe to call from many threads. */
  public Shares of(double[] point) {
    double[] from = Cloud.of(new double[][] {point}, metric).point(0);
    int[] all = IntStream.range(0, targets.size()).toArray();
    double[] costs = Arrays.stream(all).mapToDouble(j -> targets.cost(from, j)).toArray();
    Row row = new Row();
    form.planner().plan(0, all, costs, all.length, row);
    return new Shares(
        Arrays.copyOf(row.columns, row.length), Arrays.copyOf(row.values, row.length));
  }
}
