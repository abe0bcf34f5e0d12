package io.temperedot;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.temperedot.internal.cluster.SessionSettings;
import io.temperedot.internal.option.Option;
import io.temperedot.internal.publish.Folder;
import io.temperedot.internal.publish.Publication;
import io.temperedot.internal.report.Report;
import io.temperedot.internal.run.Round;
import io.temperedot.internal.write.ResultFrames;
import io.temperedot.internal.write.StoredResult;
import io.temperedot.internal.write.SummaryJson;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.mllib.linalg.distributed.CoordinateMatrix;
import org.apache.spark.mllib.linalg.distributed.MatrixEntry;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * A plan of whole units. The draw goes from one result folder to another, so a scratch folder
 * stands in for either where the caller has none.
 */
record Draw(SparkSession session, StoredResult stored) implements ResultFrames {
  /** Draws from an open result. */
  static TransportResult from(Call call, TransportResult result) {
    try (Scratch copy = Scratch.of(call.session())) {
      Folder folder = copy.folder();
      ResultFrames.write(result.plan(), folder.path(), "plan");
      ResultFrames.write(result.sources(), folder.path(), "sources");
      ResultFrames.write(result.targets(), folder.path(), "targets");
      // The copy has a plan even if the options of the solve said to publish none.
      SummaryJson summary = SummaryJson.parse(result.summary().toJson()).options(call.options());
      folder.write(SummaryJson.FILE, summary.toString().getBytes(UTF_8));
      folder.write(Publication.SUCCESS, new byte[0]);
      return from(call, copy.location());
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  /** Draws from a result folder. */
  static TransportResult from(Call call, String result) {
    if (call.options().has(Option.OUTPUT)) {
      return publish(call, result, () -> {});
    }
    Scratch output = Scratch.of(call.session());
    try {
      return publish(
          call.with(call.options().with(Option.OUTPUT, output.location())), result, output::close);
    } catch (Exception thrown) { // Scala throws checked exceptions without declaring them.
      output.close();
      throw thrown;
    }
  }

  private static TransportResult publish(Call call, String result, Runnable release) {
    SummaryJson summary = Round.run(call.request(result), result);
    String output = call.options().text(Option.OUTPUT).orElseThrow();
    StoredResult stored =
        StoredResult.open("The output", output, SessionSettings.hadoop(call.session()));
    Draw draw = new Draw(call.session(), stored);
    return new TransportResult(call, draw, summary, draw::report, release);
  }

  private String report() {
    try {
      return new String(stored.folder().read(Report.FILE), UTF_8);
    } catch (IOException failure) {
      throw stored.damaged(Report.FILE, failure);
    }
  }

  @Override
  public Dataset<Row> plan() {
    return stored.plan(session);
  }

  @Override
  public Dataset<Row> sources() {
    return stored.table(session, "sources");
  }

  @Override
  public Dataset<Row> targets() {
    return stored.table(session, "targets");
  }

  /** The draw was made on the driver, so its tables fit there. */
  @Override
  public CoordinateMatrix matrix() {
    if (!stored.groupColumns().isEmpty()) {
      return ResultFrames.super.matrix();
    }
    Map<Object, Long> rows = indices(sources());
    Map<Object, Long> columns = indices(targets());
    List<MatrixEntry> entries =
        plan().select("source", "target", "mass").collectAsList().stream()
            .map(
                link ->
                    new MatrixEntry(
                        rows.getOrDefault(link.get(0), -1L),
                        columns.getOrDefault(link.get(1), -1L),
                        link.getDouble(2)))
            .toList();
    JavaSparkContext context = JavaSparkContext.fromSparkContext(session.sparkContext());
    return new CoordinateMatrix(context.parallelize(entries).rdd(), rows.size(), columns.size());
  }

  private static Map<Object, Long> indices(Dataset<Row> side) {
    List<Object> ids = side.select("id").collectAsList().stream().map(row -> row.get(0)).toList();
    long[] numbers =
        ids.stream()
            .mapToLong(
                id -> id instanceof Long || id instanceof Integer ? ((Number) id).longValue() : -1)
            .toArray();
    boolean byId =
        IntStream.range(0, ids.size()).allMatch(k -> numbers[k] >= 0 && numbers[k] < ids.size());
    Map<Object, Long> indices = new HashMap<>();
    IntStream.range(0, ids.size()).forEach(k -> indices.put(ids.get(k), byId ? numbers[k] : k));
    return indices;
  }
}
