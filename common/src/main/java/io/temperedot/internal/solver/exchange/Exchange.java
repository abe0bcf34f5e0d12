package io.temperedot.internal.solver.exchange;

import io.temperedot.internal.cost.pricing.Pricer;
import io.temperedot.internal.marginal.Bounded;
import io.temperedot.internal.marginal.Marginals;
import io.temperedot.internal.plan.LinkList;
import io.temperedot.internal.plan.proof.HallViolation;
import io.temperedot.internal.problem.Instance;
import io.temperedot.internal.problem.Shard;
import io.temperedot.internal.problem.Sharded;
import io.temperedot.internal.problem.Unsolvable;
import io.temperedot.internal.solver.Progress;
import io.temperedot.internal.solver.start.SampleStart;
import io.temperedot.internal.solver.vertex.FlowUnits;
import io.temperedot.internal.solver.vertex.Precision;
import io.temperedot.internal.strip.Strip;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The unregularised optimum of rows that stay in their shards. Closing it releases their plan.
 *
 * <p>Each shard keeps its rows' part of the plan. In a round, the rows price all their pairs and
 * offer their best moves between columns. The driver finds the cheapest flow on those offers that
 * serves every column, and the shards carry it out. Most moves reach the driver in bundles, as in
 * iterative aggregation (Zipkin, 1980). The few rows that are still contested near the end are
 * <em>open</em>: they reach it singly, with all their good pairs. When no row gains by any move,
 * the potentials prove the plan optimal. What the driver holds grows with the columns alone.
 */
public final class Exchange implements AutoCloseable {
  /** Each time after so many rounds, twice as much may stay open, and the box is twice as wide. */
  private static final int ROUNDS_OF_PATIENCE = 20;

  /** Prices that put more than this share of the mass into full columns do not place the rows. */
  private static final double CROWDED = 0.4;

  private final Sharded sharded;
  private final Instance outline;
  private final DriverLimits limits;
  private Progress progress;
  private final FlowUnits units;
  private final int quotaNode;
  private final TrustBox box;

  private double[] potentials;
  private RoundTerms terms;
  private Strips<PricedShard> priced;
  private RoundReport report;
  private double typicalCost = 0;
  private Optional<ExchangeNetwork.Cut> cut = Optional.empty();
  private boolean feasible;
  private boolean restarted;

  /** Whether rows bring the pairs that blurred potentials leave in doubt to the driver. */
  private boolean careful;

  /** Flows that the shards are yet to carry out; none once they have priced their rows again. */
  private PricedShard.Flows[] pending = {};

  private double otherCost = Double.POSITIVE_INFINITY;

  /**
   * Takes the first pass, in which each row takes what is best for it at the sample's prices. If
   * that crowds them, they start from its plan instead.
   */
  public Exchange(Sharded sharded, SampleStart sample, DriverLimits limits, Progress progress) {
    this.limits = limits;
    this.sharded = sharded;
    this.progress = progress;
    outline = sharded.outline();
    quotaNode = outline.columns().size();
    box = new TrustBox(quotaNode + 1);
    Bounded rows = outline.rows().steps(1);
    Bounded columns = outline.columns().steps(1);
    long points = sharded.rows() + quotaNode;
    units =
        FlowUnits.of(
            outline,
            points,
            FlowUnits.beyondReach(outline, points, rows, columns),
            Math.max(FlowUnits.finiteLevels(rows), FlowUnits.finiteLevels(columns)));

    potentials = start(sample.plain());
    RoundTerms first = terms(0, Double.POSITIVE_INFINITY);
    terms = first;
    priced = sharded.shards().map("exchange", shard -> new ShardPricing(shard, first).open(null));
    report = collect();
    if (sample.plan().isPresent() && report.overflow(outline.columns(), units) > CROWDED) {
      priced.close();
      priced = sample.plan().orElseThrow().priced(sharded, first);
      report = collect();
    }
    sample.plan().ifPresent(SamplePlan::close);
  }

  /** Takes the first pass with the plan and the potentials of an exchange on other columns. */
  private Exchange(Sharded moved, Exchange earlier) {
    sharded = moved;
    outline = moved.outline();
    limits = earlier.limits;
    progress = earlier.progress;
    units = earlier.units;
    quotaNode = earlier.quotaNode;
    box = new TrustBox(quotaNode + 1);
    potentials = earlier.potentials;
    typicalCost = earlier.typicalCost;
    feasible = earlier.feasible;
    RoundTerms first = terms(0, Double.POSITIVE_INFINITY);
    terms = first;
    PricedShard.Flows[] flows = earlier.pending;
    Strips.Zipper<Shard, PricedShard, PricedShard> again =
        (shard, before) ->
            new ShardPricing(shard, first).moved(before.after(flows, shard, first.quotaNode()));
    priced = moved.shards().zip("exchange", earlier.priced, again);
    report = collect();
  }

  /** An exchange that goes on from this one, for the same rows with the columns' points moved. */
  public Exchange moved(Sharded moved) {
    return new Exchange(moved, this);
  }

