package io.temperedot.internal.simplex;

import io.temperedot.internal.strip.Vectors;
import io.temperedot.internal.strip.Workers;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;

/**
 * The primal network simplex (Dantzig, 1951; Ahuja, Magnanti and Orlin, 1993, chapter 11). Arcs may
 * be added between solves, and the basis is kept.
 *
 * <p>Flows are integers, so they are exact. One more node, the root, has potential 0 and whatever
 * supply balances the others.
 *
 * <p>There is no "big M", which would round small costs away. Each node instead has an artificial
 * arc, to the root or from it, priced so that its potential stays in a box round a guess (du Merle,
 * Villeneuve, Desrosiers and Hansen, 1999). So a good guess is a warm start, any set of arcs has an
 * optimum, and an arc with a huge cost enters only if the caller widens the box that far. The flow
 * is a true one once no node has an {@link #excesses excess}.
 */
public final class NetworkSimplex {
  /** The capacity of an arc that has none. */
  public static final long UNLIMITED = Long.MAX_VALUE;

  /** Takes the arcs that carry flow. */
  public interface Flows {
    void accept(int tail, int head, double cost, long flow);
  }

  private final int root;
  private SpanningTree tree;

  /**
   * The pivots work on what these potentials leave of the costs, and move only a correction to
   * them. That is iterative refinement: the last pivots see small numbers, with all their digits.
   */
  private final double[] base;

  private Arcs arcs;
  private boolean fresh = true;
  private LongConsumer listener = pivots -> {};

  /** Where each parallel arc is among the arcs; −1 if it has no capacity, and so is left out. */
  private int[] parallel = {};

  private int parallelCount;

  /**
   * A network without arcs of its own yet.
   *
   * @param supplies by node; a demand is negative
   * @param guess the potentials at the centre of the first box
   * @param radius how far a potential may move from there; positive
   */
  public NetworkSimplex(long[] supplies, double[] guess, double radius) {
    root = supplies.length;

    base = Arrays.copyOf(guess, root + 1);
    arcs = new Arcs(2 * root);
    for (int node = 0; node < root; node++) {
      boolean sends = supplies[node] >= 0;
      long capacity = Math.abs(supplies[node]) + 1;
      arcs.add(sends ? node : root, sends ? root : node, 0, capacity, Arcs.ARTIFICIAL);
    }
    arcs.residues = new double[root];
    int[] star = IntStream.rangeClosed(0, root).toArray();
    tree = new SpanningTree(arcs, star, Arrays.stream(supplies).map(Math::abs).toArray());
    centreBox(radius);
  }

  /** Has each further lot of pivots told, on the thread that calls this. */
  public void reportTo(LongConsumer told) {
    Thread caller = Thread.currentThread();
    AtomicLong untold = new AtomicLong();
    listener =
        pivots -> {
          untold.addAndGet(pivots);
          if (Thread.currentThread() == caller) {
            told.accept(untold.getAndSet(0));
          }
        };
  }

  public int root() {
    return root;
  }

  /** Adds an arc without flow. It is ignored if these two nodes, neither the root, have one. */
  public void addArc(int tail, int head, double cost, long capacity) {
    arcs.addOnce(tail, head, cost, capacity);
  }

  /** Adds an arc that is thought to carry flow. */
  public void addUsedArc(int tail, int head, double cost, long capacity) {
    arcs.add(tail, head, cost, capacity, Arcs.USED);
  }

  /** Adds an arc beside any others between these nodes. Such arcs are numbered from 0. */
  public void addParallelArc(int tail, int head, double cost, long capacity) {
    if (parallelCount == parallel.length) {
      parallel = Arrays.copyOf(parallel, 2 * parallelCount + 16);
    }
    parallel[parallelCount++] =
        capacity == 0 ? -1 : arcs.add(tail, head, cost, capacity, Arcs.PARALLEL);
  }

  /** The flow on each parallel arc. */
  public long[] parallelFlows() {
    return Arrays.stream(parallel, 0, parallelCount)
        .mapToLong(arc -> arc < 0 ? 0 : flow(arc))
        .toArray();
  }

  /**
   * Potentials that prove the flow optimal among the real arcs, each between the tree's own and a
   * wanted one. Many prove it when the tree has empty arcs, and the tree's are the most extreme.
   *
   * @param wanted by node, counted from the root's, and without it
   * @param holdBox whether a node with an excess stays at the edge of the box
   */
  public double[] potentialsNear(double[] wanted, boolean holdBox) {
    long[] excesses = holdBox ? excesses() : new long[root];
    double[] away =
        Vectors.of(
            root + 1, k -> k == root || excesses[k] != 0 ? 0 : wanted[k] - potential(k, root));
    double[] rises = room(1, away, new double[root + 1]);
    double[] falls = room(-1, away, rises);
    return Vectors.of(root, k -> potential(k, root) + (rises[k] - falls[k]));
  }

