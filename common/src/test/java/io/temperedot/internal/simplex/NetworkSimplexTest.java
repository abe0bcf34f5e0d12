package io.temperedot.internal.simplex;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.temperedot.internal.strip.Threads;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.jgrapht.Graph;
import org.jgrapht.alg.flow.mincost.CapacityScalingMinimumCostFlow;
import org.jgrapht.alg.flow.mincost.MinimumCostFlowProblem;
import org.jgrapht.graph.DirectedWeightedMultigraph;
import org.junit.jupiter.api.Test;

class NetworkSimplexTest {
  private record Arc(int tail, int head, int cost, int capacity) {}

  /** Any graph with capacities, whose supplies are those of some flow on it. */
  @Property(tries = 300, seed = "1")
  void agreesWithJgraphtWhenArcsComeInBatches(@ForAll long seed) {
    Random random = new Random(seed);
    int nodes = 2 + random.nextInt(random.nextInt(10) == 0 ? 300 : 30);
    Map<Integer, Arc> arcs = new LinkedHashMap<>();
    long[] supplies = new long[nodes];
    for (int k = 0; k < 4 * nodes; k++) {
      Arc arc =
          new Arc(
              random.nextInt(nodes),
              random.nextInt(nodes),
              random.nextInt(-3, 10),
              1 + random.nextInt(6));
      if (arc.tail != arc.head && arcs.putIfAbsent(arc.tail * nodes + arc.head, arc) == null) {
        int flow = random.nextInt(arc.capacity + 1);
        supplies[arc.tail] += flow;
        supplies[arc.head] -= flow;
      }
    }
    NetworkSimplex simplex =
        new NetworkSimplex(supplies, random.doubles(nodes, -5, 5).toArray(), 0.5);
    for (Arc arc : arcs.values()) {
      simplex.addArc(arc.tail, arc.head, arc.cost, arc.capacity);
      if (random.nextInt(nodes) == 0) {
        simplex.solve(1e-12);
      }
    }
    assertThat(provedCost(simplex, supplies, arcs))
        .isCloseTo(jgrapht(supplies, arcs.values()), within(1e-6));
  }

  /** Arcs join near numbers. Those marked as used hold no flow that fits, and have cycles. */
  @Property(tries = 6, seed = "2")
  void cellsLeadToTheOptimumFromAnyStart(@ForAll long seed) {
    Random random = new Random(seed);
    int nodes = 5000;
    Map<Integer, Arc> arcs = new LinkedHashMap<>();
    long[] supplies = new long[nodes];
    for (int k = 0; k < 5 * nodes; k++) {
      int tail = random.nextInt(nodes);
      int head = (tail + nodes + random.nextInt(-40, 41)) % nodes;
      Arc arc = new Arc(tail, head, random.nextInt(-3, 10), 1 + random.nextInt(6));
      if (tail != head && arcs.putIfAbsent(tail * nodes + head, arc) == null) {
        int flow = random.nextInt(arc.capacity + 1);
        supplies[tail] += flow;
        supplies[head] -= flow;
      }
    }
    List<double[]> potentials = new ArrayList<>();
    for (int threads : new int[] {1, 3}) {
      NetworkSimplex simplex = new NetworkSimplex(supplies, new double[nodes], 20);
      for (Arc arc : arcs.values()) {
        if (arc.cost < -1) {
          simplex.addUsedArc(arc.tail, arc.head, arc.cost, arc.capacity);
        } else {
          simplex.addArc(arc.tail, arc.head, arc.cost, arc.capacity);
        }
      }
      simplex.startFromUsedArcs(4500, new Threads(threads), 1e-12);
      assertThat(simplex.solve(1e-12)).as("pivots that the cells left").isLessThan(nodes);
      provedCost(simplex, supplies, arcs);
      potentials.add(IntStream.range(0, nodes).mapToDouble(k -> simplex.potential(k, 0)).toArray());
    }
    assertThat(potentials.get(1)).isEqualTo(potentials.get(0));
  }

