package io.temperedot;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;

/** Small inputs, and ways to look at a plan, for the tests of the API and the command line. */
public final class Samples {
  public static final String DEPOTS = "../examples/depots.csv";
  public static final String SHOPS = "../examples/shops.csv";
  public static final String BLOCKS = "../examples/blocks";

  private Samples() {}

  /** The shipped depots and shops, by great-circle distance. */
  public static TemperedOt places() {
    return TemperedOt.on(LocalSpark.session()).source(DEPOTS).target(SHOPS).metric("haversine");
  }

  /** A DataFrame with a schema such as {@code "id string, x double"}. */
  public static Dataset<Row> frame(String schema, Object[]... rows) {
    return LocalSpark.session()
        .createDataFrame(
            Arrays.stream(rows).map(RowFactory::create).toList(), StructType.fromDDL(schema));
  }

  public static Object[] row(Object... values) {
    return values;
  }

  /** The masses of a plan by {@code "source>target"}. A repeated pair fails. */
  public static Map<String, Double> masses(Dataset<Row> plan) {
    Map<String, Double> masses = new HashMap<>();
    for (Row link : plan.collectAsList()) {
      String pair = link.getAs("source") + ">" + link.getAs("target");
      if (masses.put(pair, link.getAs("mass")) != null) {
        throw new AssertionError("The plan repeats " + pair);
      }
    }
    return masses;
  }

  /** The L1 distance of two plans. */
  public static double apart(Map<String, Double> one, Map<String, Double> other) {
    Map<String, Double> difference = new HashMap<>(one);
    other.forEach((pair, mass) -> difference.merge(pair, -mass, Double::sum));
    return difference.values().stream().mapToDouble(Math::abs).sum();
  }

  public static Dataset<Row> parquet(Path folder) {
    return LocalSpark.session().read().parquet(folder.toString());
  }

  /** Writes a text file, and returns its path. */
  public static String file(Path folder, String name, String text) {
    try {
      return Files.writeString(folder.resolve(name), text).toString();
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  /** Parses strictly: NaN and Infinity are no JSON. */
  public static JsonNode json(Path file) {
    try {
      return new ObjectMapper().readTree(file.toFile());
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }
}
