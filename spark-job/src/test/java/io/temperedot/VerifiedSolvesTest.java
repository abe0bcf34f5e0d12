package io.temperedot;

import static org.apache.spark.sql.functions.col;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.temperedot.internal.verify.Verdict;
import io.temperedot.internal.verify.Verifier;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.DoubleSupplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The solvers and the verifier share no arithmetic, yet must mean the same by each condition. */
class VerifiedSolvesTest {
  private static final String SHARDED_FROM = "spark.temperedot.longSide";

  @ParameterizedTest
  @ValueSource(
      strings = {
        "target-capacity=true relax-source=300",
        "t=1 lambda=0.01 relax-source=500 relax-target=200",
        "tempered-weights=true normalize=true precision=single objective=measured"
      })
  void theVerifierFindsTheSolversOwnError(String options, @TempDir Path output) {
    TemperedOt transport =
        TemperedOt.on(LocalSpark.session())
            .source("../examples/depots.csv")
            .target("../examples/shops.csv")
            .metric("haversine")
            .output(output.toString());
    for (String option : options.split(" ")) {
      transport = transport.option(option.split("=")[0], option.split("=")[1]);
    }
    try (TransportResult result = transport.solve()) {
      Verdict verdict = Verifier.verify(LocalSpark.session(), output.toString());
      assertThat(verdict.faults()).isEmpty();
      assertThat(verdict.marginalError())
          .isCloseTo(result.summary().number("marginal_error"), within(1e-10));
    }
  }

  /** Points on a line. Their ids are their places in the arrays. */
  private record Line(double[] places, double[] weights) {
    static Line of(Random random, int size, DoubleSupplier weight) {
      return new Line(
          random.doubles(size).sorted().toArray(),
          DoubleStream.generate(weight).limit(size).toArray());
    }

    String write(Path file) throws IOException {
      List<String> lines = new ArrayList<>(List.of("id,weight,x"));
      IntStream.range(0, places.length)
          .forEach(k -> lines.add(k + "," + weights[k] + "," + places[k]));
      return Files.write(file, lines).toString();
    }

    double total() {
      return Arrays.stream(weights).sum();
    }

    /** The cheapest plan never crosses. This is its cost for a unit, both totals being 1. */
    double costTo(Line other) {
      double[] left = Arrays.stream(weights).map(weight -> weight / total()).toArray();
      double[] room = Arrays.stream(other.weights).map(weight -> weight / other.total()).toArray();
      double cost = 0;
      for (int i = 0, j = 0; i < left.length && j < room.length; ) {
        double mass = Math.min(left[i], room[j]);
        cost += mass * Math.pow(places[i] - other.places[j], 2);
        left[i] -= mass;
        room[j] -= mass;
        if (left[i] == 0) {
          i++;
        } else {
          j++;
        }
      }
      return cost;
    }
  }

  @TempDir Path folder;

  @AfterEach
  void forgetTheThreshold() {
    System.clearProperty(SHARDED_FROM);
  }

  private TemperedOt between(Line sources, Line targets, boolean sharded) throws IOException {
    System.setProperty(SHARDED_FROM, sharded ? "10" : "1000");
    return TemperedOt.on(LocalSpark.session())
        .source(sources.write(folder.resolve("sources.csv")))
        .target(targets.write(folder.resolve("targets.csv")))
        .output(folder.resolve("result").toString());
  }

  /** Closes the result, and holds what it wrote against the verifier. */
  private Summary verified(TransportResult result) {
    try (result) {
      assertThat(
              Verifier.verify(LocalSpark.session(), folder.resolve("result").toString()).faults())
          .isEmpty();
      return result.summary();
    }
  }

