package io.temperedot.internal.verify;

import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.read.batch.Batch;
import io.temperedot.internal.read.batch.BatchPacker;
import io.temperedot.internal.read.batch.KeyColumns;
import io.temperedot.internal.read.csv.CsvOptions;
import io.temperedot.internal.read.input.Origin;
import io.temperedot.internal.read.input.Tables;
import io.temperedot.internal.read.table.Selection;
import io.temperedot.internal.read.table.Table;
import io.temperedot.internal.read.table.TableCursor;
import io.temperedot.internal.write.StoredResult;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import org.apache.commons.lang3.StringUtils;
import org.apache.spark.api.java.JavaRDD;

/** The tables of a result, each with the ids and the numbers that a proof needs. */
enum StoredTable {
  SOURCES("id", StoredSide.COLUMNS),
  TARGETS("id", StoredSide.COLUMNS),
  PLAN("source target", "mass cost"),
  GROUPS("", "price cost_lower_bound moved"),
  BUDGETS("", "limit used price");

  private final List<String> ids;
  private final List<String> numbers;

  StoredTable(String ids, String numbers) {
    this.ids = List.of(StringUtils.split(ids));
    this.numbers = List.of(StringUtils.split(numbers));
  }

  /**
   * Its rows, with the groups' keys. A null is NaN, and a column that the table lacks is left out.
   */
  JavaRDD<Batch> read(StoredResult result, SparkWorkers workers) {
    if ((this == GROUPS && result.groupColumns().isEmpty())
        || (this == BUDGETS && !new Claims(result.summary()).has("budget"))) {
      return workers.context().emptyRDD();
    }
    String folder = result.folder().resolve(name().toLowerCase(Locale.ROOT)).toString();
    Table table = Tables.open(workers, new Origin.Stored(folder), CsvOptions.DETECT, List.of());
    Function<List<String>, int[]> positions =
        names -> names.stream().mapToInt(table.names()::indexOf).toArray();
    List<String> present = numbers.stream().filter(table.names()::contains).toList();
    KeyColumns keys = new KeyColumns(positions.apply(result.groupColumns()), new int[0]);
    Selection selection = new Selection(positions.apply(ids), positions.apply(present));
    return BatchPacker.scan(workers, table, selection, keys)
        .batches(BatchPacker.of(table, selection.ids(), keys, false, present, TableCursor::number));
  }
}
