package io.temperedot.internal.sql;

import io.temperedot.TransportResult;
import java.util.function.Function;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** The tables of a result, by name. */
enum ResultTable {
  PLAN(TransportResult::plan),
  SOURCES(TransportResult::sources),
  TARGETS(TransportResult::targets),
  GROUPS(TransportResult::groups);

  private final Function<TransportResult, Dataset<Row>> getter;

  ResultTable(Function<TransportResult, Dataset<Row>> getter) {
    this.getter = getter;
  }

  Dataset<Row> of(TransportResult result) {
    return getter.apply(result);
  }
}
