package io.temperedot.internal.solver.vertex;

import io.temperedot.internal.cost.Pricing;
import io.temperedot.internal.cost.stored.SparseCosts;
import io.temperedot.internal.marginal.Bounded;
import io.temperedot.internal.marginal.Marginals;
import io.temperedot.internal.plan.LinkList;
import io.temperedot.internal.plan.proof.HallViolation;
import io.temperedot.internal.problem.Instance;
import io.temperedot.internal.simplex.Bipartite;
import io.temperedot.internal.simplex.CostScaling;
import io.temperedot.internal.simplex.NetworkSimplex;
import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * A transport problem as a network for {@link CostScaling}, in which every point moves the most
 * that it may. What a point leaves unused goes to a <i>spare</i> node on the other side, at the
 * price of that step of its demand curve. A step with a quota has a spare node of its own.
 *
 * <p>The nodes are the rows, two spare rows, the columns, and two spare columns.
 */
final class BalancedNetwork {
  /** Fractional weights keep enough digits while all bounds add up to at most so many totals. */
  private static final double MOST_ROOM = 256;

  private static final double MOST_UNITS = 0x1p61;
  private static final int SPARE = 2;

  final CostScaling scaling;
  final FlowUnits units;
  private final Instance instance;
  private final Bounded down;
  private final Bounded across;
  private final int rows;
  private final int firstColumn;
  private final int spareColumn;

  private BalancedNetwork(Instance instance, Bounded down, Bounded across, FlowUnits units) {
    this.instance = instance;
    this.down = down;
    this.across = across;
    this.units = units;
    rows = down.size();
    firstColumn = rows + SPARE;
    spareColumn = firstColumn + across.size();
    long[] supplies = new long[spareColumn + SPARE];
    describe(down, 0, 1, spareColumn, supplies);
    describe(across, firstColumn, -1, rows, supplies);
    scaling = new CostScaling(supplies, spareArcs());
  }

  /** A network without pairs yet; empty if the bounds are too wide to be counted in units. */
  static Optional<BalancedNetwork> of(Instance instance) {
    Bounded down = instance.rows().steps(instance.columns().total());
    Bounded across = instance.columns().steps(instance.rows().total());
    double reach = FlowUnits.beyondReach(instance, instance.points(), down, across);
    double room =
        Vectors.sum(down.size(), i -> Math.min(reach, down.most(i)))
            + Vectors.sum(across.size(), j -> Math.min(reach, across.most(j)));
    FlowUnits units = FlowUnits.of(instance, instance.points(), reach, room);
    return (units.rounding() == 0 ? room * units.total() <= MOST_UNITS : room <= MOST_ROOM)
        ? Optional.of(new BalancedNetwork(instance, down, across, units))
        : Optional.empty();
  }

  /** Sets a side's supplies. One unit more keeps flow between the two spare nodes. */
  private void describe(Bounded side, int first, int sign, int spare, long[] supplies) {
    long all = 0;
    long unused = side.hasQuota() ? -Math.round(side.quota() * units.total()) : 0;
    for (int k = 0; k < side.size(); k++) {
      supplies[first + k] = sign * units.of(side.most(k));
      all += units.of(side.most(k));
      unused += side.hasQuota() ? width(side, 0, k) : 0;
    }
    supplies[spare + 1] = -sign * Math.max(0, unused);
    supplies[spare] = -sign * (all - Math.max(0, unused) + 1);
  }

  private long width(Bounded side, int step, int k) {
    return units.of(side.levels()[step + 1][k]) - units.of(side.levels()[step][k]);
  }

  private Bipartite spareArcs() {
    int count = rows * down.prices().length + across.size() * across.prices().length + 1;
    Bipartite arcs = new Bipartite(firstColumn, across.size() + SPARE, count);
    for (int i = 0; i < rows; i++) {
      for (int step = 0; step < down.prices().length; step++) {
        addStep(arcs, down, step, i, spareColumn + (isQuota(down, step) ? 1 : 0));
      }
      arcs.endRow();
    }
    arcs.add(spareColumn, 0, NetworkSimplex.UNLIMITED, 0);
    for (boolean quota : new boolean[] {false, true}) {
      for (int step = 0; step < across.prices().length; step++) {
        for (int j = 0; j < across.size() && isQuota(across, step) == quota; j++) {
          addStep(arcs, across, step, j, firstColumn + j);
        }
      }
      arcs.endRow();
    }
    return arcs;
  }

  private static boolean isQuota(Bounded side, int step) {
    return step == 0 && side.hasQuota();
  }

  private void addStep(Bipartite arcs, Bounded side, int step, int k, int head) {
    if (width(side, step, k) > 0) {
      arcs.add(head, isQuota(side, step) ? 0 : side.prices()[step], width(side, step, k), 0);
    }
  }

