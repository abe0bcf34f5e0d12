package io.temperedot.internal.simplex;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The maximum flow and the cheapest flow from rows to columns, by cost scaling (Goldberg and
 * Tarjan, 1990). On large sparse networks it is far quicker than the simplex (Kovács, 2015), most
 * of whose pivots move nothing there and walk long cycles.
 *
 * <p>Flows are integers. An arc's reduced cost is its cost + its column's price − its row's.
 */
public final class CostScaling {
  private final long[] supplies;
  private final long[] excesses;
  private final double[] prices;
  private Bipartite arcs;
  private Auction auction;
  private boolean routed;

  /**
   * A network without flow.
   *
   * @param supplies by node, with a column's demand negative. They add up to 0
   */
  public CostScaling(long[] supplies, Bipartite arcs) {
    this.supplies = supplies;
    this.arcs = arcs;
    excesses = supplies.clone();
    prices = new double[supplies.length];

    auction = new Auction(arcs, supplies, excesses, prices);
  }

  public Bipartite arcs() {
    return arcs;
  }

  /** Goes on with other arcs, which carry the same flow. */
  public void replace(Bipartite others) {
    arcs = others;

    auction = new Auction(arcs, supplies, excesses, prices);
  }

  /** By node. Not to be changed. */
  public double[] prices() {
    return prices;
  }

  /**
   * Routes as much as can be routed, whatever it costs, and leaves all prices at 0.
   *
   * @return how much supply is left
   */
  public long maximize() {
    double largest = 0;
    for (int arc = 0; arc < arcs.count(); arc++) {
      largest = Math.max(largest, Math.abs(arcs.cost(arc)));
    }
    Arrays.fill(prices, 0);
    // Under so large an ε a price counts hops, and costs only break ties.
    auction.run(largest > 0 ? 4 * largest : 1, 0, routed);
    routed = true;
    Arrays.fill(prices, 0);
    return Arrays.stream(excesses, 0, arcs.rows).sum();
  }

  /** The nodes that the supply which is left can reach, or else those that can reach a demand. */
  public boolean[] closedSet(boolean ofDemands) {
    return arcs.residual(prices, Double.POSITIVE_INFINITY, ofDemands)
        .reachable(node -> ofDemands ? excesses[node] < 0 : excesses[node] > 0);
  }

  /** Gives up the supplies and demands that are left. */
  public void writeOff() {
    Arrays.setAll(supplies, node -> supplies[node] - excesses[node]);
    Arrays.fill(excesses, 0);
  }

  /**
   * Finds a flow and prices under which no reduced cost is below −ε.
   *
   * @param left so much supply may stay unsent, since the last of it takes the longest
   * @return the ε that was reached; NaN if some supply cannot be routed, which spoils the prices
   */
  public double refine(double epsilon, double left) {
    double middle = prices[arcs.rows + (arcs.nodes - arcs.rows) / 2];
    Arrays.setAll(prices, node -> prices[node] - middle);
    double reached = auction.run(epsilon, left, false);
    return Arrays.stream(prices).allMatch(Double::isFinite) ? reached : Double.NaN;
  }

  /** Moves to prices that prove the flow optimal within a tolerance, if it finds any soon. */
  public boolean prove(double tolerance) {
    double[] exact = prices.clone();
    boolean found = ExactPrices.find(arcs, auction.links(), exact, tolerance);
    if (found) {
      System.arraycopy(exact, 0, prices, 0, exact.length);
    }
    return found;
  }

  /** As {@link NetworkSimplex#tiedComponents}. */
  public int[] tiedComponents(double tolerance) {
    return arcs.residual(prices, tolerance, false).strongComponents();
  }

  /**
   * Turns an optimal flow into a vertex. Among ties, the arcs that are neither empty nor full may
   * form cycles, and the simplex routes the flow on those anew.
   */
  public void removeCycles() {
    int[] tangled = tangledArcs();
    if (tangled.length == 0) {
      return;
    }
    int[] numbers = new int[arcs.nodes];
    int count = 0;
    for (int arc : tangled) {
      numbers[arcs.tail(arc)] = numbers[arcs.tail(arc)] > 0 ? numbers[arcs.tail(arc)] : ++count;
      numbers[arcs.head(arc)] = numbers[arcs.head(arc)] > 0 ? numbers[arcs.head(arc)] : ++count;
    }
    long[] sent = new long[count + 1];
    for (int arc : tangled) {
      sent[numbers[arcs.tail(arc)]] += arcs.flow(arc);
      sent[numbers[arcs.head(arc)]] -= arcs.flow(arc);
    }
    NetworkSimplex simplex = new NetworkSimplex(sent, new double[sent.length], 1);
    for (int arc : tangled) {
      simplex.addParallelArc(
          numbers[arcs.tail(arc)], numbers[arcs.head(arc)], 0, arcs.flow(arc) + arcs.room(arc));
    }
    simplex.solve(0.5);
    long[] flows = simplex.parallelFlows();
    for (int k = 0; k < flows.length; k++) {
      arcs.push(tangled[k], flows[k] - arcs.flow(tangled[k]));
    }
  }

  /** The arcs between their bounds that are left when leaves are plucked, again and again. */
  private int[] tangledArcs() {
    int[] free =
        IntStream.range(0, arcs.count())
            .parallel()
            .filter(
                a -> arcs.flow(a) > 0 && arcs.room(a) > 0 && arcs.flow(a) < supplies[arcs.tail(a)])
            .toArray();
    int[] degrees = new int[arcs.nodes];
    int[] neighbours = new int[arcs.nodes]; // Their exclusive or, which names the last one.
    for (int arc : free) {
      degrees[arcs.tail(arc)]++;
      degrees[arcs.head(arc)]++;
      neighbours[arcs.tail(arc)] ^= arcs.head(arc);
      neighbours[arcs.head(arc)] ^= arcs.tail(arc);
    }
    for (int node = 0; node < degrees.length; node++) {
      for (int leaf = node; degrees[leaf] == 1; leaf = neighbours[leaf]) {
        degrees[leaf] = 0;
        degrees[neighbours[leaf]]--;
        neighbours[neighbours[leaf]] ^= leaf;
      }
    }
    return Arrays.stream(free)
        .filter(arc -> degrees[arcs.tail(arc)] > 0 && degrees[arcs.head(arc)] > 0)
        .toArray();
  }
}
