package io.temperedot.internal.solver;

import io.temperedot.internal.cost.SparseCosts;
import io.temperedot.internal.marginal.Bounded;
import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.marginal.Marginals;
import io.temperedot.internal.plan.HallViolation;
import io.temperedot.internal.plan.LinkList;
import io.temperedot.internal.problem.Instance;
import io.temperedot.internal.simplex.NetworkSimplex;
import io.temperedot.internal.strip.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A transport problem as a minimum-cost flow in whole units. The rows are the first nodes, and the
 * columns follow. Each step of a point's demand curve is an arc between it and the root, or one
 * more node if the step has a quota.
 */
final class FlowNetwork {
  /** Fractional weights become so many units in all, which leaves room to add a few up. */
  private static final double MOST_UNITS = 0x1p60;

  /** Fractional weights that should balance may miss by this share of their total. */
  private static final double ROUNDING = 1e-14;

  /** A link under this share of both its ends, and within the rounding, is left out. */
  private static final double DUST = 1e-6;

  final NetworkSimplex simplex;
  private final Instance instance;
  private final Side rows;
  private final Side columns;
  private final int quotaNode;
  private final double units;

  /** One side's nodes, each starting at the level that its guessed potential asks for. */
  private final class Side {
    final Bounded steps;
    final int first;

    /** Turns a sum into a supply, and a node's potential into the negative of a point's. */
    final int sign;

    final int[] startLevels;

    /** No point's sum reaches this, so a higher level is cut down to it. */
    final double beyondReach;

    Side(Bounded steps, int first, int sign, double[] guess, double mostFlow) {
      this.steps = steps;
      this.first = first;
      this.sign = sign;
      beyondReach = 2 * mostFlow;
      startLevels = new int[steps.size()];
      for (int k = 0; k < startLevels.length; k++) {
        while (startLevels[k] < steps.prices().length
            && guess[k] < steps.prices()[startLevels[k]]
            && steps.levels()[startLevels[k] + 1][k] < beyondReach) {
          startLevels[k]++;
        }
      }
    }

    double startTotal() {
      return Vectors.sum(steps.size(), k -> steps.levels()[startLevels[k]][k]);
    }

    long level(int level, int k) {
      return Math.round(Math.min(steps.levels()[level][k], beyondReach) * units);
    }

    void describeNodes(double[] guess, long[] supplies, double[] potentials) {
      if (steps.hasQuota()) {
        supplies[quotaNode] = sign * Math.round(steps.quota() * units);
        potentials[quotaNode] = -sign * steps.prices()[0];
      }
      for (int k = 0; k < steps.size(); k++) {
        supplies[first + k] = sign * level(startLevels[k], k);
        potentials[first + k] = Double.isFinite(guess[k]) ? -sign * guess[k] : 0;
        if (steps.hasQuota() && startLevels[k] > 0) {
          supplies[quotaNode] -= sign * (level(1, k) - level(0, k));
        }
      }
    }

    void addSteps() {
      for (int step = 0; step < steps.prices().length; step++) {
        boolean quota = step == 0 && steps.hasQuota();
        int hub = quota ? quotaNode : simplex.root();
        double price = quota ? 0 : steps.prices()[step];
        for (int k = 0; k < steps.size(); k++) {
          long width = level(step + 1, k) - level(step, k);
          boolean raises = step >= startLevels[k];
          boolean fromHub = raises == sign > 0;
          if (width > 0) {
            simplex.addArc(
                fromHub ? hub : first + k,
                fromHub ? first + k : hub,
                raises ? -price : price,
                width);
          }
        }
      }
    }

    double[] potentials(int ground) {
      return steps.masked(
          Vectors.of(steps.size(), k -> -sign * simplex.potential(first + k, ground)));
    }

    Bounded priced() {
      return steps.hasQuota()
          ? steps.atPrice(-sign * simplex.potential(quotaNode, simplex.root()))
          : steps;
    }
  }

