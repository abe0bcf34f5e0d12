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
import org.apache.commons.lang3.ArrayUtils;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.expressions.Window;
import org.apache.spark.sql.expressions.WindowSpec;
import org.apache.spark.sql.functions;

/**
 * A table whose rows belong to the points of a plan, with the types that its values have.
 *
 * @param name what to call it in a message
 * @param idColumn the position of its ids, or {@link #ROW_NUMBERS}
 * @param keys the position of each of the plan's grouping columns, or {@code NONE} if it lacks one
 */
public record KeyedTable(String name, Dataset<Row> rows, int idColumn, int[] keys) {
  /**
   * The table has no ids, so each row's is its 0-based position, as in a solve. In groups it gets a
   * column of those.
   */
  public static final int ROW_NUMBERS = NONE;

  /**
   * Opens a table. In CSV the ids stay text, as do codes such as 007; other numbers become longs or
   * doubles.
   *
   * @param known one column with the ids that the plan has on this side
   */
  public static KeyedTable open(
      SparkWorkers workers, Origin origin, Inputs inputs, Role role, Dataset<Row> known) {
    List<String> groups = inputs.grouping().columns();
    Table table = Tables.open(workers, origin, inputs.csv(), inputs.idColumn().stream().toList());
    ColumnOption option = new ColumnOption("--id-column", inputs.idColumn());
    option.check(Map.of(role, table));
    int chosen = option.in(table, role);
    int[] keys = groups.stream().mapToInt(name -> Names.find(table, name)).toArray();
    int id = chosen != NONE ? chosen : findIds(table, role, known, keys);
    // Spark reads several files in order of size, so their rows have no dependable numbers.
    if (id == ROW_NUMBERS && table.frame().inputFiles().length > 1) {
      throw Names.absent(table, "id", option.flag());
    }
    if (id != ROW_NUMBERS) {
      table.requireReadable(id);
    }
    Dataset<Row> rows = TypedText.frame(workers, table, id);
    boolean spareIndex = id == ROW_NUMBERS || !table.names().get(id).equals(Storage.UNNAMED_INDEX);
    rows = spareIndex ? rows.drop(Storage.UNNAMED_INDEX) : rows;
    if (id != ROW_NUMBERS || keys.length == 0) {
      return new KeyedTable(table.name(), rows, id, keys);
    }
    String[] names = rows.columns();
    Dataset<Row> placed =
        rows.toDF(IntStream.range(0, names.length).mapToObj(k -> "c" + k).toArray(String[]::new))
            .withColumn("place", functions.monotonically_increasing_id());
    WindowSpec group =
        Window.partitionBy(
            IntStream.of(keys)
                .filter(k -> k != NONE)
                .mapToObj(k -> functions.col("c" + k))
                .toArray(Column[]::new));
    Dataset<Row> counted =
        placed.withColumn("place", functions.row_number().over(group.orderBy("place")).minus(1));
    return new KeyedTable(
        table.name(), counted.toDF(ArrayUtils.add(names, "id")), names.length, keys);
  }

  /**
   * The first candidate that has the plan's ids; else one that is called so, whose fault then
   * shows.
   */
  private static int findIds(Table table, Role role, Dataset<Row> known, int[] keys) {
    int named = Names.find(table, Names.ID);
    int usual = named != NONE ? named : IdCandidate.rowLabels(table);
    int[] candidates =
        IdCandidate.of(table, role, NONE, false).stream()
            .mapToInt(IdCandidate::column)
            .filter(k -> !ArrayUtils.contains(keys, k))
            .toArray();
    if (keys.length > 0) {
      return candidates.length > 0 ? candidates[0] : ROW_NUMBERS; // As the groups were solved.
    }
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
