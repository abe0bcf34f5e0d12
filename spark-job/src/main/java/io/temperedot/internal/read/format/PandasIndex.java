package io.temperedot.internal.read.format;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.temperedot.internal.read.table.Column;
import io.temperedot.internal.read.table.Storage;
import io.temperedot.internal.read.table.Table;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;

/**
 * The index of a pandas DataFrame, as the footer of its Parquet file describes it: one stored
 * column, one for each of several levels, or a range that is not stored at all.
 */
final class PandasIndex {
  private static final String BETWEEN_LEVELS = "/";

  private final List<String> levels = new ArrayList<>();
  private final JsonNode range;

  /**
   * @param rows how many the table has, if it is one file; a range says nothing of several
   */
  PandasIndex(JsonNode pandas, long rows) {
    JsonNode described = pandas.path("index_columns");
    described.forEach(
        level -> {
          if (level.isTextual()) {
            levels.add(level.asText());
          }
        });
    JsonNode only = described.path(0);
    long start = only.path("start").asLong();
    long step = only.path("step").asLong();
    boolean fits = step != 0 && -Math.floorDiv(start - only.path("stop").asLong(), step) == rows;
    boolean positions = start == 0 && step == 1 && !only.path("name").isTextual();
    range = fits && !positions ? only : MissingNode.getInstance();
  }

  /** The names of the index's columns. The last is the whole index. */
  List<String> columns() {
    List<String> names = new ArrayList<>(levels);
    if (levels.size() > 1) {
      names.add(String.join(BETWEEN_LEVELS, levels));
    } else if (range.isObject()) {
      names.add(range.path("name").asText(Storage.UNNAMED_INDEX));
    }
    return names;
  }

  /** The table with one more column, if the whole index is not stored as one. */
  Table addTo(Table table) {
    List<String> names = columns();
    List<Integer> positions = levels.stream().map(table.names()::indexOf).toList();
    if (names.size() == levels.size()
        || table.names().contains(names.get(names.size() - 1))
        || positions.stream().anyMatch(k -> k < 0 || !table.columns().get(k).detail().isEmpty())) {
      return table;
    }
    var place = functions.col(Table.PLACE);
    var values =
        range.isObject()
            ? place.multiply(range.path("step").asLong()).plus(range.path("start").asLong())
            : functions.concat_ws(
                BETWEEN_LEVELS,
                positions.stream()
                    .map(k -> Table.at(k).cast("string"))
                    .toArray(org.apache.spark.sql.Column[]::new));
    List<Column> columns = new ArrayList<>(table.columns());
    columns.add(
        Column.of(
            names.get(names.size() - 1),
            range.isObject() ? DataTypes.LongType : DataTypes.StringType));
    Dataset<Row> rows =
        table.frame().withColumn("index", values).withColumn("place", place).drop(Table.PLACE);
    return Table.of(table.name(), columns, rows, table.storage());
  }
}