  /** A network without pairs yet, whose potentials may move so far from the guess. */
  FlowNetwork(Instance instance, double[] rowGuess, double[] columnGuess, double radius) {
    this.instance = instance;
    Marginal down = instance.rows();
    Marginal across = instance.columns();
    Bounded rowSteps = priced(down.steps(across.total()), rowGuess);
    Bounded columnSteps = priced(across.steps(down.total()), columnGuess);
    double[] f = Vectors.of(down.size(), i -> rowSteps.clamp(i, rowGuess[i]));
    double[] g = Vectors.of(across.size(), j -> columnSteps.clamp(j, columnGuess[j]));
    double mostFlow = mostFlow(rowSteps, columnSteps);
    if (Double.isFinite(instance.pairLimit())) {
      mostFlow = Math.max(mostFlow, instance.pairLimit() * instance.points() / instance.units());
    }
    rows = new Side(rowSteps, 0, 1, f, mostFlow);
    columns = new Side(columnSteps, down.size(), -1, g, mostFlow);
    quotaNode = Math.toIntExact(instance.points());
    double largest = Math.max(2 * mostFlow, Math.max(rows.startTotal(), columns.startTotal()));
    units =
        instance.isWhole() && !instance.marginals().relaxed()
            ? instance.units()
            : Math.scalb(MOST_UNITS, -Math.getExponent(largest));
    int nodes = quotaNode + (rowSteps.hasQuota() || columnSteps.hasQuota() ? 1 : 0);
    long[] supplies = new long[nodes];
    double[] potentials = new double[nodes];
    rows.describeNodes(f, supplies, potentials);
    columns.describeNodes(g, supplies, potentials);
    simplex = new NetworkSimplex(supplies, potentials, radius);
    rows.addSteps();
    columns.addSteps();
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

  /** No optimal plan moves more. If neither side has a limit, no cost is negative. */
  private static double mostFlow(Bounded rows, Bounded columns) {
    double needed = 0;
    double room = Double.POSITIVE_INFINITY;
    for (Bounded side : List.of(rows, columns)) {
      for (double[] level : side.levels()) {
        needed += Arrays.stream(level).filter(Double::isFinite).sum();
      }
      double most = Vectors.sum(side.size(), side::most);
      needed += side.hasQuota() ? side.quota() : 0;
      room = Math.min(room, most);
    }
    return Math.max(1, Math.min(room, needed));
  }

  /** The source total, in units of flow. */
  double units() {
    return units;
  }

  /** A shortfall up to so many units is the rounding of the weights. */
  double rounding() {
    return units == instance.units() ? 0 : ROUNDING * units + quotaNode;
  }

  /** Adds pairs. Those that the network has already are ignored. */
  void add(SparseCosts pairs) {
    long capacity =
        Double.isFinite(instance.pairLimit())
            ? (long) instance.pairLimit()
            : NetworkSimplex.UNLIMITED;
    for (int k = 0; k < pairs.rows(); k++) {
      for (int at = pairs.starts()[k]; at < pairs.starts()[k + 1]; at++) {
        int head = columns.first + pairs.columns()[at];
        simplex.addArc(pairs.firstRow() + k, head, pairs.values()[at], capacity);
      }
    }
  }

  /** The points of a side that a closed set of nodes holds, and by how much they are not served. */
  HallViolation violation(boolean ofColumns, boolean[] set, double lacking) {
    Side side = ofColumns ? columns : rows;
    Bounded steps = side.steps;
    boolean withQuota = steps.hasQuota() && set[quotaNode];
    int[] members =
        IntStream.range(0, steps.size())
            .filter(k -> set[side.first + k] && (withQuota ? steps.most(k) : steps.least(k)) > 0)
            .toArray();
    double needed = Arrays.stream(members).mapToDouble(steps::least).sum();
    if (withQuota) {
      needed +=
          steps.quota()
              - Vectors.sum(
                  steps.size(),
                  k -> set[side.first + k] ? 0 : steps.levels()[1][k] - steps.least(k));
    }
    return new HallViolation(ofColumns, members, needed, Math.max(0, needed - lacking / units));
  }

  /** Whether some sum has grown to where a missing maximum was cut off. */
  boolean isUnbounded(double[] rowSums) {
    return Arrays.stream(rowSums).sum() > 0.75 * rows.beyondReach
        && Double.isInfinite(instance.pairLimit());
  }

  /** The potentials of the rows and of the columns, with −∞ where there is no weight. */
  Potentials potentials() {
    int ground = simplex.root();
    if (instance.marginals().balanced()) {
      // Only differences count here. Grounding a middle one keeps the digits of most.
      double[] g = columns.potentials(ground);
      int stride = g.length / 256 | 1;
      int[] sample = IntStream.range(0, g.length).filter(j -> Double.isFinite(g[j])).toArray();
      int count = Math.max(1, sample.length / stride);
      int middle = Vectors.order(Vectors.of(count, k -> g[sample[k * stride]]))[count / 2];
      ground = columns.first + sample[middle * stride];
    }
    return new Potentials(rows.potentials(ground), columns.potentials(ground));
  }

  /** A vector for each side. */
  record Potentials(double[] rows, double[] columns) {}

  /** The marginals as steps, with any quota at its price. */
  Marginals marginals() {
    return new Marginals(rows.priced(), columns.priced());
  }

  /** The pairs that carry flow, in units. */
  LinkList links() {
    LinkList.Builder built = new LinkList.Builder();
    double[] down = instance.rows().weights();
    double[] across = instance.columns().weights();
    simplex.forEachFlow(
        (tail, head, cost, flow) -> {
          int column = head - columns.first;
          if (tail < columns.first
              && column >= 0
              && column < across.length
              && flow > Math.min(rounding(), DUST * units * Math.min(down[tail], across[column]))) {
            built.visit(tail, column, cost, (double) flow);
          }
        });
    return built.build(down.length);
  }
}
