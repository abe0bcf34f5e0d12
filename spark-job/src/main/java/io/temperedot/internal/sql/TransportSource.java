package io.temperedot.internal.sql;

import com.fasterxml.jackson.databind.JsonNode;
import io.temperedot.Summary;
import io.temperedot.TemperedOt;
import io.temperedot.TransportResult;
import io.temperedot.internal.option.Command;
import io.temperedot.internal.option.Option;
import io.temperedot.internal.option.Options;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.report.SummaryView;
import io.temperedot.internal.run.command.ColumnDistance;
import io.temperedot.internal.write.SummaryJson;
import java.lang.ref.Cleaner;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SQLContext;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.sources.BaseRelation;
import org.apache.spark.sql.sources.DataSourceRegister;
import org.apache.spark.sql.sources.RelationProvider;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import scala.collection.JavaConverters;

/**
 * The data source {@code tempered_ot}. Its options are the flags, a {@code command} and the {@code
 * table} to show. The run takes place when Spark opens the source, as for a temporary view.
 */
public final class TransportSource implements RelationProvider, DataSourceRegister {
  private static final String SUMMARY = "summary";

  /** SQL cannot close a result, so each is closed once nothing can read its rows any more. */
  private static final Cleaner UNREACHABLE = Cleaner.create();

  @Override
  public String shortName() {
    return "tempered_ot";
  }

  @Override
  @SuppressWarnings("deprecation") // The only Java view that Scala 2.12 and 2.13 share.
  public BaseRelation createRelation(
      SQLContext context, scala.collection.immutable.Map<String, String> parameters) {
    SparkSession session = context.sparkSession();
    Map<String, String> flags = new HashMap<>();
    JavaConverters.mapAsJavaMap(parameters)
        .forEach((name, value) -> flags.put(Options.word(name).replace('_', '-'), value));
    Map<String, Function<TemperedOt, TransportResult>> planners =
        Map.of(
            "solve",
            TemperedOt::solve,
            "match",
            TemperedOt::match,
            "cluster",
            TemperedOt::cluster,
            "barycenter",
            TemperedOt::barycenter);
    String command =
        take(
            flags,
            "command",
            List.of("solve", "match", "cluster", "barycenter", "distance", "sweep"));
    boolean findsPlan = planners.containsKey(command);
    List<String> tables =
        new ArrayList<>(
            List.of("plan", "sources", "targets", "groups", "balance", "budgets", SUMMARY));
    if (Command.valueOf(command.toUpperCase(Locale.ROOT)).findsCentres()) {
      tables.add("centers");
    }
    String table =
        take(
            flags,
            "table",
            findsPlan
                ? tables
                : command.equals("sweep")
                    ? List.of(SUMMARY)
                    : List.of(SUMMARY, ColumnDistance.COLUMNS));
    if (table.equals(ColumnDistance.COLUMNS)) {
      flags.putIfAbsent(Option.EACH_COLUMN.key(), "true");
    }
    String needed =
        Map.of("groups", command.equals("barycenter") ? "across" : "by", "budgets", "budget")
            .get(table);
    if (needed != null && !flags.containsKey(needed)) {
      throw new InvalidInput(
          "The table '%s' needs the option '%s'. Give it, or another table.", table, needed);
    }
    Host.prepare(session);
    TemperedOt transport = TemperedOt.on(session);
    for (Map.Entry<String, String> flag : flags.entrySet()) {
      transport = transport.option(flag.getKey(), flag.getValue());
    }
    if (table.equals(ColumnDistance.COLUMNS)) {
      return new FrameRelation(context, columns(session, transport.distance()));
    }
    if (!findsPlan) {
      List<Summary> runs =
          command.equals("sweep") ? transport.sweep().runs() : List.of(transport.distance());
      return new FrameRelation(context, rows(session, runs));
    }
    TransportResult result = Objects.requireNonNull(planners.get(command)).apply(transport);
    if (table.equals(SUMMARY)) {
      result.close();
      return new FrameRelation(context, rows(session, List.of(result.summary())));
    }
    FrameRelation relation = new FrameRelation(context, Outcome.table(result, table));
    UNREACHABLE.register(relation.buildScan(), result::close);
    return relation;
  }

  /** Removes an option that is no flag. Its default is the first of its choices. */
  private static String take(Map<String, String> flags, String name, List<String> choices) {
    String given = flags.remove(name);
    String word = given == null ? choices.get(0) : Options.word(given);
    if (!choices.contains(word)) {
      throw new InvalidInput(
          "The option '%s' must be one of %s, but is '%s'.",
          name, String.join(", ", choices), word);
    }
    return word;
  }

  /** The ranked columns, from any output or else from the summary, which must have them all. */
  private static Dataset<Row> columns(SparkSession session, Summary summary) {
    JsonNode json = SummaryJson.parse(summary.toJson()).tree();
    JsonNode output = json.path("options").path(Option.OUTPUT.key());
    if (output.isTextual()) {
      return session.read().parquet(output.asText() + "/" + ColumnDistance.COLUMNS);
    }
    List<String> texts = new ArrayList<>();
    json.path(ColumnDistance.COLUMNS).forEach(row -> texts.add(row.toString()));
    if (texts.isEmpty() || texts.size() < json.path("compared").asLong()) {
      throw new InvalidInput(
          "The table 'columns' needs 'each-column', and beyond 10,000 rows also 'output'. Give them.");
    }
    Dataset<String> rows = session.createDataset(texts, Encoders.STRING());
    StructType found = session.read().json(rows).schema();
    Stream<StructField> keys = new SummaryView(json).texts("by").stream().map(found::apply);
    StructField[] fields =
        Stream.concat(keys, Stream.of(ColumnDistance.OF_COLUMN.fields()))
            .toArray(StructField[]::new);
    return session.read().schema(new StructType(fields)).json(rows);
  }

  /** One row for each summary, and one column for each key. */
  private static Dataset<Row> rows(SparkSession session, List<Summary> summaries) {
    List<String> texts = summaries.stream().map(Summary::toJson).toList();
    return session.read().json(session.createDataset(texts, Encoders.STRING()));
  }
}
