package io.temperedot.internal.read.input;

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
import java.util.stream.IntStream;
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
    int chosen = option.in(table, role);
    int id = chosen != NONE ? chosen : findIds(table, role, known);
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

  /**
   * The first candidate that has the plan's ids; else one that is called so, whose fault then
   * shows.
   */
  private static int findIds(Table table, Role role, Dataset<Row> known) {
    List<String> names = table.names();
    int usual =
        Names.find(table.name(), names, Names.ID)
            .orElseGet(
                () ->
                    IntStream.range(0, names.size())
                        .filter(k -> Names.isRowLabels(names.get(k), k))
                        .findFirst()
                        .orElse(ROW_NUMBERS));
    int[] candidates =
        IdCandidate.of(table, role, NONE, false).stream().mapToInt(IdCandidate::column).toArray();
    return IntStream.of(candidates).allMatch(k -> k == usual)
        ? usual
        : IntStream.of(candidates).filter(k -> holds(table, k, known)).findFirst().orElse(usual);
  }

  /** Whether a column has each of the known ids, and has no value twice. */
  private static boolean holds(Table table, int column, Dataset<Row> known) {
    Dataset<Row> values = table.frame().select(Table.at(column).cast("string").as("id"));
    return known.toDF("id").select(functions.col("id").cast("string")).except(values).isEmpty()
        && values.groupBy("id").count().where("count > 1").isEmpty();
  }
}
