package io.temperedot.benchmarks.paper;

import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.cost.stored.DenseCosts;
import io.temperedot.internal.cost.stored.RowCursor;
import io.temperedot.internal.marginal.Fixed;
import io.temperedot.internal.marginal.Marginals;
import io.temperedot.internal.plan.PlanStrip;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.problem.Observer;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Strength;
import io.temperedot.internal.regularizer.Seed;
import io.temperedot.internal.solver.Session;
import io.temperedot.internal.strip.Row;
import io.temperedot.internal.strip.ThreadStrips;
import io.temperedot.internal.strip.Threads;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.jgrapht.Graph;
import org.jgrapht.alg.flow.mincost.CapacityScalingMinimumCostFlow;
import org.jgrapht.alg.flow.mincost.MinimumCostFlowProblem.MinimumCostFlowProblemImpl;
import org.jgrapht.graph.DefaultWeightedEdge;
import org.jgrapht.graph.SimpleDirectedWeightedGraph;

/**
 * One random problem: costs uniform in [0, 1], and uniform weights scaled to total 1.
 *
 * @param unregularised the optimal plan, from JGraphT's minimum-cost flow
 */
record Trial(double[] r, double[] c, double[][] costs, double[][] unregularised) {
  /** Weights are whole multiples of one over this, so that the flow is exact. */
  private static final int UNITS = 1 << 24;

  private static final double TOLERANCE = 1e-9;

  /** How a solve ended. The plan is all zeros unless it converged. */
  record Outcome(Solution.Status status, double[][] plan) {
    boolean solved() {
      return status == Solution.Status.CONVERGED;
    }
  }

  /** The same trials at every call. */
  static List<Trial> draw(int size, int count) {
    return IntStream.range(0, count)
        .parallel()
        .mapToObj(number -> draw(size, new SplittableRandom(1000L * size + number)))
        .toList();
  }

  int size() {
    return r.length;
  }

  Outcome solve(Settings.Solver solver, Setting setting) {
    Threads thread = new Threads(1);
    List<CostStrip> strips = List.of(new DenseCosts(0, costs));
    Problem problem = new Problem(r, c, new Costs.Stored(thread.of(strips), false));
    Settings settings =
        Settings.builder()
            .solver(solver)
            .objective(setting.objective())
            .t(setting.t())
            .strength(new Strength.Lambda(setting.lambda()))
            .tolerance(TOLERANCE)
            .build();
    double[][] masses = new double[size()][size()];
    try (Solution solution =
        Session.solveOnce(problem, settings, thread, Optional.empty(), Observer.SILENT)) {
      solution.plan().stream()
          .flatMap(plan -> ((ThreadStrips<PlanStrip>) plan.strips()).toList().stream())
          .map(PlanStrip::links)
          .forEach(
              batches ->
                  batches.forEachRemaining(
                      links -> {
                        for (int k = 0; k < links.masses().length; k++) {
                          masses[links.sources()[k]][links.targets()[k]] = links.masses()[k];
                        }
                      }));
      return new Outcome(solution.status(), masses);
    }
  }

  /**
   * The matrix that the paper hands to Sinkhorn. The product leaves out the measured one's r cᵀ.
   */
  double[][] seed(Setting setting) {
    Marginals sides = new Marginals(new Fixed(r), new Fixed(c));
    Seed seed = new Seed(setting.objective(), setting.t(), setting.lambda(), sides);
    boolean measured = setting.objective() == Settings.Objective.MEASURED;
    double[][] kernel = new double[size()][size()];
    Row logs = new Row();
    for (RowCursor cursor = new DenseCosts(0, costs).cursor(); cursor.next(); ) {
      seed.logs(cursor, logs);
      int i = cursor.row();
      for (int k = 0; k < logs.length; k++) {
        int j = logs.columns[k];
        kernel[i][j] = Math.exp(logs.values[k]) * (measured ? r[i] * c[j] : 1);
      }
    }
    return kernel;
  }

  /** ⟨P^power, M⟩: the expected cost for a power of 1, and the measured cost for t*. */
  double cost(double[][] plan, double power) {
    double cost = 0;
    for (int i = 0; i < size(); i++) {
      for (int j = 0; j < size(); j++) {
        cost += Math.pow(plan[i][j], power) * costs[i][j];
      }
    }
    return cost;
  }

  /** How far a plan's expected cost lies above the unregularised one, as a share of that. */
  double relativeCost(double[][] plan) {
    return cost(plan, 1) / cost(unregularised, 1) - 1;
  }

  private static Trial draw(int size, SplittableRandom random) {
    int[] supplies = units(size, random);
    int[] demands = units(size, random);
    double[][] costs = new double[size][];
    Arrays.setAll(costs, i -> random.doubles(size).toArray());
    return new Trial(shares(supplies), shares(demands), costs, flow(supplies, demands, costs));
  }

  private static int[] units(int size, SplittableRandom random) {
    double[] weights = random.doubles(size).toArray();
    double scale = (UNITS - size) / Arrays.stream(weights).sum();
    int[] units = Arrays.stream(weights).mapToInt(weight -> 1 + (int) (weight * scale)).toArray();
    units[0] += UNITS - Arrays.stream(units).sum();
    return units;
  }

  private static double[] shares(int[] units) {
    return Arrays.stream(units).mapToDouble(count -> (double) count / UNITS).toArray();
  }

  private static double[][] flow(int[] supplies, int[] demands, double[][] costs) {
    int size = supplies.length;
    Graph<Integer, DefaultWeightedEdge> graph =
        new SimpleDirectedWeightedGraph<>(DefaultWeightedEdge.class);
    IntStream.range(0, 2 * size).forEach(graph::addVertex);
    for (int pair = 0; pair < size * size; pair++) {
      graph.setEdgeWeight(
          graph.addEdge(pair / size, size + pair % size), costs[pair / size][pair % size]);
    }
    double[][] plan = new double[size][size];
    new CapacityScalingMinimumCostFlow<Integer, DefaultWeightedEdge>()
        .getMinimumCostFlow(
            new MinimumCostFlowProblemImpl<>(
                graph, node -> node < size ? supplies[node] : -demands[node - size], edge -> UNITS))
        .getFlowMap()
        .forEach(
            (edge, units) ->
                plan[graph.getEdgeSource(edge)][graph.getEdgeTarget(edge) - size] = units / UNITS);
    return plan;
  }
}
