package io.temperedot.internal.solver.centre;

import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.point.Cloud;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.cost.rule.CostRule;
import io.temperedot.internal.problem.Axis;
import io.temperedot.internal.problem.Census;
import io.temperedot.internal.problem.Constraints;
import io.temperedot.internal.problem.GivenShard;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * A few sources that stand for all: one at each equal step of weight, along an order in which
 * neighbours follow each other. It does not depend on how the table was partitioned.
 *
 * @param weights how many steps fell on each point
 * @param whole whether these are all points that have weight, with their own weights
 */
public record Sample(double[][] points, double[] weights, double total, boolean whole)
    implements Serializable {
  /** Of about so many points, or of all if they are not many more. */
  public static Sample of(Problem problem, Census census, int size, long seed) {
    double step = census.total() / size;
    boolean whole = census.points() <= 2L * size;
    List<Sample> parts;
    if (problem.shards().isPresent()) {
      Pass.Reader<GivenShard, Sample> drawing =
          shard ->
              of(
                  shard.points(),
                  shard.weights(),
                  IntStream.range(0, shard.weights().length).toArray(),
                  whole ? 0 : step,
                  seed + shard.number());
      parts = problem.shards().get().strips().reduce("sample", Pass.listing(drawing));
    } else {
      Costs.Points costs = (Costs.Points) problem.costs();
      int[] order =
          Axis.inOwnOrder(problem, costs.cloud(false, CostRule.AS_GIVEN), false).members();
      parts = List.of(of(costs.sources(), problem.sourceWeights(), order, whole ? 0 : step, seed));
    }
    return joined(parts, sample -> 1);
  }

  private static Sample of(
      double[][] points, double[] weights, int[] order, double step, long seed) {
    double[] hits = new double[order.length];
    double reached = new SplittableRandom(seed).nextDouble();
    for (int k = 0; k < order.length; k++) {
      reached += step > 0 ? weights[order[k]] / step : 0;
      hits[k] = step > 0 ? Math.floor(reached) : weights[order[k]];
      reached %= 1;
    }
    int[] chosen = IntStream.range(0, hits.length).filter(k -> hits[k] > 0).toArray();
    return new Sample(
        Arrays.stream(chosen).mapToObj(k -> points[order[k]]).toArray(double[][]::new),
        Vectors.pick(hits, chosen),
        Arrays.stream(hits).sum(),
        step == 0);
  }

  /** Several as one, each with its weights times a factor of its own. */
  static Sample joined(List<Sample> parts, ToDoubleFunction<Sample> factor) {
    double[] weights =
        Vectors.joined(
            parts,
            part ->
                Vectors.of(part.weights.length, k -> part.weights[k] * factor.applyAsDouble(part)));
    return new Sample(
        parts.stream().flatMap(part -> Arrays.stream(part.points)).toArray(double[][]::new),
        weights,
        Arrays.stream(weights).sum(),
        parts.stream().allMatch(Sample::whole));
  }

  /**
   * The problem of sending these points to some centres.
   *
   * @param least the share of an equal part that a centre must take; likewise the most
   */
  Problem towards(double[][] centres, Metric metric, double least, double most) {
    int count = centres.length;
    Problem problem =
        new Problem(
            Vectors.of(weights.length, k -> weights[k] / total),
            Vectors.filled(count, 1.0 / count),
            new Costs.Points(points, centres, metric));
    Constraints.Bounds bounds =
        new Constraints.Bounds(
            Vectors.filled(count, least / count), Vectors.filled(count, most / count));
    return least == most ? problem : problem.with(Constraints.ofTargets(bounds));
  }

  /** The same, as one of more sets than were sampled. */
  public Sample amongOthers() {
    return new Sample(points, weights, total, false);
  }

  /** So many of the points, by the k-means++ of Arthur and Vassilvitskii (2007). */
  double[][] seeds(int count, Metric metric, SplittableRandom random) {
    Cloud cloud = Cloud.of(points, metric);
    double[] costs = Vectors.filled(points.length, Double.POSITIVE_INFINITY);
    double[] chances = new double[points.length];
    double[][] seeds = new double[count][];
    for (int k = 0; k < count; k++) {
      double sum = Vectors.sum(chances.length, i -> chances[i]);
      boolean spread = sum > 0 && Double.isFinite(sum);
      double left = random.nextDouble() * (spread ? sum : total);
      int chosen = 0;
      while ((left -= (spread ? chances : weights)[chosen]) >= 0 && chosen + 1 < points.length) {
        chosen++;
      }
      seeds[k] = metric.is(Metric.COSINE) ? cloud.point(chosen) : points[chosen];
      for (int i = 0; i < costs.length; i++) {
        costs[i] = Math.min(costs[i], cloud.cost(cloud.point(chosen), i));
        chances[i] = weights[i] * costs[i];
      }
    }
    return seeds;
  }
}
