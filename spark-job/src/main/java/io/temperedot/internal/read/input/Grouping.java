package io.temperedot.internal.read.input;

import io.temperedot.internal.read.GroupKey;
import io.temperedot.internal.read.column.Names;
import io.temperedot.internal.read.table.Table;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The columns whose values tell one problem from another. Values are compared as text, so that 7 in
 * one table is the group of "7" in another.
 *
 * @param only the one group to read; empty for all
 * @param withIds whether the points need ids
 */
public record Grouping(List<String> columns, Optional<GroupKey> only, boolean withIds) {
  /** All rows are one problem. */
  public static final Grouping NONE = new Grouping(List.of(), Optional.empty(), true);

  /** Where a table has these columns. */
  public int[] in(Table table) {
    return columns.stream()
        .mapToInt(
            name ->
                Names.named(table.name(), table.names(), name)
                    .orElseThrow(() -> Names.absent(table.name(), table.names(), name, "--by")))
        .toArray();
  }

  /** The rows that are to be read. */
  public Table narrowed(Table table) {
    int[] positions = in(table);
    IntStream.of(positions).forEach(table::requireIds);
    return only.map(
            key ->
                table.keeping(
                    key.matches(k -> Table.at(positions[k])), "group " + key.describe(columns)))
        .orElse(table);
  }
}
