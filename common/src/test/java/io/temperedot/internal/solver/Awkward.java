package io.temperedot.internal.solver;

import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.cost.stored.SparseBuilder;
import io.temperedot.internal.problem.Problem;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * A seeded problem of one of the kinds that real data has and smooth test data hides. Its weights
 * are whole, and it always has a plan that uses no huge cost.
 *
 * @param cost +∞ for a forbidden pair
 */
record Awkward(String name, Problem problem, boolean capacity, Cost cost) {
  static final double HUGE_FROM = 1e9;
  private static final double NEVER = Double.POSITIVE_INFINITY;

  /** Stored problems are cut down to so many points a side. */
  private static final int MOST_STORED = 2500;

  enum Kind {
    CLUSTERS,
    REPEATS,
    TIES,
    LINE,
    HEAVY_TAILS,
    LOPSIDED,
    HUGE_COSTS,
    CHAIN
  }

  interface Cost {
    double of(int source, int target);
  }

  /** The kind follows the seed, so that consecutive seeds go through all of them. */
  static Awkward of(long seed, int most) {
    Random random = new Random(new SplittableRandom(seed).nextLong());
    Kind kind = Kind.values()[Math.floorMod(seed, Kind.values().length)];
    boolean stored = kind == Kind.HUGE_COSTS || (kind != Kind.CHAIN && random.nextInt(4) == 0);
    int limit = stored ? Math.min(most, MOST_STORED) : most;
    int n = (int) Math.max(2, limit * Math.pow(random.nextDouble(), 2));
    int m = random.nextBoolean() ? n : (int) Math.max(2, n * random.nextDouble(0.3, 1));
    m = kind == Kind.LOPSIDED ? 2 + random.nextInt(2 + n / 50) : kind == Kind.CHAIN ? n : m;
    if (random.nextBoolean()) {
      int longer = n;
      n = m;
      m = longer;
    }
    boolean capacity = random.nextInt(4) == 0;
    String name = "%d: %s %d x %d%s".formatted(seed, kind, n, m, capacity ? ", capacities" : "");
    if (kind == Kind.CHAIN) {
      return chain(name, random, n, capacity);
    }
    double[] sources = weights(random, n, kind);
    double[] targets = weights(random, m, kind);
    balance(random, sources, targets, capacity);
    int dimensions = kind == Kind.LINE ? 1 : new int[] {2, 2, 3, 8}[random.nextInt(4)];
    Metric metric =
        new Metric[] {Metric.SQEUCLIDEAN, Metric.EUCLIDEAN, Metric.CITYBLOCK}
            [kind == Kind.TIES ? 2 * random.nextInt(2) : random.nextInt(3)];
    double[][] centres =
        Case.matrix(random, kind == Kind.CLUSTERS ? 2 + random.nextInt(9) : 1, dimensions);
    double width = kind == Kind.CLUSTERS ? Math.pow(10, random.nextDouble(-3, -1)) : 1;
    double[][] from = points(random, n, centres, width, kind);
    double[][] to = points(random, m, centres, width, kind);
    Cost distance = (i, j) -> distance(metric, from[i], to[j]);
    name += ", %s in %d dimensions%s".formatted(metric, dimensions, stored ? ", stored" : "");
    if (!stored) {
      Costs points = new Costs.Points(from, to, metric);
      return new Awkward(name, new Problem(sources, targets, points), capacity, distance);
    }
    double[][] costs = new double[n][];
    Arrays.setAll(
        costs, i -> IntStream.range(0, to.length).mapToDouble(j -> distance.of(i, j)).toArray());
    if (kind == Kind.HUGE_COSTS) {
      makeHuge(random, costs, sources, targets);
    }
    Problem problem = new Case(sources, targets, costs).problem(3, m > n);
    return new Awkward(name, problem, capacity, (i, j) -> costs[i][j]);
  }

