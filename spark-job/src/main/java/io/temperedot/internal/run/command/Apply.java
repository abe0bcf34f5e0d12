package io.temperedot.internal.run.command;

import com.fasterxml.jackson.databind.JsonNode;
import io.temperedot.internal.carry.Carry;
import io.temperedot.internal.option.Command;
import io.temperedot.internal.option.Option;
import io.temperedot.internal.publish.Publication;
import io.temperedot.internal.report.Listing;
import io.temperedot.internal.report.Numerals;
import io.temperedot.internal.report.Report;
import io.temperedot.internal.report.RowSample;
import io.temperedot.internal.run.Request;
import io.temperedot.internal.run.Run;
import io.temperedot.internal.write.ResultFrames;
import io.temperedot.internal.write.Status;
import io.temperedot.internal.write.StoredResult;
import io.temperedot.internal.write.SummaryJson;
import io.temperedot.internal.write.parquet.ParquetFrame;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Carries a stored table through a stored plan, and publishes or previews what arrives. */
public final class Apply {
  /** The key of the summary that holds the first rows, when there is no output. */
  public static final String PREVIEW = "preview";

  private static final int PREVIEW_ROWS = 20;

  private Apply() {}

  /** The rows that arrive, and the summary of the run. The rows stay valid while the plan does. */
  public record Applied(SummaryJson summary, Dataset<Row> rows) {}

  /** Runs {@code apply} on the output folder of a solve. Without an output it previews the rows. */
  public static SummaryJson run(Request request, String result) {
    return run(
            request,
            run ->
                StoredResult.open("The result", result, run.workers().hadoop())
                    .plan(request.session()),
            Apply::preview)
        .summary;
  }

  /** Runs {@code apply} on a plan that the caller holds. */
  public static Applied run(Request request, Dataset<Row> plan) {
    return run(request, run -> plan, (run, rows) -> {});
  }

  private static Applied run(
      Request request,
      Function<Run, Dataset<Row>> plan,
      BiConsumer<Run, Dataset<Row>> unpublished) {
    return Run.execute(
        request,
        Command.APPLY,
        run -> {
          run.phase("read");
          Dataset<Row> links = plan.apply(run);
          Dataset<Row> rows = Carry.rows(run.workers(), links, run.options(), run::note);
          int keys = ResultFrames.groupColumns(links).size();
          run.publication()
              .ifPresentOrElse(
                  output -> publish(run, rows, keys, output), () -> unpublished.accept(run, rows));
          run.release();
          return new Applied(run.stamped(), rows);
        });
  }

  private static void publish(Run run, Dataset<Row> rows, int keys, Publication output) {
    run.phase("write");
    RowSample sample = new RowSample();
    ParquetFrame.write(sample.watching(rows), output.staging());
    boolean ranks = run.options().has(Option.TOP_K);
    Listing listing = sample.toListing(keys + (ranks ? 3 : 1));
    String message =
        "Wrote %s with the columns %s."
            .formatted(Numerals.count(listing.size(), "row"), String.join(", ", rows.columns()));
    run.summary().verdict(Status.DONE, message);
    String title = ranks ? "Best targets" : "Carried columns";
    output.write(Report.FILE_IN_TABLE, Report.of(run.stamped().tree(), title, listing));
    output.commit();
  }

  private static void preview(Run run, Dataset<Row> rows) {
    int labels = ResultFrames.groupColumns(rows).size() + 2;
    Column[] order =
        Stream.of(rows.columns()).limit(labels).map(ResultFrames::column).toArray(Column[]::new);
    List<JsonNode> first = ResultFrames.asJson(rows.sort(order).limit(PREVIEW_ROWS + 1));
    boolean more = first.size() > PREVIEW_ROWS;
    String shown = more ? "These are the first " + PREVIEW_ROWS + " rows." : "That is all.";
    run.summary()
        .verdict(Status.DONE, shown + " Give --output to write the table as Parquet.")
        .putAll(PREVIEW, first.stream().limit(PREVIEW_ROWS).toList());
  }
}