  /** Adds the pairs that some passes have found, unless it has them. */
  void add(List<Pricing> passes) {
    SparseCosts found = SparseCosts.joined(passes.stream().flatMap(Pricing::pairs).toList());
    Bipartite old = scaling.arcs();
    Bipartite arcs =
        new Bipartite(firstColumn, across.size() + SPARE, old.count() + found.columns().length);

    int[] lastRows = new int[spareColumn + SPARE];
    Arrays.fill(lastRows, -1);
    for (int i = 0; i < firstColumn; i++) {
      for (int arc = old.start(i); arc < old.start(i + 1); arc++) {
        arcs.add(old.head(arc), old.cost(arc), old.room(arc), old.flow(arc));
        lastRows[old.head(arc)] = i;
      }
      for (int k = i; i < rows && k < found.rows(); k += rows) { // Each list covers all rows.
        for (int at = found.starts()[k]; at < found.starts()[k + 1]; at++) {
          int head = firstColumn + found.columns()[at];
          if (lastRows[head] != i) {
            lastRows[head] = i;
            double limit = instance.geometry().limit(i, found.columns()[at]);
            arcs.add(head, found.values()[at], units.pairLimit(instance, limit), 0);
          }
        }
      }
      arcs.endRow();
    }
    scaling.replace(arcs);
  }

  private boolean isPair(Bipartite arcs, int arc) {
    return arcs.tail(arc) < rows && arcs.head(arc) < spareColumn;
  }

  /** By row, how many of its pairs carry flow. */
  int[] linkCounts() {
    Bipartite arcs = scaling.arcs();
    int[] counts = new int[rows];
    for (int arc = 0; arc < arcs.start(rows); arc++) {
      counts[arcs.tail(arc)] += arcs.flow(arc) > 0 && isPair(arcs, arc) ? 1 : 0;
    }
    return counts;
  }

  boolean has(int row, int column) {
    Bipartite arcs = scaling.arcs();
    int arc = arcs.start(row);
    while (arc < arcs.start(row + 1) && arcs.head(arc) != firstColumn + column) {
      arc++;
    }
    return arc < arcs.start(row + 1);
  }

  /** The pairs that carry flow, in units. */
  LinkList links() {
    Bipartite arcs = scaling.arcs();
    LinkList.Builder built = new LinkList.Builder();
    for (int arc = 0; arc < arcs.start(rows); arc++) {
      int column = arcs.head(arc) - firstColumn;
      double flow = (double) arcs.flow(arc);
      if (flow > 0
          && isPair(arcs, arc)
          && (flow > units.rounding()
              || !units.isDust(flow, down.weights()[arcs.tail(arc)], across.weights()[column]))) {
        built.visit(arcs.tail(arc), column, arcs.cost(arc), flow);
      }
    }
    return built.build(rows);
  }

  /** The potentials of the rows and of the columns, with −∞ where there is no weight. */
  FlowNetwork.Potentials potentials() {
    double[] prices = scaling.prices();
    double ground = instance.marginals().balanced() ? 0 : prices[spareColumn];
    return new FlowNetwork.Potentials(
        down.masked(Vectors.of(rows, i -> prices[i] - ground)),
        across.masked(Vectors.of(across.size(), j -> ground - prices[firstColumn + j])));
  }

  /** The marginals as steps, with any quota at its price. */
  Marginals marginals() {
    double[] prices = scaling.prices();
    return new Marginals(
        down.atPrice(prices[spareColumn + 1] - prices[spareColumn]),
        across.atPrice(prices[spareColumn] - prices[rows + 1]));
  }

  /** By row and then by column. */
  int[] tiedComponents(double tolerance) {
    int[] labels = scaling.tiedComponents(tolerance);
    return IntStream.range(0, rows + across.size())
        .map(k -> labels[k < rows ? k : k + SPARE])
        .toArray();
  }

  /** Where a maximum flow is shut in, or else the columns that it cannot get to. */
  Cut cut() {
    boolean[] starved = scaling.closedSet(true);
    return starved[rows] ? new Cut(false, scaling.closedSet(false)) : new Cut(true, starved);
  }

  /** A set of nodes whose rows, or else whose columns, need more than the network gives them. */
  final class Cut {
    private final boolean ofColumns;
    private final boolean[] set;

    private Cut(boolean ofColumns, boolean[] set) {
      this.ofColumns = ofColumns;
      this.set = set;
    }

    /** Potentials that rule out all pairs but those that cross the cut. */
    FlowNetwork.Potentials crossing(double ofColumn) {
      double out = Double.NEGATIVE_INFINITY;
      return new FlowNetwork.Potentials(
          down.masked(Vectors.of(rows, i -> set[i] != ofColumns ? 0 : out)),
          across.masked(
              Vectors.of(across.size(), j -> set[firstColumn + j] == ofColumns ? ofColumn : out)));
    }

    HallViolation violation(long lacking) {
      Bounded side = ofColumns ? across : down;
      return HallViolation.of(
          ofColumns,
          side,
          k -> set[ofColumns ? firstColumn + k : k],
          side.hasQuota() && set[(ofColumns ? rows : spareColumn) + 1],
          (double) lacking / units.total());
    }
  }
}
