package io.temperedot.internal.checkpoint;

import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.rule.PairMax;
import io.temperedot.internal.cost.rule.PairRules;
import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.cost.stored.RowCursor;
import io.temperedot.internal.problem.Budgets;
import io.temperedot.internal.problem.Constraints;
import io.temperedot.internal.problem.Design;
import io.temperedot.internal.problem.GivenShard;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.strip.Pass;
import java.util.List;
import java.util.Optional;

/**
 * 64 bits that tell one problem and its settings from another. They do not depend on how the costs
 * are cut into strips, nor on {@code --max-iterations}, so that a run can be continued with more.
 */
final class Fingerprint {
  private long hash;

  private Fingerprint() {}

  /** Reads stored costs and any shards once. */
  static long of(Problem problem, Settings settings) {
    Fingerprint print = new Fingerprint();
    print.add(
        settings.solver().name(),
        settings.objective().name(),
        settings.strength().getClass().getSimpleName(),
        Boolean.toString(settings.singlePrecision()),
        Boolean.toString(settings.normalize()),
        Boolean.toString(settings.temperedWeights()),
        Boolean.toString(settings.targetCapacity()));
    print.add(
        settings.t(),
        settings.strength().value(),
        settings.tolerance(),
        settings.relaxSource(),
        settings.relaxTarget());
    print.add(problem.sourceWeights());
    print.add(problem.targetWeights());
    if (!problem.constraints().equals(Constraints.NONE)) {
      print.add(problem.constraints());
    }
    PairMax most = problem.constraints().rule().most();
    if (most.isSet()) {
      print.add(most.amount());
    }
    Design design = problem.constraints().design();
    if (design.isSet()) {
      print.add(design.ratio());
    }
    print.add(problem.costs().traits().sources());
    print.add(problem.costs().traits().targets());
    if (problem.costs() instanceof Costs.Points points) {
      print.add(points.metric().toString());
      print.add(points.sources());
      print.add(points.targets());
    } else if (problem.costs() instanceof Costs.Stored stored) {
      print.add(Boolean.toString(stored.transposed()));
      print.hash = mix(print.hash, stored.strips().reduce("fingerprint", new SumOfRows(most))[0]);
    }
    for (Problem.ShardedSide side : problem.shards().stream().toList()) {
      side.strips()
          .reduce("fingerprint", Pass.<GivenShard, Long>listing(rows -> ofShard(rows, most)))
          .forEach(part -> print.hash = mix(print.hash, part));
    }
    return print.hash;
  }

  /** Shards follow from their rows alone. */
  private static long ofShard(GivenShard rows, PairMax most) {
    Fingerprint own = new Fingerprint();
    own.add(rows.weights());
    rows.bounds().ifPresent(bounds -> own.add(new double[][] {bounds.least(), bounds.most()}));
    own.add(rows.points());
    own.add(rows.traits());
    own.add(rows.amounts());
    long[] pairs = {own.hash};
    new SumOfRows(most).add(pairs, rows.pairs());
    return pairs[0];
  }

  private void add(Constraints constraints) {
    add(Boolean.toString(constraints.matching()), Boolean.toString(constraints.rule().maximize()));
    add(
        constraints.rule().limit(),
        constraints.unmatchedPrice().orElse(-1),
        constraints.mass().orElse(-1));
    PairRules pairs = constraints.rule().pairs();
    if (pairs != null) {
      add(pairs.calipers());
      add(pairs.moveCost());
    }
    constraints.budgets().ifPresent(this::add);
    for (Optional<Constraints.Bounds> side :
        List.of(constraints.sources(), constraints.targets())) {
      add(side.map(Constraints.Bounds::least).orElse(new double[0]));
      add(side.map(Constraints.Bounds::most).orElse(new double[0]));
    }
  }

  private void add(Budgets budgets) {
    add(Boolean.toString(budgets.unsplit()), budgets.size().toString());
    add(budgets.gap());
    add(budgets.sources());
    add(budgets.targets());
    for (Budgets.Budget budget : budgets.list()) {
      add(budget.amount().toString(), budget.key().toString());
      add(new double[][] {budget.least(), budget.most()});
    }
  }

  private void add(String... words) {
    for (String word : words) {
      hash = mix(hash, word.hashCode());
    }
  }

  private void add(double... values) {
    hash = mix(hash, values.length);
    for (double value : values) {
      hash = mix(hash, Double.doubleToLongBits(value));
    }
  }

  private void add(double[][] points) {
    for (double[] point : points) {
      add(point);
    }
  }

  /** SplitMix64's finaliser, in which every bit of the input moves every bit of the output. */
  private static long mix(long state, long value) {
    long z = (state ^ value) + 0x9e3779b97f4a7c15L;
    z = (z ^ (z >>> 30)) * 0xbf58476d1ce4e5b9L;
    z = (z ^ (z >>> 27)) * 0x94d049bb133111ebL;
    return z ^ (z >>> 31);
  }

  /** The sum, over the allowed pairs, of a hash of the pair and its cost. */
  private record SumOfRows(PairMax most) implements Pass<CostStrip, long[]> {
    @Override
    public long[] start() {
      return new long[1];
    }

    @Override
    public void add(long[] sum, CostStrip strip) {
      for (RowCursor row = strip.cursor(); row.next(); ) {
        for (int k = 0; k < row.length(); k++) {
          if (row.costs()[k] < Double.POSITIVE_INFINITY) {
            long pair = mix((long) row.row() << 32, row.columns()[k]);
            pair = most.varies() ? mix(pair, Double.doubleToLongBits(most.of(row, k))) : pair;
            sum[0] += mix(pair, Double.doubleToLongBits(row.costs()[k]));
          }
        }
      }
    }

    @Override
    public void merge(long[] earlier, long[] later) {
      earlier[0] += later[0];
    }
  }
}
