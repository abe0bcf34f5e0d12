package io.temperedot.benchmarks.speed;

import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.problem.Observer;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Start;
import io.temperedot.internal.problem.Strength;
import io.temperedot.internal.read.ProblemReader;
import io.temperedot.internal.read.input.Inputs;
import io.temperedot.internal.read.input.Origin;
import io.temperedot.internal.solver.Session;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.SparkSession;

/**
 * Reads blocks and runs Sinkhorn at t = 1 several times in one Spark session. Prints, as JSON, each
 * run's time to read and seed, its median time for an iteration, and its cost.
 *
 * <p>Arguments: the blocks, λ, {@code single} or {@code double}, {@code gather} or {@code spread},
 * and how many runs.
 */
public final class WarmSolves implements Observer {
  /** The JIT needs about so many jobs before it has compiled Spark's scheduler and messaging. */
  private static final int WARMING_JOBS = 3000;

  private final long started = System.nanoTime();
  private final List<Long> ticks = new ArrayList<>();
  private long seeded;

  private WarmSolves() {}

  public static void main(String[] arguments) {
    Settings settings =
        Settings.builder()
            .t(1)
            .strength(new Strength.Lambda(Double.parseDouble(arguments[1])))
            .singlePrecision(arguments[2].equals("single"))
            .build();
    Inputs inputs = Inputs.ofCost(new Origin.Stored(arguments[0]));
    SparkSession spark = SparkSession.builder().getOrCreate();
    long limit = arguments[3].equals("gather") ? SparkWorkers.defaultGatherLimit(spark) : 0;
    List<String> reports = new ArrayList<>();
    for (int run = 0; run < Integer.parseInt(arguments[4]); run++) {
      if (run == 1 && limit == 0) {
        warmScheduler(spark);
      }
      WarmSolves clock = new WarmSolves();
      try (SparkWorkers workers = new SparkWorkers(spark, limit);
          Solution solution =
              Session.solveOnce(
                  ProblemReader.read(workers, inputs).problem(),
                  settings,
                  workers,
                  Optional.empty(),
                  clock)) {
        reports.add(
            String.format(
                Locale.ROOT,
                "{\"read_and_seed\": %s, \"iteration\": %s, \"expected_cost\": %s}",
                (clock.seeded - clock.started) / 1e9,
                clock.medianIteration(),
                solution.plan().orElseThrow().expectedCost()));
      }
    }
    spark.stop();
    System.out.println(reports);
  }

  /** Solves a small problem on the executors, again and again. */
  private static void warmScheduler(SparkSession spark) {
    Random random = new Random(1);
    double[][] points =
        Stream.generate(() -> random.doubles(2).toArray()).limit(200).toArray(double[][]::new);
    double[] weights = DoubleStream.generate(() -> 1).limit(points.length).toArray();
    Problem problem =
        new Problem(weights, weights, new Costs.Points(points, points, Metric.SQEUCLIDEAN));
    Settings settings = Settings.builder().t(1).strength(new Strength.Lambda(100)).build();
    for (int jobs = 0; jobs < WARMING_JOBS; ) {
      try (SparkWorkers workers = new SparkWorkers(spark, 0);
          Solution solution =
              Session.solveOnce(problem, settings, workers, Optional.empty(), Observer.SILENT)) {
        jobs += solution.iterations();
      }
    }
  }

  @Override
  public void phase(String name) {
    if (seeded == 0 && name.equals("solve")) {
      seeded = System.nanoTime();
    }
  }

  @Override
  public void iteration(int iteration, double marginalError, Supplier<Start> state) {
    ticks.add(System.nanoTime());
  }

  private double medianIteration() {
    long[] gaps =
        IntStream.range(1, ticks.size())
            .mapToLong(k -> ticks.get(k) - ticks.get(k - 1))
            .sorted()
            .toArray();
    return gaps[gaps.length / 2] / 1e9;
  }
}
