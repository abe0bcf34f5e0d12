package io.temperedot.internal.read.input;

import io.temperedot.internal.read.batch.KeyColumns;
import io.temperedot.internal.read.column.Names;
import io.temperedot.internal.read.table.Column;
import io.temperedot.internal.read.table.Selection;
import io.temperedot.internal.read.table.Table;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/**
 * The columns whose values tell one problem from another. Values are compared as text, so that 7 in
 * one table is the group of "7" in another.
 *
 * @param withIds whether the points need ids. If not, one side may lack all these columns, and is
 *     then whole in every group
 * @param option the one that names them
 */
public record Grouping(List<String> columns, boolean withIds, String option) {
  /** All rows are one problem. */
  public static final Grouping NONE = new Grouping(List.of(), true);

  public Grouping(List<String> columns, boolean withIds) {
    this(columns, withIds, "--by");
  }

  /** The same for points that need no ids. */
  public Grouping withoutIds() {
    return new Grouping(columns, false, option);
  }

  /** Whether a table may lack these columns, and does. */
  public boolean passesOver(Table table) {
    return !withIds
        && !columns.isEmpty()
        && columns.stream().allMatch(name -> Names.find(table, name) == Selection.NONE);
  }

  /** Where a table has these columns, which must be of types that can be keys. */
  public int[] in(Table table) {
    return passesOver(table) ? new int[0] : required(table);
  }

  private int[] required(Table table) {
    int[] keys = columns.stream().mapToInt(name -> Names.required(table, name, option)).toArray();
    IntStream.of(keys).forEach(table::requireIds);
    return keys;
  }

  /** These columns as the first table names them, in the types that all have, or else as text. */
  public StructType schema(List<Table> all) {
    List<Table> some = all.stream().filter(table -> !passesOver(table)).toList();
    List<Table> tables = some.isEmpty() ? all : some;
    StructType schema = new StructType();
    for (int k = 0; k < columns.size(); k++) {
      int key = k;
      List<Column> own =
          tables.stream().map(table -> table.columns().get(required(table)[key])).toList();
      boolean alike = own.stream().map(Column::type).distinct().count() == 1;
      schema = schema.add(own.get(0).name(), alike ? own.get(0).type() : DataTypes.StringType);
    }
    return schema;
  }

  /** How one of those tables is to be read for that schema. */
  public KeyColumns keys(Table table, StructType schema) {
    int[] all = in(table);
    return new KeyColumns(
        all,
        IntStream.range(0, all.length)
            .filter(k -> !table.columns().get(all[k]).type().equals(schema.fields()[k].dataType()))
            .map(k -> all[k])
            .toArray());
  }
}
