package io.temperedot.internal.read;

import static io.temperedot.internal.read.Stock.row;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.temperedot.LocalSpark;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.plan.PlanStrip;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.problem.Observer;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Strength;
import io.temperedot.internal.read.Stock.Form;
import io.temperedot.internal.read.input.Matrices;
import io.temperedot.internal.read.input.Origin;
import io.temperedot.internal.solver.Session;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.mllib.linalg.distributed.CoordinateMatrix;
import org.apache.spark.mllib.linalg.distributed.MatrixEntry;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** One problem, in every form that it can be given in, has one plan. */
class OnePlanTest extends WithStock {
  @ParameterizedTest
  @CsvSource({"24,17", "17,24"})
  void everyFormGivesThePlanOfThePoints(int n, int m) {
    Random random = new Random(n);
    double[][] from = points(random, n);
    double[][] to = points(random, m);
    double[][] costs = new double[n][m];
    for (int i = 0; i < n; i++) {
      for (int j = 0; j < m; j++) {
        costs[i][j] = Math.pow(from[i][0] - to[j][0], 2) + Math.pow(from[i][1] - to[j][1], 2);
      }
    }
    Origin sources = table(from, random);
    Origin targets = table(to, random);
    List<Settings> all =
        List.of(
            sinkhorn(1, 20),
            sinkhorn(1.5, 0.5),
            Settings.builder()
                .solver(Settings.Solver.EXACT)
                .strength(new Strength.Lambda(100))
                .tolerance(1e-9)
                .normalize(true)
                .build(),
            Settings.builder().tolerance(1e-9).normalize(true).build());
    List<double[][]> expected = plans(Given.points(sources, targets), all);
    forms(costs)
        .forEach(
            (form, origin) -> {
              List<double[][]> found =
                  plans(Given.cost(origin).source(sources).target(targets), all);
              for (int k = 0; k < all.size(); k++) {
                for (int i = 0; i < n; i++) {
                  assertThat(found.get(k)[i])
                      .as("%s, %s", form, all.get(k))
                      .containsExactly(expected.get(k)[i], within(1e-6));
                }
              }
            });
  }

  @Test
  void aHugeCostGivesThePlanOfAnOmittedPair() {
    List<Settings> all = List.of(Settings.builder().tolerance(1e-9).build(), sinkhorn(1, 0.001));
    Origin omitted = stock.csv("source,target,cost\n0,0,2400\n1,0,5\n1,1,7\n");
    for (Origin costs : List.of(omitted, stock.csv("2400,1e32\n5,7"))) {
      Given given =
          Given.cost(costs)
              .source(stock.csv("id,weight\n0,0.25\n1,0.75"))
              .target(stock.csv("id,weight\n0,0.5\n1,0.5"));
      for (double[][] plan : plans(given, all)) {
        assertThat(plan[0][1]).isZero();
        assertThat(plan[1]).containsExactly(new double[] {0.25, 0.5}, within(1e-6));
      }
    }
  }

  @Test
  void aWeightedTargetThatTheEdgeListLacksIsProvedUnreachable() {
    Given given =
        Given.cost(stock.csv("source,target,cost\na,x,1"))
            .target(stock.csv("id,weight\nx,0.5\nisland,0.5"));
    try (SparkWorkers workers = new SparkWorkers(LocalSpark.session());
        Solution solution =
            solve(
                workers, ProblemReader.read(workers, given.inputs()), Settings.builder().build())) {
      assertThat(solution.status()).isEqualTo(Solution.Status.INFEASIBLE);
      assertThat(solution.proof().orElseThrow().positions()).containsExactly(1);
    }
  }

