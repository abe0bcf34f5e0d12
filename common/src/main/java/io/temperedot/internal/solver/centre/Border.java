package io.temperedot.internal.solver.centre;

import io.temperedot.internal.cost.PointGeometry;
import io.temperedot.internal.cost.point.Cloud;
import io.temperedot.internal.cost.point.PointCosts;
import io.temperedot.internal.cost.point.SpatialOrder;
import io.temperedot.internal.cost.pricing.Lowest;
import io.temperedot.internal.cost.pricing.Pricer;
import io.temperedot.internal.cost.stored.SparseCosts;
import io.temperedot.internal.plan.Labels;
import io.temperedot.internal.plan.LinkList;
import io.temperedot.internal.problem.GivenShard;
import io.temperedot.internal.strip.Strip;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * The sources of one shard that lie nearest to the border of their cluster, with their few best
 * clusters. All others stay where they are.
 *
 * @param rows their places in the shard, ascending
 * @param held the clusters that they are in
 * @param choices for each of them, ascending by cluster
 * @param fixed by cluster, the weight of the others
 */
record Border(int[] rows, double[] weights, Labels held, SparseCosts choices, double[] fixed)
    implements Strip {
  /**
   * What all shards are asked for.
   *
   * @param columns the centres in spatial order
   * @param clusters the number of each of those, and then the place of each cluster among them
   * @param potentials of the columns
   * @param share of each cluster's sources
   */
  record Request(
      Cloud columns,
      int[] clusters,
      int[] places,
      Pricer pricer,
      double[] potentials,
      double share,
      int choices)
      implements Serializable {
    static Request of(Cloud centres, double[] prices, long rows, double share, int choices) {
      int[] clusters = SpatialOrder.of(centres, IntStream.range(0, centres.size()).toArray());
      int[] places = new int[clusters.length];
      IntStream.range(0, clusters.length).forEach(k -> places[clusters[k]] = k);
      Cloud columns = centres.select(clusters);
      double[] potentials = Vectors.pick(prices, clusters);
      return new Request(
          columns,
          clusters,
          places,
          PointGeometry.pricer(columns, potentials, rows),
          potentials,
          share,
          choices);
    }
  }

  /** The labels' costs must be those to the request's centres. */
  static Border of(GivenShard shard, Labels labels, Request request) {
    double[] weights = shard.weights();
    PointCosts costs =
        new PointCosts(
            Cloud.of(shard.points(), request.columns.metric()), request.columns, 0, weights.length);
    BitSet chosen =
        chosen(
            weights,
            labels,
            request.share < 1 ? leads(costs, labels, request) : new double[weights.length],
            request);
    int[] rows = chosen.stream().toArray();
    double[] fixed = new double[request.clusters.length];
    LinkList.Builder byCluster = new LinkList.Builder();
    Pricer.Cursor pairs = request.pricer.open(costs);
    Lowest lowest = new Lowest();
    for (int i = 0, row = 0; i < weights.length; i++) {
      pairs.next();
      int own = labels.targets()[i];
      if (chosen.get(i)) {
        lowest.reset(request.choices);
        lowest.shuffleTies(i);
        pairs.offerTo(lowest);
        for (int k = 0; k < lowest.size(); k++) {
          if (request.clusters[lowest.position(k)] != own) {
            byCluster.visit(request.clusters[lowest.position(k)], row, lowest.cost(k), 0);
          }
        }
        if (own != Labels.NONE) {
          byCluster.visit(own, row, labels.costs()[i], 0);
        }
        row++;
      } else if (own != Labels.NONE) {
        fixed[own] += weights[i];
      }
    }
    SparseCosts choices = byCluster.build(fixed.length).transposed(rows.length).pairs();
    return new Border(rows, Vectors.pick(weights, rows), labels.select(rows), choices, fixed);
  }

  /** By how much each source's own cluster is better than the next, at the prices. */
  private static double[] leads(PointCosts costs, Labels labels, Request request) {
    double[] leads = Vectors.filled(costs.rows(), Double.MAX_VALUE);
    Pricer.Cursor pairs = request.pricer.open(costs);
    Lowest lowest = new Lowest();
    for (int i = 0; i < leads.length; i++) {
      pairs.next();
      if (labels.targets()[i] != Labels.NONE) {
        int own = request.places[labels.targets()[i]];
        lowest.reset(2);
        pairs.offerTo(lowest);
        for (int k = 0; k < lowest.size(); k++) {
          if (lowest.position(k) != own) {
            leads[i] =
                Math.min(leads[i], lowest.value(k) - labels.costs()[i] + request.potentials[own]);
          }
        }
      }
    }
    return leads;
  }

  /** Those without a cluster, and each cluster's share with the least lead. */
  private static BitSet chosen(double[] weights, Labels labels, double[] leads, Request request) {
    double[] wanted = new double[request.clusters.length];
    Arrays.stream(labels.targets())
        .filter(own -> own != Labels.NONE)
        .forEach(own -> wanted[own] += request.share);
    BitSet chosen = new BitSet();
    for (int i : Vectors.order(leads)) {
      int own = labels.targets()[i];
      chosen.set(i, weights[i] > 0 && (own == Labels.NONE || wanted[own]-- > 0));
    }
    return chosen;
  }

  @Override
  public long bytes() {
    return 24L * rows.length + choices.bytes() + 8L * fixed.length;
  }
}
