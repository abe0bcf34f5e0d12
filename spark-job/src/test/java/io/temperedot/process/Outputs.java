package io.temperedot.process;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.temperedot.LocalSpark;
import io.temperedot.TemperedOt;
import io.temperedot.TransportResult;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Reads what other processes wrote, and solves the same problems in this one for comparison. */
public final class Outputs {
  private static final Path EXAMPLES = Installation.HOME.resolve("examples");

  /** The exact solver on the shipped places. */
  public static final List<String> PLACES =
      Run.words(
          "--source",
          EXAMPLES.resolve("depots.csv"),
          "--target",
          EXAMPLES.resolve("shops.csv"),
          "--metric",
          "haversine",
          "--links",
          3);

  /** The paper's solver on the shipped blocks. */
  public static final List<String> BLOCKS =
      Run.words("--cost", EXAMPLES.resolve("blocks"), "--lambda", 20);

  private Outputs() {}

  /** Parses a text that must be one JSON value and nothing else. */
  public static JsonNode json(String text) throws IOException {
    return new ObjectMapper().enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS).readTree(text);
  }

  public static JsonNode summary(Path output) throws IOException {
    return json(Files.readString(output.resolve("summary.json")));
  }

  /** The masses by pair. */
  public static Map<String, Double> plan(Object output) {
    return masses(LocalSpark.session().read().parquet(output + "/plan"));
  }

  /** Checks that a published plan is, to 1e-5 of its mass, what local mode gives for the flags. */
  public static void assertAsInLocalMode(Object output, List<String> flags) {
    TemperedOt transport = TemperedOt.on(LocalSpark.session());
    for (int k = 0; k < flags.size(); k += 2) {
      transport = transport.option(flags.get(k).substring(2), flags.get(k + 1));
    }
    try (TransportResult local = transport.solve()) {
      Map<String, Double> difference = new HashMap<>(masses(local.plan()));
      double total = size(difference);
      plan(output).forEach((pair, mass) -> difference.merge(pair, -mass, Double::sum));
      assertThat(size(difference) / total).as("distance of %s", output).isLessThan(1e-5);
    }
  }

  private static double size(Map<String, Double> masses) {
    return masses.values().stream().mapToDouble(Math::abs).sum();
  }

  private static Map<String, Double> masses(Dataset<Row> plan) {
    return plan.select("source", "target", "mass").collectAsList().stream()
        .collect(
            Collectors.toMap(row -> row.get(0) + " to " + row.get(1), row -> row.getDouble(2)));
  }

  /** A CSV file of so many seeded points in the unit square. */
  static Path points(Path folder, int count) throws IOException {
    Random random = new Random(count);
    Stream<String> rows =
        IntStream.range(0, count)
            .mapToObj(k -> k + "," + random.nextDouble() + "," + random.nextDouble());
    return Files.write(
        folder.resolve(count + ".csv"), Stream.concat(Stream.of("id,x,y"), rows).toList());
  }
}
