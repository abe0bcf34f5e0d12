package io.temperedot.internal.sql;

import com.fasterxml.jackson.databind.JsonNode;
import io.temperedot.Progress;
import io.temperedot.TemperedOt;
import io.temperedot.TransportResult;
import io.temperedot.internal.option.Option;
import io.temperedot.internal.option.Options;
import io.temperedot.internal.problem.Observer;
import io.temperedot.internal.read.input.Origin;
import io.temperedot.internal.run.Request;
import io.temperedot.internal.run.command.Apply;
import io.temperedot.internal.write.Status;
import io.temperedot.internal.write.SummaryJson;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * What a client asks for.
 *
 * @param earlier the key of the result that {@code round}, {@code apply} or {@code report} is of,
 *     or that a solve starts from
 * @param argument the folder to {@code load}, or the indicator of {@code matched_data}
 */
record ClientCommand(
    SparkSession session, String name, Options options, String earlier, String argument) {
  /**
   * Reads a request's {@code command}, its {@code options}, and its {@code views}, which are the
   * temporary views that stand for the client's DataFrames. Those are dropped.
   */
  static ClientCommand of(SparkSession session, JsonNode request) {
    Options options = Options.NONE;
    for (Map.Entry<String, JsonNode> view : request.path("views").properties()) {
      Option input = Option.named(view.getKey());
      String name = view.getValue().asText();
      options = options.with(input, Options.frame(input, session.table(name)));
      // The public catalog would also drop the user's DataFrame from Spark's cache.
      session.sessionState().catalog().dropTempView(name);
    }
    for (Map.Entry<String, JsonNode> given : request.path("options").properties()) {
      List<String> items = new ArrayList<>();
      given.getValue().forEach(item -> items.add(item.asText()));
      Object value = given.getValue().isArray() ? items : given.getValue().asText();
      options = options.withAny(Option.named(given.getKey()), value);
    }
    return new ClientCommand(
        session,
        request.path("command").asText(),
        options,
        request.path("of").asText(),
        request.path("argument").asText());
  }

  Outcome run(Progress progress) {
    return switch (name) {
      case "solve" -> Outcome.of(transport(progress).solve());
      case "match" -> Outcome.of(transport(progress).match());
      case "cluster" -> Outcome.of(transport(progress).cluster());
      case "barycenter" -> Outcome.of(transport(progress).barycenter());
      case "distance" -> Outcome.of(transport(progress).distance());
      case "sweep" -> Outcome.of(transport(progress).sweep());
      case "round" -> Outcome.of(transport(progress).round(result()));
      case "load" -> Outcome.of(TemperedOt.on(session).load(argument));
      case "matched_data" ->
          new Outcome(
              new SummaryJson(Status.DONE, ""),
              Optional.empty(),
              Optional.of(result().matchedData(argument)));
      case "report" -> Outcome.of(new SummaryJson(Status.DONE, "").put("html", result().report()));
      case "apply" -> apply();
      default -> throw new IllegalArgumentException("There is no command '" + name + "'");
    };
  }

  private TemperedOt transport(Progress progress) {
    TemperedOt transport = TemperedOt.on(session).progress(progress);
    for (Map.Entry<Option, String> given : options.values().entrySet()) {
      transport = transport.option(given.getKey().key(), given.getValue());
    }
    for (Map.Entry<Option, Origin.Frame> given : options.frames().entrySet()) {
      Dataset<Row> rows = given.getValue().rows();
      transport =
          switch (given.getKey()) {
            case SOURCE -> transport.source(rows);
            case TARGET -> transport.target(rows);
            case FORBID -> transport.forbid(rows);
            case START -> transport.start(rows);
            case PREVIOUS -> transport.previous(rows);
            default -> transport.cost(rows);
          };
    }
    return earlier.isEmpty() || name.equals("round") ? transport : transport.warmStart(result());
  }

  private TransportResult result() {
    return ClientRuns.get(earlier).outcome().result().orElseThrow();
  }

  private Outcome apply() {
    Apply.Applied applied =
        Apply.run(new Request(session, options, Observer.SILENT), result().plan());
    return new Outcome(applied.summary(), Optional.empty(), Optional.of(applied.rows()));
  }
}
