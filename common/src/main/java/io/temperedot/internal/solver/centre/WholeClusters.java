package io.temperedot.internal.solver.centre;

import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.point.Cloud;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.cost.rule.CostRule;
import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.cost.stored.SparseCosts;
import io.temperedot.internal.plan.Labels;
import io.temperedot.internal.plan.LinkList;
import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.plan.Pull;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.problem.Axis;
import io.temperedot.internal.problem.Budgets;
import io.temperedot.internal.problem.Constraints;
import io.temperedot.internal.problem.GivenShard;
import io.temperedot.internal.problem.Observer;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Start;
import io.temperedot.internal.solver.Session;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Releases;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Threads;
import io.temperedot.internal.strip.Vectors;
import io.temperedot.internal.strip.Workers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Clusters of whole points that have unequal weights. They start from the simplex's plan, which
 * splits fewer points than there are clusters. The points near the borders then go to the driver,
 * where the solver of {@code --unsplit} deals them out anew.
 *
 * <p>A round keeps the clusters as they are, until the centres have no more to gain. The borders
 * are then dealt out again, and that is kept if it is cheaper. So the cost never rises, and the
 * last centres are the best ones for the last clusters.
 */
public final class WholeClusters implements Rounds.Sets, AutoCloseable {
  /** About so many points go to the driver, each with so many clusters to choose from. */
  private static final int BORDER_POINTS = 100_000;

  private static final int CHOICES = 8;

  /** If no first plan is found, both grow by this factor. */
  private static final int MORE = 4;

  /** The borders are dealt out again at most so often, and while that saves this share. */
  private static final int MOST_DEALS = 8;

  private static final double GAP = 1e-4;

  private final Releases releases = new Releases();
  private final Problem problem;
  private final Metric metric;
  private final Settings settings;
  private final int threads;
  private final long points;
  private final Strips<GivenShard> shards;

  /** Where the sources are on the driver, their positions in the order of the shards. */
  private final int[] members;

  private final double[] prices;
  private Strips<Labels> labels;
  private double[][] labelledAt;
  private double least;
  private double most;
  private int dealsLeft = MOST_DEALS;

  /** Takes over nothing of the plan, which is the simplex's for the problem. */
  public WholeClusters(
      Problem problem, Plan split, Settings settings, Workers workers, int threads) {
    Costs.Points costs = (Costs.Points) problem.costs();
    this.problem = problem;
    this.settings = settings;
    this.threads = threads;
    metric = costs.metric();
    points = split.nonzeros();
    prices = split.targets().potentials().clone();
    labelledAt = costs.targets();
    if (problem.shards().isPresent()) {
      members = new int[0];
      shards = problem.shards().get().strips();
      labels =
          shards.zip(
              "clusters",
              split.strips(),
              (shard, strip) -> Labels.of(strip::links, shard.weights().length));
    } else {
      Axis axis = Axis.inOwnOrder(problem, costs.cloud(false, CostRule.AS_GIVEN), false);
      members = axis.members();
      shards = releases.keep(LocalShards.of(axis, costs.sources(), workers));
      Labels all = Labels.of(split).select(members);
      labels = shards.map("clusters", shard -> all.select(LocalShards.places(shard)));
    }
  }

  /** Looks for a first plan of whole points between these sizes, and tells whether it found one. */
  public boolean fit(double smallest, double largest, Observer observer) {
    least = smallest;
    most = largest;
    boolean partial = points > BORDER_POINTS || prices.length > CHOICES;
    return deal(1, Double.POSITIVE_INFINITY, observer) > 0
        || (partial && deal(MORE, Double.POSITIVE_INFINITY, observer) > 0);
  }

  @Override
  public Optional<Pull> pull(double[][] centres, boolean exact, Observer observer) {
    moveTo(centres);
    if (exact && dealsLeft-- > 0) {
      double cost = pull(true).cost();
      dealsLeft = deal(1, cost, observer) > GAP * cost ? dealsLeft : 0;
    }
    return Optional.of(pull(exact));
  }

  private Pull pull(boolean last) {
    Cloud centres = Cloud.of(labelledAt, metric);
    int[] positions = IntStream.range(0, centres.size()).toArray();
    Strips.Zipper<GivenShard, Labels, Pull> pulling =
        (shard, own) -> {
          LinkList.Builder links = new LinkList.Builder();
          double[] weights = shard.weights();
          IntStream.range(0, weights.length)
              .filter(i -> own.targets()[i] != Labels.NONE)
              .forEach(i -> links.visit(i, own.targets()[i], own.costs()[i], weights[i]));
          return Pull.of(
              links.build(weights.length),
              Cloud.of(shard.points(), centres.metric()),
              centres,
              positions,
              1,
              last);
        };
    return Pull.of(shards.zip("pull", labels, pulling));
  }

