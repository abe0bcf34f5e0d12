package io.temperedot.internal.solver.vertex;

import io.temperedot.internal.cost.stored.SparseCosts;
import io.temperedot.internal.marginal.Bounded;
import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.marginal.Marginals;
import io.temperedot.internal.plan.LinkList;
import io.temperedot.internal.plan.proof.HallViolation;
import io.temperedot.internal.problem.Instance;
import io.temperedot.internal.problem.TargetSets;
import io.temperedot.internal.simplex.NetworkSimplex;
import io.temperedot.internal.strip.Vectors;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * A transport problem as a minimum-cost flow in whole units. The rows are the first nodes, and the
 * columns follow.
 */
final class FlowNetwork {
  final NetworkSimplex simplex;
  private final Instance instance;
  private final StepArcs rows;
  private final StepArcs columns;
  private final int quotaNode;
  private final FlowUnits units;
  private final Optional<SetNodes> hubs;

  /** A network without pairs yet, whose potentials may move so far from the guess. */
  FlowNetwork(
      Instance instance,
      double[] rowGuess,
      double[] columnGuess,
      double radius,
      Optional<LinkList> plan,
      Optional<TargetSets> sets) {
    this.instance = instance;
    Marginal down = instance.rows();
    Marginal across = instance.columns();
    Bounded rowSteps = priced(down.steps(across.total()), rowGuess);
    Bounded columnSteps = priced(across.steps(down.total()), columnGuess);
    double[] f = Vectors.of(down.size(), i -> rowSteps.clamp(i, rowGuess[i]));
    double[] g = Vectors.of(across.size(), j -> columnSteps.clamp(j, columnGuess[j]));
    quotaNode = Math.toIntExact(instance.points());
    double beyondReach =
        FlowUnits.beyondReach(instance, quotaNode, rowSteps, columnSteps)
            + 2
                * Math.min(
                    Vectors.sum(down.size(), down::most),
                    sets.map(all -> FlowUnits.finiteLevels(all.bounds())).orElse(0.0));
    StepArcs ofRows = StepArcs.of(rowSteps, 0, 1, quotaNode, f, beyondReach);
    StepArcs ofColumns = StepArcs.of(columnSteps, down.size(), -1, quotaNode, g, beyondReach);
    rows = plan.map(links -> ofRows.reaching(links.sums(false, f.length))).orElse(ofRows);
    columns = plan.map(links -> ofColumns.reaching(links.sums(true, g.length))).orElse(ofColumns);
    units =
        FlowUnits.of(
            instance, quotaNode, beyondReach, Math.max(rows.startTotal(), columns.startTotal()));
    int nodes = quotaNode + (rowSteps.hasQuota() || columnSteps.hasQuota() ? 1 : 0);
    hubs = sets.map(all -> SetNodes.of(all, rows, columns, nodes));
    long[] supplies = new long[nodes + sets.map(all -> all.bounds().size()).orElse(0)];
    double[] potentials = new double[supplies.length];
    hubs.ifPresent(all -> all.describe(units, supplies, potentials));
    rows.describeNodes(units, f, supplies, potentials);
    columns.describeNodes(units, g, supplies, potentials);
    simplex = new NetworkSimplex(supplies, potentials, radius);
    if (hubs.isPresent()) {
      hubs.get().addTo(simplex, units, rows, columns);
    } else {
      rows.addTo(simplex, units);
      columns.addTo(simplex, units);
    }

    plan.ifPresent(
        links ->
            links.forEach(
                (i, j, cost, mass) -> simplex.addUsedArc(i, f.length + j, cost, capacity(i, j))));
  }

  /** Guesses a quota's price: the points with the lowest potentials fill it. */
  private static Bounded priced(Bounded steps, double[] guess) {
    if (!steps.hasQuota()) {
      return steps;
    }
    double left = steps.quota();
    double price = 0;
    for (int k : Vectors.order(guess)) {
      if (left > 0 && Double.isFinite(guess[k])) {
        price = guess[k];
        left -= steps.levels()[1][k] - steps.levels()[0][k];
      }
    }
    return steps.atPrice(price);
  }

