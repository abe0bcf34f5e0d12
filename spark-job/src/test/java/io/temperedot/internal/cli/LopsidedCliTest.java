package io.temperedot.internal.cli;

import static io.temperedot.internal.cli.Ran.cli;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.temperedot.LocalSpark;
import io.temperedot.TemperedOt;
import io.temperedot.TransportResult;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A longer side that stays on the executors, against the same run with it on the driver. */
class LopsidedCliTest {
  private static final String THRESHOLD = "spark.temperedot.longSide";
  private static final int MANY = 1200;
  private static final int FEW = 24;

  @TempDir static Path folder;

  @BeforeAll
  static void writeInputs() throws IOException {
    Random random = new Random(4);
    Files.createDirectory(folder.resolve("many"));
    for (int part = 0; part < 2; part++) {
      int first = part * MANY / 2;
      table(
          "many/" + part + ".csv",
          "id,x,y,units",
          MANY / 2,
          k -> "m" + (first + k) + place(random) + (1 + k % 3));
    }
    table(
        "few.csv",
        "id,x,y,units",
        FEW,
        k -> "f" + k + (k < 3 ? ",1,2," : place(random)) + (100 + k % 2));
    table("bare.csv", "x,y", MANY, k -> random.nextGaussian() + "," + random.nextGaussian());
  }

  private static String place(Random random) {
    int cluster = random.nextInt(3);
    return "," + (10 * cluster + random.nextGaussian()) + "," + 3 * random.nextGaussian() + ",";
  }

  private static Path table(String name, String header, int rows, IntFunction<String> row)
      throws IOException {
    return Files.write(
        folder.resolve(name),
        Stream.concat(Stream.of(header), IntStream.range(0, rows).mapToObj(row)).toList());
  }

  private static <T> T onExecutors(Supplier<T> run) {
    System.setProperty(THRESHOLD, "500");
    try {
      return run.get();
    } finally {
      System.clearProperty(THRESHOLD);
    }
  }

  /** A word that starts with @ is a file of this test. */
  private static Ran run(String line, String output) {
    return cli(
        line.replace("@", folder + "/") + " --overwrite --json --output ?", folder.resolve(output));
  }

  private static List<String> texts(JsonNode summary, String key) {
    List<String> texts = new ArrayList<>();
    summary.required(key).forEach(text -> texts.add(text.asText()));
    return texts;
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "7 | m3,1,1  | The id 'm3' stands more than once",
        "7 | ,1,1    | an id is missing",
        "7 | m7,1,   | coordinate 'y' is missing"
      })
  void aFaultyRowIsNamed(int place, String row, String message) throws IOException {
    table("faulty.csv", "id,x,y", MANY, k -> k == place ? row : "m" + k + "," + k + ",0");

    Ran ran =
        onExecutors(
            () -> run("solve --source @faulty.csv --target @few.csv --features x,y", "faulty"));

    assertThat(ran.exit()).isEqualTo(2);
    assertThat(ran.json().required("message").asText()).contains("faulty.csv", message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "m9,f0,1 | the pair from 'm9' to 'f0' more than once",
        "other,f0,1 | the source 'other'"
      })
  void aFaultyPairIsNamed(String row, String message) throws IOException {
    table("faulty.csv", "source,target,cost", MANY + 1, k -> k == MANY ? row : "m" + k + ",f0,1");

    Ran ran = onExecutors(() -> run("solve --cost @faulty.csv --source @many", "faulty"));

    assertThat(ran.exit()).isEqualTo(2);
    assertThat(ran.json().required("message").asText()).contains(message);
  }

  @ParameterizedTest
  @CsvSource({"2,3", "3,2"})
  void vectorsThatDifferInLengthBetweenFilesAreRefused(int first, int second) {
    Dataset<Long> ids = LocalSpark.session().range(0, MANY, 1, 2);
    String vector = "array_repeat(double(id), if(id < %d, %d, %d)) v";
    ids.selectExpr("id", vector.formatted(MANY / 2, first, second))
        .write()
        .mode("overwrite")
        .parquet(folder.resolve("ragged").toString());
    ids.where("id < " + FEW)
        .selectExpr("id", vector.formatted(MANY, first, first))
        .write()
        .mode("overwrite")
        .parquet(folder.resolve("even").toString());

    Ran ran = onExecutors(() -> run("solve --source @ragged --target @even", "faulty"));

    assertThat(ran.exit()).isEqualTo(2);
    assertThat(ran.json().required("message").asText()).contains("ragged", "differ in length");
  }

  @Test
  void aProofOnTheLongerSideCountsAllItsPointsAndNamesSome() {
    Ran ran =
        onExecutors(
            () ->
                run(
                    "match --source @many --target @few.csv --features x,y --target-max 2",
                    "none"));

    assertThat(ran.exit()).isEqualTo(3);
    JsonNode proof = ran.json().required("proof");
    assertThat(proof.required("count").asInt()).isEqualTo(MANY);
    assertThat(proof.required("unroutable_mass").asInt()).isEqualTo(MANY - 2 * FEW);
    assertThat(texts(proof, "ids"))
        .hasSize(1000)
        .doesNotHaveDuplicates()
        .allMatch(id -> id.matches("m\\d+"));
  }

  @Test
  void aCheckpointAndAWarmStartNeedOnlyTheShorterSide() throws IOException {
    String line = "solve --source @many --target @few.csv --features x,y --links 3 ";
    JsonNode cold = onExecutors(() -> run(line, "cold")).json();
    Ran stopped =
        onExecutors(
            () -> run(line + "--checkpoint @saved --max-iterations 1 --tolerance 1e-9", "stopped"));
    try (Stream<Path> saved = Files.list(folder.resolve("saved"))) {
      assertThat(
              saved
                  .filter(file -> file.toString().endsWith(".checkpoint"))
                  .map(file -> file.toFile().length()))
          .containsExactly(32L + 8 * FEW);
    }
    JsonNode resumed =
        onExecutors(() -> run(line + "--checkpoint @saved --tolerance 1e-9", "resumed")).json();
    JsonNode warm = onExecutors(() -> run(line + "--warm-start @cold", "warm")).json();

    assertThat(cold.required("status").asText()).as(cold.toString()).isEqualTo("converged");
    assertThat(stopped.exit()).isEqualTo(4);
    assertThat(texts(resumed, "notes")).contains("Resumed from the checkpoint of iteration 1.");
    assertThat(resumed.required("marginal_error").asDouble()).isLessThan(1e-9);
    assertThat(texts(warm, "notes")).anyMatch(note -> note.endsWith("it knows 24 of 24 targets."));
    assertThat(warm.required("expected_cost").asDouble())
        .isCloseTo(cold.required("expected_cost").asDouble(), within(1e-4));
  }

  @Test
  void theMatrixHasTheRowsInTheOrderOfTheirTable() {
    Supplier<List<String>> entries =
        () -> {
          try (TransportResult result =
              TemperedOt.on(LocalSpark.session())
                  .source(folder + "/many")
                  .target(folder + "/bare.csv")
                  .option("target-where", "x > 1.9")
                  .option("features", "x,y")
                  .option("target-max", 100)
                  .match()) {
            return result
                .toCoordinateMatrix()
                .entries()
                .toJavaRDD()
                .map(entry -> entry.i() + " " + entry.j())
                .collect();
          }
        };

    assertThat(onExecutors(entries))
        .hasSize(MANY)
        .containsExactlyInAnyOrderElementsOf(entries.get());
  }
}
