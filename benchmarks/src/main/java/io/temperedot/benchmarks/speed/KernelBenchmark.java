package io.temperedot.benchmarks.speed;

import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.cost.rule.CostRule;
import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.cost.stored.RowCursor;
import io.temperedot.internal.kernel.Kernels;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Threads;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/**
 * The kernels on all cores. Each benchmark covers 16,000 × 16,000 pairs unless it says otherwise.
 */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Warmup(iterations = 2, time = 1)
@Measurement(iterations = 3, time = 1)
@Fork(
    value = 1,
    jvmArgsAppend = {
      "--add-modules=jdk.incubator.vector",
      "-Xmx6g",
      "-XX:+UseParallelGC",
      "-XX:+UseTransparentHugePages"
    })
public class KernelBenchmark {
  private static final int SIZE = 16_000;
  private static final int CORES = Runtime.getRuntime().availableProcessors();
  private static final VectorSpecies<Double> SPECIES = DoubleVector.SPECIES_PREFERRED;

  @Param({"vector", "scalar"})
  public String kernel = "vector";

  private final double[] ones = filled(SIZE);
  private final double[][][] doubles = new double[CORES][][];
  private final float[][][] floats = new float[CORES][SIZE / CORES][SIZE];

  @Setup
  public void fill() {
    System.setProperty("temperedot.kernel", kernel);
    Arrays.setAll(
        doubles, core -> Stream.generate(ones::clone).limit(SIZE / CORES).toArray(double[][]::new));
    Arrays.stream(floats).flatMap(Arrays::stream).forEach(row -> Arrays.fill(row, 1));
  }

  /**
   * The floor for an iteration: the matrix passes through the cores, four rows at a time, which is
   * fastest.
   */
  @Benchmark
  public double readOnly() {
    return onEachCore(
        core -> {
          double total = 0;
          for (int k = 0; k + 3 < doubles[core].length; k += 4) {
            total += sum(Arrays.copyOfRange(doubles[core], k, k + 4));
          }
          return total;
        });
  }

  @Benchmark
  public double sweepDoubles() {
    return onEachCore(
        core -> {
          double[] sums = new double[SIZE];
          Kernels.chosen().sweep(doubles[core], ones, sums, (row, product) -> 1 / product);
          return sums[0];
        });
  }

  @Benchmark
  public double sweepFloats() {
    return onEachCore(
        core -> {
          double[] sums = new double[SIZE];
          Kernels.chosen().sweep(floats[core], ones, sums, (row, product) -> 1 / product);
          return sums[0];
        });
  }

  /** An exponential and a logarithm for each pair, in cache. */
  @Benchmark
  public double expAndLog() {
    return onEachCore(
        core -> {
          double[] row = filled(SIZE + Kernels.SLACK);
          for (int k = 0; k < SIZE / CORES; k++) {
            Kernels.chosen().exp(row, SIZE);
            Kernels.chosen().log(row, SIZE);
          }
          return row[0];
        });
  }

  /** 1,000 × 10,000 squared distances in 784 dimensions. */
  @Benchmark
  public double distances(Images images) {
    Pass.Adder<double[], CostStrip> step =
        (sum, strip) -> {
          for (RowCursor row = strip.cursor(); row.next(); ) {
            sum[0] += row.costs()[0];
          }
        };
    return images.costs.reduce("distances", Pass.sums(1, step))[0];
  }

  /** Random points of the size of Fashion-MNIST's. */
  @State(Scope.Benchmark)
  public static class Images {
    private final Strips<CostStrip> costs =
        new Costs.Points(points(1000), points(10_000), Metric.SQEUCLIDEAN)
            .under(CostRule.AS_GIVEN, Threads.all());

    private static double[][] points(int count) {
      Random random = new Random(count);
      return Stream.generate(() -> random.doubles(784).toArray())
          .limit(count)
          .toArray(double[][]::new);
    }
  }

  private static double sum(double[][] rows) {
    double[] a = rows[0];
    double[] b = rows[1];
    double[] c = rows[2];
    double[] d = rows[3];
    DoubleVector first = DoubleVector.zero(SPECIES);
    DoubleVector second = first;
    for (int j = 0; j < SPECIES.loopBound(a.length); j += SPECIES.length()) {
      first = first.add(load(a, j).add(load(b, j)));
      second = second.add(load(c, j).add(load(d, j)));
    }
    return first.add(second).reduceLanes(VectorOperators.ADD);
  }

  private static DoubleVector load(double[] row, int at) {
    return DoubleVector.fromArray(SPECIES, row, at);
  }

  private static double onEachCore(IntToDoubleFunction work) {
    return IntStream.range(0, CORES).parallel().mapToDouble(work).sum();
  }

  private static double[] filled(int length) {
    return DoubleStream.generate(() -> 1).limit(length).toArray();
  }
}
