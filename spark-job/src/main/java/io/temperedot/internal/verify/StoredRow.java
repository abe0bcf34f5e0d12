package io.temperedot.internal.verify;

import io.temperedot.internal.read.GroupKey;
import io.temperedot.internal.read.id.Ids;
import io.temperedot.internal.strip.Vectors;
import io.temperedot.internal.write.ResultFrames;
import io.temperedot.internal.write.StoredResult;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;

/**
 * A row of one of a result's tables, as a proof needs it.
 *
 * @param ids as text: a point's own, or a link's two
 * @param numbers those of {@link Kind#columns}; NaN where the table lacks one, or has null
 */
record StoredRow(Kind kind, GroupKey group, List<String> ids, double[] numbers)
    implements Serializable {
  private static final List<String> OF_POINTS =
      List.of("weight", "mass", "potential", "min", "max", "bottleneck");

  /** The tables, each with its ids and its numbers. */
  enum Kind {
    SOURCES(List.of("id"), OF_POINTS),
    TARGETS(List.of("id"), OF_POINTS),
    PLAN(List.of("source", "target"), List.of("mass", "cost")),
    GROUPS(List.of(), List.of("price", "cost_lower_bound"));

    final List<String> ids;

    final List<String> columns;

    Kind(List<String> ids, List<String> columns) {
      this.ids = ids;
      this.columns = columns;
    }
  }

  double number(String column) {
    return numbers[kind.columns.indexOf(column)];
  }

  /** The rows of all of a result's tables. */
  static JavaRDD<StoredRow> of(StoredResult result, SparkSession session) {
    List<String> keys = result.groupColumns();
    return Stream.of(Kind.values())
        .filter(kind -> kind != Kind.GROUPS || !keys.isEmpty())
        .map(kind -> of(kind, result.table(session, kind.name().toLowerCase(Locale.ROOT)), keys))
        .reduce((first, second) -> first.union(second))
        .orElseThrow();
  }

  private static JavaRDD<StoredRow> of(Kind kind, Dataset<Row> table, List<String> keys) {
    List<Column> fields = new ArrayList<>();
    keys.forEach(name -> fields.add(ResultFrames.column(name).cast("string")));
    kind.ids.forEach(name -> fields.add(functions.col(name)));
    Column none = functions.lit(Double.NaN);
    kind.columns.forEach(
        name ->
            fields.add(
                List.of(table.columns()).contains(name)
                    ? functions.coalesce(functions.col(name).cast("double"), none)
                    : none));
    int count = keys.size();
    int first = count + kind.ids.size();
    return table
        .select(fields.toArray(Column[]::new))
        .javaRDD()
        .map(
            row ->
                new StoredRow(
                    kind,
                    GroupKey.of(row, count),
                    IntStream.range(count, first)
                        .mapToObj(field -> Ids.textOf(row.get(field)))
                        .toList(),
                    Vectors.of(kind.columns.size(), k -> row.getDouble(first + k))));
  }
}