  /**
   * Makes the plan feasible and within this share of its bound, unless it is feasible already. Then
   * it finds the best flow on the offers, which can only lower the cost, and leaves out the pass
   * that would tell how much is left to gain.
   */
  public boolean lower(double gap, Progress counting) {
    if (!feasible && !improve(gap, counting)) {
      return false;
    }
    if (!isOptimal() && pending.length == 0) {
      TrustBox none = new TrustBox(quotaNode + 1);
      none.lift();
      ExchangeNetwork network = solved(none, true);
      potentials = grounded(network.potentials());
      pending = network.flows();
    }
    return true;
  }

  /** Takes note of another plan's cost, which the bound may come near before this plan does. */
  public void compareWith(double cost) {
    otherCost = cost;
  }

  /**
   * Goes on until the cost is within this share of its bound; at 0, to the optimum.
   *
   * @return false if it is proved that some mass has no way, which {@link #violation} then shows
   */
  public boolean improve(double gap, Progress counting) {
    progress = counting;
    if (pending.length > 0) {
      follow(pending, Double.POSITIVE_INFINITY);
    }
    if (Double.isInfinite(gap)) {
      box.lift();
    }
    while (!isWithin(gap)) {
      if (cut.isPresent() && report.residuals().crossing == 0) {
        return false;
      }
      exchange(false);
    }
    if (gap == 0 && gap().isBlurred() && !careful) {
      // A huge cost that mass paid on the way may have stayed in the potentials, so they start
      // anew.
      // If they come back as large, the driver's simplex, which keeps twice the digits, decides.
      careful = restarted;
      restarted = true;
      exchange(!careful);
      return improve(gap, counting);
    }
    if (units.isUnbounded(outline, report.residuals().mass)) {
      throw new Unsolvable(new Unsolvable.Unbounded());
    }
    return true;
  }

  /** The nodes' potentials at some prices. */
  private double[] start(Prices guess) {
    Marginals priced =
        outline.marginals().atPrice(Double.isFinite(guess.quota()) ? guess.quota() : 0);
    double[] nodes = new double[quotaNode + 2];
    for (int j = 0; j < quotaNode; j++) {
      double given = guess.columns()[j];
      nodes[j] = priced.columns().clamp(j, Double.isFinite(given) ? given : 0);
    }
    nodes[quotaNode] =
        priced.quota().isEmpty() ? 0 : (priced.rows().hasQuota() ? -1 : 1) * priced.price();
    return nodes;
  }

  private boolean isWithin(double share) {
    if (isOptimal()) {
      return true;
    }
    if (share == 0 || (!feasible && !Double.isFinite(otherCost))) {
      return false;
    }
    DualityGap gap = gap();
    return feasible
        ? gap.isWithin(share, Math.min(otherCost, gap.cost()))
        : Double.isFinite(gap.bound()) && gap.isWithin(share, otherCost);
  }

  /** Whether the plan is an optimal vertex. */
  public boolean isOptimal() {
    return feasible
        && pending.length == 0
        && report.residuals().unsettled == 0
        && report.residuals().newlySplit == 0;
  }

  /**
   * One round. If only new splits are left to mend, the open rows alone make a vertex of them.
   *
   * @param restart whether to keep the plan, and set all potentials to 0
   */
  private void exchange(boolean restart) {
    boolean polishing = feasible && report.residuals().unsettled == 0;
    ExchangeNetwork network = solved(box, !polishing);
    double[] old = potentials;
    if (restart) {
      potentials = start(new Prices(new double[quotaNode], 0));
      feasible = false;
    } else if (!polishing) {
      double[] found = network.potentials();
      box.moved(old, found);
      potentials = grounded(found);
    }
    boolean nearTheEnd = feasible && !careful && report.residuals().unsettled < quotaNode;
    follow(network.flows(), nearTheEnd ? rise(old) : Double.POSITIVE_INFINITY);
    double shortfall = network.shortfall();
    box.answered(
        network.isBoxed(),
        shortfall,
        (double) report.residuals().unsettled / (double) sharded.rows());
    progress.countIteration(
        Double.NaN, prices().columns(), shortfall / units.total(), Double.POSITIVE_INFINITY);
  }

  /** The cheapest flow on the last offers, within a box. */
  private ExchangeNetwork solved(TrustBox within, boolean withBundles) {
    double radius = report.radius(potentials);
    within.allow(radius * terms.patience());
    ExchangeNetwork network =
        new ExchangeNetwork(
            outline.columns(), terms, report.all(), report.settled(), withBundles, radius);
    List<ExchangeNetwork.Cut> cuts =
        network.solve(radius, within, Precision.TOLERANCE * typicalCost / 4, units.rounding());
    feasible = cuts.isEmpty() && !network.isBoxed();
    cut = cuts.isEmpty() ? Optional.empty() : Optional.of(cuts.get(terms.round() % cuts.size()));
    return network;
  }

