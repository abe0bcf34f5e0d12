package io.temperedot.internal.plan;

import io.temperedot.internal.cost.point.Cloud;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.strip.CompensatedSums;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Strip;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;
import java.util.HashMap;

/**
 * How a plan pulls at its targets: all that is needed to move them to where its links cost less.
 * The pulls of a plan's parts add up, and so do those of several plans with the same targets.
 */
public final class Pull implements Strip {
  private static final long serialVersionUID = 1;

  /** By the targets' positions. */
  private final HashMap<Integer, Force> forces = new HashMap<>();

  private final CompensatedSums cost;
  private boolean optimal;

  /**
   * Where the targets should go.
   *
   * @param gain the plan costs at least so much less there
   */
  public record Step(double[][] targets, double gain) {}

  private Pull(double cost, boolean optimal) {
    this.cost = new CompensatedSums(cost);
    this.optimal = optimal;
  }

  /** That of no links. */
  public static Pull none() {
    return new Pull(0, true);
  }

  /**
   * That of some links from rows to columns.
   *
   * @param positions each column's among the targets
   * @param scale turns the masses into the unit of the weights
   * @param optimal whether they are of a plan that the solver cannot better
   */
  public static Pull of(
      LinkList links, Cloud rows, Cloud columns, int[] positions, double scale, boolean optimal) {
    Metric metric = columns.metric();
    int count = columns.size();
    double[][] nearest = new double[count][0];
    double[] costs = Vectors.filled(count, Double.POSITIVE_INFINITY);
    if (metric.curvature() == 0) {
      links.forEach(
          (i, j, cost, mass) -> {
            if (Force.compare(cost, rows.point(i), costs[j], nearest[j]) < 0) {
              costs[j] = cost;
              nearest[j] = rows.point(i);
            }
          });
    }
    double[][] far = new double[count][];
    double[][] near = new double[count][];
    links.forEach(
        (i, j, cost, mass) -> {
          if (far[j] == null) {
            far[j] = new double[columns.dimensions() + 2];
            near[j] = new double[nearest[j].length == 0 ? 0 : far[j].length];
          }
          boolean isNearest = cost == costs[j] && Arrays.equals(rows.point(i), nearest[j]);
          Force.add(
              isNearest ? near[j] : far[j], rows.point(i), columns.point(j), scale * mass, metric);
        });
    Pull pull =
        new Pull(
            scale * Vectors.sum(links.size(), k -> links.masses()[k] * links.pairs().values()[k]),
            optimal);
    for (int j = 0; j < count; j++) {
      if (far[j] != null) {
        pull.forces.put(
            positions[j],
            new Force(
                new CompensatedSums(far[j]), new CompensatedSums(near[j]), nearest[j], costs[j]));
      }
    }
    return pull;
  }

  /** Adds up some pulls, and closes them. */
  public static Pull of(Strips<Pull> parts) {
    try (parts) {
      return parts.reduce("pull", Pass.<Pull, Pull>of(Pull::none, Pull::plus, Pull::plus));
    }
  }

  /** This pull with another added, which stays as it is. */
  public Pull plus(Pull other) {
    cost.add(other.cost);
    optimal &= other.optimal;
    other.forces.forEach((target, force) -> forces.merge(target, force.copy(), Force::merge));
    return this;
  }

  /** The sum of mass × cost. */
  public double cost() {
    return cost.get(0);
  }

  public boolean isOptimal() {
    return optimal;
  }

  /** From the targets that the plan was made for. One without links stays. */
  public Step step(double[][] targets, Metric metric) {
    Cloud cloud = Cloud.of(targets, metric);
    double[][] moved = targets.clone();
    double gain = 0;
    for (int j = 0; j < targets.length; j++) {
      Force force = forces.get(j);
      if (force != null) {
        Force.Move move = force.move(cloud.point(j), metric);
        moved[j] = cloud.asGiven(move.place());
        gain += move.gain();
      }
    }
    return new Step(moved, gain);
  }

  @Override
  public long bytes() {
    return forces.values().stream().mapToLong(Force::bytes).sum();
  }
}
