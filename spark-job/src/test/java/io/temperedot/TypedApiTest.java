package io.temperedot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.assertj.core.api.Assertions.within;

import io.temperedot.internal.option.Command;
import io.temperedot.internal.option.Option;
import io.temperedot.internal.option.Options;
import io.temperedot.internal.problem.Settings;
import io.temperedot.ml.TemperedTransport;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TypedApiTest {
  private static final Map<Class<?>, Object> SAMPLES =
      Map.of(
          String.class,
          "a",
          String[].class,
          new String[] {"a"},
          boolean.class,
          true,
          char.class,
          ';',
          int.class,
          1,
          long.class,
          1L,
          double.class,
          1.0,
          Metric.class,
          Metric.DOT,
          Solver.class,
          Solver.EXACT,
          Objective.class,
          Objective.MEASURED);

  private final SparkSession spark = LocalSpark.session();
  private final Dataset<Row> sources =
      spark.sql("SELECT * FROM VALUES ('a', 0, 5), ('b', 10, 7) AS t(id, `x, in m`, `\"net\", €`)");
  private final Dataset<Row> targets =
      spark.sql("SELECT * FROM VALUES ('p', 12), ('q', 1) AS t(id, `x, in m`)");
  private final TemperedOt line =
      TemperedOt.on(spark).source(sources).target(targets).features("x, in m");

  @Test
  void everyOptionHasAMethodOfItsNameThatSetsIt() throws Exception {
    Field call = TemperedOt.class.getDeclaredField("call");
    call.setAccessible(true);
    List<Option> options =
        Stream.of(Command.values())
            .filter(command -> command != Command.APPLY) // Transfer has those.
            .flatMap(command -> command.options().stream())
            .distinct()
            .toList();
    for (Option option : options) {
      List<Method> setters =
          Stream.of(TemperedOt.class.getMethods())
              .filter(method -> method.getName().equalsIgnoreCase(option.key().replace("-", "")))
              .filter(method -> SAMPLES.containsKey(method.getParameterTypes()[0]))
              .toList();
      assertThat(setters).as(option.key()).isNotEmpty();
      for (Method setter : setters) {
        Object[] values = Stream.of(setter.getParameterTypes()).map(SAMPLES::get).toArray();
        Object set = setter.invoke(TemperedOt.on(spark), values);
        assertThat(((Call) call.get(set)).options().values()).containsOnlyKeys(option);
      }
    }
  }

  @Test
  void theEnumsAreTheEnginesChoices() {
    assertThat(Solver.values())
        .extracting(Enum::name)
        .containsExactlyInAnyOrderElementsOf(
            Stream.of(Settings.Solver.values()).map(Enum::name).toList());
    for (Objective objective : Objective.values()) {
      assertThat(Options.NONE.withAny(Option.OBJECTIVE, objective).settings().objective().name())
          .isEqualTo(objective.name());
    }
    assertThat(Metric.values())
        .allMatch(metric -> Options.NONE.withAny(Option.METRIC, metric).metric().isPresent());
  }

  @Test
  void theSummaryIsTypedAndANameMayHoldAComma() {
    try (TransportResult result = line.metric(Metric.CITYBLOCK).match()) {
      Summary summary = result.summary();
      assertThat(summary.solver()).contains(Solver.SIMPLEX);
      assertThat(summary.objective()).contains(Objective.EXPECTED);
      assertThat(List.of(summary.sources(), summary.targets(), summary.nonzeros()))
          .containsOnly(2L);
      assertThat(summary.totalCost()).isEqualTo(1 + 2);
      assertThat(summary.expectedCost()).isEqualTo(1.5);
      assertThat(summary.costLowerBound()).isCloseTo(1.5, within(1e-12));
      assertThat(summary.lambda()).isNaN();
      assertThat(summary.distance()).isNaN();
      assertThat(summary.proof()).isEmpty();
      Transfer transfer = Transfer.through(result.plan()).amounts("\"net\", €", "x, in m");
      assertThat(transfer.toTargets(sources).collectAsList())
          .containsExactlyInAnyOrder(
              RowFactory.create("p", 1.0, 7.0, 10.0), RowFactory.create("q", 1.0, 5.0, 0.0));
    }
  }

  @Test
  void theProofIsTyped() {
    TransportException failure =
        catchThrowableOfType(TransportException.class, line.maxCost(1.5)::match);
    assertThat(failure.summary().proof())
        .contains(new Summary.Proof("sources", List.of("b"), 1, 0));
  }

  @Test
  void anOpenResultAndItsFolderGiveTheSameDraw(@TempDir Path folder) {
    String output = folder.resolve("plan").toString();
    TemperedOt units =
        line.source(sources.withColumnRenamed("\"net\", €", "weight"))
            .target(targets.selectExpr("*", "6 AS weight"));
    try (TransportResult result = units.solver(Solver.EXACT).lambda(0.01).output(output).solve();
        TransportResult drawn = result.round(3);
        TransportResult stored = TemperedOt.on(spark).seed(3).round(output)) {
      assertThat(drawn.plan().collectAsList())
          .containsExactlyInAnyOrderElementsOf(stored.plan().collectAsList());
      double[] byColumn = drawn.toCoordinateMatrix().toBlockMatrix().toLocalMatrix().toArray();
      assertThat(byColumn[0] + byColumn[2]).isEqualTo(5);
      assertThat(byColumn[2] + byColumn[3]).isEqualTo(6);
      assertThat(result.report()).contains("<html", result.summary().message());
    }
    assertThat(TemperedOt.on(spark).verify(output).status()).isEqualTo("done");
    assertThat(TemperedOt.on(spark).option("top-k", 1).apply(output).toJson()).contains("\"rank\"");
  }

  @Test
  void theStageTellsItsParameters() {
    TemperedTransport stage = new TemperedTransport();
    assertThat(List.of(stage.getT(), stage.getLinks())).containsExactly(1.5, 8.0);
    assertThat(stage.getTarget()).isEmpty();
    stage.setMetric(Metric.COSINE).setT(1).setLambda(2).setWeightCol("w").setOutputCol("o");
    assertThat(List.of(stage.getT(), stage.getLambda())).containsExactly(1.0, 2.0);
    assertThat(List.of(stage.getMetric(), stage.getWeightCol(), stage.getOutputCol()))
        .containsExactly("cosine", "w", "o");
  }
}