  /** Has the shards carry some flows out and price their rows again. */
  private void follow(PricedShard.Flows[] flows, double rise) {
    RoundTerms next = terms(terms.round() + 1, rise);
    terms = next;
    pending = new PricedShard.Flows[0];
    Strips<PricedShard> earlier = priced;
    Strips.Zipper<Shard, PricedShard, PricedShard> round =
        (shard, before) ->
            new ShardPricing(shard, next).follow(before.after(flows, shard, next.quotaNode()));
    priced = sharded.shards().zip("exchange", earlier, round);
    earlier.close();
    report = collect();
  }

  /** The most that a node which rows can use has risen. */
  private double rise(double[] old) {
    double[] weights = outline.columns().weights();
    return IntStream.range(0, outline.rows().isFixed() ? quotaNode : quotaNode + 2)
        .filter(node -> node >= quotaNode || weights[node] > 0)
        .mapToDouble(node -> potentials[node] - old[node])
        .max()
        .orElse(0);
  }

  private RoundReport collect() {
    progress.countPass();
    RoundReport found = RoundReport.of(priced, quotaNode);
    typicalCost = found.typicalCost();
    return found;
  }

  private RoundTerms terms(int round, double rise) {
    double[] g = prices().columns();
    boolean[] inside = cut.map(ExchangeNetwork.Cut::inside).orElse(new boolean[0]);
    Pricer pricer = outline.geometry().pricer(g);
    double[] nodes = potentials.clone();
    System.arraycopy(g, 0, nodes, 0, quotaNode);
    Pricer outside = pricer;
    if (cut.isPresent()) {
      outside =
          outline
              .geometry()
              .pricer(Vectors.of(quotaNode, j -> inside[j] ? Double.NEGATIVE_INFINITY : g[j]));
    }
    return new RoundTerms(
        round,
        nodes,
        rise,
        pricer,
        Precision.TOLERANCE * typicalCost,
        careful,
        units,
        units.pairLimit(outline, 1),
        outline.pairShare(),
        inside,
        outside,
        limits.bundles() / (double) sharded.rows(),
        limits.openRows() / (double) sharded.rows(),
        1 << Math.min(20, round / ROUNDS_OF_PATIENCE));
  }

  /** Where only differences count, a middle potential is made 0, which keeps the digits of most. */
  private double[] grounded(double[] found) {
    if (!outline.marginals().balanced()) {
      return found;
    }
    double[] weighty =
        Arrays.stream(outline.columns().masked(found)).filter(Double::isFinite).sorted().toArray();
    return Vectors.of(
        found.length, j -> j < quotaNode ? found[j] - weighty[weighty.length / 2] : 0);
  }

  /** The columns' potentials, with −∞ where there is no weight, and the price of any quota. */
  public Prices prices() {
    double price = outline.rows().hasQuota() ? -potentials[quotaNode] : potentials[quotaNode];
    return new Prices(
        outline.columns().masked(potentials),
        outline.marginals().quota().isEmpty() ? Double.NaN : price);
  }

  /** As shares of the source total. */
  double[] columnSums() {
    return report.columnSums(units);
  }

  public DualityGap gap() {
    return DualityGap.of(outline, prices(), report, terms, feasible);
  }

  /** Whether doubles hold the potentials well enough to prove the optimum. */
  public boolean isResolved() {
    return report.residuals().undecided == 0
        && gap().isClosed(2 * units.rounding() / units.total());
  }

  /** Reduced costs up to this are ties. */
  public double tolerance() {
    return terms.tolerance();
  }

  public long links() {
    return report.residuals().links;
  }

  /** Whether some rows must send more than all their pairs can carry. */
  public boolean hasStrandedRows() {
    return report.residuals().stranded > 0;
  }

  /** The mass that is known to have no way. */
  public HallViolation violation() {
    boolean[] inside = cut.map(ExchangeNetwork.Cut::inside).orElse(new boolean[quotaNode + 2]);
    double amount = (double) cut.map(ExchangeNetwork.Cut::amount).orElse(0L);
    if (cut.filter(ExchangeNetwork.Cut::lacking).isPresent()) {
      Bounded columns = outline.columns().steps(1).atPrice(prices().quota());
      return HallViolation.of(
          true,
          columns,
          j -> !inside[j],
          columns.hasQuota() && !inside[quotaNode],
          amount / units.total());
    }
    return ShardCut.ofRows(
        sharded,
        priced,
        inside,
        units,
        (amount + (double) report.residuals().stranded) / units.total());
  }

  public FlowUnits units() {
    return units;
  }

  /** Makes something of each shard and its part of the plan, with any pending flows carried out. */
  <T extends Strip> Strips<T> withPlan(String name, Strips.Zipper<Shard, LinkList, T> reader) {
    PricedShard.Flows[] flows = pending;
    int columns = quotaNode;
    return sharded
        .shards()
        .zip(
            name,
            priced,
            (shard, before) -> reader.apply(shard, before.after(flows, shard, columns).links()));
  }

  Strips<PricedShard> priced() {
    return priced;
  }

  @Override
  public void close() {
    priced.close();
  }
}
