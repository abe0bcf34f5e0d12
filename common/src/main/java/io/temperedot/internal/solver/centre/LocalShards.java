package io.temperedot.internal.solver.centre;

import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.point.Cloud;
import io.temperedot.internal.cost.rule.CostRule;
import io.temperedot.internal.cost.stored.SparseCosts;
import io.temperedot.internal.problem.Axis;
import io.temperedot.internal.problem.Constraints;
import io.temperedot.internal.problem.GivenShard;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.solver.Session;
import io.temperedot.internal.strategy.Strategy;
import io.temperedot.internal.strip.Releases;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Workers;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Sources that are on the driver, as shards. Where they far outnumber the centres, a move changes
 * the target of only a few. The exchange on shards then pivots on those alone, whereas the simplex
 * would build a network of all in each round.
 */
public final class LocalShards {
  private static final int ROWS = 1 << 13;

  private LocalShards() {}

  private record Part(int number, int first, double[] weights, double[][] points)
      implements GivenShard {
    @Override
    public Optional<Constraints.Bounds> bounds() {
      return Optional.empty();
    }

    @Override
    public SparseCosts pairs() {
      return SparseCosts.empty(weights.length);
    }

    @Override
    public long bytes() {
      return 8L * points.length * (1 + points[0].length);
    }
  }

  /**
   * A session that is only to be asked for pulls. Its sources may have been merged and reordered.
   */
  public static Session forRounds(Problem problem, Workers workers, Releases releases) {
    Session session =
        Session.withMovingTargets(
            problem.shards().isPresent() ? problem : cut(problem, workers, releases), workers);
    releases.add(session::close);
    return session;
  }

  private static Problem cut(Problem problem, Workers workers, Releases releases) {
    Costs.Points costs = (Costs.Points) problem.costs();
    Cloud cloud = costs.cloud(false, CostRule.AS_GIVEN);
    Axis axis = Axis.inOwnOrder(problem, cloud, true);
    if (!Strategy.exchangesInRounds(axis.size(), costs.targets().length, cloud.dimensions())) {
      return problem;
    }
    Costs targets = new Costs.Points(new double[0][], costs.targets(), costs.metric());
    return new Problem(new double[0], problem.targetWeights(), targets)
        .with(problem.constraints())
        .with(new Problem.ShardedSide(false, releases.keep(of(axis, costs.sources(), workers))));
  }

  /** The groups of an axis, in its order. The caller closes them. */
  static Strips<GivenShard> of(Axis axis, double[][] sources, Workers workers) {
    double[] weights = axis.ofGroups().weights();
    double[][] points =
        Arrays.stream(axis.firsts()).mapToObj(k -> sources[k]).toArray(double[][]::new);
    int size = Math.min(ROWS, Integer.highestOneBit(Math.max(1, points.length / 2)));
    return workers
        .forShortPasses()
        .generate(
            (points.length + size - 1) / size,
            k -> {
              int end = Math.min(points.length, (k + 1) * size);
              return new Part(
                  k,
                  k * size,
                  Arrays.copyOfRange(weights, k * size, end),
                  Arrays.copyOfRange(points, k * size, end));
            });
  }

  /** Those of such a shard's rows on its axis. */
  static int[] places(GivenShard shard) {
    int first = ((Part) shard).first;
    return IntStream.range(first, first + shard.weights().length).toArray();
  }
}
