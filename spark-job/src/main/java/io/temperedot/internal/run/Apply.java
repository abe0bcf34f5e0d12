package io.temperedot.internal.run;

import com.fasterxml.jackson.databind.JsonNode;
import io.temperedot.internal.carry.Carry;
import io.temperedot.internal.option.Command;
import io.temperedot.internal.option.Option;
import io.temperedot.internal.publish.Publication;
import io.temperedot.internal.report.Listing;
import io.temperedot.internal.report.Numerals;
import io.temperedot.internal.report.Report;
import io.temperedot.internal.report.RowSample;
import io.temperedot.internal.write.Status;
import io.temperedot.internal.write.StoredResult;
import io.temperedot.internal.write.SummaryJson;
import io.temperedot.internal.write.parquet.ParquetFrame;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;

/** Carries a stored table through a stored plan, and publishes or previews what arrives. */
public final class Apply {
  /** The key of the summary that holds the first rows, when there is no output. */
  public static final String PREVIEW = "preview";

  private static final int PREVIEW_ROWS = 20;

  private Apply() {}

  /** Runs {@code apply} on the output folder of a solve. */
  public static SummaryJson run(Request request, String result) {
    return Run.summarise(
        request,
        Command.APPLY,
        run -> {
          Dataset<Row> rows = rows(run, result);
          run.publication()
              .ifPresentOrElse(output -> publish(run, rows, output), () -> preview(run, rows));
        });
  }

  private static Dataset<Row> rows(Run run, String result) {
    run.phase("read");
    SparkSession session = run.workers().session();
    Dataset<Row> plan =
        StoredResult.open("The result", result, run.workers().hadoop())
            .withoutGroups("apply")
            .plan(session);
    return Carry.rows(run.workers(), plan, run.options(), run::note);
  }

  private static void publish(Run run, Dataset<Row> rows, Publication output) {
    run.phase("write");
    RowSample sample = new RowSample();
    ParquetFrame.write(sample.watching(rows), output.staging());
    boolean ranks = run.options().has(Option.TOP_K);
    Listing listing = sample.toListing(ranks ? 3 : 1);
    String message =
        "Wrote %s with the columns %s."
            .formatted(Numerals.count(listing.size(), "row"), String.join(", ", rows.columns()));
    run.summary().verdict(Status.DONE, message);
    String title = ranks ? "Best targets" : "Carried columns";
    output.write(Report.FILE_IN_TABLE, Report.of(run.stamped().tree(), title, listing));
    output.commit();
  }

  private static void preview(Run run, Dataset<Row> rows) {
    List<JsonNode> first =
        asJson(rows.sort(rows.columns()[0], rows.columns()[1]).limit(PREVIEW_ROWS + 1));
    boolean more = first.size() > PREVIEW_ROWS;
    String shown = more ? "These are the first " + PREVIEW_ROWS + " rows." : "That is all.";
    run.summary()
        .verdict(Status.DONE, shown + " Give --output to write the table as Parquet.")
        .putAll(PREVIEW, first.stream().limit(PREVIEW_ROWS).toList());
  }

  /** Collects a few rows, each as a JSON object. */
  static List<JsonNode> asJson(Dataset<Row> rows) {
    return rows
        .select(functions.to_json(functions.expr("struct(*)"), Map.of("ignoreNullFields", "false")))
        .collectAsList()
        .stream()
        .map(row -> SummaryJson.parse(row.getString(0)).tree())
        .toList();
  }
}