  /** The source total, in units of flow. */
  double units() {
    return units.total();
  }

  /** A shortfall up to so many units is the rounding of the weights. */
  double rounding() {
    return units.rounding();
  }

  /** Adds pairs. Those that the network has already are ignored. */
  void add(SparseCosts pairs) {
    for (int k = 0; k < pairs.rows(); k++) {
      for (int at = pairs.starts()[k]; at < pairs.starts()[k + 1]; at++) {
        int head = columns.first() + pairs.columns()[at];
        int row = pairs.firstRow() + k;
        simplex.addArc(row, head, pairs.values()[at], capacity(row, pairs.columns()[at]));
      }
    }
  }

  private long capacity(int row, int column) {
    return units.pairLimit(instance, instance.geometry().limit(row, column));
  }

  /** The points of a side that a closed set of nodes holds, and by how much they are not served. */
  HallViolation violation(boolean ofColumns, boolean[] set, double lacking) {
    hubs.ifPresent(all -> all.refuse(ofColumns, set));
    StepArcs side = ofColumns ? columns : rows;
    return HallViolation.of(
        ofColumns,
        side.steps(),
        k -> set[side.first() + k],
        side.steps().hasQuota() && set[quotaNode],
        lacking / units());
  }

  FlowUnits flowUnits() {
    return units;
  }

  /** The potentials of the rows and of the columns, with −∞ where there is no weight. */
  Potentials potentials() {
    int ground = simplex.root();
    if (instance.marginals().balanced()) {
      // Only differences count here. Grounding a middle one keeps the digits of most.
      double[] g = columns.potentials(simplex, ground);
      int stride = g.length / 256 | 1;
      int[] sample = IntStream.range(0, g.length).filter(j -> Double.isFinite(g[j])).toArray();
      int count = Math.max(1, sample.length / stride);
      int middle = Vectors.order(Vectors.of(count, k -> g[sample[k * stride]]))[count / 2];
      ground = columns.first() + sample[middle * stride];
    }
    return new Potentials(rows.potentials(simplex, ground), columns.potentials(simplex, ground));
  }

  /** Those of any sets of targets, under the plan of these links. */
  double[] setPotentials(LinkList links) {
    return hubs.map(all -> all.potentials(simplex, links, units())).orElse(new double[0]);
  }

  /** What each point's set adds to its potential, and what the sets add to the dual objective. */
  Certificate.Shift shift(LinkList links) {
    double[][] sides = {new double[rows.steps().size()], new double[columns.steps().size()]};
    double[] ofSets = setPotentials(links);
    hubs.map(SetNodes::sets)
        .ifPresent(sets -> sides[sets.ofColumns() ? 1 : 0] = Vectors.pick(ofSets, sets.sets()));
    return new Certificate.Shift(
        sides[0], sides[1], hubs.map(all -> all.sets().bounds().value(ofSets)).orElse(0.0));
  }

  /** A vector for each side. */
  record Potentials(double[] rows, double[] columns) {}

  /** The marginals as steps, with any quota at its price. */
  Marginals marginals() {
    return new Marginals(rows.priced(simplex), columns.priced(simplex));
  }

  /** The pairs that carry flow, in units. */
  LinkList links() {
    LinkList.Builder built = new LinkList.Builder();
    double[] down = instance.rows().weights();
    double[] across = instance.columns().weights();
    simplex.forEachFlow(
        (tail, head, cost, flow) -> {
          int column = head - columns.first();
          if (tail < columns.first()
              && column >= 0
              && column < across.length
              && !units.isDust((double) flow, down[tail], across[column])) {
            built.visit(tail, column, cost, (double) flow);
          }
        });
    return built.build(down.length);
  }
}