  private static double[] weights(Dataset<Row> side) {
    return side.orderBy(col("id").cast("int")).collectAsList().stream()
        .mapToDouble(row -> row.<Double>getAs("weight"))
        .toArray();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3, 4, 7})
  void weightsOfAnySizeGetTheOptimumAndAreShownAsGiven(int seed) throws IOException {
    Random random = new Random(new SplittableRandom(seed).nextLong());
    double lowest = seed < 4 ? -300 : 5;
    Line sources = Line.of(random, 40, () -> Math.pow(10, random.nextDouble(lowest, 15)));
    Line targets = Line.of(random, 3, () -> Math.pow(10, random.nextDouble(lowest / 20, 1)));
    double scale = sources.total() / targets.total() * (1 - 9e-7);
    Arrays.setAll(targets.weights, j -> targets.weights[j] * scale);
    boolean vertex = seed % 4 < 2;
    TransportResult result =
        between(sources, targets, seed % 2 == 1)
            .solver(vertex ? Solver.SIMPLEX : Solver.EXACT)
            .targetCapacity(seed % 3 == 0)
            .solve();
    assertThat(weights(result.sources())).isEqualTo(sources.weights);
    assertThat(weights(result.targets())).isEqualTo(targets.weights);
    long unserved =
        result.sources().where("mass = 0").count()
            + (seed % 3 == 0 ? 0 : result.targets().where("mass = 0").count());
    Summary summary = verified(result);
    double optimum = sources.costTo(targets);
    assertThat(summary.costLowerBound())
        .isBetween(optimum * (vertex ? 1 : 0.99) - 1e-10, optimum + 1e-10);
    assertThat(summary.expectedCost()).isBetween(optimum - 1e-6, vertex ? optimum + 1e-10 : 1);
    assertThat(summary.notes()).anyMatch(note -> note.contains("were scaled to"));
    assertThat(summary.notes().stream().anyMatch(note -> note.contains("lost in the rounding")))
        .isEqualTo(unserved > 0);
  }

  @ParameterizedTest
  @CsvSource({
    "false, 1e5, true, infeasible",
    "true, 1e13, true, infeasible",
    "false, 1e13, false, invalid_input",
    "true, 1e5, false, invalid_input"
  })
  void oneUnitTooManyIsNotFittedIn(boolean sharded, double each, boolean capacity, String status)
      throws IOException {
    Line sources = Line.of(new Random(1), 40, () -> each);
    sources.weights[7]++;
    TemperedOt transport =
        between(sources, Line.of(new Random(2), 2, () -> 20 * each), sharded)
            .solver(Solver.SIMPLEX)
            .targetCapacity(capacity);
    assertThatThrownBy(transport::solve)
        .isInstanceOfSatisfying(
            TransportException.class,
            refusal -> assertThat(refusal.summary().status()).isEqualTo(status))
        .hasMessageContaining(Long.toString((long) sources.total()));
  }

  @ParameterizedTest
  @CsvSource({"false, 1e8", "true, 1e8", "false, 1e11"})
  void aSmallSourceWithoutRoomIsNotDroppedBesideHugeOnes(boolean sharded, double huge)
      throws IOException {
    Line sources = Line.of(new Random(1), 40, () -> huge);
    sources.places[39] = 100;
    sources.weights[39] = 3.5;
    TemperedOt transport =
        between(sources, new Line(new double[] {0, 100}, new double[] {80 * huge, 1}), sharded)
            .solver(Solver.SIMPLEX)
            .targetCapacity(true)
            .maxCost(5);
    assertThatThrownBy(transport::solve)
        .isInstanceOfSatisfying(
            TransportException.class,
            refusal ->
                assertThat(refusal.summary().proof().orElseThrow().ids()).containsExactly("39"));
  }

  @Test
  void aPointWithoutAnyPairIsNotToldToRaiseTheCapacities() throws IOException {
    TemperedOt transport =
        between(
                new Line(new double[] {0, 50}, new double[] {1, 1}),
                new Line(new double[] {1}, new double[] {5}),
                false)
            .targetCapacity(true)
            .maxCost(5);
    assertThatThrownBy(transport::solve)
        .hasMessageContaining("Raise --max-cost")
        .hasMessageNotContaining("capacities");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aMatchingBesideAHugeCostIsTheSortedOne(boolean sharded) throws IOException {
    Line sources = Line.of(new Random(3), 40, () -> 1);
    Line targets = new Line(new double[] {0.2, 0.7, 1e6, 1e6 + 1}, new double[] {10, 10, 10, 10});
    TransportResult result = between(sources, targets, sharded).targetMin(10).targetMax(10).match();
    assertThat(result.plan().collectAsList())
        .hasSize(40)
        .allMatch(
            link ->
                Integer.parseInt(link.getAs("source").toString()) / 10
                    == Integer.parseInt(link.getAs("target").toString()));
    assertThat(verified(result).expectedCost())
        .isCloseTo(sources.costTo(targets), withinPercentage(1e-9));
  }

  @ParameterizedTest
  @CsvSource({"20, 1.5, false", "1000, 1.5, true", "20, 1, false", "1000, 1, true"})
  void farRelaxedCloudsGetAPlan(double distance, double t, boolean underflows) throws IOException {
    Line targets = Line.of(new Random(5), 30, () -> 1);
    Arrays.setAll(targets.places, j -> targets.places[j] + distance);
    TemperedOt transport =
        between(Line.of(new Random(4), 40, () -> 1), targets, false)
            .relaxSource(1)
            .relaxTarget(1)
            .t(t);
    Summary summary =
        verified((underflows ? transport.solver(Solver.EXACT).lambda(1) : transport).solve());
    assertThat(summary.totalMass() == 0).isEqualTo(underflows);
    assertThat(
            summary.warnings().stream()
                .anyMatch(warning -> warning.contains("too small for a double")))
        .isEqualTo(underflows);
  }
}
