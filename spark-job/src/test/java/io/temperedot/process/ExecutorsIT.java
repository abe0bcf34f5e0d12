package io.temperedot.process;

import static io.temperedot.process.Run.words;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Both solvers through the real SparkSubmit, on two executor JVMs. */
@Slow
class ExecutorsIT {
  @TempDir static Path folder;
  private static Map<String, List<String>> problems;
  private static String printed;

  @BeforeAll
  static void solveEverythingInOneApplication() throws Exception {
    Path blocks = folder.resolve("blocks");
    problems =
        Map.of(
            "sinkhorn", words("--cost", blocks, "--t", 1, "--lambda", 30),
            "exact", words(Outputs.PLACES.subList(0, 6), "--solver", "exact", "--lambda", 0.01));
    List<List<String>> commands = new ArrayList<>();
    // Enough pairs for several strips.
    commands.add(
        words(
            "convert",
            "--source",
            Outputs.points(folder, 400),
            "--target",
            Outputs.points(folder, 200),
            "--output",
            blocks));
    for (String solver : List.of("sinkhorn", "exact")) {
      List<String> solve = words("solve", problems.get(solver), "--output");
      commands.add(words(solve, folder.resolve(solver + "-gathered")));
      commands.add(words(solve, folder.resolve(solver + "-spread"), "--gather-limit", 0));
      commands.add(words("kill-executor", 3));
      commands.add(words(solve, folder.resolve(solver + "-disturbed"), "--gather-limit", 0));
    }
    List<String> settings =
        List.of(
            "spark.master=local-cluster[2,1,1024]",
            "spark.default.parallelism=3",
            "spark.scheduler.minRegisteredResourcesRatio=1",
            "spark.cores.max=2",
            // A new executor interprets the kernels that the old one had compiled.
            "spark.executor.extraJavaOptions=-XX:TieredStopAtLevel=4 "
                + Installation.VECTOR_MODULE);
    List<String> options = words(settings.stream().map(each -> List.of("--conf", each)).toList());
    printed = Installation.submit(folder, Installation.OLDEST_SPARK, options, commands).out();
  }

  @ParameterizedTest
  @CsvSource({"sinkhorn,gathered", "sinkhorn,spread", "exact,gathered", "exact,spread"})
  void thePlanIsThatOfLocalMode(String solver, String where) {
    Outputs.assertAsInLocalMode(folder.resolve(solver + "-" + where), problems.get(solver));
  }

  @ParameterizedTest
  @ValueSource(strings = {"sinkhorn", "exact"})
  void aKilledExecutorChangesNoBit(String solver) throws Exception {
    assertThat(printed.lines())
        .anyMatch(
            line -> line.startsWith("Lost an executor") && line.contains(solver + "-disturbed"));
    Path calm = folder.resolve(solver + "-spread");
    Path disturbed = folder.resolve(solver + "-disturbed");
    assertThat(Outputs.plan(disturbed)).isNotEmpty().isEqualTo(Outputs.plan(calm));
    for (String figure : List.of("iterations", "marginal_error", "expected_cost", "divergence")) {
      assertThat(Outputs.summary(disturbed).required(figure))
          .isEqualTo(Outputs.summary(calm).required(figure));
    }
  }
}
