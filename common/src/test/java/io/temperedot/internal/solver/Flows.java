package io.temperedot.internal.solver;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.DoubleStream;
import org.jgrapht.Graph;
import org.jgrapht.alg.flow.DinicMFImpl;
import org.jgrapht.alg.flow.mincost.CapacityScalingMinimumCostFlow;
import org.jgrapht.alg.flow.mincost.MinimumCostFlowProblem;
import org.jgrapht.graph.DefaultWeightedEdge;
import org.jgrapht.graph.SimpleDirectedWeightedGraph;

/** Independent answers from JGraphT. Sources are the vertices from 0, and targets follow them. */
final class Flows {
  private static final int START = -1;
  private static final int END = -2;

  private Flows() {}

  /** A problem with whole weights and costs, which JGraphT solves exactly. */
  static Case whole(Random random, int n, int m, int spare) {
    double[] sources = random.ints(n, m, 3 * m).asDoubleStream().toArray();
    double[] targets = DoubleStream.generate(() -> 1).limit(m).toArray();
    for (int left = (int) Arrays.stream(sources).sum() + spare - m; left > 0; left--) {
      targets[random.nextInt(m)]++;
    }
    return new Case(sources, targets, Case.matrix(random, n, m))
        .map(cost -> Math.floor(100 * cost));
  }

  static double maximumFlow(Case problem, boolean[][] support) {
    int n = problem.sources().length;
    Graph<Integer, DefaultWeightedEdge> graph =
        new SimpleDirectedWeightedGraph<>(DefaultWeightedEdge.class);
    for (int i = 0; i < n; i++) {
      join(graph, START, i, problem.sources()[i]);
      for (int j = 0; j < support[i].length; j++) {
        join(graph, i, n + j, support[i][j] ? problem.sources()[i] : 0);
      }
    }
    for (int j = 0; j < problem.targets().length; j++) {
      join(graph, n + j, END, problem.targets()[j]);
    }
    return new DinicMFImpl<>(graph).getMaximumFlowValue(START, END);
  }

  /** The least cost for each unit of source weight, with the target weights as upper bounds. */
  static double minimumCost(Case problem) {
    int n = problem.sources().length;
    int total = (int) Arrays.stream(problem.sources()).sum();
    Graph<Integer, DefaultWeightedEdge> graph =
        new SimpleDirectedWeightedGraph<>(DefaultWeightedEdge.class);
    for (int j = 0; j < problem.targets().length; j++) {
      join(graph, n + j, END, 0);
      for (int i = 0; i < n; i++) {
        if (Double.isFinite(problem.costs()[i][j])) {
          join(graph, i, n + j, problem.costs()[i][j]);
        }
      }
    }
    MinimumCostFlowProblem<Integer, DefaultWeightedEdge> flow =
        new MinimumCostFlowProblem.MinimumCostFlowProblemImpl<>(
            graph,
            vertex -> vertex == END ? -total : vertex < n ? (int) problem.sources()[vertex] : 0,
            edge ->
                graph.getEdgeTarget(edge) == END
                    ? (int) problem.targets()[graph.getEdgeSource(edge) - n]
                    : total);
    // Without scaling, which fails on some costs that are not whole.
    return new CapacityScalingMinimumCostFlow<Integer, DefaultWeightedEdge>(1)
            .getMinimumCostFlow(flow)
            .getCost()
        / total;
  }

  private static void join(
      Graph<Integer, DefaultWeightedEdge> graph, int from, int to, double weight) {
    graph.addVertex(from);
    graph.addVertex(to);
    graph.setEdgeWeight(graph.addEdge(from, to), weight);
  }
}