  /** How far each potential can go one way towards a goal, after the moves that have been made. */
  private double[] room(int sign, double[] goals, double[] moves) {
    Digraph graph = new Digraph(root + 1);
    forEachResidual(
        (tail, head, reduced) -> {
          double slack =
              reduced == 0 ? 0 : reduced + tree.potentials.of(tail) - tree.potentials.of(head);
          slack = Math.max(0, slack + (moves[tail] - moves[head]));
          graph.add(sign > 0 ? tail : head, sign > 0 ? head : tail, slack);
        });
    return graph.distances(Vectors.of(root + 1, k -> Math.max(0, sign * (goals[k] - moves[k]))));
  }

  /** Lets each potential move so far from where it is now. */
  public void centreBox(double radius) {
    setBox(base, node -> radius);
  }

  /** Lets each potential lie within its own radius of a centre, which is given by node. */
  public void setBox(double[] centres, IntToDoubleFunction radii) {
    double ground = centres.length > root ? centres[root] : 0;
    for (int arc = 0; arc < arcs.count; arc++) {
      if (arcs.is(arc, Arcs.ARTIFICIAL)) {
        boolean sends = arcs.heads[arc] == root;
        int node = sends ? arcs.tails[arc] : arcs.heads[arc];
        double radius = radii.applyAsDouble(node);
        arcs.costs[arc] =
            (arcs.is(arc, Arcs.REVERSED) ? -radius : radius)
                + (sends ? ground : centres[node])
                - (sends ? centres[node] : ground);
      }
    }
  }

  /**
   * Starts from the flow of the {@link #addUsedArc used arcs}, which should form a forest, and
   * improves it in cells side by side. To be called once all first arcs are there.
   *
   * @param ordered among so many first nodes, those with near numbers have arcs to the same nodes
   */
  public void startFromUsedArcs(int ordered, Workers workers, double tolerance) {
    settleArcs();
    rebase();
    Crash.fromUsedArcs(arcs, tree);
    rebase();
    Pivoting pivoting = new Pivoting(arcs, tree, tolerance, listener);
    for (Cells.Split split : Cells.Split.values()) {
      pivoting.inCells(ordered, split, workers);
    }
    tree = pivoting.tree;
  }

  /**
   * Pivots until no arc has a reduced cost below −tolerance.
   *
   * @return how many pivots that took
   */
  public long solve(double tolerance) {
    boolean first = fresh;
    settleArcs();
    long total = 0;
    if (first) {
      double[] guess = base.clone();
      total =
          Crash.fromPotentials(arcs, tree, guess, Math.max(tolerance, Pivoting.DRIFT * rebase()));
    }
    for (long made = 1; made > 0; total += made) {
      rebase();
      Pivoting pivoting = new Pivoting(arcs, tree, tolerance, listener);
      pivoting.toOptimum();
      made = pivoting.pivots;
    }
    return total;
  }

  /** Moves the tree's potentials into the base, and returns the largest that rounding left over. */
  private double rebase() {
    if (arcs.residues.length < arcs.count) {
      arcs.residues = new double[arcs.tails.length];
    }
    for (int node = 0; node < root; node++) {
      arcs.residues[tree.arcs[node]] = arcs.reduced(tree.arcs[node], base);
    }
    Vectors.addInto(base, tree.exactPotentials(arcs));
    for (int arc = 0; arc < arcs.count; arc++) {
      arcs.residues[arc] = arcs.reduced(arc, base);
    }
    double[] rest = tree.exactPotentials(arcs);
    tree.potentials.set(rest);
    return Arrays.stream(rest).map(Math::abs).max().orElseThrow();
  }

  /**
   * A node's potential less another's. The reduced cost of an arc is its cost + the tail's
   * potential − the head's.
   */
  public double potential(int node, int ground) {
    return (base[node] - base[ground]) + (tree.potentials.of(node) - tree.potentials.of(ground));
  }

  /** By node, the supply that real arcs do not take away; negative for a demand not met. */
  public long[] excesses() {
    long[] excesses = new long[root];
    for (int arc = 0; arc < arcs.count; arc++) {
      if (arcs.is(arc, Arcs.ARTIFICIAL)) {
        boolean sends = arcs.destination(arc) == root;
        excesses[sends ? arcs.origin(arc) : arcs.destination(arc)] = sends ? flow(arc) : -flow(arc);
      }
    }
    return excesses;
  }

  /**
   * The nodes, the root among them, to which more can flow from the given ones.
   *
   * @param backwards whether to find those from which more can flow to the given ones instead
   * @param slack only arcs whose reduced cost is no higher count
   */
  public boolean[] reachable(IntPredicate from, boolean backwards, double slack) {
    return residualGraph(backwards, slack).reachable(from);
  }