  /** Solves, and checks that the flow is feasible and that the potentials prove it. */
  private static double provedCost(
      NetworkSimplex simplex, long[] supplies, Map<Integer, Arc> arcs) {
    int nodes = supplies.length;
    simplex.solve(1e-12);
    for (double radius = 1;
        Arrays.stream(simplex.excesses()).anyMatch(excess -> excess != 0);
        radius *= 2) {
      assertThat(radius).isLessThan(1e6);
      simplex.centreBox(radius);
      simplex.solve(1e-12);
    }

    Map<Integer, Long> flows = new HashMap<>();
    simplex.forEachFlow((tail, head, cost, flow) -> flows.put(tail * nodes + head, flow));
    long[] left = supplies.clone();
    double cost = 0;
    for (Arc arc : arcs.values()) {
      long flow = flows.getOrDefault(arc.tail * nodes + arc.head, 0L);
      double reduced = arc.cost + simplex.potential(arc.tail, arc.head);
      assertThat(flow)
          .isBetween(
              reduced < -1e-9 ? (long) arc.capacity : 0, reduced > 1e-9 ? 0 : (long) arc.capacity);
      left[arc.tail] -= flow;
      left[arc.head] += flow;
      cost += (double) flow * arc.cost;
    }
    assertThat(left).containsOnly(0);
    return cost;
  }

  @Test
  void aSupplyThatIsShutInShowsAsAClosedSet() {
    NetworkSimplex simplex = new NetworkSimplex(new long[] {3, -1, -2}, new double[3], 10);
    simplex.addArc(0, 1, 1, NetworkSimplex.UNLIMITED);
    simplex.solve(0);
    boolean[] set = simplex.reachable(node -> node == 0, false, 10);
    assertThat(set).containsExactly(true, true, false, false);
    assertThat(simplex.slackOutOf(node -> set[node])).isInfinite();
    simplex.addArc(0, 2, 50, NetworkSimplex.UNLIMITED);
    assertThat(simplex.slackOutOf(node -> set[node])).isEqualTo(30);
  }

  /** The first two nodes must lie 5 apart, and nothing binds the third. */
  @Test
  void potentialsMoveOnlyAsFarAsTheFlowAndTheirOwnBoxesAsk() {
    double[] wanted = {0, 0, 7};
    NetworkSimplex simplex = new NetworkSimplex(new long[] {1, -1, 0}, wanted, 1);
    simplex.addArc(0, 1, 5, NetworkSimplex.UNLIMITED);
    simplex.solve(0);
    assertThat(simplex.potentialsNear(wanted, true)).containsExactly(-1, 1, 7);

    simplex.setBox(wanted, node -> node == 0 ? 1 : 100);
    simplex.solve(0);
    double[] near = simplex.potentialsNear(wanted, true);
    assertThat(simplex.excesses()).containsOnly(0);
    assertThat(near[0]).isBetween(-1.0, 0.0);
    assertThat(near[1] - near[0]).isEqualTo(5);
    assertThat(near[2]).isEqualTo(7);
  }

  @Test
  void onlyTiesOnACycleShareAComponent() {
    NetworkSimplex simplex =
        new NetworkSimplex(new long[] {1, 1, 1, -1, -1, -1}, new double[6], 100);
    double[][] costs = {{1, 1, 1}, {1, 1, 9}, {9, 9, 1}};
    for (int k = 0; k < 9; k++) {
      simplex.addArc(k / 3, 3 + k % 3, costs[k / 3][k % 3], NetworkSimplex.UNLIMITED);
    }
    simplex.solve(0);
    int[] labels = simplex.tiedComponents(1e-9);
    assertThat(new int[] {labels[1], labels[3], labels[4]}).containsOnly(labels[0]);
    assertThat(labels[2]).isEqualTo(labels[5]).isNotEqualTo(labels[0]);
  }

  private static double jgrapht(long[] supplies, Iterable<Arc> arcs) {
    Graph<Integer, Arc> graph = new DirectedWeightedMultigraph<>(null, null);
    IntStream.range(0, supplies.length).forEach(graph::addVertex);
    for (Arc arc : arcs) {
      graph.addEdge(arc.tail, arc.head, arc);
      graph.setEdgeWeight(arc, arc.cost);
    }
    return new CapacityScalingMinimumCostFlow<Integer, Arc>()
        .getMinimumCostFlow(
            new MinimumCostFlowProblem.MinimumCostFlowProblemImpl<>(
                graph, node -> (int) supplies[node], Arc::capacity))
        .getCost();
  }
}