  /** Each source reaches its own target and the next few, and mass must pass all along them. */
  private static Awkward chain(String name, Random random, int n, boolean capacity) {
    int reach = 2 + random.nextInt(4);
    double[][] band = Case.matrix(random, n, reach);
    double[] sources = random.ints(n, 2, 6).asDoubleStream().toArray();
    double[] targets = sources.clone();
    targets[0]--;
    targets[n - 1] += capacity ? 3 : 1;
    SparseBuilder built = new SparseBuilder(0, n, n * reach);
    for (int i = 0; i < n; i++) {
      for (int k = 0; k < reach && i + k < n; k++) {
        built.add(i + k, k + band[i][k]);
      }
      built.endRow();
    }
    Costs costs =
        new Costs.Stored(
            Case.THREADS.of(List.<CostStrip>of(built.build())), false, (long) n * reach);
    return new Awkward(
        name,
        new Problem(sources, targets, costs),
        capacity,
        (i, j) -> j >= i && j - i < reach ? j - i + band[i][j - i] : NEVER);
  }

  private static double[] weights(Random random, int size, Kind kind) {
    if (kind == Kind.HEAVY_TAILS) {
      return random.doubles(size).map(u -> Math.min(1e5, Math.ceil(Math.pow(u, -1.5)))).toArray();
    }
    return random.ints(size, 1, random.nextBoolean() ? 2 : 10).asDoubleStream().toArray();
  }

  /** Raises the lighter side to the other's total, and capacities beyond it. */
  private static void balance(Random random, double[] sources, double[] targets, boolean capacity) {
    double wanted =
        Math.ceil(Arrays.stream(sources).sum() * (capacity ? random.nextDouble(1.01, 2) : 1));
    double lacking = wanted - Arrays.stream(targets).sum();
    double[] lighter = lacking > 0 ? targets : sources;
    double left = capacity ? Math.max(0, lacking) : Math.abs(lacking);
    double factor = left / Arrays.stream(lighter).sum();
    for (int k = 0; k < lighter.length; k++) {
      double more = Math.floor(lighter[k] * factor);
      lighter[k] += more;
      left -= more;
    }
    for (; left > 0; left--) {
      lighter[random.nextInt(lighter.length)]++;
    }
  }

  private static double[][] points(
      Random random, int size, double[][] centres, double width, Kind kind) {
    double skew = random.nextDouble(0.5, 3);
    double shift = random.nextGaussian() * width;
    double[][] points = new double[size][];
    for (int k = 0; k < size; k++) {
      double[] centre = centres[(int) (centres.length * Math.pow(random.nextDouble(), skew))];
      points[k] =
          Arrays.stream(centre)
              .map(x -> x + shift + width * random.nextGaussian())
              .map(
                  x ->
                      kind == Kind.TIES
                          ? Math.rint(x * Math.pow(size, 1.0 / centre.length) / 3)
                          : x)
              .toArray();
      if (kind == Kind.REPEATS && k > 0 && random.nextInt(5) > 0) {
        points[k] = points[random.nextInt(k)];
      }
    }
    return points;
  }

  /** Writes "never" as a huge number in most pairs outside the north-west corner plan. */
  private static void makeHuge(
      Random random, double[][] costs, double[] sources, double[] targets) {
    double huge = new double[] {HUGE_FROM, 1e15, 0x1p63}[random.nextInt(3)];
    double share = random.nextBoolean() ? 0.5 : 1 - 3.0 / targets.length;
    double sent = 0;
    for (int i = 0; i < sources.length; i++) {
      double received = 0;
      for (int j = 0; j < targets.length; j++) {
        boolean corner = received < sent + sources[i] && received + targets[j] > sent;
        costs[i][j] = !corner && random.nextDouble() < share ? huge : costs[i][j];
        received += targets[j];
      }
      sent += sources[i];
    }
  }

  private static double distance(Metric metric, double[] a, double[] b) {
    double sum = 0;
    for (int axis = 0; axis < a.length; axis++) {
      double difference = Math.abs(a[axis] - b[axis]);
      sum += metric.is(Metric.CITYBLOCK) ? difference : difference * difference;
    }
    return metric.is(Metric.EUCLIDEAN) ? Math.sqrt(sum) : sum;
  }

  /** The same as a plain matrix, with the huge costs forbidden. */
  Case matrix() {
    double[][] costs = new double[problem.sourceWeights().length][problem.targetWeights().length];
    for (int i = 0; i < costs.length; i++) {
      int source = i;
      Arrays.setAll(costs[i], j -> cost.of(source, j) < HUGE_FROM ? cost.of(source, j) : NEVER);
    }
    return new Case(problem.sourceWeights(), problem.targetWeights(), costs);
  }
}
