package io.temperedot.internal.solver.exchange;

import io.temperedot.internal.marginal.Bounded;
import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.simplex.NetworkSimplex;
import io.temperedot.internal.solver.vertex.FlowUnits;
import io.temperedot.internal.solver.vertex.StepArcs;
import io.temperedot.internal.strip.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The driver's part in one round of the {@link Exchange}: a minimum-cost flow on the shards'
 * reports. Its nodes are the columns, the quota's node and the open rows. A bundle is an arc.
 */
final class ExchangeNetwork {
  /** While mass falls short and has a way to go, the box grows by this factor. */
  private static final double WIDENING = 16;

  private final NetworkSimplex simplex;
  private final List<PricedShard.Report> reports;
  private final int quotaNode;
  private final double[] guess;

  /** Whether the box kept some mass from a way that the offers hold. */
  private boolean boxed;

  /**
   * Mass that the offers hold no way for.
   *
   * @param lacking whether it is a demand that is not met, or else a supply that is not taken
   * @param inside by node of {@link ShardPricing}: a set that more mass must leave, and cannot here
   */
  record Cut(boolean lacking, boolean[] inside, long amount) {}

  /**
   * Builds the network.
   *
   * @param settled what the rows that are not open send to each column
   * @param withBundles whether to include them, or the open rows alone
   */
  ExchangeNetwork(
      Marginal columns,
      RoundTerms terms,
      List<PricedShard.Report> reports,
      long[] settled,
      boolean withBundles,
      double radius) {
    this.reports = reports;
    quotaNode = terms.quotaNode();
    FlowUnits units = terms.units();
    double[] g = Arrays.copyOf(terms.potentials(), quotaNode);
    double[] f = Vectors.joined(reports, PricedShard.Report::openPotentials);
    Bounded rows =
        Marginal.joined(reports.stream().map(PricedShard.Report::openMarginal).toList()).steps(1);
    Bounded priced = columns.steps(1).atPrice(terms.potentials()[quotaNode]);
    StepArcs across = StepArcs.of(priced, 0, -1, quotaNode, g, units.beyondReach());
    StepArcs down = StepArcs.of(rows, quotaNode + 1, 1, quotaNode, f, units.beyondReach());
    long[] supplies = Arrays.copyOf(settled, quotaNode + 1 + f.length);
    supplies[quotaNode] = -reports.stream().mapToLong(PricedShard.Report::taken).sum();
    guess = new double[supplies.length];
    across.describeNodes(units, g, supplies, guess);
    down.describeNodes(units, f, supplies, guess);
    simplex = new NetworkSimplex(supplies, guess, radius);
    across.addTo(simplex, units);
    down.addTo(simplex, units);
    if (rows.hasQuota() && rows.prices().length > 1) {
      // Any row could trade a unit of its first step for one of its second.
      simplex.addArc(simplex.root(), quotaNode, -rows.prices()[1], NetworkSimplex.UNLIMITED);
    }
    int node = down.first();
    for (PricedShard.Report report : reports) {
      Bundles.Arcs arcs = report.bundles();
      for (int k = 0; k < arcs.size(); k++) {
        long capacity = withBundles ? arcs.capacities()[k] : 0;
        simplex.addParallelArc(
            node(arcs.tails()[k]), node(arcs.heads()[k]), arcs.costs()[k], capacity);
      }
      RowFlows open = report.openRows();
      for (int i = 0; i < open.rows(); i++, node++) {
        for (int at = open.starts()[i]; at < open.starts()[i + 1]; at++) {
          simplex.addParallelArc(
              node, open.columns()[at], open.costs()[at], report.openLimits()[at]);
        }
      }
    }
  }

  /**
   * Moves as much as the offers allow, at the least cost.
   *
   * @param allowed how many units of supply, and of demand, may be left over if they have no way
   * @return what is left over beyond that: supply first
   */
  List<Cut> solve(double firstRadius, TrustBox box, double tolerance, double allowed) {
    double widest = box.widest();
    for (double radius = firstRadius; ; ) {
      simplex.solve(tolerance);
      long[] excesses = simplex.excesses();
      List<Cut> cuts = new ArrayList<>();
      boolean open = false;
      for (boolean lacking : new boolean[] {false, true}) {
        int sign = lacking ? -1 : 1;
        long amount = Arrays.stream(excesses).map(excess -> Math.max(0, sign * excess)).sum();
        if (amount > 0) {
          boolean[] set =
              simplex.reachable(
                  k -> k < excesses.length && sign * excesses[k] > 0,
                  lacking,
                  Double.POSITIVE_INFINITY);
          open |=
              set[simplex.root()]
                  || IntStream.range(0, excesses.length)
                      .anyMatch(k -> set[k] && sign * excesses[k] < 0);
          boolean[] inside = new boolean[quotaNode + 2];
          for (int k = 0; k < inside.length; k++) {
            inside[k] = set[node(k)] != lacking;
          }
          if (amount > allowed) {
            cuts.add(new Cut(lacking, inside, amount));
          }
        }
      }
      boxed = open;
      if (!open || radius >= widest) {
        return open ? List.of() : cuts;
      }
      double wider = Math.min(widest, WIDENING * radius);
      // An open row follows its columns, so its own box must not hold them back.
      simplex.setBox(guess, k -> k <= quotaNode ? Math.min(wider, box.radius(k)) : 2 * wider);
      radius = wider;
    }
  }

  boolean isBoxed() {
    return boxed;
  }

  /** The supply that is not taken and the demand that is not met, in units. */
  double shortfall() {
    return Arrays.stream(simplex.excesses()).asDoubleStream().map(Math::abs).sum();
  }

  /** The potentials of the columns, the quota's node and the root, near those that were given. */
  double[] potentials() {
    double[] near = Arrays.copyOf(simplex.potentialsNear(guess, boxed), quotaNode + 2);
    near[quotaNode + 1] = 0;
    return near;
  }

  /** By offer. */
  PricedShard.Flows[] flows() {
    long[] all = simplex.parallelFlows();
    PricedShard.Flows[] flows = new PricedShard.Flows[reports.size()];
    for (int shard = 0, next = 0; shard < flows.length; shard++) {
      PricedShard.Report report = reports.get(shard);
      int first = next;
      next += report.bundles().size() + report.openRows().columns().length;
      int[] arcs = IntStream.range(0, next - first).filter(k -> all[first + k] > 0).toArray();
      flows[shard] =
          new PricedShard.Flows(arcs, Arrays.stream(arcs).mapToLong(k -> all[first + k]).toArray());
    }
    return flows;
  }

  private int node(int end) {
    return end > quotaNode ? simplex.root() : end;
  }
}
