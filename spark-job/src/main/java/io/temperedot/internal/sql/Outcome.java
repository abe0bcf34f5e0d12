package io.temperedot.internal.sql;

import io.temperedot.Summary;
import io.temperedot.TransportResult;
import io.temperedot.internal.write.SummaryJson;
import java.util.Optional;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** What a client's command leaves: always a summary, and perhaps a result or some carried rows. */
record Outcome(SummaryJson summary, Optional<TransportResult> result, Optional<Dataset<Row>> rows) {
  static Outcome of(SummaryJson summary) {
    return new Outcome(summary, Optional.empty(), Optional.empty());
  }

  static Outcome of(Summary summary) {
    return of(SummaryJson.parse(summary.toJson()));
  }

  static Outcome of(TransportResult result) {
    return new Outcome(of(result.summary()).summary, Optional.of(result), Optional.empty());
  }

  /** The carried rows, or else the result's table of this name. */
  Dataset<Row> table(String name) {
    return rows.orElseGet(() -> table(result.orElseThrow(), name));
  }

  static Dataset<Row> table(TransportResult result, String name) {
    return switch (name) {
      case "sources" -> result.sources();
      case "targets" -> result.targets();
      case "balance" -> result.balance();
      case "groups" -> result.groups();
      case "centers" -> result.centers();
      case "budgets" -> result.budgets();
      default -> result.plan();
    };
  }

  void close() {
    result.ifPresent(TransportResult::close);
  }
}
