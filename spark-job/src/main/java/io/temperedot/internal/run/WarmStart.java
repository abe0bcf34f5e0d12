package io.temperedot.internal.run;

import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.option.Option;
import io.temperedot.internal.problem.Start;
import io.temperedot.internal.write.IdColumn;
import io.temperedot.internal.write.StoredResult;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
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

/** An earlier result's potentials, matched by id to a problem that may have gained or lost ids. */
record WarmStart(StoredResult earlier, Configuration hadoop) {
  static WarmStart open(SparkWorkers workers, String location) {
    Configuration hadoop = workers.hadoop();
    return new WarmStart(
        StoredResult.open(Option.WARM_START.toString(), location, hadoop)
            .withoutGroups("a warm start"),
        hadoop);
  }

  Start match(IdColumn sources, IdColumn targets, Consumer<String> notes) {
    double[] ofSources = potentials("sources", sources);
    double[] ofTargets = potentials("targets", targets);
    String known =
        Stream.of(known(ofSources, "sources"), known(ofTargets, "targets"))
            .flatMap(Optional::stream)
            .collect(Collectors.joining(" and "));
    notes.accept("Warm start from %s: it knows %s.".formatted(earlier.folder(), known));
    return new Start(
        earlier.summary().path("lambda").asDouble(Double.NaN), ofSources, ofTargets, 0);
  }

  /** Empty for a side that is not on the driver. */
  private static Optional<String> known(double[] potentials, String side) {
    long count = Arrays.stream(potentials).filter(potential -> !Double.isNaN(potential)).count();
    return Optional.of(String.format(Locale.ROOT, "%,d of %,d %s", count, potentials.length, side))
        .filter(text -> potentials.length > 0);
  }

  /** Keeps only the ids that are asked for, however many the earlier result has. */
  private double[] potentials(String side, IdColumn ids) {
    Map<String, Double> byId = new HashMap<>();
    IntStream.range(0, ids.ids().size()).forEach(k -> byId.put(key(ids.stored(k)), Double.NaN));
    if (byId.isEmpty()) {
      return new double[0];
    }
    try {
      for (FileStatus part : earlier.folder().child(side).entries()) {
        if (part.getPath().getName().endsWith(".parquet")) {
          read(part, byId);
        }
      }
    } catch (IOException | RuntimeException damaged) {
      throw earlier.damaged(side, damaged);
    }
    double[] potentials = new double[ids.ids().size()];
    Arrays.setAll(potentials, k -> byId.getOrDefault(key(ids.stored(k)), Double.NaN));
    return potentials;
  }

  private void read(FileStatus part, Map<String, Double> byId) throws IOException {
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
