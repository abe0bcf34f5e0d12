package io.temperedot.internal.plan.assembly;

import io.temperedot.internal.cost.rule.CostRule;
import io.temperedot.internal.cost.rule.PairRules;
import io.temperedot.internal.plan.Links;
import io.temperedot.internal.plan.Margin;
import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.plan.PlanStrip;
import io.temperedot.internal.problem.GivenShard;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Releases;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Vectors;
import io.temperedot.internal.strip.Workers;
import java.util.Arrays;
import java.util.Iterator;
import java.util.Objects;

/**
 * Some links of a plan, without what they pay for not being in an earlier one. The solvers take
 * that for part of a pair's cost. A result shows it as a penalty, beside the mass that moved.
 *
 * @param fee for each unit, as the user counts it
 */
public record NewPairs(
    PlanStrip paid,
    PairRules pairs,
    double fee,
    Workers.Resident<double[][]> sources,
    Workers.Resident<double[][]> targets)
    implements PlanStrip {
  /** The column of both sides with each point's mass on new pairs. */
  public static final String MOVED = "moved";

  /** Reads a plan of a problem with an earlier one. The releases take the strips that are made. */
  public static Plan apart(Plan plan, Problem problem, Workers workers, Releases releases) {
    CostRule rule = problem.constraints().rule();
    PairRules pairs = Objects.requireNonNull(rule.pairs());
    double fee = rule.shown(pairs.moveCost());
    Workers.Resident<double[][]> from = problem.costs().traits().residentOn(workers, false);
    Workers.Resident<double[][]> to = problem.costs().traits().residentOn(workers, true);
    boolean longTargets = problem.shards().filter(Problem.ShardedSide::ofTargets).isPresent();
    Strips.Zipper<GivenShard, PlanStrip, NewPairs> ofShard =
        (shard, links) -> {
          Workers.Resident<double[][]> own = new CostRule.Carried(shard.traits());
          return new NewPairs(links, pairs, fee, longTargets ? from : own, longTargets ? own : to);
        };
    Strips<NewPairs> moves =
        releases.keep(
            problem.shards().isPresent()
                ? problem.shards().get().strips().zip("find the moves", plan.strips(), ofShard)
                : plan.strips().view(links -> new NewPairs(links, pairs, fee, from, to)));
    int n = plan.sources().links().length;
    int m = plan.targets().links().length;
    double[] sums =
        moves.reduce(
            "find the moves", Pass.<NewPairs>sums(n + m + 2, (sum, part) -> part.addTo(sum, n, m)));
    Strips.Zipper<Margin, NewPairs, Margin> marking =
        (side, part) -> {
          int size = side.links().length;
          double[] own = new double[size + 2];
          part.addTo(own, longTargets ? 0 : size, longTargets ? size : 0);
          return side.with(MOVED, Arrays.copyOf(own, size));
        };
    double total = fee * sums[n + m];
    return plan.with(
            plan.sources().with(MOVED, Arrays.copyOf(sums, n)),
            plan.targets().with(MOVED, Arrays.copyOfRange(sums, n, n + m)),
            plan.shardMargins()
                .map(side -> releases.keep(side.zip("find the moves", moves, marking))))
        .less(
            releases.keep(moves.<PlanStrip>view(part -> part)),
            total,
            total == 0 ? 0 : total / sourceTotal(plan, longTargets),
            fee * sums[n + m + 1]);
  }

  private static double sourceTotal(Plan plan, boolean longTargets) {
    Pass<Margin, double[]> adding =
        Pass.sums(1, (sum, side) -> sum[0] += Arrays.stream(side.weights()).sum());
    return plan.shardMargins().isEmpty() || longTargets
        ? Arrays.stream(plan.sources().weights()).sum()
        : plan.shardMargins().get().reduce("add up", adding)[0];
  }

  /**
   * The sums are by source, by target, of the mass and of the tempered mass. A side may have none.
   */
  private void addTo(double[] sums, int n, int m) {
    for (Iterator<Links> batches = paid.links(); batches.hasNext(); ) {
      Links links = batches.next();
      for (int k = 0; k < links.masses().length; k++) {
        if (isNew(links, k)) {
          if (n > 0) {
            sums[links.sources()[k]] += links.masses()[k];
          }
          if (m > 0) {
            sums[n + links.targets()[k]] += links.masses()[k];
          }
          sums[n + m] += links.masses()[k];
          sums[n + m + 1] += links.temperedMasses()[k];
        }
      }
    }
  }

  private boolean isNew(Links links, int k) {
    return !pairs.isListed(sources.get()[links.sources()[k]], targets.get()[links.targets()[k]]);
  }

  @Override
  public Iterator<Links> links() {
    return links(1);
  }

  @Override
  public Iterator<Links> links(int stride) {
    Iterator<Links> batches = paid.links(stride);
    return new Iterator<>() {
      @Override
      public boolean hasNext() {
        return batches.hasNext();
      }

      @Override
      public Links next() {
        Links links = batches.next();
        double[] costs =
            Vectors.of(links.costs().length, k -> links.costs()[k] - (isNew(links, k) ? fee : 0));
        return new Links(
            links.sources(), links.targets(), links.masses(), links.temperedMasses(), costs);
      }
    };
  }

  @Override
  public long bytes() {
    return paid.bytes();
  }
}
