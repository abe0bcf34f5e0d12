package io.temperedot.internal.run;

import com.fasterxml.jackson.databind.JsonNode;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.option.Option;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.problem.Start;
import io.temperedot.internal.read.id.IdIndex;
import io.temperedot.internal.read.id.Ids;
import io.temperedot.internal.read.input.Origin;
import io.temperedot.internal.strip.Vectors;
import io.temperedot.internal.write.IdColumn;
import io.temperedot.internal.write.StoredResult;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.hadoop.ParquetReader;
import org.apache.parquet.hadoop.example.GroupReadSupport;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;

/** An earlier result's potentials, matched by id to a problem that may have gained or lost ids. */
public record WarmStart(String name, double lambda, BiFunction<String, IdColumn, double[]> sides) {
  /** The potentials of a result that is open, as the value of the option. */
  public static Origin.Frame of(Dataset<Row> sources, Dataset<Row> targets, JsonNode summary) {
    Dataset<Row> both =
        sources
            .selectExpr("id AS sources", "potential")
            .unionByName(targets.selectExpr("id AS targets", "potential"), true);
    if (summary.has("by")) {
      throw new InvalidInput(
          "The result has groups, and a warm start takes the result of one problem. Solve one group alone.");
    }
    return new Origin.Frame(
        "the given result",
        both.withColumn("lambda", functions.lit(summary.path("lambda").asDouble(Double.NaN))));
  }

  static WarmStart open(SparkWorkers workers, Origin origin) {
    if (origin instanceof Origin.Frame frame) {
      return new WarmStart(
          frame.name(),
          frame.rows().select("lambda").first().getDouble(0),
          (side, ids) -> potentials(frame.rows(), side, ids.ids()));
    }
    Configuration hadoop = workers.hadoop();
    StoredResult earlier =
        StoredResult.open(Option.WARM_START.toString(), origin.name(), hadoop)
            .withoutGroups("a warm start");
    return new WarmStart(
        earlier.folder().toString(),
        earlier.summary().path("lambda").asDouble(Double.NaN),
        (side, ids) -> potentials(earlier, hadoop, side, ids));
  }

  private static double[] potentials(Dataset<Row> earlier, String side, Ids ids) {
    double[] potentials = Vectors.filled(ids.size(), Double.NaN);
    IdIndex index = IdIndex.ofText(ids);
    earlier
        .select(side, "potential")
        .where(functions.lit(ids.size() > 0))
        .na()
        .drop()
        .toLocalIterator()
        .forEachRemaining(
            row -> {
              int position = index.numberOf(Ids.textOf(row.get(0)));
              if (position != IdIndex.ABSENT) {
                potentials[position] = row.getDouble(1);
              }
            });
    return potentials;
  }

  Start match(IdColumn sources, IdColumn targets, Consumer<String> notes) {
    double[] ofSources = sides.apply("sources", sources);
    double[] ofTargets = sides.apply("targets", targets);
    String known =
        Stream.of(known(ofSources, "sources"), known(ofTargets, "targets"))
            .flatMap(Optional::stream)
            .collect(Collectors.joining(" and "));
    notes.accept("Warm start from %s: it knows %s.".formatted(name, known));
    return new Start(lambda, ofSources, ofTargets, 0);
  }

  /** Empty for a side that is not on the driver. */
  private static Optional<String> known(double[] potentials, String side) {
    long count = Arrays.stream(potentials).filter(potential -> !Double.isNaN(potential)).count();
    return Optional.of(String.format(Locale.ROOT, "%,d of %,d %s", count, potentials.length, side))
        .filter(text -> potentials.length > 0);
  }

  /** Keeps only the ids that are asked for, however many the earlier result has. */
  private static double[] potentials(
      StoredResult earlier, Configuration hadoop, String side, IdColumn ids) {
    Map<String, Double> byId = new HashMap<>();
    IntStream.range(0, ids.ids().size()).forEach(k -> byId.put(key(ids.stored(k)), Double.NaN));
    if (byId.isEmpty()) {
      return new double[0];
    }
    try {
      for (FileStatus part : earlier.folder().child(side).entries()) {
        if (part.getPath().getName().endsWith(".parquet")) {
          read(part, hadoop, byId);
        }
      }
    } catch (IOException | RuntimeException damaged) {
      throw earlier.damaged(side, damaged);
    }
    double[] potentials = new double[ids.ids().size()];
    Arrays.setAll(potentials, k -> byId.getOrDefault(key(ids.stored(k)), Double.NaN));
    return potentials;
  }

  private static void read(FileStatus part, Configuration hadoop, Map<String, Double> byId)
      throws IOException {
    try (ParquetReader<Group> rows =
        ParquetReader.builder(new GroupReadSupport(), part.getPath()).withConf(hadoop).build()) {
      for (Group row = rows.read(); row != null; row = rows.read()) {
        if (row.getFieldRepetitionCount("potential") > 0) {
          byId.replace(key(row), row.getDouble("potential", 0));
        }
      }
    }
  }

  private static String key(Group row) {
    int id = row.getType().getFieldIndex("id");
    PrimitiveTypeName type = row.getType().getType(id).asPrimitiveType().getPrimitiveTypeName();
    return type == PrimitiveTypeName.BINARY
        ? key(row.getBinary(id, 0))
        : row.getValueToString(id, 0);
  }

  /** As text, so that the number 7 in one run matches the text "7" in the next. */
  private static String key(Object stored) {
    return stored instanceof Binary bytes
        ? new String(bytes.getBytes(), StandardCharsets.ISO_8859_1)
        : stored.toString();
  }
}
