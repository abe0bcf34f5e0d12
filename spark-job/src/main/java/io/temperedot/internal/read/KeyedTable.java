package io.temperedot.internal.read;

import static io.temperedot.internal.read.table.Selection.NONE;

import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.read.column.ColumnOption;
import io.temperedot.internal.read.column.IdCandidate;
import io.temperedot.internal.read.column.Names;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.table.Storage;
import io.temperedot.internal.read.table.Table;
import io.temperedot.internal.read.table.TypedText;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;

/**
 * A table whose rows belong to the points of a plan, with the types that its values have.
 *
 * @param name what to call it in a message
 * @param idColumn the position of its ids, or {@link #ROW_NUMBERS}
 */
public record KeyedTable(String name, Dataset<Row> rows, int idColumn) {
  /** The table has no ids, so each row's is its 0-based position, as in a solve. */
  public static final int ROW_NUMBERS = NONE;

  /**
   * Opens a table. In CSV the ids stay text, as do codes such as 007; other numbers become longs or
   * doubles.
   *
   * @param known one column with the ids that the plan has on this side
   */
  public static KeyedTable open(
      SparkWorkers workers, Origin origin, Inputs inputs, Role role, Dataset<Row> known) {
    Table table = Tables.open(workers, origin, inputs.csv(), inputs.idColumn().stream().toList());
    ColumnOption option = new ColumnOption("--id-column", inputs.idColumn());
    option.check(Map.of(role, table));
    List<IdCandidate> candidates = IdCandidate.of(table, role, option.in(table, role), false);
    Optional<IdCandidate> named =
        candidates.stream()
            .filter(
                id ->
                    option.value().isPresent()
                        || Names.ID.contains(Names.plain(table.names().get(id.column())))
                        || Names.isRowLabels(table.names().get(id.column()), id.column()))
            .findFirst();
    int id =
        (named.isPresent() && candidates.size() == 1
                ? named
                : candidates.stream()
                    .filter(candidate -> holds(table, candidate.column(), known))
                    .findFirst()
                    .or(() -> named))
            .map(IdCandidate::column)
            .orElse(ROW_NUMBERS);
    // Spark reads several files in order of size, so their rows have no dependable numbers.
    if (id == ROW_NUMBERS && table.frame().inputFiles().length > 1) {
      throw Names.absent(table.name(), table.names(), "id", option.flag());
    }
    if (id != ROW_NUMBERS) {
      table.requireReadable(id);
    }
    Dataset<Row> rows = TypedText.frame(workers, table, id);
    boolean spareIndex = id == ROW_NUMBERS || !table.names().get(id).equals(Storage.UNNAMED_INDEX);
    return new KeyedTable(table.name(), spareIndex ? rows.drop(Storage.UNNAMED_INDEX) : rows, id);
  }

  /** Whether a column has each of the known ids, and has no value twice. */
  private static boolean holds(Table table, int column, Dataset<Row> known) {
    Dataset<Row> values = table.frame().select(Table.at(column).cast("string").as("id"));
    return known.toDF("id").select(functions.col("id").cast("string")).except(values).isEmpty()
        && values.groupBy("id").count().where("count > 1").isEmpty();
  }
}
