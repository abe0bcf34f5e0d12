package io.temperedot.ml;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.temperedot.internal.cluster.SessionSettings;
import io.temperedot.internal.publish.Folder;
import io.temperedot.internal.read.input.Tables;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.apache.spark.ml.util.DefaultParamsReadable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/**
 * What a saved stage holds beside Spark's {@code metadata/}: {@code tempered-ot.json}, with the
 * format version and a few facts, and the targets as Parquet in {@code targets/}.
 */
record SavedStage(JsonNode facts, Optional<Dataset<Row>> rows) {
  private static final int FORMAT_VERSION = 1;
  private static final String FACTS = "tempered-ot.json";
  private static final String TARGETS = "targets";

  /** The rows that a model must have. */
  List<Row> targets() {
    return rows.orElseThrow(() -> new IllegalArgumentException("The saved model has no targets/"))
        .collectAsList();
  }

  static MLWriter writer(
      MLWriter params, Map<String, ?> facts, Function<SparkSession, @Nullable Dataset<Row>> rows) {
    return new MLWriter() {
      @Override
      public void saveImpl(String path) {
        try {
          params.session(sparkSession()).save(path);
          Folder folder = folder(path, sparkSession());
          Dataset<Row> targets = rows.apply(sparkSession());
          if (targets != null) {
            targets.write().parquet(folder.resolve(TARGETS).toString());
          }
          ObjectMapper json = new ObjectMapper();
          ObjectNode content = json.createObjectNode().put("format_version", FORMAT_VERSION);
          content.setAll(json.<ObjectNode>valueToTree(facts));
          folder.write(FACTS, json.writeValueAsBytes(content));
        } catch (IOException failure) {
          throw new UncheckedIOException(failure);
        }
      }
    };
  }

  /** {@code complete} gives a stage, which has its parameters already, the rest of its state. */
  static <T> MLReader<T> reader(BiFunction<T, SavedStage, T> complete) {
    return new MLReader<>() {
      @Override
      public T load(String path) {
        SavedStage saved = open(path, sparkSession());
        MLReader<T> params = new DefaultParamsReadable<T>() {}.read();
        return complete.apply(params.session(sparkSession()).load(path), saved);
      }
    };
  }

  private static SavedStage open(String path, SparkSession session) {
    Folder folder = folder(path, session);
    try {
      JsonNode facts = new ObjectMapper().readTree(folder.read(FACTS));
      int version = facts.path("format_version").asInt();
      if (version != FORMAT_VERSION) {
        throw new IllegalArgumentException(
            "%s has format version %d, and this release reads version %d. Use the release that saved it."
                .formatted(path, version, FORMAT_VERSION));
      }
      return new SavedStage(
          facts,
          folder.has(TARGETS)
              ? Optional.of(Tables.stored(session, folder.resolve(TARGETS)))
              : Optional.empty());
    } catch (IOException failure) {
      throw new UncheckedIOException(path + " is not a whole saved stage of Tempered OT", failure);
    }
  }

  private static Folder folder(String path, SparkSession session) {
    return Folder.at("The path", path, SessionSettings.hadoop(session));
  }
}