  private void moveTo(double[][] centres) {
    if (!Arrays.deepEquals(centres, labelledAt)) {
      labelledAt = centres;
      Cloud targets = Cloud.of(centres, metric);
      relabel(
          (shard, own) -> {
            Cloud sources = Cloud.of(shard.points(), targets.metric());
            int[] held = own.targets();
            return new Labels(
                held,
                Vectors.of(
                    held.length,
                    i -> held[i] == Labels.NONE ? 0 : targets.cost(sources.point(i), held[i])));
          });
    }
  }

  private void relabel(Strips.Zipper<GivenShard, Labels, Labels> change) {
    try (Strips<Labels> earlier = labels) {
      labels = shards.zip("clusters", earlier, change);
    }
  }

  /**
   * Deals the borders out, and keeps that if it is cheaper.
   *
   * @param cost of the clusters now; +∞ if they are not yet whole
   * @return what it saved
   */
  private double deal(int effort, double cost, Observer observer) {
    Border.Request request =
        Border.Request.of(
            Cloud.of(labelledAt, metric),
            prices,
            points,
            Math.min(1, (double) effort * BORDER_POINTS / (double) points),
            effort * CHOICES);
    List<Border> borders;
    try (Strips<Border> parts =
        shards.zip("borders", labels, (shard, own) -> Border.of(shard, own, request))) {
      borders = parts.reduce("borders", Pass.<Border, Border>listing(border -> border));
    }
    Problem core = core(borders);
    Start start =
        new Start(Double.NaN, Vectors.filled(core.sourceWeights().length, Double.NaN), prices, 0);
    try (Solution solution =
        Session.solveOnce(core, settings, new Threads(threads), Optional.of(start), observer)) {
      if (solution.plan().isEmpty()) {
        return 0;
      }
      Plan plan = solution.plan().get();
      double held =
          borders.stream()
              .mapToDouble(border -> Vectors.dot(border.weights(), border.held().costs()))
              .sum();
      double saved = Double.isInfinite(cost) ? cost : held - plan.totalCost();
      if (saved > 0) {
        take(Labels.of(plan), borders);
        double[] found = plan.targets().potentials();
        Arrays.setAll(prices, j -> Double.isFinite(found[j]) ? found[j] : prices[j]);
      }
      return saved;
    }
  }

  /** The points of the borders, and the room that the others leave them. */
  private Problem core(List<Border> borders) {
    double[] fixed = new double[prices.length];
    List<CostStrip> strips = new ArrayList<>();
    int first = 0;
    for (Border border : borders) {
      Vectors.addInto(fixed, border.fixed());
      SparseCosts own = border.choices();
      if (own.rows() > 0) {
        strips.add(new SparseCosts(first, own.starts(), own.columns(), own.values()));
        first += own.rows();
      }
    }
    Constraints.Bounds room =
        new Constraints.Bounds(
            Vectors.of(fixed.length, j -> Math.max(0, least - fixed[j])),
            Vectors.of(fixed.length, j -> Math.max(0, most - fixed[j])));
    Budgets whole =
        new Budgets(true, Budgets.Amount.MASS, List.of(), GAP, new double[0][], new double[0][]);
    double[] weights = Vectors.joined(borders, Border::weights);
    double[] equal = Vectors.filled(fixed.length, Arrays.stream(weights).sum() / fixed.length);
    return new Problem(weights, equal, new Costs.Stored(new Threads(threads).of(strips), false))
        .with(Constraints.ofTargets(room).with(Optional.of(whole)));
  }

  private void take(Labels dealt, List<Border> borders) {
    int[][] rows = borders.stream().map(Border::rows).toArray(int[][]::new);
    int[] firsts = new int[rows.length + 1];
    Arrays.setAll(firsts, k -> k == 0 ? 0 : firsts[k - 1] + rows[k - 1].length);
    relabel(
        (shard, own) -> {
          Labels changed = new Labels(own.targets().clone(), own.costs().clone());
          int at = firsts[shard.number()];
          for (int row : rows[shard.number()]) {
            changed.targets()[row] = dealt.targets()[at];
            changed.costs()[row] = dealt.costs()[at++];
          }
          return changed;
        });
  }

  /** The clusters with their costs to these centres, as {@link Session#rounded} takes them. */
  public Strips<Labels> at(double[][] centres) {
    moveTo(centres);
    if (problem.shards().isPresent()) {
      return labels;
    }
    Labels all =
        new Labels(
            new int[problem.sourceWeights().length], new double[problem.sourceWeights().length]);
    int next = 0;
    for (Labels part : labels.reduce("clusters", Pass.<Labels, Labels>listing(own -> own))) {
      for (int i = 0; i < part.targets().length; i++, next++) {
        all.targets()[members[next]] = part.targets()[i];
        all.costs()[members[next]] = part.costs()[i];
      }
    }
    return new Threads(1).of(List.of(all));
  }

  @Override
  public void close() {
    labels.close();
    releases.close();
  }
}