  private Digraph residualGraph(boolean backwards, double slack) {
    Digraph graph = new Digraph(root + 1);
    forEachResidual(
        (tail, head, reduced) -> {
          if (reduced <= slack) {
            graph.add(backwards ? head : tail, backwards ? tail : head);
          }
        });
    return graph;
  }

  /** The lowest reduced cost at which more can flow out of a set of nodes; +∞ if nothing can. */
  public double slackOutOf(IntPredicate inside) {
    double[] least = {Double.POSITIVE_INFINITY};
    forEachResidual(
        (tail, head, reduced) -> {
          if (reduced < least[0] && inside.test(tail) && !inside.test(head)) {
            least[0] = reduced;
          }
        });
    return least[0];
  }

  private interface Residuals {
    void accept(int tail, int head, double reduced);
  }

  /** Lists each way in which a real arc can take more flow, or give some back. */
  private void forEachResidual(Residuals residuals) {
    settleArcs();
    for (int arc = 0; arc < arcs.count; arc++) {
      if (!arcs.is(arc, Arcs.ARTIFICIAL)) {
        int node = nodeBelow(arc);
        long flow = node < 0 ? 0 : tree.flowAbove(node, arcs);
        double reduced = node < 0 ? arcs.reduced(arc, base) : 0;
        if (flow < arcs.capacities[arc]) {
          residuals.accept(arcs.tails[arc], arcs.heads[arc], reduced);
        }
        if (flow > 0) {
          residuals.accept(arcs.heads[arc], arcs.tails[arc], -reduced);
        }
      }
    }
  }

  /** Drops the arcs that were added twice. */
  private void settleArcs() {
    if (arcs.unsettled) {
      sortArcs(new int[arcs.count]);
    }
  }

  /** Lists the real arcs that carry flow, by the nodes that they leave. */
  public void forEachFlow(Flows flows) {
    for (int arc = 0; arc < arcs.count; arc++) {
      long flow = flow(arc);
      if (flow > 0 && !arcs.is(arc, Arcs.ARTIFICIAL)) {
        double cost = arcs.is(arc, Arcs.REVERSED) ? -arcs.costs[arc] : arcs.costs[arc];
        flows.accept(arcs.origin(arc), arcs.destination(arc), cost, flow);
      }
    }
  }

  /** Drops the empty arcs with the highest reduced costs, until about so many arcs are left. */
  public void keepBest(int most) {
    if (arcs.count <= most) {
      return;
    }
    int stride = arcs.count / 4096 | 1;
    double[] sample = new double[(arcs.count + stride - 1) / stride];
    Arrays.setAll(sample, k -> isDroppable(k * stride) ? arcs.reduced(k * stride, base) : 0);
    Arrays.sort(sample);
    double bar = Math.max(0, sample[(int) ((long) sample.length * most / arcs.count)]);
    int[] places = new int[arcs.count];
    Arrays.setAll(places, arc -> arcs.reduced(arc, base) > bar && isDroppable(arc) ? -1 : 0);
    sortArcs(places);
  }

  public int arcCount() {
    return arcs.count;
  }

  /**
   * Labels the nodes so that an arc with reduced cost 0 carries flow in some optimal solution
   * exactly if its ends have one label: flow can then go round a cycle through it at no cost.
   */
  public int[] tiedComponents(double tolerance) {
    return residualGraph(false, tolerance).strongComponents();
  }

  /** In the arc's own direction. */
  private long flow(int arc) {
    int node = nodeBelow(arc);
    long flow = node < 0 ? 0 : tree.flowAbove(node, arcs);
    return arcs.is(arc, Arcs.REVERSED) ? arcs.capacities[arc] - flow : flow;
  }

  /** The node that hangs by this arc; −1 if the arc is not in the tree. */
  private int nodeBelow(int arc) {
    if (tree.arcs[arcs.tails[arc]] == arc) {
      return arcs.tails[arc];
    }
    return tree.arcs[arcs.heads[arc]] == arc ? arcs.heads[arc] : -1;
  }

  private boolean isDroppable(int arc) {
    return arcs.tails[arc] != root
        && arcs.heads[arc] != root
        && !arcs.is(arc, Arcs.REVERSED)
        && !arcs.is(arc, Arcs.PARALLEL)
        && nodeBelow(arc) < 0;
  }

  private void sortArcs(int[] places) {
    arcs = arcs.sorted(root, places);
    for (int node = 0; node < root; node++) {
      tree.arcs[node] = places[tree.arcs[node]];
    }
    for (int k = 0; k < parallelCount; k++) {
      parallel[k] = parallel[k] < 0 ? -1 : places[parallel[k]];
    }
    fresh = false;
  }
}
