package io.temperedot.internal.write;

import com.fasterxml.jackson.databind.JsonNode;
import io.temperedot.internal.write.parquet.ParquetFrame;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.mllib.linalg.distributed.CoordinateMatrix;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.MetadataBuilder;
import org.apache.spark.sql.types.StructField;

/** The tables of a result, as DataFrames that are computed at each use. */
public interface ResultFrames {
  /** The key in the metadata of a plan's column that tells its groups apart. */
  String GROUP_MARK = "temperedot.group";

  /** The rows of {@code plan/}. */
  Dataset<Row> plan();

  /** The rows of {@code sources/}. */
  Dataset<Row> sources();

  /** The rows of {@code targets/}. */
  Dataset<Row> targets();

  /** The rows of {@code balance/}; none without that folder. */
  Dataset<Row> balance();

  /** The rows of {@code groups/}. */
  default Dataset<Row> groups() {
    throw new IllegalStateException("This result has no groups. Solve with the option 'by'.");
  }

  /** The rows of {@code budgets/}. */
  default Dataset<Row> budgets() {
    throw new IllegalStateException("This result has no budgets. Solve with the option 'budget'.");
  }

  /** The rows of {@code centers/}. */
  default Dataset<Row> centers() {
    throw new IllegalStateException(
        "This result has no centers. Only cluster and barycenter find them.");
  }

  /** The masses, indexed by id where a side's ids are 0 to n − 1, and otherwise by position. */
  default CoordinateMatrix matrix() {
    throw new IllegalStateException("A result of many groups is no single matrix. Use plan().");
  }

  /** A column by its very name, whatever dots or backticks that has. */
  static Column column(String name) {
    return functions.col("`" + name.replace("`", "``") + "`");
  }

  /** Writes a table into a result folder. Only the folder as a whole is marked as complete. */
  static void write(Dataset<Row> rows, Path result, String name) {
    ParquetFrame.write(rows, new Path(result, name));
  }

  /** A plan whose first so many columns tell its groups apart, with those marked in its schema. */
  static Dataset<Row> marked(Dataset<Row> plan, int keys) {
    Metadata mark = new MetadataBuilder().putBoolean(GROUP_MARK, true).build();
    Dataset<Row> marked = plan;
    for (String name : Arrays.copyOf(plan.columns(), keys)) {
      marked = marked.withColumn(name, column(name).as(name, mark));
    }
    return marked;
  }

  /** The columns of a plan that are so marked. */
  static List<String> groupColumns(Dataset<Row> plan) {
    return Stream.of(plan.schema().fields())
        .filter(field -> field.metadata().contains(GROUP_MARK))
        .map(StructField::name)
        .toList();
  }

  /** Collects a few rows, each as a JSON object. */
  public static List<JsonNode> asJson(Dataset<Row> rows) {
    return rows
        .select(functions.to_json(functions.expr("struct(*)"), Map.of("ignoreNullFields", "false")))
        .collectAsList()
        .stream()
        .map(row -> SummaryJson.parse(row.getString(0)).tree())
        .toList();
  }
}
