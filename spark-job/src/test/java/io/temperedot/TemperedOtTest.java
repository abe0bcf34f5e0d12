package io.temperedot;

import static io.temperedot.Samples.apart;
import static io.temperedot.Samples.file;
import static io.temperedot.Samples.frame;
import static io.temperedot.Samples.masses;
import static io.temperedot.Samples.parquet;
import static io.temperedot.Samples.places;
import static io.temperedot.Samples.row;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.assertj.core.api.Assertions.within;

import io.temperedot.internal.cluster.Shared;
import io.temperedot.ml.TemperedTransport;
import io.temperedot.ml.TemperedTransportModel;
import java.io.IOException;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Date;
import java.sql.Timestamp;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.mllib.linalg.distributed.CoordinateMatrix;
import org.apache.spark.mllib.linalg.distributed.MatrixEntry;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class TemperedOtTest {
  private final SparkSession spark = LocalSpark.session();
  private final JavaSparkContext context = JavaSparkContext.fromSparkContext(spark.sparkContext());

  @TempDir Path folder;

  @Test
  void theWrittenTablesAreTheDataFramesAndMeetTheWeights() {
    Path output = folder.resolve("out");
    try (TransportResult result = places().links(3).output(output.toString()).solve()) {
      List<Row> links = result.plan().collectAsList();
      assertThat(parquet(output.resolve("plan")).collectAsList())
          .containsExactlyInAnyOrderElementsOf(links);
      assertThat(parquet(output.resolve("sources")).collectAsList())
          .isEqualTo(result.sources().collectAsList());
      assertThat(parquet(output.resolve("targets")).columns())
          .containsExactly("id", "weight", "mass", "potential");
      assertThat(result.plan().columns())
          .containsExactly("source", "target", "mass", "tempered_mass", "cost");

      Map<String, Double> received =
          links.stream()
              .collect(
                  Collectors.toMap(
                      link -> link.getString(1), link -> link.getDouble(2), Double::sum));
      for (Row shop : result.targets().collectAsList()) {
        assertThat(received.get(shop.getString(0))).isCloseTo(shop.getDouble(1), within(0.01));
      }
      double cost = links.stream().mapToDouble(link -> link.getDouble(2) * link.getDouble(4)).sum();
      assertThat(result.summary().number("expected_cost")).isCloseTo(cost / 10_000, within(1e-9));
      assertThat(result.summary().number("nonzeros")).isEqualTo(links.size());
      assertThat(links.get(0).getDouble(3))
          .isCloseTo(Math.pow(links.get(0).getDouble(2) / 10_000, 2), within(1e-15));
      assertThat(output.resolve("summary.json")).hasContent(result.summary().toJson());
    }
  }

  static Stream<Arguments> ids() {
    return Stream.of(
        Arguments.of("string", "007", "Zürich <b>"),
        Arguments.of("long", (1L << 53) + 1, Long.MIN_VALUE),
        Arguments.of("int", -1, 7),
        Arguments.of("short", (short) -1, (short) 7),
        Arguments.of("decimal(30,2)", new BigDecimal("-1.50"), new BigDecimal("1e25").setScale(2)),
        Arguments.of("date", Date.valueOf("1969-12-31"), Date.valueOf("2024-02-29")),
        Arguments.of("timestamp", new Timestamp(1_700_000_000_123L), new Timestamp(0)));
  }

  @ParameterizedTest
  @MethodSource("ids")
  void idsComeBackInTheirTypeAndWarmStartsFindThem(String type, Object one, Object other) {
    Dataset<Row> points = frame("id " + type + ", x double", row(one, 0.0), row(other, 1.0));
    TemperedOt transport = TemperedOt.on(spark).source(points).target(points).t(1).lambda(1);
    transport.output(folder.toString()).solve().close();
    Dataset<Row> plan = parquet(folder.resolve("plan"));
    assertThat(plan.schema().apply("target").dataType())
        .isEqualTo(points.schema().apply("id").dataType());
    assertThat(plan.collectAsList().stream().map(link -> link.get(1))).containsOnly(one, other);
    try (TransportResult warm = transport.option("warm-start", folder).solve()) {
      assertThat(warm.summary().notes()).anyMatch(note -> note.contains("2 of 2 targets"));
    }
  }

  @Test
  void aPointWithoutWeightHasNoPotential() {
    String points = file(folder, "points.csv", "id,weight,x\na,1,0\nb,0,1\nc,1,2\n");
    Path output = folder.resolve("out");
    TemperedOt.on(spark).source(points).target(points).output(output.toString()).solve().close();
    assertThat(parquet(output.resolve("sources")).collectAsList())
        .extracting(source -> source.isNullAt(3))
        .containsExactly(false, true, false);
  }

  @ParameterizedTest
  @ValueSource(strings = {"sinkhorn", "exact"})
  void thePlanDependsNeitherOnPartitionsNorOnGathering(String solver) {
    Dataset<Row> blocks = parquet(Path.of(Samples.BLOCKS));
    TemperedOt transport =
        TemperedOt.on(spark).lambda(15).option("solver", solver).option("tolerance", 1e-10);
    Map<String, Double> expected = planOf(transport.cost(Samples.BLOCKS));
    assertThat(apart(expected, planOf(transport.cost(blocks.repartition(1))))).isLessThan(1e-8);
    assertThat(apart(expected, planOf(transport.cost(blocks.repartition(5))))).isLessThan(1e-8);
    assertThat(apart(expected, planOf(transport.cost(Samples.BLOCKS).option("gather-limit", 0))))
        .isLessThan(1e-8);
  }

  @Test
  void mllibMatricesGoInAndComeOut() {
    List<MatrixEntry> costs =
        List.of(
            new MatrixEntry(1, 1, 1),
            new MatrixEntry(1, 0, 2),
            new MatrixEntry(0, 1, 2),
            new MatrixEntry(0, 0, 1));
    CoordinateMatrix matrix = new CoordinateMatrix(context.parallelize(costs, 2).rdd());
    TemperedOt entropic = TemperedOt.on(spark).t(1).lambda(1).option("tolerance", 1e-12);
    // With uniform weights the diagonal holds e times what lies off it.
    double diagonal = 0.5 * Math.E / (1 + Math.E);
    for (TemperedOt transport :
        List.of(entropic.cost(matrix), entropic.cost(matrix.toBlockMatrix(1, 2)))) {
      try (TransportResult result = transport.solve()) {
        double[] plan = result.toCoordinateMatrix().toBlockMatrix().toLocalMatrix().toArray();
        assertThat(plan)
            .containsExactly(
                new double[] {diagonal, 0.5 - diagonal, 0.5 - diagonal, diagonal}, within(1e-10));
      }
    }
    Dataset<Row> backwards = frame("id long, weight double", row(1L, 0.9), row(0L, 0.1));
    try (TransportResult result = entropic.cost(matrix).source(backwards).solve()) {
      List<MatrixEntry> entries = result.toCoordinateMatrix().entries().toJavaRDD().collect();
      assertThat(
              entries.stream()
                  .filter(entry -> entry.i() == 1)
                  .mapToDouble(MatrixEntry::value)
                  .sum())
          .isCloseTo(0.9, within(1e-10));
    }
  }

  @Test
  void aWarmStartIsMatchedByIdAndSavesIterations() throws IOException {
    List<String> shops = new ArrayList<>(Files.readAllLines(Path.of(Samples.SHOPS)));
    String first = shops.remove(1);
    shops.add(first.replace("Amsterdam", "Amstelveen"));
    String changed = file(folder, "shops.csv", String.join("\n", shops));
    Path output = folder.resolve("out");
    TemperedOt transport = places().t(1).lambda(0.02);
    double cold;
    try (TransportResult result = transport.output(output.toString()).solve()) {
      cold = result.summary().number("iterations");
    }
    TemperedOt next = transport.target(changed);
    try (TransportResult warm =
        next.option("warm-start", output)
            .output(output.toString())
            .option("overwrite", true)
            .solve()) {
      assertThat(warm.summary().notes())
          .anyMatch(note -> note.contains("20 of 20 sources and 49 of 50 targets"));
      assertThat(warm.summary().number("iterations")).isLessThan(cold / 2);
      assertThat(apart(masses(warm.plan()), planOf(next))).isLessThan(1);
    }
  }

  @Test
  void aSweepGivesWhatSingleSolvesGiveAndReadsOnce() {
    List<String> phases = new ArrayList<>();
    TemperedOt blocks = TemperedOt.on(spark).cost(Samples.BLOCKS);
    List<Summary> runs =
        blocks
            .option("t", List.of(1, 1.5))
            .option("lambda", List.of(20, 400))
            .progress((phase, iteration, error) -> phases.add(phase))
            .sweep()
            .runs();
    assertThat(phases).containsOnlyOnce("read");
    assertThat(runs)
        .extracting(Summary::status)
        .containsExactly("converged", "converged", "converged", "infeasible");
    assertThat(runs.get(3).number("nonzeros")).isNaN();
    try (TransportResult single = blocks.t(1.5).lambda(20).solve()) {
      for (String key : List.of("t", "lambda", "nonzeros", "expected_cost", "iterations")) {
        assertThat(runs.get(2).number(key)).as(key).isEqualTo(single.summary().number(key));
      }
    }
  }

  @Test
  void convertedCostsGiveThePlanOfThePoints() {
    assertThat(places().output(folder.toString()).convert().status()).isEqualTo("done");
    Map<String, Double> fromBlocks =
        planOf(TemperedOt.on(spark).cost(folder.toString()).t(1).lambda(0.01));
    assertThat(apart(fromBlocks, planOf(places().t(1).lambda(0.01)))).isLessThan(0.1);
  }

  @Test
  void repeatedSolvesLeaveNothingBehind() throws ReflectiveOperationException {
    String costs = file(folder, "costs.csv", "source,target,cost\na,x,1\na,y,2\nb,x,3\nb,y,1\n");
    TemperedOt tiny = TemperedOt.on(spark).cost(costs);
    Set<Integer> cached = Set.copyOf(context.getPersistentRDDs().keySet());
    Set<Object> shared = sharedValues();
    String settings = spark.conf().getAll().toString();
    try (TransportResult open = tiny.t(1).lambda(1).option("gather-limit", 0).solve()) {
      assertThat(open.plan().count()).isEqualTo(4);
      assertThat(context.getPersistentRDDs().keySet()).isNotEqualTo(cached);
      // On executors a shared value is a broadcast, which has no entry there.
      assertThat(sharedValues().equals(shared)).isEqualTo(!context.isLocal());
    }
    for (int solve = 0; solve < 24; solve++) {
      TemperedOt transport = solve % 12 < 3 ? tiny.option("gather-limit", 0) : tiny;
      switch (solve % 3) {
        case 0 -> transport.lambda(0.1).solve().close();
        case 1 -> transport.links(2).solve().close();
        default ->
            assertThatThrownBy(transport.lambda(100)::solve).isInstanceOf(TransportException.class);
      }
    }
    assertThat(context.getPersistentRDDs().keySet()).isSubsetOf(cached);
    assertThat(sharedValues()).isSubsetOf(shared);
    assertThat(spark.conf().getAll().toString()).isEqualTo(settings);
  }

  @Test
  void aClosedResultKeepsOnlyItsSummary() {
    TransportResult result = places().solve();
    result.close();
    result.close();
    assertThat(result.summary().status()).isEqualTo("converged");
    assertThatThrownBy(result::plan).hasMessage("This result is closed");
    assertThatThrownBy(() -> result.summary().number("lamda")).hasMessageContaining("'lamda'");
  }

  @Test
  void faultsAreOneExceptionWithAStatus() {
    assertThat(failure(() -> places().option("lamda", 1)).message()).contains("no option 'lamda'");
    assertThat(failure(() -> places().links(2).lambda(1).solve()).message())
        .contains("--links and --lambda");
    assertThat(failure(() -> places().option("top-k", 1).solve()).status())
        .isEqualTo("invalid_input");
    assertThat(failure(() -> places().lambda(1).solve()).status()).isEqualTo("infeasible");
  }

  @Test
  void theOutputMayNotBeWhereADataFrameIsReadFrom() {
    places().output(folder.toString()).solve().close();
    TemperedOt again = TemperedOt.on(spark).cost(parquet(folder.resolve("plan")));
    assertThat(
            failure(() -> again.output(folder.toString()).option("overwrite", true).solve())
                .message())
        .contains("contains the input");
    assertThat(folder.resolve("_SUCCESS")).exists();
  }

  @ParameterizedTest
  @ValueSource(
      classes = {
        TemperedOt.class,
        TransportResult.class,
        Summary.class,
        Transfer.class,
        Progress.class,
        TransportException.class,
        TemperedTransport.class,
        TemperedTransportModel.class
      })
  void noPublicSignatureNamesAnInternalType(Class<?> type) {
    List<String> signatures =
        Stream.concat(
                Arrays.stream(type.getDeclaredMethods()), Arrays.stream(type.getConstructors()))
            .filter(member -> Modifier.isPublic(member.getModifiers()))
            .map(member -> member.toGenericString())
            .toList();
    assertThat(signatures)
        .isNotEmpty()
        .noneMatch(text -> text.matches(".*(temperedot.internal|jackson).*"));
  }

  private static Summary failure(Runnable run) {
    return catchThrowableOfType(TransportException.class, run::run).summary();
  }

  private static Map<String, Double> planOf(TemperedOt transport) {
    try (TransportResult result = transport.solve()) {
      return masses(result.plan());
    }
  }

  /** Local mode's stand-in for broadcasts. */
  private static Set<Object> sharedValues() throws ReflectiveOperationException {
    Field registry = Shared.class.getDeclaredField("LOCAL");
    registry.setAccessible(true);
    return Set.copyOf(((Map<?, ?>) registry.get(null)).keySet());
  }

  @Test
  void countingTheUnmatchedIsAPhaseOfItsOwn() {
    List<String> phases = new ArrayList<>();
    Samples.places()
        .option("max-cost", 300)
        .option("unmatched", "fewest")
        .option("solver", "simplex")
        .progress((phase, iteration, error) -> phases.add(phase))
        .solve()
        .close();
    assertThat(phases).containsSubsequence("read", "count", "simplex");
  }
}