  private Map<String, Origin> forms(double[][] costs) {
    List<MatrixEntry> entries = new ArrayList<>();
    List<Row> edges = new ArrayList<>();
    List<Row> blocks = new ArrayList<>();
    StringBuilder bare = new StringBuilder();
    StringBuilder labelled = new StringBuilder("id");
    IntStream.range(0, costs[0].length).forEach(j -> labelled.append(',').append(j));
    for (int i = 0; i < costs.length; i++) {
      String line = Arrays.toString(costs[i]).replaceAll("[\\[\\]]", "");
      bare.append(line).append('\n');
      labelled.append('\n').append(i).append(',').append(line);
      blocks.add(row(i, 0, 1, costs[i].length, costs[i]));
      for (int j = 0; j < costs[i].length; j++) {
        entries.add(new MatrixEntry(i, j, costs[i][j]));
        edges.add(row(i, j, costs[i][j]));
      }
    }
    CoordinateMatrix coordinates;
    try (SparkWorkers workers = new SparkWorkers(LocalSpark.session())) {
      coordinates = new CoordinateMatrix(workers.context().parallelize(entries).rdd());
    }
    String edgeSchema = "source int, target int, cost double";
    String blockSchema =
        "block_row int, block_col int, n_rows int, n_cols int, values array<double>";
    Map<String, Origin> forms = new LinkedHashMap<>();
    forms.put("blocks", stock.table(Form.PARQUET, blockSchema, blocks.toArray(Row[]::new)));
    forms.put("BlockMatrix", Matrices.of(LocalSpark.session(), coordinates.toBlockMatrix(7, 9)));
    forms.put("CoordinateMatrix", Matrices.of(LocalSpark.session(), coordinates));
    forms.put("Parquet edges", stock.table(Form.PARQUET, edgeSchema, edges.toArray(Row[]::new)));
    forms.put("CSV edges", stock.table(Form.CSV, edgeSchema, edges.toArray(Row[]::new)));
    forms.put("bare matrix", stock.csv(bare.toString()));
    forms.put("labelled matrix", stock.csv(labelled.toString()));
    return forms;
  }

  /** Each plan's masses, indexed by the ids, which are numbers here. */
  private static List<double[][]> plans(Given given, List<Settings> all) {
    try (SparkWorkers workers = new SparkWorkers(LocalSpark.session())) {
      Loaded loaded = ProblemReader.read(workers, given.inputs());
      return all.stream().map(settings -> plan(workers, loaded, settings)).toList();
    }
  }

  private static double[][] plan(SparkWorkers workers, Loaded loaded, Settings settings) {
    try (Solution solution = solve(workers, loaded, settings)) {
      assertThat(solution.status()).isEqualTo(Solution.Status.CONVERGED);
      double[][] masses = new double[loaded.sourceIds().size()][loaded.targetIds().size()];
      JavaRDD<double[]> entries =
          workers
              .rdd(solution.plan().get().strips())
              .flatMap(PlanStrip::links)
              .flatMap(
                  links ->
                      IntStream.range(0, links.masses().length)
                          .mapToObj(
                              k ->
                                  new double[] {
                                    links.sources()[k], links.targets()[k], links.masses()[k]
                                  })
                          .iterator());
      for (double[] entry : entries.collect()) {
        int source = Integer.parseInt(loaded.sourceIds().text((int) entry[0]));
        masses[source][Integer.parseInt(loaded.targetIds().text((int) entry[1]))] = entry[2];
      }
      return masses;
    }
  }

  private static Solution solve(SparkWorkers workers, Loaded loaded, Settings settings) {
    return Session.solveOnce(
        loaded.problem(), settings, workers, Optional.empty(), Observer.SILENT);
  }

  private static Settings sinkhorn(double t, double lambda) {
    return Settings.builder()
        .solver(Settings.Solver.SINKHORN)
        .t(t)
        .strength(new Strength.Lambda(lambda))
        .tolerance(1e-9)
        .normalize(true)
        .build();
  }

  private static double[][] points(Random random, int count) {
    return Stream.generate(() -> random.doubles(2).toArray()).limit(count).toArray(double[][]::new);
  }

  /** The rows are shuffled, so that a reader that goes by their order fails. */
  private Origin table(double[][] points, Random random) {
    List<Row> rows = new ArrayList<>();
    for (int k = 0; k < points.length; k++) {
      rows.add(row(k, 1 + random.nextDouble(), points[k][0], points[k][1]));
    }
    Collections.shuffle(rows, random);
    return stock.table(
        Form.CSV, "id int, weight double, x double, y double", rows.toArray(Row[]::new));
  }
}
