package io.temperedot.internal.sql;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import io.temperedot.internal.run.Failure;
import io.temperedot.internal.write.Status;
import io.temperedot.internal.write.SummaryJson;
import java.util.List;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SQLContext;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.sources.BaseRelation;
import org.apache.spark.sql.sources.RelationProvider;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.MetadataBuilder;
import org.apache.spark.sql.types.StructType;

/**
 * The data source through which the Python package speaks, on a classic session and over Connect
 * alike. Its one option, {@code request}, is a JSON object with an {@code action} and the {@code
 * key} that the client chose for a run.
 *
 * <ul>
 *   <li>{@code start} begins a {@link ClientRun}, unless the key is known. It then acts as {@code
 *       poll}.
 *   <li>{@code poll} waits a moment for the end, and answers with the progress or the summary.
 *   <li>{@code close} cancels the run if it is still going, and releases its result.
 *   <li>{@code table} gives one of the run's tables.
 * </ul>
 *
 * <p>An answer is JSON in the metadata of the only column. Reading a schema takes no Spark job,
 * which would have to wait behind the solver's tasks.
 */
public final class ClientSource implements RelationProvider {
  private static final String ANSWER = "answer";

  @Override
  public BaseRelation createRelation(
      SQLContext context, scala.collection.immutable.Map<String, String> parameters) {
    SparkSession session = context.sparkSession();
    JsonNode request = SummaryJson.parse(parameters.get("request").get()).tree();
    String action = request.path("action").asText();
    String key = request.path("key").asText();
    if (action.equals("table")) {
      return new FrameRelation(context, ClientRuns.get(key).table(request.path("table").asText()));
    }
    JsonNode answer;
    try {
      answer =
          switch (action) {
            case "start" -> ClientRuns.start(session, key, request).poll();
            case "poll" -> ClientRuns.get(key).poll();
            case "close" ->
                JsonNodeFactory.instance.objectNode().put("ended", ClientRuns.close(key));
            default -> throw new IllegalArgumentException("There is no action '" + action + "'");
          };
    } catch (Exception thrown) { // Scala throws checked exceptions without declaring them.
      SummaryJson refusal = Failure.of(thrown, new SummaryJson(Status.FAILED, "")).summary();
      answer = JsonNodeFactory.instance.objectNode().set("summary", refusal.tree());
    }
    Metadata said = new MetadataBuilder().putString(ANSWER, answer.toString()).build();
    StructType schema = new StructType().add(ANSWER, DataTypes.StringType, true, said);
    return new FrameRelation(context, session.createDataFrame(List.<Row>of(), schema));
  }
}
